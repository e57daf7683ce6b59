package org.flowtensor.assign.internal.shift;

import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.internal.StallDetector;

/** A {@link Loading} on the default solver's own parts. */
public final class PathLoading implements Loading {
  private final Setup setup;
  private final SolverState state;

  private PathLoading(Setup setup, PathSearch search, double[] loading, double gap) {
    this.setup = setup;
    var costs = new LinkCosts(search.state.problem.links, setup.systemOptimum());
    costs.setAll(loading);
    state = search.finish(loading, gap, costs.objective() + loading[loading.length - 1], null);
  }

  public static Loading of(Problem problem, Setup setup) {
    var search = new PathSearch(problem, null, setup.threads());
    search.run(new LinkCosts(problem.links, setup.systemOptimum()).cost);
    return new PathLoading(setup, search, search.state.load(search.state.flow, setup.threads()), 1);
  }

  @Override
  public Loading settle(Surcharge surcharge, double target, int mostRounds) {
    Problem problem = state.problem();
    var search = new PathSearch(state.problem(), state, setup.threads());
    var costs =
        new LinkCosts(
            state.problem().links,
            setup.systemOptimum(),
            new Surcharge(
                problem.onSegments(surcharge.weight()),
                problem.onSegments(surcharge.threshold()),
                problem.onSegments(surcharge.floor())));
    var step = new GradientProjection(search, costs, target);
    var stall = new StallDetector(ColumnGeneration.MOST_IDLE_ITERATIONS);
    double[] flows = state.linkFlow();
    int round = 0;
    PathSearch.Gap gap;
    do {
      costs.setAll(flows);
      gap = search.run(costs.cost);
      stall.observe(gap.relative(), gap.relative());
      step.improve(flows, gap);
      flows = search.state.load(search.state.flow, setup.threads());
    } while (++round < mostRounds && gap.relative() > target && !stall.hasStalled());
    return new PathLoading(setup, search, flows, gap.relative());
  }

  @Override
  public Scenario scenario() {
    return state.problem().scenario;
  }

  @Override
  public double[] linkFlow() {
    return state.problem().onLinks(state.linkFlow());
  }

  @Override
  public double gap() {
    return state.gap();
  }

  @Override
  public double objective() {
    return state.objective();
  }

  @Override
  public double leastCost(double[] linkCost) {
    var search = new PathSearch(state.problem(), state, setup.threads());
    search.run(TurnRules.bySegment(scenario().network(), linkCost));
    return Vectors.sum(Vectors.product(search.leastCost, state.problem().demand));
  }

  @Override
  public FlowChain chain() {
    return PathSet.of(state.flows().chain()).used().chain(scenario());
  }
}
