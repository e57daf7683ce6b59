package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandRows;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Turn;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Renumbers a scenario as TAPLite needs it: zones from 1, each the node of its own number; the
 * other centroids next; links from 1, in the order of the nodes that they leave.
 */
public final class TapLiteLayout {
  private final Network network;
  private final Map<String, String> nodeNumber = new HashMap<>();
  private final Map<String, String> zoneNumber = new HashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private final Set<String> centroids = new HashSet<>();
  private final Table ids =
      Table.create(
          "ids",
          StringColumn.create("kind"),
          StringColumn.create("number"),
          StringColumn.create("id"));

  /**
   * A link between new numbers, and the position of its original; -1 for a connector that was
   * added.
   */
  private record Placed(Link link, int original) {}

  private final List<Placed> links = new ArrayList<>();

  private TapLiteLayout(Network network) {
    this.network = network;
    boolean allOpen =
        network.nodes().stream().noneMatch(node -> network.isCentroid(node.id()))
            && network.zones().stream().allMatch(zone -> zone.nodes().size() == 1);
    List<Zone> joined = new ArrayList<>();
    for (Zone zone : network.zones()) {
      Node first = network.nodes().get(network.indexOfNode(zone.nodes().get(0)));
      boolean serves = zone.nodes().size() == 1 && (allOpen || network.isCentroid(first.id()));
      String number = add(first, serves);
      zoneNumber.put(zone.id(), number);
      list("zone", number, zone.id());
      if (!allOpen) {
        centroids.add(number);
      }
      if (!serves) {
        joined.add(zone);
      }
    }
    network.nodes().stream()
        .filter(node -> !nodeNumber.containsKey(node.id()))
        .sorted(Comparator.comparing(node -> !network.isCentroid(node.id())))
        .forEach(node -> add(node, true));
    for (int a = 0; a < network.links().size(); a++) {
      Link old = network.links().get(a);
      links.add(
          new Placed(
              Link.of(number(old.from()), number(old.to()))
                  .name(old.name())
                  .type(old.type())
                  .geometry(old.geometry())
                  .freeFlowTime(old.freeFlowTime())
                  .capacity(old.capacity())
                  .length(old.length())
                  .toll(old.toll())
                  .function(old.function()),
              a));
    }
    for (Zone zone : joined) {
      for (String node : zone.nodes()) {
        Link connector =
            Link.of(zoneNumber.getOrDefault(zone.id(), ""), number(node))
                .freeFlowTime(0)
                .type("connector");
        Collections.addAll(links, new Placed(connector, -1), new Placed(connector.reversed(), -1));
      }
    }
    links.sort(Comparator.comparing(each -> each.link.from(), Ids.ORDER));
  }

  /** Writes the GMNS folder, and {@code ids.csv}, which gives each number's id. */
  public static void write(Scenario scenario, Path folder) {
    for (Link link : scenario.network().links()) {
      if (link.preload() > 0 || !(link.function().isBpr() || GmnsWriter.isConical(link))) {
        throw new InputException(
            "TAPLite takes BPR and conical functions and no preload, but "
                + link
                + " has "
                + (link.preload() > 0 ? "a preload" : link.function())
                + ". Edit it, or write GMNS.");
      }
    }
    if (Vectors.largest(scenario.network().turnPenalties()) > 0) {
      throw new InputException(
          "TAPLite knows banned turns, but no penalties. Set them to 0, or write GMNS.");
    }
    var layout = new TapLiteLayout(scenario.network());
    Scenario renumbered = layout.renumbered(scenario);
    AtomicFiles.together(
        folder,
        () -> {
          GmnsWriter.write(renumbered, folder);
          ResultFiles.writeCsv(layout.ids, folder.resolve("ids.csv"));
          return folder;
        });
  }

  private String number(String node) {
    return Objects.requireNonNull(nodeNumber.get(node));
  }

  private String add(Node place, boolean isItself) {
    String number = Integer.toString(nodes.size() + 1);
    nodes.add(new Node(number, place.x(), place.y()));
    if (isItself) {
      nodeNumber.put(place.id(), number);
      list("node", number, place.id());
      if (network.isCentroid(place.id())) {
        centroids.add(number);
      }
    }
    return number;
  }

  private void list(String... cells) {
    IntStream.range(0, cells.length).forEach(c -> ids.stringColumn(c).append(cells[c]));
  }

  private Scenario renumbered(Scenario scenario) {
    Topology topology = Topology.of(network);
    List<Link> roads = new ArrayList<>();
    Link[] fresh = new Link[network.links().size()];
    Map<String, Link> original = new HashMap<>();
    for (Placed each : links) {
      roads.add(each.link.id(Integer.toString(roads.size() + 1)));
      if (each.original >= 0) {
        fresh[each.original] = roads.get(roads.size() - 1);
        original.put(fresh[each.original].id(), network.links().get(each.original));
        list("link", fresh[each.original].id(), network.links().get(each.original).id());
      }
    }
    List<Turn> bans = new ArrayList<>();
    for (int[] around : topology.around()) {
      Arrays.stream(around)
          .filter(a -> a < 0)
          .forEach(
              a ->
                  Arrays.stream(around)
                      .filter(b -> b >= 0 && topology.turn(~a, b) == TurnRules.BANNED)
                      .forEach(
                          b ->
                              bans.add(
                                  Turn.at(fresh[b].from(), fresh[~a].id(), fresh[b].id())
                                      .banned())));
    }
    Network roadsAndZones =
        Scenery.like(
            network,
            Network.of(nodes, roads, zoneNumber.values().stream().map(Zone::at).toList(), centroids)
                .withTurns(bans));
    UserClass[] classes =
        scenario.classes().stream()
            .map(own -> renumbered(scenario, own, roads, original))
            .toArray(UserClass[]::new);
    return Scenario.of(scenario.name(), roadsAndZones, classes[0].demand())
        .withClasses(classes)
        .addNotes(Conventions.provenance(scenario));
  }

  private UserClass renumbered(
      Scenario scenario, UserClass own, List<Link> roads, Map<String, Link> original) {
    var rows = new DemandRows();
    for (Row row : own.demand().table()) {
      String[] ends =
          Stream.of(row.getString(0), row.getString(1))
              .map(
                  zone ->
                      Optional.ofNullable(zoneNumber.get(zone))
                          .orElseThrow(
                              () ->
                                  new InputException(
                                      "The demand names zone "
                                          + zone
                                          + ", which the network lacks, so it can get no number."
                                          + " Remove its trips.")))
              .toArray(String[]::new);
      rows.add(ends[0], ends[1], row.getDouble(2));
    }
    Function<Link, Optional<Link>> before = link -> Optional.ofNullable(original.get(link.id()));
    Links barred =
        Links.where(link -> before.apply(link).filter(old -> !own.mayUse(old)).isPresent());
    UserClass fresh =
        UserClass.of(own.name(), rows.demand())
            .carUnits(own.carUnits())
            .tollWeight(scenario.tollWeight(own))
            .distanceWeight(scenario.distanceWeight(own))
            .extraToll(
                link -> before.apply(link).map(old -> own.toll(old) - old.toll()).orElse(0.0));
    return roads.stream().anyMatch(barred::matches) ? fresh.barredFrom(barred) : fresh;
  }
}
