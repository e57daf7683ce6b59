package org.flowtensor.optimize;

/** Why an iterative method ended. */
public enum StopReason {
  /** It reached its target. */
  CONVERGED,
  /** It used all the iterations allowed. */
  ITERATION_LIMIT,
  /** It used all the time allowed. */
  TIME_LIMIT,
  /** No step made progress, though the target was not reached. */
  STALLED,
  /** It found that the constraints cannot all be met. */
  INFEASIBLE,
  /** Its values grew without bound. */
  DIVERGED
}
