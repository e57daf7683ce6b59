package org.flowtensor.linalg.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.flowtensor.internal.Vectors;

/**
 * The shortest vector in the convex hull of some points plus the cone of some rays. It is Lawson
 * and Hanson's (1974) non-negative least squares, with one more row that draws the points' weights
 * to a sum of 1.
 */
public final class ConvexHull {
  private ConvexHull() {}

  public static double[] shortest(List<double[]> points, List<double[]> rays) {
    int size = points.get(0).length;
    double scale = points.stream().mapToDouble(Vectors::norm).max().orElseThrow();
    if (scale == 0 || (points.size() == 1 && rays.isEmpty())) {
      return points.get(0);
    }
    List<double[]> columns = new ArrayList<>();
    points.forEach(
        point -> columns.add(Vectors.of(size + 1, j -> j < size ? point[j] / scale : 1)));
    rays.forEach(ray -> columns.add(Arrays.copyOf(ray, size + 1)));
    double[] weight = new double[columns.size()];
    double[] sum = new double[size + 1];
    List<Integer> active = new ArrayList<>();
    for (int round = 0; round < 3 * weight.length; round++) {
      double[] residual = Vectors.scaled(sum, j -> -1);
      residual[size] += 1;
      double[] gain =
          Vectors.of(
              weight.length, k -> active.contains(k) ? 0 : Vectors.dot(columns.get(k), residual));
      int best = Vectors.descending(IntStream.range(0, gain.length).toArray(), gain)[0];
      if (!(gain[best] > 1e-15 * Vectors.norm(residual))) {
        break;
      }
      active.add(best);
      if (!fit(columns, active, weight) || !active.contains(best)) {
        break;
      }
      Arrays.fill(sum, 0);
      active.forEach(k -> Vectors.add(sum, weight[k], columns.get(k)));
    }
    return Vectors.of(size, j -> sum[j] * scale / sum[size]);
  }

  /**
   * Moves the weights towards the best fit by the active columns, and drops those that reach 0.
   * False if they are dependent.
   */
  private static boolean fit(List<double[]> columns, List<Integer> active, double[] weight) {
    int rows = columns.get(0).length;
    while (!active.isEmpty() && active.size() <= rows) {
      DecompositionSolver solver =
          new QRDecomposition(
                  MatrixUtils.createRealMatrix(
                          active.stream().map(columns::get).toArray(double[][]::new))
                      .transpose(),
                  1e-14)
              .getSolver();
      if (!solver.isNonSingular()) {
        return false;
      }
      double[] wanted =
          solver.solve(new ArrayRealVector(Vectors.of(rows, j -> j == rows - 1 ? 1 : 0))).toArray();
      double[] reach =
          Vectors.of(
              wanted.length,
              i ->
                  wanted[i] > 0
                      ? 2
                      : weight[active.get(i)]
                          / (weight[active.get(i)] - wanted[i] + Double.MIN_NORMAL));
      double step = Math.min(1, Arrays.stream(reach).min().orElseThrow());
      for (int i = 0; i < wanted.length; i++) {
        weight[active.get(i)] =
            reach[i] <= step
                ? 0
                : weight[active.get(i)] + step * (wanted[i] - weight[active.get(i)]);
      }
      if (!active.removeIf(k -> weight[k] <= 0)) {
        return true;
      }
    }
    return false;
  }
}
