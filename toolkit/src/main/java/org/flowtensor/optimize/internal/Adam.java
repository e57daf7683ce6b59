package org.flowtensor.optimize.internal;

/**
 * Adam (Kingma and Ba 2015) with its usual decay rates, and each step clipped to the bounds. An
 * iteration costs one gradient.
 */
public final class Adam extends Descent {
  private final double rate;
  private final double[] mean;
  private final double[] meanSquare;
  private int steps;

  public Adam(BoundedProblem problem, double[] start, double rate) {
    super(problem, start);
    this.rate = rate;
    mean = new double[start.length];
    meanSquare = new double[start.length];
  }

  @Override
  public boolean step() {
    steps++;
    double meanBias = 1 - Math.pow(0.9, steps);
    double squareBias = 1 - Math.pow(0.999, steps);
    double[] x = point.x().clone();
    for (int i = 0; i < x.length; i++) {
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
