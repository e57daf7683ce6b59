package org.flowtensor.pipeline;

import java.util.Map;
import java.util.function.Consumer;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.choice.ChoiceNode;
import org.flowtensor.choice.Choices;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.FixedPoint;
import org.flowtensor.internal.Lists;
import org.flowtensor.optimize.internal.StopRule;

/** One pass through the four steps, as a graph. Vectors over pairs follow the pairs' table. */
final class Steps {
  /** What may stand in for the pipeline's own numbers. */
  record Inputs(Expr productions, Expr sizes, Map<String, Expr> columns, EquilibriumNode roads) {
    static Inputs of(Region region, Equilibrium start) {
      return new Inputs(
          Expr.constant(region.productions), Expr.constant(region.sizes), Map.of(), start.node());
    }
  }

  final ChoiceNode modes;
  final Expr trips;
  final EquilibriumNode roads;

  /** The car cost that results. */
  final Expr cost;

  Steps(Region region, Inputs inputs, Expr costBefore) {
    Pipeline.Settings settings = region.settings;
    modes =
        region.modes.node(
            Choices.wide(settings.pairs),
            Lists.plus(inputs.columns, settings.costColumn, costBefore));
    int zones = region.sizes.length;
    // The size stays outside the exponential, so that a size of 0 is allowed.
    Expr pull =
        modes
            .logSum()
            .times(settings.eta)
            .softmaxByGroup(region.origin, zones)
            .times(inputs.sizes.gather(region.destination));
    Expr share = pull.over(pull.sumByGroup(region.origin, zones).max(1e-150).gather(region.origin));
    trips = share.times(inputs.productions.gather(region.origin)).named("T");
    roads =
        inputs.roads.withDemand(
            by(settings.carMode)
                .over(settings.occupancy)
                .sumByGroup(region.roadPair, region.roadPair.length));
    cost = roads.odCost().gather(region.roadPair);
  }

  Expr by(String mode) {
    return trips.times(modes.probability(mode));
  }

  /** The search for the costs that reproduce themselves. It tells {@code built} of its graph. */
  static FixedPoint feedback(Region region, Inputs inputs, double[] start, Consumer<Steps> built) {
    return FixedPoint.of(
            start,
            cost -> {
              var steps = new Steps(region, inputs, cost);
              built.accept(steps);
              return steps.cost;
            })
        .tolerance(region.settings.stop.target())
        .maxIterations(region.settings.stop.maxIterations())
        .timeLimit(StopRule.timeLeft())
        .progress(region.settings.stop.listener());
  }
}
