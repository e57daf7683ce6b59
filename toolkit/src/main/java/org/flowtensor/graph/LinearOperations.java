package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;

/** Nodes that are linear in each input. */
final class LinearOperations {
  private LinearOperations() {}

  static Expr linear(
      String kind,
      int rows,
      int columns,
      Expr x,
      UnaryOperator<double[]> map,
      UnaryOperator<double[]> transpose) {
    Checks.size("In " + kind + ", " + x, x.size(), columns, "places that the matrix multiplies");
    return Expr.of(
        kind,
        rows,
        (inputs, earlier) -> Operation.step(map.apply(inputs[0]), List.of(transpose)),
        x);
  }

  static Expr concat(Expr... parts) {
    List<UnaryOperator<double[]>> pullBacks = new ArrayList<>();
    int size = 0;
    for (Expr part : parts) {
      int from = size;
      pullBacks.add(adjoint -> Arrays.copyOfRange(adjoint, from, from + part.size()));
      size += part.size();
    }
    return Expr.of(
        "concat",
        size,
        (inputs, earlier) -> Operation.step(Vectors.joined(List.of(inputs)), pullBacks),
        parts);
  }

  static Expr matrixProduct(Expr left, Expr right, int inner) {
    if (inner < 1 || left.size() % inner != 0 || right.size() % inner != 0) {
      throw new InputException(
          "In the product of "
              + left
              + " and "
              + right
              + " the sizes are "
              + left.size()
              + " and "
              + right.size()
              + "; both must be multiples of the inner size, "
              + inner
              + ".");
    }
    int rows = left.size() / inner;
    int columns = right.size() / inner;
    return Expr.of(
        "matrix product",
        Math.multiplyExact(rows, columns),
        (inputs, earlier) ->
            Operation.step(
                multiply(inputs[0], inputs[1], rows, inner, columns),
                List.of(
                    adjoint ->
                        multiply(
                            adjoint, transpose(inputs[1], inner, columns), rows, columns, inner),
                    adjoint ->
                        multiply(
                            transpose(inputs[0], rows, inner), adjoint, inner, rows, columns))),
        left,
        right);
  }

  private static double[] multiply(double[] a, double[] b, int rows, int inner, int columns) {
    double[] c = new double[rows * columns];
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < inner; k++) {
        double factor = a[i * inner + k];
        for (int j = 0; j < columns; j++) {
          c[i * columns + j] += factor * b[k * columns + j];
        }
      }
    }
    return c;
  }

  private static double[] transpose(double[] a, int rows, int columns) {
    return Vectors.of(a.length, at -> a[at % rows * columns + at / rows]);
  }
}
