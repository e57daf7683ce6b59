package org.flowtensor.assign;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.ShortestPathTree;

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

  /**
   * The user's paths; else those of a logit warm start on the very same scenario; else new ones.
   */
  static PathFlows of(Assignment assignment) {
    Assignment.Settings settings = assignment.settings();
    var state = new PathFlows(new Problem(settings.scenario));
    Equilibrium start = settings.start;
    if (start != null
        && (settings.logit.paths() != null || start.scenario().equals(settings.scenario))
        && start.settings().logit.sharesPathsWith(settings.logit)
        && WarmStart.sameStructure(start.routes().state().problem, state.problem)) {
      WarmStart.copy(start.routes().state(), state);
      state.packed = start.routes().state().packed;
    } else if (settings.logit.paths() != null) {
      WarmStart.copy(PathFlows.of(settings.logit.paths()), state);
      new PathCheck(settings.scenario).require(state.paths);
    } else {
      Equilibrium plain = assignment.deterministic().solve();
      WarmStart.copy(plain.routes().state(), state);
      var costs = new LinkCosts(state.problem.links, settings.systemOptimum);
      costs.setAll(plain.linkFlow());
      double[][] cost = state.problem.classCosts(costs.cost);
      Workers.forEach(
          settings.threads,
          state.problem.blocks(),
          (worker, block) -> addAlternatives(state, block, cost, settings.logit));
    }
    return state;
  }

  /**
   * The link penalty method, a whole origin at a time: each search makes the links that it used
   * dearer.
   */
  private static void addAlternatives(
      PathFlows state, int block, double[][] classCost, Logit logit) {
    Problem problem = state.problem;
    int first = problem.firstPairOfBlock[block];
    double[] cost = classCost[problem.userClass[first]];
    double[] penalised = cost.clone();
    double typical = Arrays.stream(cost).filter(Double::isFinite).average().orElse(0);
    var tree = new ShortestPathTree(problem.graph);
    for (int round = 0; round < 2 * logit.pathsPerPair(); round++) {
      tree.grow(problem.origin[first], problem.graph.arcCosts(penalised));
      var used = new BitSet();
      for (int pair = first; pair < problem.firstPairOfBlock[block + 1]; pair++) {
        int[] path = tree.pathTo(problem.destination[pair]);
        Arrays.stream(path).forEach(used::set);
        int[][] own = state.paths[pair];
        if (own.length < logit.pathsPerPair()
            && Stream.of(own).noneMatch(known -> Arrays.equals(known, path))
            && logit.theta() * (PathFlows.along(path, cost) - PathFlows.along(own[0], cost))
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
