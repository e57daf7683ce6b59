package org.flowtensor.assign.internal.adjoint;

import java.util.Arrays;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Routes;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;

/**
 * The gradient of a loss by an equilibrium's inputs, given its gradient by the outputs, with
 * travellers re-routing. It costs one {@link Rerouting}.
 */
public final class Adjoint {
  /** The loss's gradient by each output. */
  public record Seed(
      double[] linkFlow,
      double[] linkVehicles,
      double[] linkTime,
      double[] odTime,
      double[] odCost) {}

  private final Routes state;
  private final Problem problem;
  private final LinkCosts costs;

  private final Linearization at;
  private final Seed seed;
  private final double[] byTime;

  /** By class and link: the loss's slope by the cost that routes that class. */
  private final double[][] byCost;

  /** By class and link: what one more vehicle adds to the loss, once the others have re-routed. */
  private final double[][] byVehicle;

  public Adjoint(Linearization at, Seed seed) {
    this.at = at;
    this.seed = seed;
    state = at.at.routes();
    problem = state.problem();
    costs = at.costs;
    byTime = Vectors.total(seed.linkTime, Vectors.total(state.spread(seed.odTime)));
    byCost = state.spread(seed.odCost);
    double[] flow = costs.flow;
    double[] byFlow =
        Vectors.total(
            seed.linkFlow,
            at.onUsedLinks(byTime, a -> at.timeSlope[a]),
            at.onUsedLinks(Vectors.total(byCost), a -> costs.slope[a]));
    double[][] perCar =
        Arrays.stream(problem.carUnits)
            .mapToObj(
                units -> Vectors.of(flow.length, a -> byFlow[a] + seed.linkVehicles[a] / units))
            .toArray(double[][]::new);
    double[] perCarOfPair = seed.odTime.clone();
    for (int pair = 0; pair < perCarOfPair.length; pair++) {
      perCarOfPair[pair] =
          problem.demand[pair] == 0 ? 0 : perCarOfPair[pair] / problem.demand[pair];
    }
    double[][] shift =
        at.rerouting.shift(new Rerouting.PathValue(perCar, perCarOfPair, at.time)).byLink();
    double[] relief = at.onUsedLinks(Vectors.total(shift), a -> costs.slope[a]);
    byVehicle = new double[shift.length][];
    for (int k = 0; k < shift.length; k++) {
      Vectors.add(byCost[k], -1, shift[k]);
      double units = problem.carUnits[k];
      byVehicle[k] = Vectors.scaled(Vectors.difference(perCar[k], relief), a -> units);
    }
  }

  public double[] byTrips() {
    return state.meanAlong(userClass -> byVehicle[userClass], at.setup.threads());
  }

  /** The slope by a minute of cost that all classes feel on a link, and that is no travel time. */
  public double[] byMinuteOfToll() {
    return Vectors.total(byCost);
  }

  /** Scaling θ moves the shares as scaling every cost does; the log-sum is also divided by it. */
  public double byTheta() {
    double[][] cost = problem.classCosts(costs.cost);
    double slope = -Vectors.dot(seed.odCost, at.at.odCost());
    for (int k = 0; k < cost.length; k++) {
      double[] own = cost[k];
      slope += Vectors.sum(Vectors.scaled(byCost[k], a -> own[a]));
    }
    return slope / at.setup.logit().theta();
  }

  public double[] by(LinkAttribute attribute) {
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
