package org.flowtensor.network;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;

/** Stores a scenario. A class's bars and extra tolls are kept as their values on its links. */
final class ScenarioCodec implements Codec<Scenario> {
  @Override
  public void write(Scenario scenario, Archive out) {
    List<Link> links = scenario.network().links();
    out.put("name", scenario.name())
        .put("notes", scenario.notes())
        .put("edits", scenario.edits())
        .put("toll_weight", scenario.tollWeight())
        .put("distance_weight", scenario.distanceWeight())
        .put("network", Network.class, scenario.network())
        .putEach(
            "classes",
            scenario.classes(),
            (own, to) ->
                to.put("name", own.name())
                    .put("car_units", own.carUnits())
                    .put("toll_weight", own.ownTollWeight().stream().toArray())
                    .put("distance_weight", own.ownDistanceWeight().stream().toArray())
                    .putWhole(
                        "barred",
                        IntStream.range(0, links.size())
                            .filter(a -> !own.mayUse(links.get(a)))
                            .toArray())
                    .putNumbers("extra_toll", links, own::extraTollOn)
                    .putNumbers("extra_toll_slope", links, link -> slope(own, link))
                    .put("zones", own.demand().zones)
                    .putWhole("origin", own.demand().origin)
                    .putWhole("destination", own.demand().destination)
                    .put("trips", own.demand().trips));
  }

  @Override
  public Scenario read(Archive in) {
    Network network = in.get("network", Network.class);
    UserClass[] classes =
        in.each("classes", from -> userClass(from, network.links())).toArray(UserClass[]::new);
    return Scenario.of(in.word("name"), network, Demand.of(List.of(), List.of(), new double[0]))
        .withClasses(classes)
        .withTollWeight(in.number("toll_weight"))
        .withDistanceWeight(in.number("distance_weight"))
        .withHistory(in.text("notes"), in.text("edits"));
  }

  /** By the link's toll, so that an exemption or a multiple follows a change of it. */
  private static double slope(UserClass own, Link link) {
    double step = Math.max(1, Math.abs(link.toll()));
    return (own.extraTollOn(link.toll(link.toll() + step)) - own.extraTollOn(link)) / step;
  }

  private static UserClass userClass(Archive in, List<Link> links) {
    List<String> zones = in.text("zones");
    Function<String, List<String>> ends =
        name -> Arrays.stream(in.indices(name, zones.size())).mapToObj(zones::get).toList();
    UserClass own =
        UserClass.of(
                in.word("name"),
                Demand.of(ends.apply("origin"), ends.apply("destination"), in.numbers("trips")))
            .carUnits(in.number("car_units"));
    own = in.numbers("toll_weight").length == 0 ? own : own.tollWeight(in.number("toll_weight"));
    own =
        in.numbers("distance_weight").length == 0
            ? own
            : own.distanceWeight(in.number("distance_weight"));
    Function<Link, List<String>> key = keyOf(links);
    Set<List<String>> barred =
        Arrays.stream(in.indices("barred", links.size()))
            .mapToObj(a -> key.apply(links.get(a)))
            .collect(Collectors.toSet());
    double[] extra = in.numbers("extra_toll", links.size());
    double[] slope = in.numbers("extra_toll_slope", links.size());
    Map<List<String>, Integer> tolled = new HashMap<>();
    IntStream.range(0, extra.length)
        .filter(a -> extra[a] != 0 || slope[a] != 0)
        .forEach(a -> tolled.put(key.apply(links.get(a)), a));
    own =
        tolled.isEmpty()
            ? own
            : own.extraToll(
                link -> {
                  Integer a = tolled.get(key.apply(link));
                  return a == null ? 0 : extra[a] + slope[a] * (link.toll() - links.get(a).toll());
                });
    return barred.isEmpty()
        ? own
        : own.barredFrom(Links.where(link -> barred.contains(key.apply(link))));
  }

  /**
   * A link is known by its labels, which outlast edits; by all its values where those do not tell.
   */
  private static Function<Link, List<String>> keyOf(List<Link> links) {
    Function<Link, List<String>> labels =
        link -> List.of(link.id(), link.from(), link.to(), link.name(), link.type());
    Map<List<String>, Long> uses =
        links.stream().collect(Collectors.groupingBy(labels, Collectors.counting()));
    return link ->
        uses.getOrDefault(labels.apply(link), 0L) > 1
            ? List.of(
                labels.apply(link).toString(),
                link.freeFlowTime()
                    + " "
                    + link.capacity()
                    + " "
                    + link.length()
                    + " "
                    + link.toll()
                    + " "
                    + link.preload()
                    + " "
                    + link.function()
                    + link.geometry())
            : labels.apply(link);
  }
}
