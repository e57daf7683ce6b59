package org.flowtensor.network;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.internal.TurnRules;
import org.jspecify.annotations.Nullable;

/**
 * Builds a small scenario by hand. It is immutable: each step returns a new builder.
 *
 * <pre>{@code
 * Scenario.builder("Two roads")
 *     .link(Link.of(1, 2).freeFlowTime(10).capacity(60))
 *     .link(Link.of(1, 2).freeFlowTime(15).capacity(90))
 *     .trips(1, 2, 100)
 *     .build()
 * }</pre>
 *
 * <p>A link makes its nodes. Each centroid, and each node that trips name, is a zone with that
 * node's id.
 */
public final class ScenarioBuilder {
  private final String name;
  private final @Nullable ScenarioBuilder previous;
  private final Consumer<Draft> step;

  private static final class Draft {
    final Map<String, Node> nodes = new LinkedHashMap<>();
    final List<Link> links = new ArrayList<>();
    final Set<String> centroids = new LinkedHashSet<>();
    final List<String> origins = new ArrayList<>();
    final List<String> destinations = new ArrayList<>();
    final List<Double> trips = new ArrayList<>();
    final List<Turn> turns = new ArrayList<>();
    boolean uTurnsBanned;
  }

  ScenarioBuilder(String name) {
    this(name, null, draft -> {});
  }

  private ScenarioBuilder(String name, @Nullable ScenarioBuilder previous, Consumer<Draft> step) {
    this.name = name;
    this.previous = previous;
    this.step = step;
  }

  /**
   * Gives a node its coordinates, for maps: x is the easting or longitude, y the northing or
   * latitude.
   */
  public ScenarioBuilder node(String id, double x, double y) {
    var node = new Node(id, x, y);
    return then(draft -> draft.nodes.put(node.id(), node));
  }

  /** Places a numbered node. */
  public ScenarioBuilder node(long id, double x, double y) {
    return node(Long.toString(id), x, y);
  }

  /**
   * Adds a one-way link, and its end nodes if they are new. Links keep the order in which they are
   * added.
   */
  public ScenarioBuilder link(Link link) {
    return then(
        draft -> {
          draft.nodes.computeIfAbsent(link.from(), Node::of);
          draft.nodes.computeIfAbsent(link.to(), Node::of);
          draft.links.add(link);
        });
  }

  /** Adds a link and its opposite. */
  public ScenarioBuilder twoWay(Link link) {
    return link(link).link(link.reversed());
  }

  /** Adds a ban or a penalty on a turn. */
  public ScenarioBuilder turn(Turn turn) {
    return then(draft -> draft.turns.add(turn));
  }

  /** Bans every turn back to the node before, unless it has a rule of its own. */
  public ScenarioBuilder withoutUTurns() {
    return then(draft -> draft.uTurnsBanned = true);
  }

  /** Makes these nodes zones that no path may pass through. */
  public ScenarioBuilder centroids(String... nodes) {
    List<String> ids = Stream.of(nodes).map(Ids::of).toList();
    return then(draft -> draft.centroids.addAll(ids));
  }

  /** Makes these numbered nodes zones that no path may pass through. */
  public ScenarioBuilder centroids(long... nodes) {
    return centroids(Arrays.stream(nodes).mapToObj(Long::toString).toArray(String[]::new));
  }

  /**
   * Adds trips, in vehicles, from one node to another. Repeated pairs add up.
   *
   * @throws InputException if their number is negative or not finite
   */
  public ScenarioBuilder trips(String origin, String destination, double trips) {
    Checks.nonNegative("Demand from zone " + origin + " to zone " + destination, trips);
    return then(
        draft -> {
          draft.origins.add(origin);
          draft.destinations.add(destination);
          draft.trips.add(trips);
        });
  }

  /** Adds trips from one numbered node to another. */
  public ScenarioBuilder trips(long origin, long destination, double trips) {
    return trips(Long.toString(origin), Long.toString(destination), trips);
  }

  /**
   * Makes the scenario, with one class, {@code car}.
   *
   * @throws InputException if there is no link, a link has no free-flow time, or trips, centroids
   *     or turns name a node or link that is missing
   */
  public Scenario build() {
    Deque<Consumer<Draft>> steps = new ArrayDeque<>();
    for (ScenarioBuilder builder = this; builder != null; builder = builder.previous) {
      steps.push(builder.step);
    }
    var draft = new Draft();
    steps.forEach(each -> each.accept(draft));
    if (draft.links.isEmpty()) {
      throw new InputException(
          "The scenario "
              + name
              + " has no link. A builder is immutable, so keep what each call returns: b ="
              + " b.link(...).");
    }
    var demand =
        Demand.of(
            draft.origins, draft.destinations, Vectors.of(draft.trips.size(), draft.trips::get));
    List<Zone> zones =
        Stream.concat(draft.centroids.stream(), demand.zones().stream())
            .distinct()
            .map(Zone::at)
            .toList();
    return Scenario.of(
        name,
        Network.of(List.copyOf(draft.nodes.values()), draft.links, zones, draft.centroids)
            .withRules(new TurnRules(Map.of(), draft.uTurnsBanned))
            .withTurns(draft.turns),
        demand);
  }

  private ScenarioBuilder then(Consumer<Draft> next) {
    return new ScenarioBuilder(name, this, next);
  }
}
