package org.flowtensor.coordinate.internal.seats;

import java.util.Arrays;
import org.flowtensor.optimize.internal.StopRule;

/** Makes a plan with fractions of vehicles whole (Remark 4). */
public record Rounding(SeatModel model, StopRule stop) {
  private static final int MOST_REPAIRS = 4;

  /** A load that passes a whole number by less than this may not deserve another vehicle. */
  private static final double SLIVER = 0.01;

  private static final int STEPS_FOR_SLIVERS = 300;

  public SeatFlows of(SeatSearch relaxed) {
    SeatFlows best = roundedUp(relaxed, 0);
    // Rounding up may not fit under the limits; then room is left for it.
    for (int repair = 0; !best.feasible() && repair < MOST_REPAIRS; repair++) {
      int room = 1 << repair;
      best =
          better(
              best,
              Arrays.stream(model.limit).map(most -> Math.max(most - room, most / 2)).toArray(),
              stop);
    }
    SeatFlows leaner = roundedUp(relaxed, SLIVER);
    return leaner.feasible() && cost(leaner) < (1 - 10 * stop.target()) * cost(best)
        ? better(best, leaner.vehicles(), stop.withMaxIterations(STEPS_FOR_SLIVERS))
        : best;
  }

  /**
   * Routes the passengers again within tighter limits, and takes that plan if it is cheaper once
   * rounded.
   */
  private SeatFlows better(SeatFlows known, double[] limit, StopRule rule) {
    var tighter = new SeatSearch(model, limit, stop.target());
    tighter.run(rule);
    SeatFlows other = roundedUp(tighter, 0);
    return cost(other) < cost(known) ? other : known;
  }

  private double cost(SeatFlows flows) {
    return flows.feasible()
        ? model.passengerCost(flows.riders().linkFlow(), flows.vehicles())
            + model.vehicleCost(flows.vehicles())
        : Double.POSITIVE_INFINITY;
  }

  /** The cheapest whole vehicles that seat each link's load, but for a part of one vehicle. */
  private SeatFlows roundedUp(SeatSearch search, double ignored) {
    double[] need =
        Arrays.stream(search.riders.linkFlow())
            .map(load -> Math.max(0, Math.ceil(load * (1 - 2e-10) - ignored)))
            .toArray();
    var whole =
        new CheapestCirculation(model.arcs, model.vehicleSlope(search.fleet), need, model.limit);
    return new SeatFlows(search.riders, whole.flow, whole.balanced);
  }
}
