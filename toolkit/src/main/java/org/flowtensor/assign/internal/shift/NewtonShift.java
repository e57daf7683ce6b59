package org.flowtensor.assign.internal.shift;

import org.flowtensor.assign.internal.LinkCosts;

/**
 * Moves flow along one direction d until its cost is balanced, by the Newton step {@code −(d ·
 * cost) / Σ d² × slope}. Where the slope misleads, because it is zero, infinite or has a kink, the
 * step is shortened until it overshoots by at most half of the first cost difference.
 */
public final class NewtonShift {
  /** Costs closer than this share are equal but for rounding. */
  static final double ROUNDING = 4e-16;

  private static final int MAX_RETREATS = 60;

  private NewtonShift() {}

  /**
   * Updates the link costs, and returns the step: at most {@code room}, and 0 if the direction is
   * no gain.
   *
   * @param rate for the first {@code count} of the {@code link}s, the change in flow per unit of
   *     step
   * @param fixedCost the change in tolls and distance per unit of step
   */
  public static double take(
      LinkCosts costs, int[] link, double[] rate, int count, double fixedCost, double room) {
    double gain = -fixedCost;
    double curvature = 0;
    double noise = 0;
    for (int j = 0; j < count; j++) {
      double term = rate[j] * costs.cost[link[j]];
      gain -= term;
      noise += ROUNDING * Math.abs(term);
      curvature += rate[j] * rate[j] * costs.slope[link[j]];
    }
    if (!(gain > noise / 2 && room > 0)) {
      return 0;
    }
    double step =
        curvature > 0 && curvature < Double.POSITIVE_INFINITY
            ? Math.min(room, gain / curvature)
            : room;
    double overshoot = fixedCost + move(costs, link, rate, count, step);
    for (int retreat = 0; retreat < MAX_RETREATS && !(overshoot <= 0.5 * gain + noise); retreat++) {
      double share = gain / (gain + overshoot);
      double shorter = step * (share > 0.1 ? share : 0.1);
      overshoot = fixedCost + move(costs, link, rate, count, shorter - step);
      step = shorter;
    }
    return step;
  }

  private static double move(LinkCosts costs, int[] link, double[] rate, int count, double amount) {
    double slope = 0;
    for (int j = 0; j < count; j++) {
      costs.set(link[j], costs.flow[link[j]] + amount * rate[j]);
      slope += rate[j] * costs.cost[link[j]];
    }
    return slope;
  }
}
