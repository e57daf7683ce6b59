package org.flowtensor.graph;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Device;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.linalg.internal.Matrix;
import org.jspecify.annotations.Nullable;

/** Nodes that are linear in each input. */
final class LinearOperations {
  /** Adding up rows shorter than this is slower than taking inner products. */
  private static final int SHORT_ROW = 8;

  private LinearOperations() {}

  static Expr linear(String kind, int rows, int columns, Expr x, LinearMap map) {
    FlatInputs.vector("'" + kind + "'", x);
    Checks.size("In " + kind + ", " + x, x.size(), columns, "places that the matrix multiplies");
    return Expr.of(kind, rows, TangentStep.linear(map), x);
  }

  /** From a vector of a size to the sum of its entries. */
  static LinearMap sum(int size) {
    return new LinearMap(
        x -> new double[] {Vectors.sum(x)}, total -> Vectors.filled(size, total[0]));
  }

  static Expr concat(Expr... parts) {
    int size = Stream.of(parts).mapToInt(Expr::size).reduce(0, Math::addExact);
    return Expr.of(
        "concat",
        size,
        (inputs, earlier) -> new Joined(Vectors.joined(List.of(inputs)), parts),
        parts);
  }

  private record Joined(double[] value, Expr[] parts) implements TangentStep {
    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      for (int k = 0, from = 0; k < parts.length; from += parts[k++].size()) {
        double[] target = inputAdjoints[k];
        for (int i = 0; target != null && i < target.length; i++) {
          target[i] += adjoint[from + i];
        }
      }
    }

    @Override
    public double[] forward(double[] @Nullable [] changes) {
      return Vectors.joined(
          IntStream.range(0, parts.length)
              .mapToObj(
                  k -> Objects.requireNonNullElseGet(changes[k], () -> new double[parts[k].size()]))
              .toList());
    }
  }

  static Expr matrixProduct(Expr left, Expr right, int inner) {
    Stream.of(left, right).forEach(each -> FlatInputs.vector("A matrix product", each));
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
        product(rows, inner, columns),
        left,
        right);
  }

  /** The product of a matrix of rows × inner and one of inner × columns. */
  static Operation product(int rows, int inner, int columns) {
    return (inputs, earlier) -> {
      double[] a = inputs[0];
      double[] b = inputs[1];
      return TangentStep.of(
          multiply(a, b, rows, inner, columns),
          List.of(
              new LinearMap(
                  change -> multiply(change, b, rows, inner, columns),
                  adjoint -> multiply(adjoint, transpose(b, inner, columns), rows, columns, inner)),
              new LinearMap(
                  change -> multiply(a, change, rows, inner, columns),
                  adjoint -> multiply(transpose(a, rows, inner), adjoint, inner, rows, columns))));
    };
  }

  private static double[] multiply(double[] a, double[] b, int rows, int inner, int columns) {
    if (Device.Kind.isOffloaded()) {
      try (Dense dense = Dense.inDouble(Workers.available())) {
        return dense.multiply(Matrix.of(a, rows, inner), Matrix.of(b, inner, columns));
      }
    }
    double[] c =
        new double
            [Memory.doubles(
                "A product", (double) rows * columns, "Select or sum over an axis first.")];
    if (columns < SHORT_ROW && inner >= SHORT_ROW) {
      double[] byColumn = transpose(b, inner, columns);
      for (int cell = 0; cell < c.length; cell++) {
        int left = cell / columns * inner;
        int right = cell % columns * inner;
        double sum = 0;
        for (int k = 0; k < inner; k++) {
          sum += a[left + k] * byColumn[right + k];
        }
        c[cell] = sum;
      }
      return c;
    }
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < inner; k++) {
        double factor = a[i * inner + k];
        if (factor != 0) {
          for (int j = 0; j < columns; j++) {
            c[i * columns + j] += factor * b[k * columns + j];
          }
        }
      }
    }
    return c;
  }

  private static double[] transpose(double[] a, int rows, int columns) {
    return Matrix.of(a, rows, columns).transposed().toArray();
  }
}
