package org.flowtensor.linalg.internal;

import java.util.function.UnaryOperator;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Solves a symmetric positive definite system by conjugate gradients with a diagonal
 * preconditioner. An iteration costs one product. It starts from 0, and stops when the residual, in
 * the preconditioner's norm, is within the tolerance times the right side; at a direction with no
 * positive curvature; or by default after {@code 200 + 10 n} iterations, for n unknowns.
 */
public final class ConjugateGradient {
  /**
   * The last iterate, and its residual as a share of the right-hand side, both in the
   * preconditioner's norm.
   */
  public record Result(double[] x, double residual) {}

  private ConjugateGradient() {}

  public static Result solve(
      UnaryOperator<double[]> matrix, double[] diagonal, double[] right, double tolerance) {
    return solve(matrix, diagonal, right, tolerance, 200 + 10 * right.length);
  }

  public static Result solve(
      UnaryOperator<double[]> matrix,
      double[] diagonal,
      double[] right,
      double tolerance,
      int mostIterations) {
    double[] x = new double[right.length];
    double[] residual = right.clone();
    double[] direction = Vectors.of(x.length, i -> residual[i] / diagonal[i]);
    double size = Vectors.dot(residual, direction);
    double first = size;
    for (int iteration = 0;
        iteration < mostIterations && size > tolerance * tolerance * first;
        iteration++) {
      Workers.checkInterrupt();
      double[] image = matrix.apply(direction);
      double curvature = Vectors.dot(direction, image);
      if (!(curvature > 0)) {
        break;
      }
      Vectors.add(x, size / curvature, direction);
      Vectors.add(residual, -size / curvature, image);
      double[] scaled = Vectors.of(x.length, i -> residual[i] / diagonal[i]);
      double next = Vectors.dot(residual, scaled);
      Vectors.add(scaled, next / size, direction);
      direction = scaled;
      size = next;
    }
    return new Result(x, first == 0 ? 0 : Math.sqrt(size / first));
  }
}
