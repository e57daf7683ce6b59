package org.flowtensor.linalg.internal;

import org.flowtensor.internal.Vectors;

/**
 * Solves {@code V x = m} for a small positive semi-definite {@code V} and many right sides.
 *
 * <p>{@code V} is scaled to a unit diagonal and factored by Cholesky's method. If a pivot all but
 * vanishes, the pseudo-inverse serves instead.
 */
public final class NormalEquations {
  private static final double PIVOT_FLOOR = 1e-14;

  private final int size;
  private final double[] scale;
  private final double[] factor;
  private final boolean singular;

  public NormalEquations(double[] matrix, int size) {
    this.size = size;
    scale =
        Vectors.of(size, i -> matrix[i * size + i] > 0 ? 1 / Math.sqrt(matrix[i * size + i]) : 0);
    double[] unit = Vectors.of(size * size, at -> matrix[at] * scale[at / size] * scale[at % size]);
    double[] lower = unit.clone();
    singular = !cholesky(lower, size);
    factor = singular ? pseudoInverse(unit, size) : lower;
  }

  /** Leaves the reciprocals of the pivots on the diagonal. */
  private static boolean cholesky(double[] a, int n) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = a[i * n + j];
        for (int k = 0; k < j; k++) {
          sum -= a[i * n + k] * a[j * n + k];
        }
        if (i == j && !(sum > n * PIVOT_FLOOR)) {
          return false;
        }
        a[i * n + j] = i == j ? 1 / Math.sqrt(sum) : sum * a[j * n + j];
      }
    }
    return true;
  }

  private static double[] pseudoInverse(double[] unit, int n) {
    Spectrum spectrum = Spectrum.ofSymmetric(unit, n, n);
    double[] values = spectrum.squares();
    double[] weighted =
        Vectors.of(
            n * n,
            at ->
                values[at % n] > n * PIVOT_FLOOR * values[0]
                    ? spectrum.vectors().get(at / n, at % n) / values[at % n]
                    : 0);
    return Dense.loop(Matrix.of(weighted, n, n), spectrum.vectors().transposed());
  }

  /** Replaces each row of right sides by its solution. */
  public void solveRows(double[] rows) {
    for (int at = 0; at < rows.length; at += size) {
      solve(rows, at);
    }
  }

  /** Replaces the right side that starts at a position by its solution. */
  public void solve(double[] x, int at) {
    rescale(x, at);
    if (singular) {
      double[] solved =
          Dense.loop(new Matrix(x, at, 1, size, size, 1), Matrix.of(factor, size, size));
      System.arraycopy(solved, 0, x, at, size);
    } else {
      substitute(x, at);
    }
    rescale(x, at);
  }

  private void rescale(double[] x, int at) {
    for (int i = 0; i < size; i++) {
      x[at + i] *= scale[i];
    }
  }

  private void substitute(double[] x, int at) {
    for (int i = 0; i < size; i++) {
      double sum = x[at + i];
      for (int k = 0; k < i; k++) {
        sum -= factor[i * size + k] * x[at + k];
      }
      x[at + i] = sum * factor[i * size + i];
    }
    for (int i = size - 1; i >= 0; i--) {
      double solved = x[at + i] * factor[i * size + i];
      x[at + i] = solved;
      for (int k = 0; k < i; k++) {
        x[at + k] -= factor[i * size + k] * solved;
      }
    }
  }
}
