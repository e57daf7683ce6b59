package org.flowtensor.policy;

import java.time.Duration;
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
 * equilibrium, from several starts. The problem is not convex, so the answer is a local optimum. A
 * search has converged when five iterations change the relative saving by under a millionth of
 * itself. An evaluation costs one warm equilibrium and one adjoint solve.
 */
public final class CapacityBudget {
  private final Scenario scenario;
  private final double budget;
  private final Links chosen;
  private final ToDoubleFunction<Link> unitCost;
  private final PlanSearch search;

  private CapacityBudget(
      Scenario scenario,
      double budget,
      Links chosen,
      ToDoubleFunction<Link> unitCost,
      PlanSearch search) {
    this.scenario = scenario;
    this.budget = budget;
    this.chosen = chosen;
    this.unitCost = unitCost;
    this.search = search;
  }

  /**
   * A search with this budget, in the unit of {@link #unitCost}. By default every link may be
   * widened, and a car unit of capacity costs 1.
   *
   * @throws InputException if the budget is not positive and finite
   */
  public static CapacityBudget of(Scenario scenario, double budget) {
    return new CapacityBudget(
        scenario,
        Checks.positive("The budget", budget),
        Links.all(),
        link -> 1,
        new PlanSearch(StopRule.of(1e-6, 300), 0, 1));
  }

  /** The links that may be widened. */
  public CapacityBudget on(Links links) {
    return new CapacityBudget(scenario, budget, links, unitCost, search);
  }

  /** What a car unit of capacity costs on each link, as in {@code unitCost(Link::length)}. */
  public CapacityBudget unitCost(ToDoubleFunction<Link> cost) {
    return new CapacityBudget(scenario, budget, chosen, cost, search);
  }

  /** The most iterations to make; 300 by default. */
  public CapacityBudget maxIterations(int iterations) {
    return new CapacityBudget(
        scenario,
        budget,
        chosen,
        unitCost,
        search.with(search.stop().withMaxIterations(iterations)));
  }

  /** Who hears of the progress, in place of the default listener. */
  public CapacityBudget progress(ProgressListener listener) {
    return new CapacityBudget(
        scenario, budget, chosen, unitCost, search.with(search.stop().withListener(listener)));
  }

  /**
   * The number of starts. By default there are from 4 to 200, more for a small network and few
   * chosen links; and 1 for over 200 of those.
   */
  public CapacityBudget starts(int count) {
    return new CapacityBudget(scenario, budget, chosen, unitCost, search.withStarts(count));
  }

  /** The seed of those starts; 1 by default. */
  public CapacityBudget seed(long seed) {
    return new CapacityBudget(scenario, budget, chosen, unitCost, search.withSeed(seed));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public CapacityBudget timeLimit(Duration limit) {
    return new CapacityBudget(
        scenario, budget, chosen, unitCost, search.with(search.stop().withTimeLimit(limit)));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public CapacityBudget threads(int count) {
    return new CapacityBudget(
        scenario, budget, chosen, unitCost, search.with(search.stop().withThreads(count)));
  }

  /**
   * Finds where to add capacity. The plan's changes are in car units.
   *
   * @throws InputException if no chosen link has a finite capacity, or a unit cost is not positive
   *     and finite
   */
  public LinkPlan solve() {
    return search.stop().within(this::run);
  }

  private LinkPlan run() {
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
    return search.run(
        "Added capacity", LinkPlan.base(scenario), LinkAttribute.CAPACITY, widened, link.length);
  }
}
