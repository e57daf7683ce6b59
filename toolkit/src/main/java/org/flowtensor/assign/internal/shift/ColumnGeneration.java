package org.flowtensor.assign.internal.shift;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StallDetector;
import org.jspecify.annotations.Nullable;

/**
 * The loop that all deterministic solvers share: load the paths, search the network, let a {@link
 * Step} move flow.
 *
 * <p>Stops when the relative gap, measured against fresh shortest paths at link flows summed afresh
 * from the path flows, is under the target. An iteration costs one tree per origin and class.
 */
public final class ColumnGeneration {
  /** The run has stalled after this many iterations with no new low in the gap or the objective. */
  static final int MOST_IDLE_ITERATIONS = 50;

  /** The gap at which no route is left that is about to come into use. */
  private static final double SETTLED = 1e-12;

  private final Setup setup;
  private final PathSearch search;
  private final PathFlows state;
  private final LinkCosts costs;
  private final GuidedCosts guided;

  private ColumnGeneration(Problem problem, Setup setup, @Nullable SolverState warm) {
    this.setup = setup;
    search = new PathSearch(problem, warm, setup.threads());
    state = search.state;
    costs = new LinkCosts(problem.links, setup.systemOptimum());
    guided = new GuidedCosts(problem, setup.guided());
    if (IntStream.range(0, problem.pairs.blocks()).anyMatch(search::lacksPath)) {
      load();
      search.run(costs.cost, search::lacksPath);
    }
  }

  /** Each pair starts on its paths in the warm state, if it has any, and else on its cheapest. */
  public static SolverState solve(
      Problem problem, Setup setup, @Nullable SolverState warm, Monitor monitor) {
    var solver = new ColumnGeneration(problem, setup, warm);
    SolverState found = solver.iterate(solver.step(), monitor, setup.stop().target());
    found.flows().trim();
    return found;
  }

  /**
   * Follows an equilibrium through a change of its inputs, by gradient projection. A small change
   * seldom needs new paths, so the known ones are balanced first, and one search then tends to
   * confirm the result. It also finds the ties that the adjoint needs.
   */
  public static SolverState follow(
      Problem problem, Setup setup, SolverState near, Monitor monitor) {

    var solver = new ColumnGeneration(problem, setup, near);
    double target = setup.stop().target();
    double aim = target <= PathSearch.Ties.LARGEST_GAP ? Math.min(target, SETTLED) : target;
    var step = new GradientProjection(solver.search, solver.costs, aim);
    if (near.problem().pairs.equals(problem.pairs)
        && Arrays.equals(near.problem().demand, problem.demand)) {
      solver.costs.setAll(near.linkFlow());
    } else {
      solver.load();
    }
    double totalCost = Vectors.dot(near.problem().scenario.pairs().trips(), near.odCost());
    step.balanceKnownPaths(totalCost);
    solver.search.findTies(aim / 4, 2 * target * totalCost);
    return solver.iterate(step, monitor, aim);
  }

  private double[] load() {
    double[] loading = state.load(state.flow, setup.threads());
    costs.setAll(loading);
    guided.follow(costs);
    return loading;
  }

  /** When the gap meets the target but not the {@code aim}, the new paths get one more round. */
  private SolverState iterate(Step step, Monitor monitor, double aim) {
    var stall = new StallDetector(MOST_IDLE_ITERATIONS);
    boolean extended = false;
    while (true) {
      double[] loading = load();
      int paths = state.paths.total();
      PathSearch.Gap gap = search.run(costs.cost);
      if (!extended && gap.relative() > aim && gap.relative() <= setup.stop().target()) {
        extended = true;
        step.improve(loading, gap);
        continue;
      }
      double objective =
          (setup.guided().isEmpty() ? costs.objective() : Vectors.dot(costs.flow, costs.cost))
              + loading[costs.flow.length];
      stall.observe(gap.relative(), objective);
      if (!monitor.proceed(gap.relative(), objective, paths)
          || stall.hasStalled()
          || !step.improve(loading, gap)) {
        PathSearch.Ties found = search.ties();
        for (int pair = 0; pair < state.flow.length; pair++) {
          state.dropUnused(pair, search.cheapest[pair]);
        }
        return search.finish(loading, gap.relative(), objective, found);
      }
    }
  }

  private Step step() {
    return switch (setup.solver()) {
      case GRADIENT_PROJECTION -> new GradientProjection(search, costs, setup.stop().target());
      case FRANK_WOLFE -> new FrankWolfe(search, costs, setup.threads(), 0);
      case BICONJUGATE_FRANK_WOLFE -> new FrankWolfe(search, costs, setup.threads(), 2);
      default -> new GraphDescent(state, setup.solver(), setup.systemOptimum());
    };
  }
}
