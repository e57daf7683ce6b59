package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;

/**
 * Generates a city that needs no data: a street grid with arterials, a freeway ring, a river with
 * few bridges, and gravity demand for a morning peak hour. The same size and seed give the same
 * city, and it is always labelled synthetic.
 *
 * <p>Links have the types {@code street}, {@code arterial}, {@code freeway}, {@code ramp}, {@code
 * bridge} and {@code connector}. Bridges are named "Bridge 1", "Bridge 2" and so on, from west to
 * east.
 */
public final class SyntheticCity {
  /** Trips halve in about eight minutes. */
  private static final double DECAY_PER_MINUTE = 0.09;

  /**
   * Each origin keeps its strongest destinations only, so that pairs do not grow as the square of
   * zones.
   */
  private static final int DESTINATIONS_PER_ORIGIN = 400;

  /** The flow-weighted mean of flow over capacity if all took their free-flow path. */
  private static final double LOAD = 1.05;

  private final int size;
  private final long seed;

  private SyntheticCity(int size, long seed) {
    this.size = size;
    this.seed = seed;
  }

  /**
   * A city this many blocks across, at least 8. It has about {@code 3.5 size²} links and {@code
   * size² / 6} zones.
   */
  public static SyntheticCity ofSize(int blocks) {
    return new SyntheticCity(Checks.atLeast("The city's size", blocks, 8), 1);
  }

  /** The seed; 1 by default. */
  public SyntheticCity seed(long value) {
    return new SyntheticCity(size, value);
  }

  /** Makes the city. */
  public Scenario generate() {
    var random = new SplittableRandom(seed);
    Network network = new CityPlan(size, random).network();
    return Scenario.of("Synthetic city", network, demand(network, random))
        .addNotes(
            List.of(
                "Synthetic: generated with size "
                    + size
                    + " and seed "
                    + seed
                    + ". It is no real place."));
  }

  private Demand demand(Network network, SplittableRandom random) {
    List<Zone> zones = network.zones();
    double[] outwards =
        Vectors.of(
            zones.size(),
            z -> {
              Node node = network.nodes().get(network.indexOfNode(zones.get(z).id()));
              return Math.hypot(node.x(), node.y()) / (CityPlan.BLOCK * size / 2);
            });
    double[] homes =
        Vectors.of(zones.size(), z -> (0.5 + random.nextDouble()) * (1.3 - 0.6 * outwards[z]));
    double[] jobs =
        Vectors.of(
            zones.size(),
            z ->
                (0.5 + random.nextDouble())
                    * (1 + 5 * StrictMath.exp(-8 * outwards[z] * outwards[z])));
    var graph = new RoutingGraph(network);
    var tree = new ShortestPathTree(graph);
    double[] arcCost = graph.arcCosts(network.values(LinkAttribute.FREE_FLOW_TIME));
    double[] flow = new double[network.links().size()];
    List<String> origins = new ArrayList<>();
    List<String> destinations = new ArrayList<>();
    DoubleStream.Builder trips = DoubleStream.builder();
    for (int o = 0; o < zones.size(); o++) {
      Workers.checkInterrupt();
      tree.grow(o, arcCost);
      int origin = o;
      double[] pull =
          Vectors.of(
              zones.size(),
              d -> d == origin ? 0 : jobs[d] * StrictMath.exp(-DECAY_PER_MINUTE * tree.costTo(d)));
      double weakest =
          Arrays.stream(pull)
              .sorted()
              .skip(Math.max(0, pull.length - DESTINATIONS_PER_ORIGIN))
              .findFirst()
              .orElse(0);
      double total = Arrays.stream(pull).filter(each -> each >= weakest).sum();
      for (int d = 0; d < pull.length; d++) {
        if (pull[d] > 0 && pull[d] >= weakest) {
          double count = homes[o] * pull[d] / total;
          origins.add(zones.get(o).id());
          destinations.add(zones.get(d).id());
          trips.add(count);
          Arrays.stream(tree.pathTo(d)).forEach(link -> flow[link] += count);
        }
      }
    }
    double[] capacity = network.values(LinkAttribute.CAPACITY);
    double load =
        Vectors.dot(flow, Vectors.of(flow.length, a -> flow[a] / capacity[a])) / Vectors.sum(flow);
    return Demand.of(origins, destinations, trips.build().toArray()).scale(LOAD / load);
  }
}
