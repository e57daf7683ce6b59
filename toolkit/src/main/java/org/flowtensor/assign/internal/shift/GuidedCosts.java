package org.flowtensor.assign.internal.shift;

import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.UserClass;

/**
 * Lets the solver for one shared cost find a mixed equilibrium, in which some classes follow the
 * marginal cost {@code m = t + x t′}.
 *
 * <p>Those classes choose the same routes at {@code m / κ = t + (m / κ − t)}. With κ the greatest
 * ratio of the two costs' slopes, the bracket changes little with flow, so it is held like a toll
 * for an iteration. On BPR links of one power it does not change at all, and the solver is as quick
 * as for two classes with different tolls. The gap is always measured at the true costs.
 */
final class GuidedCosts {
  private final Problem problem;
  private final int[] classes;

  GuidedCosts(Problem problem, List<String> names) {
    this.problem = problem;
    List<String> known = problem.scenario.classes().stream().map(UserClass::name).toList();
    classes =
        names.stream()
            .mapToInt(
                name -> {
                  if (!known.contains(name)) {
                    throw Checks.unknown("class", name, known);
                  }
                  return known.indexOf(name);
                })
            .toArray();
  }

  /** Sets the guided classes' own costs from the present flows and times. */
  void follow(LinkCosts times) {
    if (classes.length == 0) {
      return;
    }
    var marginal = new LinkCosts(problem.links, true);
    marginal.setAll(times.flow);
    double unit =
        IntStream.range(0, times.flow.length)
            .mapToDouble(a -> marginal.slope[a] / times.slope[a])
            .filter(Double::isFinite)
            .reduce(1, Math::max);
    for (int k : classes) {
      double[] fixed = problem.fixedCost[k];
      problem.costUnit[k] = unit;
      problem.ownCost[k] =
          Vectors.of(fixed.length, a -> (marginal.cost[a] + fixed[a]) / unit - times.cost[a]);
    }
  }
}
