package org.flowtensor.assign.internal.shift;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.internal.Vectors;

/**
 * Moves all flows towards a target loading, by the step that lowers the objective most.
 *
 * <p>The target is the all-or-nothing loading (Frank and Wolfe 1956, doi:10.1002/nav.3800030109),
 * or its blend with the last two targets that makes the direction conjugate to the last two
 * (Mitradjieva and Lindberg 2013, doi:10.1287/trsc.1120.0409). The method needs only link flows;
 * path flows are moved alongside so that the result has a chain. A zero step drops the earlier
 * targets, and a zero step without them ends the run.
 *
 * <p>With x the link flows, d the target less x, and c the link costs, the step s in [0, 1] solves
 * {@code d · c(x + s d) = 0}, fixed costs included, by Brent's method. {@link ColumnGeneration}
 * applies the stop rule.
 */
final class FrankWolfe implements Step {
  /** The most weight that the last target may have; at 1 the direction would repeat. */
  private static final double MAX_BLEND = 0.99;

  private final PathFlows state;
  private final LinkCosts costs;
  private final PathSearch search;
  private final int threads;
  private final int memory;
  private final List<Target> earlier = new ArrayList<>();
  private double lastStep;

  /** A loading, by path and by link. Paths found after it was made have no flow in it. */
  private record Target(double[][] byPath, double[] byLink) {}

  /** {@code memory} is the number of earlier targets to blend in: 0 or 2. */
  FrankWolfe(PathSearch search, LinkCosts costs, int threads, int memory) {
    state = search.state;
    this.costs = costs;
    this.search = search;
    this.threads = threads;
    this.memory = memory;
  }

  @Override
  public boolean improve(double[] loading, PathSearch.Gap gap) {
    Target fresh = allOrNothing();
    Target target = earlier.isEmpty() ? fresh : blend(fresh, loading);
    double step = lineSearch(loading, target.byLink);
    if (step == 0 && !earlier.isEmpty()) {
      earlier.clear();
      target = fresh;
      step = lineSearch(loading, target.byLink);
    }
    if (step == 0) {
      return false;
    }
    for (int pair = 0; pair < state.flow.length; pair++) {
      if (state.paths.count(pair) > 1) {
        double[] moved = state.flow[pair].clone();
        for (int k = 0; k < moved.length; k++) {
          moved[k] = (1 - step) * moved[k] + step * target.byPath[pair][k];
        }
        state.flow[pair] = moved;
      }
    }
    lastStep = step;
    earlier.add(0, target);
    earlier.subList(step == 1 ? 0 : Math.min(memory, earlier.size()), earlier.size()).clear();
    return true;
  }

  private Target allOrNothing() {
    double[][] byPath = new double[state.flow.length][];
    for (int pair = 0; pair < byPath.length; pair++) {
      byPath[pair] = new double[state.flow[pair].length];
      byPath[pair][search.cheapest[pair]] = state.problem.demand[pair];
    }
    return new Target(byPath, state.load(byPath, threads));
  }

  private Target blend(Target fresh, double[] x) {
    double[] weight = weights(fresh.byLink, x);
    if (!Arrays.stream(weight).allMatch(Double::isFinite)) {
      return fresh;
    }
    double[] byLink = Vectors.of(x.length, a -> weight[0] * fresh.byLink[a]);
    double[][] byPath = new double[fresh.byPath.length][];
    for (int pair = 0; pair < byPath.length; pair++) {
      byPath[pair] = new double[fresh.byPath[pair].length];
      byPath[pair][search.cheapest[pair]] = weight[0] * state.problem.demand[pair];
    }
    for (int j = 0; j < earlier.size(); j++) {
      Target old = earlier.get(j);
      Vectors.add(byLink, weight[j + 1], old.byLink);
      for (int pair = 0; pair < byPath.length; pair++) {
        for (int k = 0; k < old.byPath[pair].length; k++) {
          byPath[pair][k] += weight[j + 1] * old.byPath[pair][k];
        }
      }
    }
    return new Target(byPath, byLink);
  }

  /** The weights of the fresh target and of each earlier one. */
  private double[] weights(double[] fresh, double[] x) {
    double[] last = earlier.get(0).byLink;
    double[] toFresh = Vectors.difference(fresh, x);
    double[] toLast = Vectors.difference(last, x);
    if (earlier.size() == 1) {
      double share =
          curvature(toLast, toFresh) / curvature(toLast, Vectors.difference(fresh, last));
      share = Math.max(0, Math.min(MAX_BLEND, share));
      return new double[] {1 - share, share};
    }
    double[] before = earlier.get(1).byLink;
    double[] toBefore =
        Vectors.of(x.length, a -> lastStep * last[a] + (1 - lastStep) * before[a] - x[a]);
    double mu =
        Math.max(
            0,
            -curvature(toBefore, toFresh) / curvature(toBefore, Vectors.difference(before, last)));
    double nu =
        Math.max(
            0,
            -curvature(toLast, toFresh) / curvature(toLast, toLast)
                + mu * lastStep / (1 - lastStep));
    return new double[] {1 / (1 + mu + nu), nu / (1 + mu + nu), mu / (1 + mu + nu)};
  }

  private double curvature(double[] u, double[] v) {
    return Vectors.dot(costs.slope, Vectors.product(u, v));
  }

  private double lineSearch(double[] x, double[] target) {
    int links = costs.flow.length;
    double[] direction = Vectors.difference(target, x);
    UnivariateFunction slope =
        step -> {
          double sum = direction[links];
          for (int a = 0; a < links; a++) {
            costs.set(a, x[a] + step * direction[a]);
            sum += costs.cost[a] * direction[a];
          }
          return Double.isNaN(sum) ? Double.MAX_VALUE : Math.min(sum, Double.MAX_VALUE);
        };
    if (slope.value(0) >= 0) {
      return 0;
    }
    return slope.value(1) <= 0 ? 1 : new BrentSolver(1e-14, 1e-18, 0).solve(10_000, slope, 0, 1);
  }
}
