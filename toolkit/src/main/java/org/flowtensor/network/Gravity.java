package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;

/** Spreads each zone's trips over the others, by their pull and the free-flow time to them. */
final class Gravity {
  /** Trips halve in about eight minutes. */
  private static final double DECAY_PER_MINUTE = 0.09;

  /**
   * The trips as they are, and the flow-weighted mean of flow over capacity if all took their
   * free-flow path.
   */
  record Trips(Demand demand, double load) {}

  private Gravity() {}

  /**
   * Each origin keeps its strongest {@code destinations} only, so that pairs do not grow as the
   * square of zones.
   */
  static Trips of(Network network, double[] homes, double[] jobs, int destinations) {
    List<Zone> zones = network.zones();
    var graph = Topology.of(network).routing;
    var tree = new ShortestPathTree(graph);
    double[] arcCost =
        graph.arcCosts(TurnRules.bySegment(network, network.values(LinkAttribute.FREE_FLOW_TIME)));
    double[] flow = new double[network.links().size()];
    List<String> from = new ArrayList<>();
    List<String> to = new ArrayList<>();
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
              .skip(Math.max(0, pull.length - destinations))
              .findFirst()
              .orElse(0);
      double total = Arrays.stream(pull).filter(each -> each >= weakest).sum();
      for (int d = 0; d < pull.length; d++) {
        if (pull[d] > 0 && pull[d] >= weakest) {
          double count = homes[o] * pull[d] / total;
          from.add(zones.get(o).id());
          to.add(zones.get(d).id());
          trips.add(count);
          Arrays.stream(Topology.of(network).linksOf(tree.pathTo(d)))
              .forEach(link -> flow[link] += count);
        }
      }
    }
    double[] capacity = network.values(LinkAttribute.CAPACITY);
    double load =
        Vectors.dot(flow, Vectors.of(flow.length, a -> flow[a] / capacity[a])) / Vectors.sum(flow);
    return new Trips(Demand.of(from, to, trips.build().toArray()), load);
  }
}
