package org.flowtensor.tensor.internal;

import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;

/**
 * Column-wise products of factor matrices, each of which has a row of {@code rank} numbers for each
 * position.
 */
public final class KhatriRao {
  private KhatriRao() {}

  /**
   * A row for each cell of the modes from one up to, and without, another; for no modes, a row of
   * ones.
   */
  public static double[] of(double[][] factors, int from, int to, int rank) {
    double[] product = from < to ? factors[from] : Vectors.filled(rank, 1);
    for (int n = from + 1; n < to; n++) {
      double[] factor = factors[n];
      double[] longer =
          new double
              [Memory.doubles(
                  "A Khatri–Rao product",
                  (double) product.length * factor.length / rank,
                  "Choose a lower rank.")];
      int at = 0;
      for (int p = 0; p < product.length; p += rank) {
        for (int i = 0; i < factor.length; i += rank) {
          for (int r = 0; r < rank; r++) {
            longer[at++] = product[p + r] * factor[i + r];
          }
        }
      }
      product = longer;
    }
    return product;
  }

  /**
   * Where to cut the modes into two groups of like numbers of cells. Both have a mode, if there are
   * two.
   */
  public static int split(int[] sizes) {
    return IntStream.range(1, sizes.length)
        .boxed()
        .min(
            Comparator.comparingLong(
                s -> (long) Shape.product(sizes, 0, s) + Shape.product(sizes, s, sizes.length)))
        .orElse(1);
  }

  /** Every cell of the sum of the factors' outer products. */
  public static double[] expand(Dense dense, double[][] factors, int rank) {
    int split = split(Stream.of(factors).mapToInt(factor -> factor.length / rank).toArray());
    double[] left = of(factors, 0, split, rank);
    double[] right = of(factors, split, factors.length, rank);
    return dense.multiply(
        Matrix.of(left, left.length / rank, rank),
        Matrix.of(right, right.length / rank, rank).transposed());
  }

  /** The sum of a function of the entries of each column. */
  public static double[] columnSums(double[] factor, int rank, DoubleUnaryOperator function) {
    double[] sums = new double[rank];
    for (int row = 0; row < factor.length; row += rank) {
      for (int r = 0; r < rank; r++) {
        sums[r] += function.applyAsDouble(factor[row + r]);
      }
    }
    return sums;
  }

  /** Multiplies each column by a number, in place. */
  public static void scaleColumns(double[] factor, double[] scale) {
    for (int row = 0; row < factor.length; row += scale.length) {
      for (int r = 0; r < scale.length; r++) {
        factor[row + r] *= scale[r];
      }
    }
  }
}
