package org.flowtensor.assign;

import java.util.Arrays;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;

/** A {@link Loading} on the default solver's own parts. */
final class PathLoading implements Loading {
  private final Assignment.Settings settings;
  private final Routes routes;
  private final double[] loading;
  private final double gap;

  PathLoading(Assignment.Settings settings) {
    this.settings = settings;
    var state = new PathFlows(new Problem(settings.scenario).searchable());
    var search = new PathSearch(state, settings.threads);
    search.run(new LinkCosts(state.problem.links, settings.systemOptimum).cost);
    routes = new Routes(state, search.leastCost, search.order);
    loading = state.load(state.flow, settings.threads);
    gap = 1;
  }

  private PathLoading(Assignment.Settings settings, Routes routes, double[] loading, double gap) {
    this.settings = settings;
    this.routes = routes;
    this.loading = loading;
    this.gap = gap;
  }

  @Override
  public Loading settle(Surcharge surcharge, double target, int mostRounds) {
    var state = new PathFlows(routes.state().problem);
    var search = new PathSearch(state, settings.threads);
    WarmStart.copy(routes, state, search);
    var costs = new LinkCosts(state.problem.links, settings.systemOptimum, surcharge);
    var step = new GradientProjection(state, costs, search, target);
    double[] flows = loading;
    double reached = Double.POSITIVE_INFINITY;
    for (int round = 0; round < mostRounds && reached > target; round++) {
      costs.setAll(flows);
      PathSearch.Gap found = search.run(costs.cost);
      reached = found.relative();
      step.improve(flows, found);
      flows = state.load(state.flow, settings.threads);
    }
    return new PathLoading(
        settings, new Routes(state, search.leastCost, search.order), flows, reached);
  }

  @Override
  public Scenario scenario() {
    return settings.scenario;
  }

  @Override
  public double[] linkFlow() {
    return Arrays.copyOf(loading, loading.length - 1);
  }

  @Override
  public double gap() {
    return gap;
  }

  @Override
  public double objective() {
    var costs = new LinkCosts(routes.state().problem.links, settings.systemOptimum);
    costs.setAll(loading);
    return costs.objective() + loading[loading.length - 1];
  }

  @Override
  public double leastCost(double[] linkCost) {
    var state = new PathFlows(routes.state().problem);
    var search = new PathSearch(state, settings.threads);
    WarmStart.copy(routes, state, search);
    search.run(linkCost);
    return Vectors.sum(Vectors.product(search.leastCost, state.problem.demand));
  }

  @Override
  public FlowChain chain() {
    return PathSet.of(routes.state().chain()).used().chain(settings.scenario);
  }
}
