package org.flowtensor.assign.internal.adjoint;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Routes;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.byorigin.OriginRoutes;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;

/**
 * An equilibrium to first order. What does not depend on the loss is prepared once, so that each
 * {@link Adjoint} costs one linear solve.
 */
public final class Linearization {
  final SolverState at;
  final Setup setup;
  final LinkCosts costs;
  final double[] time;
  final double[] timeSlope;
  final Rerouting rerouting;

  /** Flows that are kept by origin must tie in time, if the pairs' times are of interest. */
  public Linearization(SolverState at, Setup setup) {
    this.at = at;
    this.setup = setup;
    costs = new LinkCosts(at.problem().links, setup.systemOptimum());
    costs.setAll(at.linkFlow());
    time = Vectors.of(costs.flow.length, a -> at.problem().links.get(a).time(costs.flow[a]));
    timeSlope =
        setup.systemOptimum()
            ? Vectors.of(time.length, a -> at.problem().links.get(a).slope(costs.flow[a]))
            : costs.slope;
    rerouting =
        setup.logit().isOn()
            ? new LogitRerouting(at, setup, costs)
            : at.routes() instanceof OriginRoutes routes
                ? DetourRerouting.of(routes, at.gap(), costs)
                : DetourRerouting.of(at, setup, costs);
  }

  /**
   * How the outputs change with small changes of the inputs: the transpose of what an {@link
   * Adjoint} gives. They come in the order of an {@link Adjoint.Seed}; those of the pairs only if
   * asked for.
   */
  public List<double[]> change(
      double[] trips, Map<LinkAttribute, double[]> attributes, double theta, boolean withPairs) {
    Problem problem = at.problem();
    Routes state = at.routes();
    double[] flow = costs.flow;
    double[] byTime = new double[flow.length];
    double[] byCost = new double[flow.length];
    attributes.forEach(
        (attribute, change) -> {
          Vectors.add(
              byTime,
              1,
              Vectors.scaled(change, a -> problem.links.get(a).timeDerivative(attribute, flow[a])));
          Vectors.add(
              byCost,
              1,
              Vectors.scaled(
                  change, a -> costs.function().by(attribute, problem.links.get(a), flow[a])));
        });
    double scaling = theta / setup.logit().theta();
    double[][] direct = problem.classCosts(costs.cost);
    double[] cars = trips.clone();
    for (int pair = 0; pair < cars.length; pair++) {
      cars[pair] *= problem.carUnits[problem.userClass[pair]];
    }
    double[][] byClass = state.spread(cars);
    double[] crowding = onUsedLinks(Vectors.total(byClass), a -> costs.slope[a]);
    double[][] loss = new double[direct.length][];
    for (int k = 0; k < direct.length; k++) {
      double[] cost = direct[k];
      direct[k] =
          Vectors.of(
              flow.length, a -> byCost[a] + (Double.isFinite(cost[a]) ? scaling * cost[a] : 0));
      Vectors.add(
          direct[k],
          problem.scenario.tollWeight(problem.scenario.classes().get(k)),
          attributes.getOrDefault(LinkAttribute.TOLL, new double[flow.length]));
      loss[k] = Vectors.total(direct[k], crowding);
    }
    Rerouting.Shift away =
        rerouting.shift(new Rerouting.PathValue(loss, new double[cars.length], time));
    double[][] shift = away.byLink();
    double[] vehicles = new double[flow.length];
    for (int k = 0; k < shift.length; k++) {
      Vectors.add(byClass[k], -1, shift[k]);
      Vectors.add(vehicles, 1 / problem.carUnits[k], byClass[k]);
    }
    double[] linkFlow = Vectors.total(byClass);
    double[] linkTime = Vectors.total(byTime, onUsedLinks(linkFlow, a -> timeSlope[a]));
    if (!withPairs) {
      return List.of(linkFlow, vehicles, linkTime);
    }
    double[] odTime = state.meanAlong(k -> linkTime, setup.threads());
    Vectors.add(
        odTime,
        -1,
        Vectors.scaled(
            away.byPair(time), pair -> problem.demand[pair] == 0 ? 0 : 1 / problem.demand[pair]));
    double[] congestion = onUsedLinks(linkFlow, a -> costs.slope[a]);
    Stream.of(direct).forEach(cost -> Vectors.add(cost, 1, congestion));
    double[] odCost = state.meanAlong(k -> direct[k], setup.threads());
    Vectors.add(odCost, -scaling, at.odCost());
    return List.of(linkFlow, vehicles, linkTime, odTime, odCost);
  }

  /** An empty link's slope may be infinite; no flow moves there, so it must not count. */
  double[] onUsedLinks(double[] values, IntToDoubleFunction slope) {
    return Vectors.scaled(
        values,
        a -> costs.flow[a] > 0 || Double.isFinite(costs.slope[a]) ? slope.applyAsDouble(a) : 0);
  }
}
