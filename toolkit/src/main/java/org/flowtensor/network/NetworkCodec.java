package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.network.internal.TurnRules;

/** Stores a network as the columns of its nodes, links, zones and turns. */
final class NetworkCodec implements Codec<Network> {
  @Override
  public void write(Network network, Archive out) {
    List<Node> nodes = network.nodes();
    out.in("nodes")
        .putText("id", nodes, Node::id)
        .putNumbers("x", nodes, Node::x)
        .putNumbers("y", nodes, Node::y)
        .putWhole(
            "centroid",
            nodes.stream().mapToInt(node -> network.isCentroid(node.id()) ? 1 : 0).toArray());
    List<Link> links = network.links();
    List<String> formulas =
        links.stream().map(link -> link.function().formula()).distinct().toList();
    out.in("links")
        .putText("id", links, Link::id)
        .putText("from", links, Link::from)
        .putText("to", links, Link::to)
        .putText("name", links, Link::name)
        .putText("type", links, Link::type)
        .putNumbers("free_flow_time", links, Link::freeFlowTime)
        .putNumbers("capacity", links, Link::capacity)
        .putNumbers("length", links, Link::length)
        .putNumbers("toll", links, Link::toll)
        .putNumbers("preload", links, Link::preload)
        .putNumbers("alpha", links, link -> link.function().alpha())
        .putNumbers("beta", links, link -> link.function().beta())
        .putWhole(
            "formula",
            links.stream().mapToInt(link -> formulas.indexOf(link.function().formula())).toArray());
    // NumPy pads all texts to the longest, so the shapes go as their characters' codes.
    out.put("formulas", formulas)
        .put(
            "integrals",
            formulas.stream()
                .map(
                    text ->
                        links.stream()
                            .map(Link::function)
                            .filter(each -> each.formula().equals(text))
                            .findFirst()
                            .orElseThrow()
                            .integralFormula())
                .toList())
        .putRows(
            "geometry", links.stream().map(link -> link.geometry().chars().toArray()).toList());
    out.in("zones")
        .putText("id", network.zones(), Zone::id)
        .putRows(
            "nodes",
            network.zones().stream()
                .map(zone -> zone.nodes().stream().mapToInt(network::indexOfNode).toArray())
                .toList());
    TurnRules turns = TurnRules.of(network);
    out.in("turns")
        .putWhole("from", turns.from)
        .putWhole("to", turns.to)
        .putNumbers("penalty", List.copyOf(turns.minutes().values()), minutes -> minutes);
    Scenery.Stated stated = Scenery.stated(network);
    out.putFlag("u_turns_banned", turns.uTurnsBanned)
        .put("river", Scenery.river(network))
        .put("crs", stated.crs())
        .put("length_unit", stated.lengthUnit())
        .put("period", stated.period())
        .put("hours", stated.hours());
  }

  @Override
  public Network read(Archive in) {
    Archive places = in.in("nodes");
    List<String> ids = places.text("id");
    double[] x = places.numbers("x", ids.size());
    double[] y = places.numbers("y", ids.size());
    int[] centroid = places.indices("centroid", 2, ids.size());
    List<String> zones = in.text("zones.id");
    List<int[]> zoneNodes = in.rows("zones.nodes", ids.size(), zones.size());
    Network network =
        Network.of(
            IntStream.range(0, x.length).mapToObj(i -> new Node(ids.get(i), x[i], y[i])).toList(),
            links(in),
            IntStream.range(0, zones.size())
                .mapToObj(
                    z ->
                        new Zone(
                            zones.get(z),
                            Arrays.stream(zoneNodes.get(z)).mapToObj(ids::get).toList()))
                .toList(),
            IntStream.range(0, x.length)
                .filter(i -> centroid[i] == 1)
                .mapToObj(ids::get)
                .collect(Collectors.toSet()));
    List<Link> links = network.links();
    int[] from = in.indices("turns.from", links.size());
    int[] to = in.indices("turns.to", links.size(), from.length);
    double[] penalty = in.numbers("turns.penalty", from.length);
    Map<Long, Double> minutes = new LinkedHashMap<>();
    for (int k = 0; k < from.length; k++) {
      if (!(penalty[k] >= 0) || !links.get(from[k]).to().equals(links.get(to[k]).from())) {
        throw in.fault(
            "turns.from", "has a turn that the links do not make, or one of negative time");
      }
      minutes.put(TurnRules.key(from[k], to[k]), penalty[k]);
    }
    return Scenery.with(
        Scenery.withRiver(
            network.withRules(new TurnRules(minutes, in.flag("u_turns_banned"))),
            in.numbers("river")),
        new Scenery.Stated(
            in.word("crs"), in.word("length_unit"), in.word("period"), in.number("hours")));
  }

  private static List<Link> links(Archive network) {
    Archive in = network.in("links");
    int count = in.text("id").size();
    List<String> formulas = network.text("formulas");
    List<String> integrals = network.text("integrals", formulas.size());
    int[] formula = in.indices("formula", formulas.size(), count);
    List<int[]> geometry = network.rows("geometry", Character.MAX_VALUE + 1, count);
    Map<Integer, PerformanceFunction> parsed = new HashMap<>();
    List<Link> links = new ArrayList<>();
    for (int a = 0; a < count; a++) {
      double alpha = in.numbers("alpha", count)[a];
      double beta = in.numbers("beta", count)[a];
      links.add(
          Link.of(in.text("from", count).get(a), in.text("to", count).get(a))
              .id(in.text("id").get(a))
              .name(in.text("name", count).get(a))
              .type(in.text("type", count).get(a))
              .geometry(new String(geometry.get(a), 0, geometry.get(a).length))
              .freeFlowTime(in.numbers("free_flow_time", count)[a])
              .capacity(in.numbers("capacity", count)[a])
              .length(in.numbers("length", count)[a])
              .toll(in.numbers("toll", count)[a])
              .preload(in.numbers("preload", count)[a])
              .function(
                  parsed
                      .computeIfAbsent(
                          formula[a],
                          k ->
                              PerformanceFunction.of(
                                  formulas.get(k), integrals.get(k), alpha, beta))
                      .withParameters(alpha, beta)));
    }
    return links;
  }
}
