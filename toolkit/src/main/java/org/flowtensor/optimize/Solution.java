package org.flowtensor.optimize;

import org.flowtensor.Displayable;
import tech.tablesaw.api.Table;

/** The result of an iterative method. It is immutable. */
public interface Solution extends Displayable {
  /** The method's name, for a legend. */
  String method();

  /** Why the method ended. */
  StopReason stopReason();

  /** Whether the method reached its target. */
  default boolean converged() {
    return stopReason() == StopReason.CONVERGED;
  }

  /** The number of iterations made. */
  int iterations();

  /** The wall time of the solve alone, in seconds. */
  double solveSeconds();

  /**
   * A row for the start and each iteration: {@code iteration}, {@code seconds}, the measure that
   * the stop rule watches, and any others.
   */
  Table trace();
}
