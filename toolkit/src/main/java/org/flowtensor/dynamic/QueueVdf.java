package org.flowtensor.dynamic;

import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.PerformanceFunction;

/**
 * The queue-based volume-delay function (Zhou et al. 2022, doi:10.1016/j.multra.2022.100017). Its
 * argument x is the demand that queues over the hourly capacity, and so is in hours. The queue
 * lasts {@code P = max(fd xⁿ, x)} hours, and at its worst the speed is the cut-off speed over
 * {@code 1 + fp Pˢ}.
 *
 * @param fd the factor of the duration
 * @param n its power
 * @param fp the factor of the loss of speed
 * @param s its power
 */
public record QueueVdf(double fd, double n, double fp, double s) {
  /** The cut-off speed, under which traffic counts as queued, over the free-flow speed. */
  static final double CUT_OFF = 0.7;

  private static final double MEAN_OVER_WORST = 8.0 / 15;

  /** Checks that all four are positive. */
  public QueueVdf {
    Checks.positive("fd", fd);
    Checks.positive("n", n);
    Checks.positive("fp", fp);
    Checks.positive("s", s);
  }

  /**
   * The factor of the form like BPR's, {@code 1 + alpha x^beta}, which holds where {@code fd xⁿ ≥
   * x}.
   */
  public double alpha() {
    return MEAN_OVER_WORST * fp * Math.pow(fd, s);
  }

  /** The power of the form like BPR's: {@code n × s}. */
  public double beta() {
    return n * s;
  }

  /**
   * The hours that the queue lasts, {@code max(fd xⁿ, x)}.
   *
   * @throws org.flowtensor.InputException if x is negative
   */
  public double duration(double x) {
    return Math.max(fd * Math.pow(Checks.nonNegative("Demand over capacity", x), n), x);
  }

  /** The lowest speed, as a share of the cut-off speed. */
  public double lowestSpeed(double x) {
    return 1 / (1 + fp * Math.pow(duration(x), s));
  }

  /** The mean speed in the queue, as a share of the cut-off speed. */
  public double meanSpeed(double x) {
    return 1 / (1 + MEAN_OVER_WORST * fp * Math.pow(duration(x), s));
  }

  /**
   * The queue through time, in hours.
   *
   * @param capacity the vehicles an hour
   * @param cutOffHours the link's length over the cut-off speed
   */
  public FluidQueue queue(double x, double capacity, double cutOffHours) {
    double hours = duration(Checks.positive("Demand over capacity", x));
    double discharge = x * Checks.positive("The capacity", capacity) / hours;
    return FluidQueue.cubic(
        64
            * discharge
            * Checks.positive("The time at the cut-off speed", cutOffHours)
            * fp
            * Math.pow(hours, s - 4),
        hours,
        0.5,
        discharge);
  }

  /**
   * A performance function for any assignment whose capacities are for a period of this many hours.
   * From one hour's capacity of flow on, it is the mean time in the queue, with a cut-off of 0.7
   * times the free-flow speed. Under that it fades to the free-flow time. Its alpha is {@code fp},
   * and its beta {@code s}.
   */
  public PerformanceFunction function(double periodHours) {
    String x = "(" + Text.exact(Checks.positive("The period", periodHours)) + " * x / c)";
    String hours = "max(" + Text.exact(fd) + " * " + x + "^" + Text.exact(n) + ", " + x + ")";
    return PerformanceFunction.of(
        "t0 * (1 + min(1, "
            + x
            + ") * ((1 + 8 / 15 * alpha * "
            + hours
            + "^beta) / "
            + CUT_OFF
            + " - 1))",
        fp,
        s);
  }
}
