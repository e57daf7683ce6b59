package org.flowtensor.choice.internal.likelihood;

import java.util.SplittableRandom;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.math3.special.Erf;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Vectors;

/**
 * The points at which an expectation over standard normal terms is taken. They never change during
 * a fit.
 *
 * <p>A grid is the trapezoidal rule on [-7, 7]. Draws are one Sobol sequence, shifted at random for
 * each person; they are made when needed, and take no memory.
 */
public final class NormalDraws {
  public static final NormalDraws NONE =
      new NormalDraws(new double[0][], new double[] {1}, false, 0);
  private static final double REACH = 7;
  private static final int CELLS = 1 << 13;
  private static final double[] QUANTILES =
      Vectors.of(CELLS + 1, i -> exactQuantile((double) i / CELLS));

  /** Each point's weight; they sum to 1. */
  final double[] weights;

  public final boolean simulated;
  private final double[][] points;
  private final long seed;

  private NormalDraws(double[][] points, double[] weights, boolean simulated, long seed) {
    this.points = points;
    this.weights = weights;
    this.simulated = simulated;
    this.seed = seed;
  }

  public static NormalDraws grid(int count) {
    double[] z = Vectors.of(count, r -> REACH * (2.0 * r / (count - 1) - 1));
    double[] weights = Vectors.softmax(Vectors.of(count, r -> -z[r] * z[r] / 2), new int[count], 1);
    return new NormalDraws(new double[][] {z}, weights, false, 0);
  }

  public static NormalDraws sobol(int terms, int count, long seed) {
    var sequence = new SobolSequenceGenerator(terms);
    double[][] points = new double[terms][count];
    for (int r = 0; r < count; r++) {
      double[] point = sequence.nextVector();
      for (int d = 0; d < terms; d++) {
        points[d][r] = point[d];
      }
    }
    return new NormalDraws(points, Vectors.filled(count, 1.0 / count), true, seed);
  }

  public int terms() {
    return points.length;
  }

  public int count() {
    return weights.length;
  }

  /** A rule of the same kind with another number of points. */
  public NormalDraws withCount(int count) {
    return simulated ? sobol(terms(), count, seed) : grid(count);
  }

  /** Writes one person's points. */
  void fill(int person, double[][] out) {
    var random =
        new SplittableRandom(
            new SplittableRandom(Journal.seed("draws of a mixed logit", seed)).nextLong() + person);
    for (int d = 0; d < points.length; d++) {
      double shift = random.nextDouble();
      for (int r = 0; r < weights.length; r++) {
        double u = points[d][r] + shift;
        out[d][r] = simulated ? quantile(u - Math.floor(u)) : points[d][r];
      }
    }
  }

  /** Within 1e-5; the tails are exact. */
  private static double quantile(double u) {
    double at = u * CELLS;
    int cell = (int) at;
    return cell < 64 || cell >= CELLS - 64
        ? exactQuantile(u)
        : QUANTILES[cell] + (at - cell) * (QUANTILES[cell + 1] - QUANTILES[cell]);
  }

  private static double exactQuantile(double u) {
    return Math.max(-REACH, Math.min(REACH, Math.sqrt(2) * Erf.erfInv(2 * u - 1)));
  }
}
