package org.flowtensor.policy;

import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.internal.StopRule;

/**
 * How a plan is searched for.
 *
 * @param starts 0 for the default, which is more the smaller the problem
 */
record PlanSearch(StopRule stop, int starts, long seed) {
  PlanSearch with(StopRule changed) {
    return new PlanSearch(changed, starts, seed);
  }

  PlanSearch withStarts(int count) {
    return new PlanSearch(stop, Checks.atLeast("The number of starts", count, 1), seed);
  }

  PlanSearch withSeed(long value) {
    return new PlanSearch(stop, starts, value);
  }

  private static int defaultStarts(Scenario scenario, int unknowns) {
    int affordable =
        Math.min(200, 10_000 / (scenario.pairs().size() + scenario.network().links().size()));
    return unknowns > 200
        ? 1
        : Math.max(Math.max(4, 24 / unknowns), unknowns > 20 ? 0 : affordable);
  }

  /** Minimises total time over the parameters of a node. */
  LinkPlan run(
      String title, Equilibrium before, LinkAttribute attribute, Expr values, int unknowns) {
    EquilibriumNode node = before.node().with(attribute, values);
    Expr change =
        node.totalTime()
            .over(Math.max(before.totalTime(), Double.MIN_NORMAL))
            .minus(1)
            .named("relative change in total time");
    Minimum found =
        Minimizer.of(change)
            .starts(starts > 0 ? starts : defaultStarts(before.scenario(), unknowns))
            .seed(seed)
            .minImprovement(stop.target())
            .maxIterations(stop.maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve();
    return new LinkPlan(title, found, attribute, before, node.equilibrium(found.evaluation()));
  }
}
