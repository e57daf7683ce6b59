package org.flowtensor.optimize.internal;

import java.util.function.Function;

/**
 * A function to minimise within a box.
 *
 * @param function throws {@link InputException} at a point where it has no finite value or gradient
 */
public record BoundedProblem(Function<double[], Point> function, double[] lower, double[] upper) {
  /** A point, with the function's value and gradient there. */
  public record Point(double[] x, double value, double[] gradient) {}

  double clamp(int i, double value) {
    return Math.max(lower[i], Math.min(upper[i], value));
  }

  /** The gradient's entry, or 0 where a bound blocks the way down. */
  public double freeGradient(Point at, int i) {
    double g = at.gradient[i];
    return (g > 0 ? at.x[i] <= lower[i] : at.x[i] >= upper[i]) ? 0 : g;
  }
}
