package org.flowtensor.assign.internal.byorigin;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.Solver;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StallDetector;
import org.jspecify.annotations.Nullable;

/**
 * Finds the equilibrium with each origin's flows on arcs, so that the work does not grow with the
 * number of OD pairs.
 *
 * <p>Each iteration puts every origin's flows on its shortest-path tree, as the convex simplex
 * method does (Nguyen 1974). Each arc outside a tree closes a cycle. Origins that have the same
 * cycle share it, as in TAPAS (Bar-Gera 2010, doi:10.1016/j.trb.2009.11.004), and the cycles are
 * balanced by Newton steps. It stops when the relative gap, at link flows summed afresh, is under
 * the target. An iteration costs one tree per origin and class.
 */
public final class OriginSolver {
  /** Paths are as quick under this many pairs, or where a tree has this many vertices for each. */
  private static final int FEWEST_PAIRS = 200_000;

  private static final int VERTICES_A_PAIR = 30;

  /**
   * Loading is split into this many parts whatever the thread count, so that sums repeat to the
   * bit.
   */
  private static final int PARTS = 8;

  /**
   * A cold start loads the origins in so many turns, each at the costs that the earlier ones leave.
   */
  private static final int TURNS = 32;

  /** Above this gap, a second cycle for each arc costs more than it gains. */
  private static final double THOROUGH_GAP = 0.01;

  private static final int MOST_IDLE_ITERATIONS = 50;

  private final Problem problem;
  private final Setup setup;
  private final RoutingGraph graph;
  private final LinkCosts costs;
  private final List<Rebasing> workers;
  private final List<Shares> shares;
  private final TreeFlows[] flows;
  private final double[] leastCost;

  private OriginSolver(Problem problem, Setup setup, @Nullable SolverState warm) {
    this.problem = problem.searchable();
    this.setup = setup;
    graph = problem.pairs.topology.routing;
    costs = new LinkCosts(problem.links, setup.systemOptimum());
    Memory.require(
        "The equilibrium of " + Text.count(problem.pairs.blocks(), "origin"),
        16.0 * problem.pairs.blocks() * graph.vertices,
        "Join zones or classes.");
    workers =
        Stream.generate(() -> new Rebasing(problem))
            .limit(Math.min(setup.threads(), problem.pairs.blocks()))
            .toList();
    shares = workers.stream().map(worker -> new Shares(problem)).toList();
    leastCost = new double[problem.demand.length];
    if (warm != null && warm.routes() instanceof OriginRoutes routes) {
      flows = routes.scaledTo(problem.demand);
    } else {
      flows = new TreeFlows[problem.pairs.blocks()];
      start();
    }
  }

  /**
   * Whether to use this solver: for many pairs, or to go on from its own result on the same roads.
   */
  public static boolean suits(Scenario scenario, Setup setup, @Nullable SolverState warm) {
    PairIndex pairs = PairIndex.of(scenario);
    return setup.solver() == Solver.GRADIENT_PROJECTION
        && setup.guided().isEmpty()
        && (warm == null
            ? pairs.size()
                >= Math.max(
                    FEWEST_PAIRS,
                    (double) pairs.blocks() * pairs.topology.routing.vertices / VERTICES_A_PAIR)
            : warm.routes() instanceof OriginRoutes && warm.problem().pairs.sameShape(pairs));
  }

  /** The warm state, if any, must be one that {@link #suits}. */
  public static SolverState solve(
      Problem problem, Setup setup, @Nullable SolverState warm, Monitor monitor) {
    return new OriginSolver(problem, setup, warm).iterate(monitor);
  }

  private int classOf(int block) {
    return problem.userClass[problem.pairs.first(block)];
  }

  private double[][] arcCosts() {
    return Stream.of(problem.classCosts(costs.cost)).map(graph::arcCosts).toArray(double[][]::new);
  }

