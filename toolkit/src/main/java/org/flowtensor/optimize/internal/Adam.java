package org.flowtensor.optimize.internal;

/**
 * Adam (Kingma and Ba 2015) with its usual decay rates, and each step clipped to the bounds. An
 * iteration costs one gradient.
 *
 * <p>The step is {@code −rate × m / (√v + 1e-8)}, where m and v are the running means of the
 * gradient and of its square, with decay rates 0.9 and 0.999, corrected for their start at 0. The
 * caller decides when to stop.
 */
public final class Adam extends Descent {
  private final double rate;
  private final double[] mean;
  private final double[] meanSquare;

  /** By variable, since one may join later than another. */
  private final double[] steps;

  public Adam(BoundedProblem problem, double[] start, double rate) {
    super(problem, start);
    this.rate = rate;
    mean = new double[start.length];
    meanSquare = new double[start.length];
    steps = new double[start.length];
  }

  @Override
  public double[][] moments() {
    return new double[][] {mean, meanSquare, steps};
  }

  @Override
  public boolean step() {
    double[] x = point.x().clone();
    double count = 0;
    double meanBias = 1;
    double squareBias = 1;
    for (int i = 0; i < x.length; i++) {
      if (++steps[i] != count) {
        count = steps[i];
        meanBias = 1 - Math.pow(0.9, count);
        squareBias = 1 - Math.pow(0.999, count);
      }
      double g = point.gradient()[i];
      mean[i] = 0.9 * mean[i] + 0.1 * g;
      meanSquare[i] = 0.999 * meanSquare[i] + 0.001 * g * g;
      x[i] =
          problem.clamp(
              i, x[i] - rate * mean[i] / meanBias / (Math.sqrt(meanSquare[i] / squareBias) + 1e-8));
    }
    point = problem.function().apply(x);
    return true;
  }
}
