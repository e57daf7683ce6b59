package org.flowtensor.assign.internal.logit;

import java.util.Arrays;
import java.util.BitSet;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Logit;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.WarmStart;
import org.flowtensor.assign.internal.shift.ColumnGeneration;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fixed set of paths among which a logit equilibrium's travellers choose, with flows to
 * start from.
 */
final class LogitPaths {
  private static final double PENALTY = 0.3;

  /**
   * A generated path is kept only if its share at the deterministic equilibrium would exceed e to
   * minus this.
   */
  private static final double REACH = 12;

  private LogitPaths() {}

  /** Those of the warm state, if there is one; else the user's; else new ones. */
  static PathFlows of(Problem problem, Setup setup, @Nullable SolverState warm) {
    FlowChain given = setup.logit().paths();
    if (warm != null && warm.problem().pairs.sameShape(problem.pairs)) {
      return warm.flows().fixedCopyFor(problem);
    }
    if (given != null) {
      PathFlows state = WarmStart.copy(PathFlows.of(given), problem);
      new PathCheck(problem.scenario).require(state.paths);
      return state;
    }
    SolverState plain = deterministic(problem, setup);
    PathFlows state = plain.flows().copyFor(problem);
    var costs = new LinkCosts(problem.links, setup.systemOptimum());
    costs.setAll(plain.linkFlow());
    double[][] cost = problem.classCosts(costs.cost);
    Workers.forEach(
        setup.threads(),
        problem.pairs.blocks(),
        (worker, block) -> addAlternatives(state, block, cost, setup.logit()));
    return state;
  }

  private static SolverState deterministic(Problem problem, Setup setup) {
    StopRule rough = StopRule.of(1e-6, 100).withListener(ProgressListener.SILENT);
    try (var monitor = new Monitor("Paths", rough, "gap", "objective", "paths")) {
      return ColumnGeneration.solve(
          problem,
          new Setup(
              setup.solver(),
              setup.systemOptimum(),
              setup.guided(),
              Logit.NONE,
              rough,
              setup.threads()),
          null,
          monitor);
    }
  }

  /**
   * The link penalty method, a whole origin at a time: each search makes the links that it used
   * dearer.
   */
  private static void addAlternatives(
      PathFlows state, int block, double[][] classCost, Logit logit) {
    PairIndex pairs = state.problem.pairs;
    int first = pairs.first(block);
    double[] cost = classCost[pairs.userClass[first]];
    double[] penalised = cost.clone();
    double typical = Arrays.stream(cost).filter(Double::isFinite).average().orElse(0);
    var tree = new ShortestPathTree(pairs.topology.routing);
    for (int round = 0; round < 2 * logit.pathsPerPair(); round++) {
      tree.grow(pairs.origin[first], pairs.topology.routing.arcCosts(penalised));
      var used = new BitSet();
      for (int pair = first; pair < pairs.end(block); pair++) {
        int[] path = tree.pathTo(pairs.destination[pair]);
        Arrays.stream(path).forEach(used::set);
        if (state.paths.count(pair) < logit.pathsPerPair()
            && state.paths.indexOf(pair, path) < 0
            && logit.theta() * (PathStore.along(path, cost) - state.paths.along(pair, 0, cost))
                < REACH) {
          state.add(pair, path);
        }
      }
      used.stream()
          .forEach(
              link ->
                  penalised[link] +=
                      PENALTY
                          * Math.max(penalised[link], cost[link] > 1e-6 * typical ? 0 : typical));
    }
  }
}
