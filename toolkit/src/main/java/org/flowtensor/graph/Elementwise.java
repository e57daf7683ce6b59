package org.flowtensor.graph;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;

/**
 * Nodes that work entry by entry. An entry whose adjoint is 0 passes 0 back, even where its slope
 * is infinite.
 */
final class Elementwise {
  private Elementwise() {}

  /** {@code slope} takes the input and the value. */
  static Expr unary(
      String kind, Expr input, DoubleUnaryOperator function, DoubleBinaryOperator slope) {
    return Expr.of(
        kind,
        input.size(),
        (inputs, earlier) -> {
          double[] x = inputs[0];
          double[] y = new double[x.length];
          for (int i = 0; i < y.length; i++) {
            y[i] = function.applyAsDouble(x[i]);
          }
          return Operation.step(y, List.of(adjoint -> pullBack(adjoint, x.length, x, y, slope)));
        },
        input);
  }

  static Expr binary(
      String kind,
      Expr left,
      Expr right,
      DoubleBinaryOperator function,
      DoubleBinaryOperator byLeft,
      DoubleBinaryOperator byRight) {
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
    int size = left.size() == 1 ? right.size() : left.size();
    return Expr.of(
        kind,
        size,
        (inputs, earlier) -> {
          double[] a = inputs[0].length == size ? inputs[0] : Vectors.filled(size, inputs[0][0]);
          double[] b = inputs[1].length == size ? inputs[1] : Vectors.filled(size, inputs[1][0]);
          double[] y = new double[size];
          for (int i = 0; i < size; i++) {
            y[i] = function.applyAsDouble(a[i], b[i]);
          }
          return Operation.step(
              y,
              List.of(
                  adjoint -> pullBack(adjoint, left.size(), a, b, byLeft),
                  adjoint -> pullBack(adjoint, right.size(), a, b, byRight)));
        },
        left,
        right);
  }

  private static double[] pullBack(
      double[] adjoint, int inputSize, double[] a, double[] b, DoubleBinaryOperator slope) {
    double[] result = new double[adjoint.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = adjoint[i] == 0 ? 0 : adjoint[i] * slope.applyAsDouble(a[i], b[i]);
    }
    return inputSize == result.length ? result : new double[] {Vectors.sum(result)};
  }
}
