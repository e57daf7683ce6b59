package org.flowtensor.linalg.internal;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.internal.Vectors;

/** The routines of {@link OpenBlas}, with the same arguments, in plain Java. */
final class PlainLapack {
  private PlainLapack() {}

  private static RealMatrix byColumns(double[] values, int rows, int columns) {
    double[][] data = new double[rows][];
    Arrays.setAll(data, i -> Vectors.of(columns, j -> values[j * rows + i]));
    return MatrixUtils.createRealMatrix(data);
  }

  /** The matrix is positive semi-definite, so its singular values are its eigenvalues. */
  static double[] eigen(double[] symmetric, int size, int count, double[] vectors) {
    double[] whole =
        Vectors.of(
            size * size,
            at ->
                symmetric[Math.min(at / size, at % size) * size + Math.max(at / size, at % size)]);
    double[] all = new double[size * size];
    double[] falling = svd(whole, size, size, all);
    for (int k = 0; k < count; k++) {
      System.arraycopy(all, (count - 1 - k) * size, vectors, k * size, size);
    }
    return Vectors.of(count, k -> falling[count - 1 - k]);
  }

  static double[] svd(double[] byColumns, int rows, int columns, double[] vectors) {
    var found = new SingularValueDecomposition(byColumns(byColumns, rows, columns));
    Arrays.setAll(vectors, at -> found.getU().getEntry(at % rows, at / rows));
    return found.getSingularValues();
  }

  /**
   * Householder's reflections. The library's QR would form a square Q, too large for a tall matrix.
   */
  static void orthonormalise(double[] byColumns, int rows, int columns) {
    double[][] normal = new double[columns][];
    double[] sign = new double[columns];
    for (int j = 0; j < columns; j++) {
      double[] v = Arrays.copyOfRange(byColumns, j * rows, (j + 1) * rows);
      for (int k = 0; k < j; k++) {
        Vectors.add(v, -2 * Vectors.dot(normal[k], v), normal[k]);
      }
      Arrays.fill(v, 0, j, 0);
      sign[j] = v[j] > 0 ? -1 : 1;
      v[j] -= sign[j] * Vectors.norm(v);
      double length = Vectors.norm(v);
      normal[j] = Vectors.of(rows, i -> length == 0 ? 0 : v[i] / length);
      double[] q = new double[rows];
      q[j] = sign[j];
      for (int k = j; k >= 0; k--) {
        Vectors.add(q, -2 * Vectors.dot(normal[k], q), normal[k]);
      }
      System.arraycopy(q, 0, byColumns, j * rows, rows);
    }
  }
}
