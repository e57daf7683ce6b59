package org.flowtensor.assign.internal;

import java.util.Arrays;
import org.flowtensor.chain.FlowChain;
import org.jspecify.annotations.Nullable;

/**
 * What a finished solver leaves behind, for results, adjoints and warm starts. Nothing changes it
 * afterwards.
 *
 * @param odCost each pair's least cost
 * @param searchOrder see {@link PathSearch#order}
 * @param ties what the adjoint needs of the last search, if the solver was asked to keep it
 */
public record SolverState(
    Routes routes,
    double[] linkFlow,
    double[] odCost,
    double gap,
    double objective,
    int[] @Nullable [] searchOrder,
    PathSearch.@Nullable Ties ties) {
  /** A chain's paths and flows, as a start. */
  public static SolverState of(FlowChain chain) {
    PathFlows flows = PathFlows.of(chain);
    return new SolverState(
        flows,
        Arrays.copyOf(flows.load(flows.flow, 1), flows.problem.links.size()),
        chain.odTime(),
        Double.NaN,
        Double.NaN,
        new int[flows.problem.pairs.blocks()][],
        null);
  }

  /** The same state with its ties, which costs a search if the solver did not keep them. */
  public SolverState withTies(Setup setup) {
    if (ties != null || setup.logit().isOn() || !(routes instanceof PathFlows flows)) {
      return this;
    }
    var costs = new LinkCosts(problem().links, setup.systemOptimum());
    costs.setAll(linkFlow);
    PathFlows packed = flows.copyFor(problem());
    packed.alternatives();
    var search =
        new PathSearch(
            problem(),
            new SolverState(packed, linkFlow, odCost, gap, objective, searchOrder, null),
            setup.threads());
    search.findTies(1, Double.POSITIVE_INFINITY);
    search.run(costs.cost);
    return new SolverState(packed, linkFlow, odCost, gap, objective, search.order, search.ties());
  }

  public Problem problem() {
    return routes.problem();
  }

  public PathFlows flows() {
    return routes.paths();
  }

  /** The same state with its flows by path. */
  public SolverState byPath() {
    return new SolverState(flows(), linkFlow, odCost, gap, objective, searchOrder, ties);
  }
}
