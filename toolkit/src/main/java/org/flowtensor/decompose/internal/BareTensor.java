package org.flowtensor.decompose.internal;

import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.internal.Shape;

/** A bare dense tensor in row-major order, with the operations that the algorithms repeat. */
public record BareTensor(double[] values, int[] sizes) {
  /**
   * Reads an array as any number of {@code first × second × run} blocks, and swaps each one's first
   * two indices.
   */
  public static double[] swap(double[] values, int first, int second, int run) {
    if (first == 1 || second == 1) {
      return values.clone();
    }
    double[] swapped = new double[values.length];
    for (int block = 0; block < values.length; block += first * second * run) {
      for (int a = 0; a < first; a++) {
        for (int b = 0; b < second; b++) {
          System.arraycopy(
              values, block + (a * second + b) * run, swapped, block + (b * first + a) * run, run);
        }
      }
    }
    return swapped;
  }

  /**
   * The matrix with a row for each position of a mode. For the first and the last mode it is a
   * view.
   */
  public Matrix unfold(int mode) {
    int size = sizes[mode];
    int before = Shape.product(sizes, 0, mode);
    int after = values.length / size / before;
    return after == 1
        ? Matrix.of(values, before, size).transposed()
        : Matrix.of(before == 1 ? values : swap(values, before, size, after), size, before * after);
  }

  /** The mode product with a matrix that has a column for each position of the mode. */
  public BareTensor times(Dense dense, int mode, Matrix matrix) {
    return fold(dense, mode, matrix, unfold(mode));
  }

  /** The tensor whose unfolding along a mode is a product. Its other modes are ours. */
  public BareTensor fold(Dense dense, int mode, Matrix left, Matrix right) {
    int[] changed = sizes.clone();
    changed[mode] = left.rows();
    int before = Shape.product(sizes, 0, mode);
    int after = right.columns() / before;
    if (after == 1) {
      return new BareTensor(dense.multiply(right.transposed(), left.transposed()), changed);
    }
    double[] product = dense.multiply(left, right);
    return new BareTensor(
        before == 1 ? product : swap(product, left.rows(), before, after), changed);
  }
}
