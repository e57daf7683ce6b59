package org.flowtensor.decompose;

import java.time.Duration;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.optimize.ProgressListener;

/**
 * The settings of every iterative method here.
 *
 * @param <B> the builder itself
 */
abstract class IterativeBuilder<B> {
  final Settings settings;

  IterativeBuilder(Settings settings) {
    this.settings = settings;
  }

  abstract B with(Settings changed);

  /**
   * Stops once an iteration changes things by no more than this, relative to the size of the data.
   * By default it is 1e-8 for CP and the tensor ring, 1e-12 for Tucker and 1e-4 for completion.
   */
  public B tolerance(double tolerance) {
    return with(settings.withRule(settings.rule().withTarget("tolerance", tolerance)));
  }

  /**
   * The most iterations to make. For a decomposition, one is a sweep over all axes. By default it
   * is 5,000 for CP and the tensor ring, 2,000 for Tucker and 1,000 for completion.
   */
  public B maxIterations(int iterations) {
    return with(settings.withRule(settings.rule().withMaxIterations(iterations)));
  }

  /** The most wall-clock time to take; no limit by default. */
  public B timeLimit(Duration limit) {
    return with(settings.withRule(settings.rule().withTimeLimit(limit)));
  }

  /** The number of threads; all cores by default. It changes no bit of the result. */
  public B threads(int threads) {
    return with(settings.withThreads(threads));
  }

  /** Sends progress here, not to the default listener. */
  public B progress(ProgressListener listener) {
    return with(settings.withRule(settings.rule().withListener(listener)));
  }
}
