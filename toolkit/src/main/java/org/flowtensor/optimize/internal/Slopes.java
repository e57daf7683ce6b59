package org.flowtensor.optimize.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.linalg.internal.Matrix;

/** A Jacobian that can be applied, and formed where that is worth its cost. */
public interface Slopes {
  int rows();

  int columns();

  /** The numbers of columns in the runs that are of one kind and unit: the parameters. */
  int[] blocks();

  LinearMap map();

  /** Whether it is known to be the true Jacobian, with no part that a user wrote. */
  boolean isExact();

  /** It costs one product for each row, or for each column if those are fewer. */
  Matrix matrix();

  /** The length of each column, estimated from a dozen products with random signs. */
  default double[] probedLengths() {
    int probes = 12;
    var random = new SplittableRandom(1);
    double[] squares = new double[columns()];
    for (int probe = 0; probe < probes; probe++) {
      double[] slope = map().transposeTimes(Vectors.of(rows(), i -> random.nextBoolean() ? 1 : -1));
      Vectors.add(squares, 1.0 / probes, Vectors.product(slope, slope));
    }
    return Arrays.stream(squares).map(Math::sqrt).toArray();
  }

  static double[] lengths(Matrix matrix) {
    return Vectors.of(matrix.columns(), j -> Vectors.norm(matrix.columns(j, j + 1).toArray()));
  }
}
