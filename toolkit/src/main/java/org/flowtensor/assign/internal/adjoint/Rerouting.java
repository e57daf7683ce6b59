package org.flowtensor.assign.internal.adjoint;

import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.ConjugateGradient;

/**
 * The change in an equilibrium's flows when each path's cost falls a little, with the feedback of
 * congestion. The system is symmetric, so the same solve serves the adjoint: given a loss's
 * gradient by the path flows in place of the savings, the shift gives its gradient by the link
 * costs.
 */
interface Rerouting {
  double TOLERANCE = 1e-13;
  double USABLE = 1e-6;

  /** A value of each path: its class's values along it, and its pair's weight times its time. */
  record PathValue(double[][] byClass, double[] timeWeight, double[] time) {}

  /** The flow that moves. */
  interface Shift {
    /** In car units, by class and link. */
    double[][] byLink();

    /** By pair, the change in the sum over its car units of a time by link. */
    double[] byPair(double[] time);
  }

  Shift shift(PathValue saving);

  static double[] checked(ConjugateGradient.Result result) {
    if (!(result.residual() <= USABLE)) {
      throw new InputException(
          "The equilibrium's adjoint did not converge (residual "
              + Text.number(result.residual())
              + "). Solve to a smaller gap, or use a smaller theta.");
    }
    return result.x();
  }
}
