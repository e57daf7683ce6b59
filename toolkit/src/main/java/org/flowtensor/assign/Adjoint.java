package org.flowtensor.assign;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;

/**
 * The gradient of a loss by an equilibrium's inputs, given its gradient by the outputs, with
 * travellers re-routing. It costs one {@link Rerouting}.
 */
final class Adjoint {
  /** The loss's gradient by each output. */
  record Seed(
      double[] linkFlow,
      double[] linkVehicles,
      double[] linkTime,
      double[] odTime,
      double[] odCost) {}

  private final PathFlows state;
  private final Problem problem;
  private final LinkCosts costs;

  private final double[][] shares;
  private final double[] byTime;

  /** By class and link: the loss's slope by the cost that routes that class. */
  private final double[][] byCost;

  /** By class and link: what one more vehicle adds to the loss, once the others have re-routed. */
  private final double[][] byVehicle;

  Adjoint(Equilibrium at, Seed seed) {
    state = at.routes().state();
    problem = state.problem;
    costs = new LinkCosts(problem.links, at.settings().systemOptimum);
    costs.setAll(at.linkFlow());

    shares = state.shares();
    byTime = Vectors.total(seed.linkTime, Vectors.total(spread(seed.odTime)));
    byCost = spread(seed.odCost);
    double[] flow = costs.flow;
    double[] byFlow =
        Vectors.total(
            seed.linkFlow,
            onUsedLinks(byTime, a -> problem.links.get(a).slope(flow[a])),
            onUsedLinks(Vectors.total(byCost), a -> costs.slope[a]));
    double[][] perCar =
        Arrays.stream(problem.carUnits)
            .mapToObj(
                units -> Vectors.of(flow.length, a -> byFlow[a] + seed.linkVehicles[a] / units))
            .toArray(double[][]::new);
    double[] time = at.linkTime();
    double[][] shift =
        Rerouting.solve(
            at,
            costs,
            new Rerouting.PathValue(
                perCar,
                Vectors.scaled(
                    seed.odTime, pair -> problem.demand[pair] == 0 ? 0 : 1 / problem.demand[pair]),
                time));
    double[] relief = onUsedLinks(Vectors.total(shift), a -> costs.slope[a]);
    byVehicle = new double[shift.length][];
    for (int k = 0; k < shift.length; k++) {
      Vectors.add(byCost[k], -1, shift[k]);
      double units = problem.carUnits[k];
      byVehicle[k] = Vectors.scaled(Vectors.difference(perCar[k], relief), a -> units);
    }
  }

  /** An empty link's slope may be infinite; no flow moves there, so it must not count. */
  private double[] onUsedLinks(double[] values, IntToDoubleFunction slope) {
    return Vectors.scaled(
        values,
        a -> costs.flow[a] > 0 || Double.isFinite(costs.slope[a]) ? slope.applyAsDouble(a) : 0);
  }

  /** Values by pair, carried by the shares onto the links, by class. */
  private double[][] spread(double[] byPair) {
    double[][] byLink = new double[problem.carUnits.length][problem.links.size()];
    for (int pair = 0; pair < byPair.length; pair++) {
      for (int k = 0; byPair[pair] != 0 && k < shares[pair].length; k++) {
        for (int link : state.paths[pair][k]) {
          byLink[problem.userClass[pair]][link] += byPair[pair] * shares[pair][k];
        }
      }
    }
    return byLink;
  }

  double[] byTrips() {
    return state.meanAlong(shares, userClass -> byVehicle[userClass]);
  }

  /** The slope by a minute of cost that all classes feel on a link, and that is no travel time. */
  double[] byMinuteOfToll() {
    return Vectors.total(byCost);
  }

  /** Scaling θ moves the shares as scaling every cost does; the log-sum is also divided by it. */
  double byTheta(Equilibrium at, double[] byOdCost) {
    double[][] cost = problem.classCosts(costs.cost);
    double slope = -Vectors.dot(byOdCost, at.odCost());
    for (int k = 0; k < cost.length; k++) {
      double[] own = cost[k];
      slope += Vectors.sum(Vectors.scaled(byCost[k], a -> own[a]));
    }
    return slope / at.settings().logit.theta();
  }

  double[] by(LinkAttribute attribute) {
    if (attribute == LinkAttribute.TOLL) {
      double[] gradient = new double[costs.flow.length];
      for (int k = 0; k < byCost.length; k++) {
        Vectors.add(
            gradient, problem.scenario.tollWeight(problem.scenario.classes().get(k)), byCost[k]);
      }
      return gradient;
    }
    return Vectors.total(
        Vectors.scaled(byTime, a -> problem.links.get(a).timeDerivative(attribute, costs.flow[a])),
        Vectors.scaled(
            byMinuteOfToll(),
            a -> costs.function().by(attribute, problem.links.get(a), costs.flow[a])));
  }
}
