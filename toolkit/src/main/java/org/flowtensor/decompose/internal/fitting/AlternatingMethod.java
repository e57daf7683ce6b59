package org.flowtensor.decompose.internal.fitting;

import java.util.SplittableRandom;

/**
 * An alternating method: it improves a model one block of numbers at a time, a block for each axis.
 */
public interface AlternatingMethod {
  /** A first model. */
  double[][] start(SplittableRandom random);

  /** Updates every block in turn, in place, and returns the loss, which this does not raise. */
  double sweep(double[][] blocks);

  /** The loss, relative to the size of the data. */
  double loss(double[][] blocks);

  /** Where a number would be if it kept on as in the last sweep, for a share of a sweep. */
  default double ahead(double now, double before, double step) {
    return now + step * (now - before);
  }
}
