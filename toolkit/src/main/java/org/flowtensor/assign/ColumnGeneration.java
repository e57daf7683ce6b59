package org.flowtensor.assign;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.Monitor;

/**
 * The loop that all deterministic solvers share: load the paths, search the network, let a {@link
 * Step} move flow.
 *
 * <p>Stops when the relative gap, measured against fresh shortest paths at link flows summed afresh
 * from the path flows, is under the target. An iteration costs one tree per origin and class.
 */
final class ColumnGeneration {
  /** The run has stalled after this many iterations with no new low in the gap or the objective. */
  private static final int PATIENCE = 50;

  private ColumnGeneration() {}

  static Equilibrium solve(Assignment assignment) {
    Assignment.Settings settings = assignment.settings();
    try (var monitor =
        new Monitor(assignment.title(), settings.stop, "gap", "objective", "paths")) {
      var state = new PathFlows(new Problem(settings.scenario).searchable());
      var costs = new LinkCosts(state.problem.links, settings.systemOptimum);
      var search = new PathSearch(state, settings.threads);
      var guided = new GuidedCosts(state.problem, settings.guided);
      start(settings, state, costs, search, guided);
      Step step = step(settings, state, costs, search);
      var patience = new Patience(PATIENCE);
      while (true) {
        double[] loading = state.load(state.flow, settings.threads);
        costs.setAll(loading);
        guided.follow(costs);
        int paths = state.pathCount();
        PathSearch.Gap gap = search.run(costs.cost);
        double objective =
            (settings.guided.isEmpty() ? costs.objective() : Vectors.dot(costs.flow, costs.cost))
                + loading[costs.flow.length];
        patience.observe(gap.relative(), objective);
        if (!monitor.proceed(gap.relative(), objective, paths)
            || patience.isExhausted()
            || !step.improve(loading, gap)) {
          for (int pair = 0; pair < state.paths.length; pair++) {
            state.dropUnused(pair, search.cheapest[pair]);
          }
          return new Equilibrium(
              assignment.cold(),
              monitor.run(),
              new Routes(state, search.leastCost, search.order),
              Arrays.copyOf(loading, costs.flow.length),
              objective);
        }
      }
    }
  }

  /** Gives every pair a path: from the warm start where it has one, else the cheapest. */
  private static void start(
      Assignment.Settings settings,
      PathFlows state,
      LinkCosts costs,
      PathSearch search,
      GuidedCosts guided) {
    if (settings.start != null) {
      WarmStart.copy(settings.start.routes(), state, search);
    } else if (settings.startPaths != null) {
      WarmStart.copy(PathFlows.of(settings.startPaths), state);
    }
    int[] first = state.problem.firstPairOfBlock;
    IntPredicate lacksPath =
        block ->
            IntStream.range(first[block], first[block + 1])
                .anyMatch(pair -> state.paths[pair].length == 0);
    if (IntStream.range(0, state.problem.blocks()).anyMatch(lacksPath)) {
      costs.setAll(state.load(state.flow, settings.threads));
      guided.follow(costs);
      search.run(costs.cost, lacksPath);
    }
  }

  private static Step step(
      Assignment.Settings settings, PathFlows state, LinkCosts costs, PathSearch search) {
    return switch (settings.solver) {
      case GRADIENT_PROJECTION ->
          new GradientProjection(state, costs, search, settings.stop.target());
      case FRANK_WOLFE -> new FrankWolfe(state, costs, search, settings.threads, 0);
      case BICONJUGATE_FRANK_WOLFE -> new FrankWolfe(state, costs, search, settings.threads, 2);
      default -> new GraphDescent(state, settings.solver, settings.systemOptimum);
    };
  }
}
