package org.flowtensor.decompose;

import org.flowtensor.decompose.internal.fitting.Settings;

/**
 * The settings of the methods that start at random.
 *
 * @param <B> the builder itself
 */
abstract class SeededBuilder<B> extends IterativeBuilder<B> {
  SeededBuilder(Settings settings) {
    super(settings);
  }

  /** The seed of the stream from which all starts are drawn; 1 by default. */
  public B seed(long seed) {
    return with(settings.withStarts(seed, settings.starts()));
  }

  /**
   * The number of random starts; 8 by default. Each runs to a looser tolerance, and only the best
   * goes on to the full one.
   */
  public B starts(int count) {
    return with(settings.withStarts(settings.seed(), count));
  }

  /** Multiplies dense tensors in single precision, then finishes in double. */
  public B singlePrecision() {
    return with(settings.inSingle());
  }

  /**
   * The textbook iteration, for comparing sweep by sweep with other tools: one update of each axis,
   * and no extrapolation.
   */
  public B plainSweeps() {
    return with(settings.withPlainSweeps());
  }
}
