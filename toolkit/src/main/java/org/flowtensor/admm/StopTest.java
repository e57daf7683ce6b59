package org.flowtensor.admm;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;

/**
 * The test that every row and every variable must pass: its residual is under the tolerance times
 * its own terms, or for a variable, its own prices.
 *
 * <p>Terms or prices that tend to 0 give no such measure. So, with ρ the row's penalty, a price
 * counts as at least {@code 0.001 ρ × terms}, and the terms of a row whose right side is 0 as at
 * least {@code 0.001 |price| / ρ}. Those floors are sound only if ρ suits the row, so a pass that
 * rests on them is confirmed by a trial iteration with ρ 10¹² times smaller or larger.
 */
final class StopTest {
  /** The share of the stand-in that counts. */
  private static final double FLOOR = 1e-3;

  /** Where both tend to 0, this share of the row's largest terms so far counts. */
  private static final double VANISHED = 1e-9;

  /** A block on the graph places a variable at a kink to about 1e-11, whatever its units. */
  private static final double GRAPH_FLOOR = 1e-5;

  private static final double FAR = 1e12;

  private final Iteration iteration;
  private final Rows rows;
  private final double tolerance;
  private final double[] largest;
  private final double[] leastSize;
  private double[] size = {};
  private double primal;
  private double dual;

  StopTest(Iteration iteration, double tolerance) {
    this.iteration = iteration;
    this.tolerance = tolerance;
    rows = iteration.rows();
    largest = new double[rows.count];
    leastSize = new double[rows.count];
    for (int i = 0; i < rows.blocks.size(); i++) {
      Vectors.add(
          leastSize, rows.blocks.get(i).kernel.graph() == null ? 0 : GRAPH_FLOOR, rows.reach[i]);
    }
  }

  /** The greatest share by which a row failed at the last {@link #measure}. */
  double primal() {
    return primal;
  }

  /** The same for a variable. */
  double dual() {
    return dual;
  }

  void measure(State state, double[] weight) {
    Residuals now = state.residuals();
    Arrays.setAll(largest, row -> Math.max(largest[row], now.rowSize()[row]));
    double[] terms = rows.pooled(now.rowSize(), row -> rows.scale[row]);
    size = Vectors.of(rows.count, row -> Math.max(terms[row], leastSize[row]));
    double[] judged =
        Vectors.of(
            rows.count,
            row ->
                rows.right[row] != 0
                    ? size[row]
                    : Math.max(
                        size[row],
                        Math.max(
                            FLOOR * Math.abs(state.prices()[row]) / weight[row],
                            VANISHED * largest[row])));
    primal =
        Vectors.largest(Vectors.of(rows.count, row -> share(now.violation()[row], judged[row])));
    double[] prices = rows.pooled(Vectors.abs(state.prices()), row -> 1 / rows.scale[row]);
    double[] floor =
        Vectors.of(rows.count, row -> Math.max(prices[row], FLOOR * weight[row] * judged[row]));
    dual = 0;
    for (int i = 0; i < rows.blocks.size(); i++) {
      double[] least = rows.sizes[i].transposeTimes(floor);
      double[] imbalance = now.imbalance()[i];
      double[] force = now.force()[i];
      double loose = Vectors.largest(least);
      dual =
          Math.max(
              dual,
              Vectors.largest(
                  Vectors.of(
                      least.length,
                      j ->
                          share(
                              imbalance[j],
                              Math.max(
                                  force[j], least[j] > 0 ? least[j] : Iteration.LOOSE * loose)))));
    }
  }

  private static double share(double residual, double size) {
    return residual == 0 ? 0 : Math.abs(residual) / Math.max(Math.abs(residual), size);
  }

  /**
   * After a pass: for each row, 1 if that stands; else the factor by which its penalty should
   * change. Rows whose prices seemed 0 must stay put with next to no penalty, and rows whose terms
   * seemed 0 must keep their prices with a huge one.
   */
  double[] confirm(State state, double[] weight) {
    Residuals now = state.residuals();
    double[] prices = rows.pooled(Vectors.abs(state.prices()), row -> 1 / rows.scale[row]);
    double[] doubted = new double[rows.count];
    for (int i = 0; i < rows.blocks.size(); i++) {
      double[] own = rows.sizes[i].transposeTimes(prices);
      double[] imbalance = now.imbalance()[i];
      double[] force = now.force()[i];
      Vectors.add(
          doubted,
          1,
          rows.sizes[i].times(
              Vectors.of(
                  own.length,
                  j ->
                      imbalance[j] > tolerance * Math.max(force[j], own[j]) || own[j] == 0
                          ? 1
                          : 0)));
    }
    IntPredicate free = row -> doubted[row] > 0 && prices[row] <= FLOOR * weight[row] * size[row];
    IntPredicate empty =
        row -> Math.abs(now.violation()[row]) > tolerance * size[row] && !free.test(row);
    double rough = Math.sqrt(tolerance);
    double[] change = Vectors.filled(rows.count, 1);
    try {
      if (IntStream.range(0, rows.count).anyMatch(free)) {
        State loose =
            iteration.next(
                state.at(
                    state.x(),
                    state.copies(),
                    Vectors.scaled(state.prices(), row -> free.test(row) ? 0 : 1)),
                Vectors.scaled(weight, row -> free.test(row) ? 1 / FAR : 1));
        double[] moved = new double[rows.count];
        IntStream.range(0, rows.blocks.size())
            .forEach(
                i ->
                    Vectors.add(
                        moved,
                        1,
                        rows.sizes[i].times(
                            Vectors.abs(Vectors.difference(loose.x()[i], state.x()[i])))));
        IntStream.range(0, rows.count)
            .filter(free)
            .filter(row -> moved[row] > rough * Math.max(size[row], VANISHED * largest[row]))
            .forEach(row -> change[row] = 1e-3);
      }
      if (IntStream.range(0, rows.count).anyMatch(empty)) {
        double[] held =
            iteration
                .next(state, Vectors.scaled(weight, row -> empty.test(row) ? FAR : 1))
                .prices();
        IntStream.range(0, rows.count)
            .filter(empty)
            .filter(
                row ->
                    Math.abs(held[row] - state.prices()[row])
                        > rough * Math.max(prices[row], weight[row] * VANISHED * largest[row]))
            .forEach(row -> change[row] = 1e3);
      }
    } catch (InputException outOfABlocksRange) {
      // A block that cannot be tried so far away gives no evidence against the pass.
    }
    return change;
  }
}
