package org.flowtensor.policy;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Spends a budget on added capacity so that the total time at the user equilibrium is least. It is
 * immutable: each setting returns a new one.
 *
 * <p>Each link, and leaving money unspent, has a weight that may not be negative, and gets its part
 * of the budget; so the budget always holds. The weights are found by L-BFGS-B through the
 * equilibrium. The problem is not convex, so the answer is a local optimum.
 */
public final class CapacityBudget {
  private final Scenario scenario;
  private final double budget;
  private final Links chosen;
  private final ToDoubleFunction<Link> unitCost;
  private final StopRule stop;

  private CapacityBudget(
      Scenario scenario,
      double budget,
      Links chosen,
      ToDoubleFunction<Link> unitCost,
      StopRule stop) {
    this.scenario = scenario;
    this.budget = budget;
    this.chosen = chosen;
    this.unitCost = unitCost;
    this.stop = stop;
  }

  /** By default every link may be widened, and a car unit of capacity costs 1. */
  public static CapacityBudget of(Scenario scenario, double budget) {
    return new CapacityBudget(
        scenario,
        Checks.positive("The budget", budget),
        Links.all(),
        link -> 1,
        StopRule.of(1e-6, 300));
  }

  /** The links that may be widened. */
  public CapacityBudget on(Links links) {
    return new CapacityBudget(scenario, budget, links, unitCost, stop);
  }

  /** What a car unit of capacity costs on each link, as in {@code unitCost(Link::length)}. */
  public CapacityBudget unitCost(ToDoubleFunction<Link> cost) {
    return new CapacityBudget(scenario, budget, chosen, cost, stop);
  }

  /** The most iterations to make; 300 by default. */
  public CapacityBudget maxIterations(int iterations) {
    return new CapacityBudget(
        scenario, budget, chosen, unitCost, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public CapacityBudget progress(ProgressListener listener) {
    return new CapacityBudget(scenario, budget, chosen, unitCost, stop.withListener(listener));
  }

  /** Finds where to add capacity. */
  public LinkPlan solve() {
    List<Link> links = scenario.network().links();
    double[] capacity = scenario.network().values(LinkAttribute.CAPACITY);
    int[] link =
        Arrays.stream(scenario.network().indicesOf(chosen))
            .filter(a -> Double.isFinite(capacity[a]))
            .toArray();
    if (link.length == 0) {
      throw new InputException("None of the chosen links has a capacity to add to; give them one.");
    }
    double[] bought =
        Vectors.of(
            link.length,
            i ->
                budget
                    / Checks.positive(
                        "The unit cost on " + links.get(link[i]),
                        unitCost.applyAsDouble(links.get(link[i]))));
    var weight =
        Parameter.of("weights", Vectors.filled(link.length + 1, 1.0 / (link.length + 1)))
            .atLeast(0);
    Expr added =
        weight
            .slice(0, link.length)
            .over(weight.sum())
            .times(bought)
            .sumByGroup(link, capacity.length);
    // The graph holds only finite numbers, and the largest of them is as good as no limit.
    Expr widened =
        added.plus(Arrays.stream(capacity).map(each -> Math.min(each, Double.MAX_VALUE)).toArray());
    return LinkPlan.search(
        "Added capacity", LinkPlan.base(scenario), LinkAttribute.CAPACITY, widened, stop);
  }
}
