package org.flowtensor.graph;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.internal.Shape;

/**
 * Nodes that work entry by entry. They keep a tensor's axes, and pair two tensors by theirs. An
 * entry whose adjoint is 0 passes 0 back, even where its slope is infinite.
 */
final class Elementwise {
  private Elementwise() {}

  /** {@code slope} takes the input and the value. */
  static Expr unary(
      String kind, Expr input, DoubleUnaryOperator function, DoubleBinaryOperator slope) {
    return input.alike(
        "",
        kind,
        (inputs, earlier) -> {
          double[] x = inputs[0];
          double[] y = new double[x.length];
          for (int i = 0; i < y.length; i++) {
            y[i] = function.applyAsDouble(x[i]);
          }
          return TangentStep.of(y, List.of(jacobian(x.length, x, y, slope)));
        },
        List.of(input));
  }

  static Expr binary(
      String kind,
      Expr left,
      Expr right,
      DoubleBinaryOperator function,
      DoubleBinaryOperator byLeft,
      DoubleBinaryOperator byRight) {
    List<Expr> both = paired(kind, left, right);
    Expr wide =
        both.get(0) instanceof TensorExpr
                || !(both.get(1) instanceof TensorExpr || left.size() == 1)
            ? both.get(0)
            : both.get(1);
    int size = wide.size();
    return wide.alike(
        "",
        kind,
        (inputs, earlier) -> {
          double[] a = inputs[0].length == size ? inputs[0] : Vectors.filled(size, inputs[0][0]);
          double[] b = inputs[1].length == size ? inputs[1] : Vectors.filled(size, inputs[1][0]);
          double[] y = new double[size];
          for (int i = 0; i < size; i++) {
            y[i] = function.applyAsDouble(a[i], b[i]);
          }
          return TangentStep.of(
              y,
              List.of(
                  jacobian(inputs[0].length, a, b, byLeft),
                  jacobian(inputs[1].length, a, b, byRight)));
        },
        both);
  }

  /**
   * Two tensors spread over the union of their axes; otherwise the two, once their sizes are sure
   * to fit.
   */
  private static List<Expr> paired(String kind, Expr left, Expr right) {
    if (left instanceof TensorExpr a && right instanceof TensorExpr b) {
      Shape whole = a.shape.union(b.shape);
      return List.of(
          TensorOperations.spread(a, whole),
          b.order() == 0 ? b : TensorOperations.spread(b, whole));
    }
    Expr plain = left instanceof TensorExpr ? right : left;
    Expr other = left instanceof TensorExpr ? left : right;
    if (plain.size() != 1 && other instanceof TensorExpr tensor) {
      FlatInputs.vector("The vector " + plain + " in " + kind, tensor);
      if (tensor.size() == 1 && plain.equals(left)) {
        return List.of(left, tensor.flatten());
      }
      if (tensor.size() == 1) {
        throw new InputException(
            "In "
                + left
                + " "
                + kind
                + " "
                + right
                + ", a vector meets a tensor of one cell. Give the vector an axis with"
                + " TensorExpr.of, or call flatten() on the tensor.");
      }
    }
    if (left.size() != right.size() && left.size() != 1 && right.size() != 1) {
      throw new InputException(
          "In "
              + left
              + " "
              + kind
              + " "
              + right
              + " the sizes are "
              + left.size()
              + " and "
              + right.size()
              + "; they must be equal, or one must be 1.");
    }
    return List.of(left, right);
  }

  private static LinearMap jacobian(
      int inputSize, double[] a, double[] b, DoubleBinaryOperator slope) {
    LinearMap diagonal =
        LinearMap.symmetric(
            x -> {
              double[] result = new double[x.length];
              for (int i = 0; i < result.length; i++) {
                result[i] = x[i] == 0 ? 0 : x[i] * slope.applyAsDouble(a[i], b[i]);
              }
              return result;
            });
    return inputSize == a.length
        ? diagonal
        : LinearOperations.sum(a.length).transposed().then(diagonal);
  }
}
