package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.internal.Vectors;

/**
 * The term of LATC that uses the order of time: {@code λ/2 Σ (z[t] − Σ a[i] z[t − i])²} over every
 * line along the axis of time. All lines share the coefficients {@code a}, which start as those of
 * a random walk.
 */
public final class Autoregression {
  private static final int MOST_LAGS = 6;

  private final Series series;
  private final DenseTarget target;
  private final double lambda;
  private final int lags;

  /** The quadratic form of one line: entry {@code [t][d]} joins positions t and t − d. */
  private double[][] form;

  /**
   * At a {@code weight} of 1, a typical step pulls on a cell about as hard as the nuclear norms.
   */
  public Autoregression(DenseTarget target, int axis, double weight) {
    this.target = target;
    series = Series.along(target.sizes(), axis);
    lags = Math.max(1, Math.min(MOST_LAGS, series.length() / 4));
    double[] gappy = target.values().clone();
    target.holes().stream().forEach(cell -> gappy[cell] = Double.NaN);
    double cell = 1 / Math.sqrt(gappy.length);
    lambda =
        weight
            * cell
            * Math.sqrt(Math.min(series.length(), series.count()))
            / Math.max(1e-3 * cell, Math.min(cell, series.roughness(gappy)));
    form = form(Vectors.of(lags + 1, i -> i == 0 ? 1 : i == 1 ? -1 : 0));
  }

  private double[][] form(double[] filter) {
    double[][] band = new double[series.length()][lags + 1];
    for (int t = lags; t < series.length(); t++) {
      for (int i = 0; i <= lags; i++) {
        for (int j = i; j <= lags; j++) {
          band[t - i][j - i] += filter[i] * filter[j];
        }
      }
    }
    return band;
  }

  /** Fits the coefficients to a whole tensor, by least squares. */
  void refit(double[] values) {
    double[][] gram = new double[lags][lags];
    double[] right = new double[lags];
    double[] own = new double[series.length()];
    for (int line = 0; line < series.count(); line++) {
      int chosen = line;
      Arrays.setAll(own, t -> values[series.cell(chosen, t)]);
      for (int t = lags; t < own.length; t++) {
        for (int i = 0; i < lags; i++) {
          right[i] += own[t - 1 - i] * own[t];
          for (int j = 0; j < lags; j++) {
            gram[i][j] += own[t - 1 - i] * own[t - 1 - j];
          }
        }
      }
    }
    double[] fitted =
        new SingularValueDecomposition(MatrixUtils.createRealMatrix(gram))
            .getSolver()
            .solve(MatrixUtils.createRealVector(right))
            .toArray();
    form = form(Vectors.of(lags + 1, i -> i == 0 ? 1 : -fitted[i - 1]));
  }

  /** Moves the holes to the least of this term plus {@code penalty/2 ‖z − values‖²}. */
  void smooth(double[] values, double penalty) {
    double weight = lambda / penalty;
    int[] holes = new int[series.length()];
    double[] x = new double[series.length()];
    double[][] factor = new double[series.length()][lags + 1];
    for (int line = 0; line < series.count(); line++) {
      int count = 0;
      for (int t = 0; t < series.length(); t++) {
        if (target.holes().get(series.cell(line, t))) {
          holes[count] = t;
          // Holes are 0 in the target, so this is the pull of the observed cells alone.
          double pull = 0;
          for (int s = Math.max(0, t - lags); s <= Math.min(series.length() - 1, t + lags); s++) {
            pull += form[Math.max(s, t)][Math.abs(s - t)] * target.values()[series.cell(line, s)];
          }
          x[count++] = values[series.cell(line, t)] - weight * pull;
        }
      }
      solve(holes, count, weight, factor, x);
      for (int k = 0; k < count; k++) {
        values[series.cell(line, holes[k])] = x[k];
      }
    }
  }

  /** Solves {@code (I + weight × form) x = x} on a line's holes, by a banded Cholesky factor. */
  private void solve(int[] holes, int count, double weight, double[][] factor, double[] x) {
    for (int k = 0; k < count; k++) {
      int first = Math.max(0, k - lags);
      for (int j = first; j <= k; j++) {
        int apart = holes[k] - holes[j];
        double sum = (j == k ? 1 : 0) + (apart <= lags ? weight * form[holes[k]][apart] : 0);
        for (int i = first; i < j; i++) {
          sum -= factor[k][k - i] * factor[j][j - i];
        }
        factor[k][k - j] = j == k ? Math.sqrt(Math.max(1, sum)) : sum / factor[j][0];
        x[k] = j == k ? x[k] / factor[k][0] : x[k] - factor[k][k - j] * x[j];
      }
    }
    for (int k = count - 1; k >= 0; k--) {
      x[k] /= factor[k][0];
      for (int j = Math.max(0, k - lags); j < k; j++) {
        x[j] -= factor[k][k - j] * x[k];
      }
    }
  }
}
