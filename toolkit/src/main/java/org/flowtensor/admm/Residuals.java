package org.flowtensor.admm;

import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * How far an iterate is from a solution, row by row and variable by variable.
 *
 * @param violation by row, how far it is from holding; or, for an inequality with a price, from
 *     being tight
 * @param rowSize by row, the sum of the sizes of its terms
 * @param imbalance by block and variable, the dual residual: how far its objective's gradient is
 *     from balancing the prices
 * @param force the size of those two slopes
 */
record Residuals(
    double[] violation, double[] rowSize, double[][] imbalance, double[][] force, Pooled pooled) {
  /** Lengths over the rows whose units the user gave. */
  record Pooled(double primal, double primalSize, double dual, double dualSize) {}

  static Residuals none(Rows rows) {
    return new Residuals(
        new double[rows.count],
        new double[rows.count],
        new double[0][],
        new double[0][],
        new Pooled(1, 1, 1, 1));
  }

  /**
   * A block is at its optimum for the new prices if the penalty's slope that it met, its {@code
   * pull}, is Cᵀλ.
   */
  static Residuals of(Rows rows, double[][] x, double[][] pull, double[] prices) {
    double[][] parts =
        IntStream.range(0, x.length)
            .mapToObj(i -> rows.matrix[i].times(x[i]))
            .toArray(double[][]::new);
    double[] excess = Vectors.difference(Vectors.total(parts), rows.right);
    double[] violation =
        Vectors.of(
            rows.count,
            row ->
                rows.inequality[row] && prices[row] == 0 ? Math.max(0, excess[row]) : excess[row]);
    double[] rowSize = Vectors.abs(rows.right);
    double[][] imbalance = new double[x.length][];
    double[][] force = new double[x.length][];
    double primalSize = 0;
    double dual = 0;
    double dualSize = 0;
    for (int i = 0; i < x.length; i++) {
      Vectors.add(rowSize, 1, rows.sizes[i].times(Vectors.abs(x[i])));
      imbalance[i] =
          Vectors.abs(Vectors.difference(pull[i], rows.matrix[i].transposeTimes(prices)));
      double[] gross = rows.sizes[i].transposeTimes(Vectors.abs(prices));
      double[] own = pull[i];
      force[i] = Vectors.of(gross.length, j -> Math.max(gross[j], Math.abs(own[j])));
      double[] unit = rows.unit[i];
      dual =
          Math.hypot(
              dual, Vectors.norm(Vectors.scaled(imbalance[i], j -> unit[j] > 0 ? 1 / unit[j] : 0)));
      dualSize =
          Math.hypot(
              dualSize, Vectors.norm(Vectors.scaled(gross, j -> unit[j] > 0 ? 1 / unit[j] : 0)));
      primalSize = Math.max(primalSize, rows.length(parts[i]));
    }
    return new Residuals(
        violation,
        rowSize,
        imbalance,
        force,
        new Pooled(rows.length(violation), primalSize, dual, dualSize));
  }
}
