package org.flowtensor.optimize.internal;

import org.flowtensor.internal.Workers;

/**
 * Steps on batches of the examples. An iteration passes over them all, and ends on the whole loss.
 */
public final class Epochs extends Descent {
  private final Descent batches;
  private final int stepsInEpoch;

  /** The problem of {@code batches} moves on to the next batch with each evaluation. */
  public Epochs(BoundedProblem whole, Descent batches, int stepsInEpoch) {
    super(whole, batches.point().x());
    this.batches = batches;
    this.stepsInEpoch = stepsInEpoch;
  }

  @Override
  public double[][] moments() {
    return batches.moments();
  }

  @Override
  public boolean step() {
    for (int step = 0; step < stepsInEpoch; step++) {
      Workers.checkInterrupt();
      batches.step();
    }
    point = problem.function().apply(batches.point().x());
    return true;
  }
}
