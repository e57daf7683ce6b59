package org.flowtensor.linalg.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.flowtensor.internal.Vectors;

/**
 * Solves a linear system that need not be symmetric, by the method of Saad and Schultz (1986,
 * doi:10.1137/0907058), without restarts. It minimises {@code ‖b − A x‖} over the Krylov space, and
 * stops when that is within the tolerance times {@code ‖b‖}. It keeps a vector for each product.
 */
public final class Gmres {
  private Gmres() {}

  /** The solution, if its residual gets within this share of the right side in so many products. */
  public static Optional<double[]> solve(
      UnaryOperator<double[]> matrix, double[] right, double tolerance, int mostProducts) {
    double size = Vectors.norm(right);
    List<double[]> basis = new ArrayList<>(List.of(Vectors.scaled(right, i -> 1 / size)));
    List<double[]> columns = new ArrayList<>();
    double[] cos = new double[mostProducts];
    double[] sin = new double[mostProducts];
    double[] target = new double[mostProducts + 1];
    target[0] = size;
    for (int k = 0; Math.abs(target[k]) > tolerance * size; k++) {
      if (k == mostProducts) {
        return Optional.empty();
      }
      double[] next = matrix.apply(basis.get(k)).clone();
      double[] column = new double[k + 1];
      for (int i = 0; i <= k; i++) {
        column[i] = Vectors.dot(next, basis.get(i));
        Vectors.add(next, -column[i], basis.get(i));
      }
      double rest = Vectors.norm(next);
      basis.add(Vectors.scaled(next, i -> 1 / rest));
      for (int i = 0; i < k; i++) {
        double turned = cos[i] * column[i] + sin[i] * column[i + 1];
        column[i + 1] = cos[i] * column[i + 1] - sin[i] * column[i];
        column[i] = turned;
      }
      double length = Math.hypot(column[k], rest);
      if (!(length > 0)) {
        return Optional.empty();
      }
      cos[k] = column[k] / length;
      sin[k] = rest / length;
      column[k] = length;
      columns.add(column);
      target[k + 1] = -sin[k] * target[k];
      target[k] *= cos[k];
    }
    double[] solution = new double[right.length];
    for (int k = columns.size() - 1; k >= 0; k--) {
      double weight = target[k] / columns.get(k)[k];
      Vectors.add(solution, weight, basis.get(k));
      for (int i = 0; i < k; i++) {
        target[i] -= weight * columns.get(k)[i];
      }
    }
    return Optional.of(solution);
  }
}