  private void start() {
    double[] sum = new double[costs.flow.length + 1];
    for (int t = 0; t < TURNS; t++) {
      int turn = t;
      int[] blocks =
          IntStream.range(0, flows.length).filter(block -> block % TURNS == turn).toArray();
      double[][] arcCost = arcCosts();
      Workers.forEach(
          workers.size(),
          blocks.length,
          (worker, k) ->
              flows[blocks[k]] =
                  new TreeFlows(
                      workers
                          .get(worker)
                          .search
                          .grow(blocks[k], arcCost[classOf(blocks[k])], null, leastCost),
                      new int[0],
                      new double[0]));
      Vectors.add(sum, 1, load(blocks));
      // Halfway, by ratio, between the flows so far and what they foretell of all.
      double scale = Math.sqrt((double) TURNS / (t + 1));
      IntStream.range(0, costs.flow.length).forEach(a -> costs.set(a, sum[a] * scale));
      if (!Arrays.stream(costs.cost).allMatch(cost -> cost >= 0 && Double.isFinite(cost))) {
        costs.setAll(sum);
      }
    }
  }

  /** The link flows of some blocks, and then their cost of tolls and distance. */
  private double[] load(int[] blocks) {
    double[][][] byArc = new double[problem.carUnits.length][PARTS][graph.link.length];
    Workers.forEach(
        workers.size(),
        PARTS,
        (worker, part) -> {
          double[] byVertex = new double[graph.vertices];
          for (int k = part; k < blocks.length; k += PARTS) {
            flows[blocks[k]].expand(problem, blocks[k], byVertex);
            flows[blocks[k]].addTo(graph, byVertex, byArc[classOf(blocks[k])][part]);
          }
        });
    int links = costs.flow.length;
    double[] total = new double[links + 1];
    for (int k = 0; k < byArc.length; k++) {
      double[] own = graph.bySegment(Vectors.total(byArc[k]));
      for (int a = 0; a < links; a++) {
        total[a] += own[a];
        total[links] += own[a] == 0 ? 0 : own[a] * problem.fixedCost[k][a];
      }
    }
    return total;
  }

  private SolverState iterate(Monitor monitor) {
    var stall = new StallDetector(MOST_IDLE_ITERATIONS);
    double[] trips = problem.scenario.pairs().trips();
    double last = 1;
    while (true) {
      double[] loading = load(IntStream.range(0, flows.length).toArray());
      costs.setAll(loading);
      double[][] arcCost = arcCosts();
      var based = new Rebasing.Based[flows.length];
      boolean thorough = last < THOROUGH_GAP;
      workers.forEach(worker -> worker.met.clear());
      Workers.forEach(
          workers.size(),
          flows.length,
          (worker, block) ->
              based[block] =
                  workers
                      .get(worker)
                      .rebase(block, flows[block], arcCost[classOf(block)], leastCost, thorough));
      var gap =
          new PathSearch.Gap(
              Vectors.sum(
                  Vectors.of(
                      flows.length,
                      block -> based[block].excess() / problem.carUnits[classOf(block)])),
              Vectors.sum(Vectors.product(leastCost, trips)));
      last = gap.relative();
      double objective = costs.objective() + loading[costs.flow.length];
      stall.observe(last, objective);
      int paths = trips.length + Stream.of(flows).mapToInt(own -> own.outside().length).sum();
      if (!monitor.proceed(last, objective, paths) || stall.hasStalled()) {
        return new SolverState(
            new OriginRoutes(problem, flows, setup.threads()),
            Arrays.copyOf(loading, costs.flow.length),
            leastCost,
            last,
            objective,
            new int[flows.length][],
            null);
      }
      var cycles = new Cycles(problem, based, workers, workers.size());
      new CycleShifts(cycles, costs).run(gap, setup.stop().target());
      Workers.forEach(
          workers.size(),
          flows.length,
          (worker, block) -> flows[block] = shares.get(worker).set(block, cycles.flows(block)));
    }
  }
}
