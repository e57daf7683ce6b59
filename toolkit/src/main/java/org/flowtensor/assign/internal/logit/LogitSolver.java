package org.flowtensor.assign.internal.logit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Logit;
import org.flowtensor.assign.internal.PackedPaths;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StallDetector;
import org.jspecify.annotations.Nullable;

/**
 * Finds the logit stochastic equilibrium on a fixed set of paths.
 *
 * <p>Newton's method on the paths' utilities, with a line search on Fisk's (1980,
 * doi:10.1016/0191-2615(80)90004-1) convex objective, {@code Σ ∫ cost + Σ f ln(share) / θ} over the
 * links and the path flows f. Stops when the residual, the share of trips that a fresh logit
 * loading would put on another path, is under the target. An iteration costs one {@link
 * LogitResponse}.
 */
public final class LogitSolver {
  private static final int MAX_HALVINGS = 50;
  private static final int MOST_IDLE_ITERATIONS = 30;
  private static final double NEAR = 0.02;
  private static final double EXACT = 1e-11;

  private final PathFlows state;
  private final PackedPaths paths;
  private final int[] pair;
  private final int pairs;
  private final double theta;
  private final LinkCosts costs;
  private final double[] demandOfPath;

  /** Each path's tolls and distance, less its path-size correction in minutes. */
  private final double[] fixedCost;

  /** Shares that follow from perceived costs, with the costs that they in turn cause. */
  private record Loading(
      double[] perceived, double[] share, double[] linkFlow, double[] cost, double objective) {}

  private LogitSolver(PathFlows state, Setup setup) {
    this.state = state;
    paths = state.fixedPaths();
    pair = paths.pair;
    pairs = state.problem.pairs.size();
    Logit logit = setup.logit();
    theta = logit.theta();
    costs = new LinkCosts(state.problem.links, setup.systemOptimum());
    demandOfPath = Vectors.gather(state.problem.demand, pair);
    fixedCost = state.alongFixed(k -> state.problem.fixedCost[k]);
    if (logit.pathSize() > 0) {
      double[] logSize =
          IntStream.range(0, pairs)
              .mapToObj(state.paths::of)
              .flatMapToDouble(own -> Arrays.stream(pathSizes(own)))
              .map(Math::log)
              .toArray();
      Vectors.add(fixedCost, -logit.pathSize() / theta, logSize);
    }
  }

  /** A warm state must have the paths that the setup asks for. */
  public static SolverState solve(
      Problem problem, Setup setup, @Nullable SolverState warm, Monitor monitor) {
    return new LogitSolver(LogitPaths.of(problem, setup, warm), setup)
        .iterate(setup.stop().target(), monitor);
  }

  private SolverState iterate(double target, Monitor monitor) {
    Loading now = load(startingCosts());
    var stall = new StallDetector(MOST_IDLE_ITERATIONS);
    boolean rough = true;
    double before = Double.POSITIVE_INFINITY;
    for (double residual = residual(now);
        monitor.proceed(residual, now.objective, pair.length) && !stall.hasStalled();
        residual = residual(now)) {
      stall.observe(residual, now.objective);
      // Rough steps serve for as long as they gain much.
      rough &= residual > NEAR || residual < before / 4;
      before = residual;
      double wanted = Math.max(residual, target / residual);
      now =
          newtonStep(
              now,
              rough && residual < NEAR ? Math.max(EXACT, Math.min(1e-3, wanted / 100)) : EXACT);
    }
    state.setShares(now.share);
    double[] logSum = Vectors.logSumExp(utilities(now.cost), pair, pairs);
    return new SolverState(
        state,
        now.linkFlow,
        Vectors.of(pairs, w -> -logSum[w] / theta),
        monitor.run().last(),
        now.objective,
        new int[state.problem.pairs.blocks()][],
        null);
  }

  /**
   * Perceived costs that give the starting shares where those are positive, and follow the true
   * costs elsewhere.
   */
  private double[] startingCosts() {
    double[] share = state.flatShares();
    double[] cost = costsAt(paths.load(Vectors.product(share, demandOfPath)));
    double[] mean = Vectors.sumByGroup(Vectors.product(share, cost), pair, pairs);
    return Vectors.of(
        share.length,
        p ->
            share[p] > 0
                ? -Math.log(share[p]) / theta
                : Math.max(0, cost[p] - mean[pair[p]]) + 1 / theta);
  }

  private double[] costsAt(double[] linkFlow) {
    costs.setAll(linkFlow);
    double[] cost = paths.along(costs.cost);
    Vectors.add(cost, 1, fixedCost);
    return cost;
  }

  private double[] utilities(double[] cost) {
    return Vectors.of(cost.length, p -> -theta * cost[p]);
  }

  private Loading load(double[] perceived) {
    double[] share = Vectors.softmax(utilities(perceived), pair, pairs);
    double[] flow = Vectors.product(share, demandOfPath);
    double[] linkFlow = paths.load(flow);
    double[] cost = costsAt(linkFlow);
    double objective =
        costs.objective()
            + Vectors.sum(Vectors.scaled(flow, p -> fixedCost[p] + Math.log(share[p]) / theta));
    return new Loading(perceived, share, linkFlow, cost, objective);
  }

  private double residual(Loading at) {
    double[] wanted = Vectors.softmax(utilities(at.cost), pair, pairs);
    double moved =
        Vectors.sum(
                Vectors.of(wanted.length, p -> demandOfPath[p] * Math.abs(wanted[p] - at.share[p])))
            / 2;
    return moved == 0 ? 0 : moved / Vectors.sum(state.problem.demand);
  }

  private Loading newtonStep(Loading from, double tolerance) {
    costs.setAll(from.linkFlow);
    double[] slope = costs.slope.clone();
    double[] error = Vectors.difference(from.perceived, from.cost);
    double[] mean = Vectors.sumByGroup(Vectors.product(error, from.share), pair, pairs);
    double[] gain = Vectors.difference(error, Vectors.gather(mean, pair));
    double[] change =
        new LogitResponse(paths, state.problem.demand, from.share, theta, slope)
            .solve(gain, tolerance)
            .x();
    double[] direction =
        Vectors.difference(
            paths.along(
                Vectors.scaled(paths.load(change), a -> Double.isFinite(slope[a]) ? slope[a] : 0)),
            gain);
    double length = 1;
    for (int halving = 0; halving < MAX_HALVINGS; halving++, length /= 2) {
      double[] perceived = from.perceived.clone();
      Vectors.add(perceived, length, direction);
      Loading tried = load(perceived);
      if (tried.objective <= from.objective + 1e-14 * Math.abs(from.objective)) {
        return tried;
      }
    }
    return from;
  }

  /**
   * Ben-Akiva and Bierlaire's (1999, doi:10.1007/978-1-4615-5203-1_2) path size: a path's length,
   * with each link shared among the paths on it, over its whole length.
   */
  private double[] pathSizes(List<int[]> own) {
    Map<Integer, Long> users =
        own.stream()
            .flatMapToInt(Arrays::stream)
            .boxed()
            .collect(Collectors.groupingBy(link -> link, Collectors.counting()));
    return Vectors.of(
        own.size(),
        k -> {
          double length =
              Arrays.stream(own.get(k)).mapToDouble(a -> state.problem.links.get(a).length()).sum();
          return own.get(k).length == 0
              ? 1
              : Arrays.stream(own.get(k))
                  .mapToDouble(
                      a ->
                          (length > 0
                                  ? state.problem.links.get(a).length() / length
                                  : 1.0 / own.get(k).length)
                              / users.getOrDefault(a, 1L))
                  .sum();
        });
  }
}
