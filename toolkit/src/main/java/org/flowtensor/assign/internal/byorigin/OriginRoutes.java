package org.flowtensor.assign.internal.byorigin;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Routes;
import org.flowtensor.assign.internal.shift.Moves;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.network.internal.TiedRoutes;
import org.jspecify.annotations.Nullable;

/** The flows of all origins. Every pair of an origin splits alike at each merge. Immutable. */
public final class OriginRoutes implements Routes {
  /**
   * Sums are split into this many parts whatever the thread count, so that they repeat to the bit.
   */
  private static final int PARTS = 8;

  /** By block. None has a loop. */
  final TreeFlows[] flows;

  private final Problem problem;
  private final RoutingGraph graph;
  private final int threads;
  private final Supplier<PathFlows> paths = Lazy.of(this::split);

  OriginRoutes(Problem problem, TreeFlows[] flows, int threads) {
    this.problem = problem;
    this.flows = flows;
    this.threads = threads;
    graph = problem.pairs.topology.routing;
  }

  private interface Visit {
    void block(int part, int block, Shares shares);
  }

  private void forEach(Visit visit) {
    Workers.forEach(
        threads,
        PARTS,
        (worker, part) -> {
          var shares = new Shares(problem);
          for (int block = part; block < flows.length; block += PARTS) {
            Workers.checkInterrupt();
            shares.set(block, flows[block]);
            visit.block(part, block, shares);
          }
        });
  }

  private int classOf(int block) {
    return problem.userClass[problem.pairs.first(block)];
  }

  @Override
  public Problem problem() {
    return problem;
  }

  @Override
  public PathFlows paths() {
    return paths.get();
  }

  private PathFlows split() {
    Memory.require(
        "The paths of " + Text.count(problem.demand.length, "OD pair"),
        problem.demand.length * (80 + 2 * Math.sqrt(graph.vertices)),
        "Use the links' flows and the skims, which need no paths.");
    var all = new PathFlows(problem);
    forEach((part, block, shares) -> shares.split(block, all));
    return all;
  }

  /** The same shares of other trips. */
  TreeFlows[] scaledTo(double[] demand) {
    if (Arrays.equals(demand, problem.demand)) {
      return flows.clone();
    }
    var scaled = new TreeFlows[flows.length];
    double[][] byArc = new double[PARTS][graph.link.length];
    forEach(
        (part, block, shares) -> {
          Arrays.fill(byArc[part], 0);
          shares.spread(block, demand, byArc[part]);
          int[] outside = flows[block].outside();
          scaled[block] = TreeFlows.of(flows[block].tree(), outside, k -> byArc[part][outside[k]]);
        });
    return scaled;
  }

  @Override
  public double[][] spread(double[] byPair) {
    double[][][] byArc = new double[problem.carUnits.length][PARTS][graph.link.length];
    if (!Vectors.isZero(byPair)) {
      forEach((part, block, shares) -> shares.spread(block, byPair, byArc[classOf(block)][part]));
    }
    return Stream.of(byArc)
        .map(parts -> graph.bySegment(Vectors.total(parts)))
        .toArray(double[][]::new);
  }

  @Override
  public double[] meanAlong(IntFunction<double[]> linkValuesOfClass, int ignored) {
    double[][] byArc =
        IntStream.range(0, problem.carUnits.length)
            .mapToObj(k -> graph.arcCosts(linkValuesOfClass.apply(k)))
            .toArray(double[][]::new);
    double[] mean = new double[problem.demand.length];
    forEach((part, block, shares) -> shares.meanAlong(block, byArc[classOf(block)], mean));
    return mean;
  }

  @Override
  public double[] classFlow(int userClass) {
    return Vectors.scaled(spread(problem.demand)[userClass], a -> 1 / problem.carUnits[userClass]);
  }

  /**
   * The ways in which flow can move at these costs. Any empty routes that tie are added to {@code
   * tied}.
   */
  public Moves cycles(double[] linkCost, @Nullable Map<Long, TiedRoutes.Tie> tied) {
    double[][] arcCost =
        Stream.of(problem.classCosts(linkCost)).map(graph::arcCosts).toArray(double[][]::new);
    List<Rebasing> workers =
        Stream.generate(() -> new Rebasing(problem))
            .limit(Math.min(threads, flows.length))
            .toList();
    List<TiedRoutes> finders = workers.stream().map(worker -> new TiedRoutes(graph)).toList();
    List<Map<Long, TiedRoutes.Tie>> found =
        workers.stream().<Map<Long, TiedRoutes.Tie>>map(worker -> new HashMap<>()).toList();
    var based = new Rebasing.Based[flows.length];
    double[] leastCost = new double[problem.demand.length];
    Workers.forEach(
        workers.size(),
        flows.length,
        (worker, block) -> {
          based[block] =
              workers
                  .get(worker)
                  .rebase(block, flows[block], arcCost[classOf(block)], leastCost, false);
          if (tied != null) {
            ShortestPathTree tree = workers.get(worker).search.tree;
            finders.get(worker).findTight(tree, arcCost[classOf(block)]);
            finders.get(worker).collect(tree, problem.pairs, block, found.get(worker));
          }
        });
    if (tied != null) {
      tied.putAll(TiedRoutes.joined(found));
    }
    var cycles = new Cycles(problem, based, workers, workers.size());
    cycles.measure();
    cycles.roomAhead = cycles.ahead;
    cycles.roomBack = cycles.back;
    return cycles;
  }
}
