package org.flowtensor.optimize.internal;

import java.util.Arrays;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds a step that meets the weak Wolfe conditions, which also suit functions with kinks. Where
 * values differ only by rounding it goes by the slope (Hager and Zhang 2005,
 * doi:10.1137/030601880). It backs away from points where the function is not finite.
 *
 * <p>With h(s) the function along the line, the conditions are {@code h(s) ≤ h(0) + 1e-4 s h′(0)}
 * and {@code h′(s) ≥ 0.9 h′(0)}. It makes at most 30 trials, of one gradient each.
 */
final class LineSearch {
  private static final int MAX_TRIALS = 30;
  private static final double DECREASE = 1e-4;
  private static final double CURVATURE = 0.9;

  private LineSearch() {}

  /**
   * Tries the target first, which must lie within the bounds. Returns null if no lower point was
   * found.
   */
  static BoundedProblem.@Nullable Point toward(
      BoundedProblem problem, BoundedProblem.Point from, double[] target) {
    double[] direction = Vectors.difference(target, from.x());
    double slope = Vectors.dot(from.gradient(), direction);
    if (!(slope < 0)) {
      return null;
    }
    double longest = longestStep(problem, from.x(), direction);
    BoundedProblem.Point best = null;
    InputException undefined = null;
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double step = 1;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
      double length = step;
      double[] x =
          step == 1
              ? target
              : Vectors.of(
                  target.length, i -> problem.clamp(i, from.x()[i] + length * direction[i]));
      if (Arrays.equals(x, from.x())) {
        break;
      }
      double rise = Double.POSITIVE_INFINITY;
      try {
        BoundedProblem.Point tried = problem.function().apply(x);
        undefined = null;
        rise = tried.value() - from.value();
        double slopeThere = Vectors.dot(tried.gradient(), direction);
        boolean level =
            Math.abs(rise) <= 1e-14 * Math.abs(from.value()) && slopeThere <= -0.8 * slope;
        if (level || rise <= DECREASE * step * slope) {
          if (slopeThere >= CURVATURE * slope || step >= longest) {
            return tried;
          }
          best = rise < 0 ? tried : best;
          low = step;
        }
      } catch (InputException e) {
        undefined = e;
      }
      high = low == step ? high : step;
      double parabola = -slope * step / (2 * (rise - slope * step));
      step =
          high == Double.POSITIVE_INFINITY
              ? Math.min(longest, 4 * step)
              : low > 0 ? (low + high) / 2 : step * Math.max(0.1, Math.min(0.5, parabola));
    }
    if (best == null && undefined != null) {
      throw undefined;
    }
    return best;
  }

  private static double longestStep(BoundedProblem problem, double[] x, double[] direction) {
    double longest = 1e10;
    for (int i = 0; i < x.length; i++) {
      if (direction[i] != 0) {
        longest =
            Math.min(
                longest,
                ((direction[i] > 0 ? problem.upper()[i] : problem.lower()[i]) - x[i])
                    / direction[i]);
      }
    }
    return Math.max(1, longest);
  }
}
