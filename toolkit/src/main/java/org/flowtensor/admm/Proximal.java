package org.flowtensor.admm;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.internal.Vectors;

/** Exact steps for objectives with kinks (Parikh and Boyd 2014, doi:10.1561/2400000003). */
final class Proximal {
  private Proximal() {}

  /** For each variable, two lines of these slopes that meet at a height of 0. */
  static Block.Update kinked(double[] left, double[] right, double[] kink) {
    return (centre, weight, earlier) -> {
      double[] x =
          Vectors.of(
              kink.length,
              j ->
                  Math.max(
                      centre[j] - right[j] / weight[j],
                      Math.min(centre[j] - left[j] / weight[j], kink[j])));
      return Block.Answer.of(
          x,
          Vectors.sum(
              Vectors.of(x.length, j -> (x[j] - kink[j]) * (x[j] > kink[j] ? right[j] : left[j]))));
    };
  }

  /** Shrinks the singular values. All variables must have the same weight. */
  static Block.Update nuclearNorm(double cost, int rows, int columns) {
    return (centre, weight, earlier) -> {
      var parts =
          new SingularValueDecomposition(
              MatrixUtils.createRealMatrix(
                  IntStream.range(0, rows)
                      .mapToObj(i -> Arrays.copyOfRange(centre, i * columns, (i + 1) * columns))
                      .toArray(double[][]::new)));
      double[] kept =
          Arrays.stream(parts.getSingularValues())
              .map(each -> Math.max(0, each - cost / weight[0]))
              .toArray();
      RealMatrix shrunk =
          parts.getU().multiply(MatrixUtils.createRealDiagonalMatrix(kept)).multiply(parts.getVT());
      return Block.Answer.of(Vectors.joined(List.of(shrunk.getData())), cost * Vectors.sum(kept));
    };
  }
}
