package org.flowtensor.choice.internal.likelihood;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.jspecify.annotations.Nullable;

/** Adds up weighted outer products of vectors, over a batch. One thread's scratch space. */
public final class HessianSum {
  /** A diagonal entry under this share of what was added to it is rounding alone. */
  private static final double CANCELLED = 1e-13;

  /** From this many entries on, a vector's products repay a call of BLAS. */
  static final int LONG = 32;

  private final @Nullable Dense dense;
  private final double[] packed;
  private final int size;

  /** Only the lower half is kept. */
  private final double[][] sums;

  private final double[] gross;
  private final double[][] weighted;
  private final double[] tile = new double[9];

  public HessianSum(int size, int width) {
    this(size, width, null);
  }

  /** Long vectors are multiplied by {@code dense}, if it is given. */
  HessianSum(int size, int width, @Nullable Dense dense) {
    this.dense = dense;
    packed = new double[dense == null ? 0 : size * width];
    this.size = size;
    sums = new double[size][size];
    gross = new double[size];
    weighted = new double[3][width];
  }

  /** Adds the sum over n points of {@code weight × v vᵀ}. The positions of v's entries rise. */
  public void addSquare(double[] weight, int[] at, double[][] v, int n) {
    double sign = weight[0] < 0 ? -1 : 1;
    if (dense == null
        || at.length < LONG
        || !Arrays.stream(weight, 0, n).allMatch(each -> sign * each >= 0)) {
      add(weight, at, v, at, v, n, true);
      return;
    }
    double[] root = Vectors.of(n, i -> Math.sqrt(sign * weight[i]));
    for (int k = 0; k < at.length; k++) {
      multiply(root, v[k], weighted[0], n);
      System.arraycopy(weighted[0], 0, packed, k * n, n);
    }
    double[] gram = dense.gram(Matrix.of(packed, at.length, n));
    for (int i = 0; i < at.length; i++) {
      for (int j = 0; j <= i; j++) {
        add(at[i], at[j], sign * gram[i * at.length + j]);
      }
    }
  }

  /** Adds the sum over n points of {@code weight × (u vᵀ + v uᵀ)}. */
  void addCross(double[] weight, int[] uAt, double[][] u, int[] vAt, double[][] v, int n) {
    add(weight, uAt, u, vAt, v, n, false);
  }

  private void add(
      double[] weight, int[] uAt, double[][] u, int[] vAt, double[][] v, int n, boolean square) {
    for (int i = 0; i < uAt.length; i += 3) {
      for (int r = 0; r < 3 && i + r < uAt.length; r++) {
        multiply(weight, u[i + r], weighted[r], n);
      }
      int last = vAt.length - 1;
      for (int j = 0; j <= (square ? i : last); j += 3) {
        dots(v[j], v[Math.min(j + 1, last)], v[Math.min(j + 2, last)], n);
        for (int r = 0; r < 3 && i + r < uAt.length; r++) {
          for (int c = 0; c < 3 && j + c <= (square ? i + r : last); c++) {
            int a = uAt[i + r];
            int b = vAt[j + c];
            add(Math.max(a, b), Math.min(a, b), tile[3 * r + c] * (a == b && !square ? 2 : 1));
          }
        }
      }
    }
  }

  void add(int row, int column, double value) {
    sums[row][column] += value;
    if (row == column) {
      gross[row] += Math.abs(value);
    }
  }

  public static void multiply(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * b[i];
    }
  }

  /** Nine inner products at once, so that each number loaded is used three times. */
  private void dots(double[] x, double[] y, double[] z, int n) {
    double[] a = weighted[0];
    double[] b = weighted[1];
    double[] c = weighted[2];
    double ax = 0;
    double ay = 0;
    double az = 0;
    double bx = 0;
    double by = 0;
    double bz = 0;
    double cx = 0;
    double cy = 0;
    double cz = 0;
    for (int i = 0; i < n; i++) {
      ax += a[i] * x[i];
      ay += a[i] * y[i];
      az += a[i] * z[i];
      bx += b[i] * x[i];
      by += b[i] * y[i];
      bz += b[i] * z[i];
      cx += c[i] * x[i];
      cy += c[i] * y[i];
      cz += c[i] * z[i];
    }
    tile[0] = ax;
    tile[1] = ay;
    tile[2] = az;
    tile[3] = bx;
    tile[4] = by;
    tile[5] = bz;
    tile[6] = cx;
    tile[7] = cy;
    tile[8] = cz;
  }

  void add(HessianSum other) {
    Vectors.add(gross, 1, other.gross);
    for (int i = 0; i < size; i++) {
      Vectors.add(sums[i], 1, other.sums[i]);
    }
  }

  /** The whole matrix times a factor. A variable whose curvature cancels gets exact zeros. */
  public double[][] matrix(double factor) {
    IntPredicate cancels = i -> Math.abs(sums[i][i]) < CANCELLED * gross[i];
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        matrix[i][j] = cancels.test(i) || cancels.test(j) ? 0 : factor * sums[i][j];
        matrix[j][i] = matrix[i][j];
      }
    }
    return matrix;
  }
}
