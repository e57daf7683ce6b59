package org.flowtensor.linalg.internal;

import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;

/** A matrix that is only ever applied. Neither product may change its argument. */
public record LinearMap(UnaryOperator<double[]> forward, UnaryOperator<double[]> backward) {
  public static final LinearMap IDENTITY = symmetric(x -> x);

  public static LinearMap of(SparseMatrix matrix) {
    return new LinearMap(matrix::times, matrix::transposeTimes);
  }

  /** A dense matrix. */
  public static LinearMap of(Matrix matrix) {
    double[][] rows =
        IntStream.range(0, matrix.rows())
            .mapToObj(i -> matrix.rows(i, i + 1).toArray())
            .toArray(double[][]::new);
    double[][] columns =
        IntStream.range(0, matrix.columns())
            .mapToObj(j -> matrix.columns(j, j + 1).toArray())
            .toArray(double[][]::new);
    return new LinearMap(
        x -> combination(columns, x, rows.length), y -> combination(rows, y, columns.length));
  }

  /**
   * Adding whole vectors is several times as quick as inner products, which Java must add in order.
   */
  private static double[] combination(double[][] vectors, double[] weights, int size) {
    double[] sum = new double[size];
    for (int k = 0; k < weights.length; k++) {
      if (weights[k] != 0) {
        Vectors.add(sum, weights[k], vectors[k]);
      }
    }
    return sum;
  }

  public static LinearMap symmetric(UnaryOperator<double[]> map) {
    return new LinearMap(map, map);
  }

  /** An entry of the diagonal is computed only where the vector is not 0, so 0 × ∞ is 0. */
  public static LinearMap diagonal(IntToDoubleFunction entry) {
    return symmetric(x -> Vectors.scaled(x, entry));
  }

  /**
   * Picks the entries at some positions of a vector of a size. The positions are found when first
   * needed.
   */
  public static LinearMap gather(Supplier<int[]> positions, int size) {
    Supplier<int[]> once = Lazy.of(positions);
    return new LinearMap(
        x -> Vectors.gather(x, once.get()), y -> Vectors.sumByGroup(y, once.get(), size));
  }

  public double[] times(double[] x) {
    return forward.apply(x);
  }

  public double[] transposeTimes(double[] y) {
    return backward.apply(y);
  }

  public LinearMap transposed() {
    return new LinearMap(backward, forward);
  }

  /** This map, and after it another. */
  public LinearMap then(LinearMap next) {
    return new LinearMap(x -> next.times(times(x)), y -> transposeTimes(next.transposeTimes(y)));
  }
}
