package org.flowtensor.admm;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The penalty of each row. Rows start with penalties that even out the entries of the couplings.
 * Each then moves towards {@code |change in the row's price| / |change in its terms|}, both summed
 * since the last adaptation, which balances its primal and dual residuals whatever its units. Rows
 * whose units the user gave keep their proportions, and move together. Changes come ever more
 * rarely, so that the run can settle.
 */
final class Penalties {
  private static final double GOOD_FALL = 0.2;
  private static final double BALANCED_WITHIN = 2;
  private static final double GREATEST_CHANGE = 10;

  /** The most that a row's penalty may differ from its first. */
  private static final double RANGE = 1e40;

  /** A penalty is not driven further than this from the row's price over its terms. */
  private static final double LEEWAY = 1e4;

  private final Rows rows;
  private final double[] base;
  private final double[] weight;
  private final double[] priceMoves;
  private final double[] termMoves;
  private int nextChange = 5;
  private double earlierResidual = Double.NaN;

  /** With no {@code earlier} penalties, they start from ρ. */
  Penalties(Rows rows, double rho, boolean adaptive, double @Nullable [] earlier) {
    this.rows = rows;
    double[] even = adaptive ? equilibrated(rows) : Vectors.filled(rows.count, 1);
    base =
        Vectors.of(
            rows.count,
            row -> rows.inUnits[row] ? 1 / (rows.scale[row] * rows.scale[row]) : even[row]);
    weight =
        Vectors.of(
            rows.count,
            row -> earlier == null || rows.inUnits[row] ? rho * base[row] : earlier[row]);
    priceMoves = new double[rows.count];
    termMoves = new double[rows.count];
  }

  /**
   * Scales rows and variables in turn until the logarithms of each one's entries sum to 0 (Curtis
   * and Reid 1972).
   */
  private static double[] equilibrated(Rows rows) {
    SparseMatrix[] ones =
        Stream.of(rows.matrix)
            .map(own -> own.map(entry -> entry == 0 ? 0 : 1))
            .toArray(SparseMatrix[]::new);
    SparseMatrix[] logs =
        Stream.of(rows.matrix)
            .map(own -> own.map(entry -> entry == 0 ? 0 : Math.log(Math.abs(entry))))
            .toArray(SparseMatrix[]::new);
    double[] byRow = new double[rows.count];
    double[] all = Vectors.filled(rows.count, 1);
    for (int sweep = 0; sweep < 30; sweep++) {
      double[] sum = new double[rows.count];
      double[] count = new double[rows.count];
      for (int i = 0; i < ones.length; i++) {
        double[] entries = ones[i].transposeTimes(all);
        double[] byColumn =
            Vectors.scaled(
                Vectors.total(logs[i].transposeTimes(all), ones[i].transposeTimes(byRow)),
                j -> entries[j] > 0 ? -1 / entries[j] : 0);
        double[] every = Vectors.filled(entries.length, 1);
        Vectors.add(sum, 1, Vectors.total(logs[i].times(every), ones[i].times(byColumn)));
        Vectors.add(count, 1, ones[i].times(every));
      }
      Arrays.setAll(byRow, row -> count[row] > 0 ? -sum[row] / count[row] : 0);
    }
    double mean = Vectors.sum(byRow) / rows.count;
    return Vectors.of(rows.count, row -> Math.exp(2 * (byRow[row] - mean)));
  }

  double[] weights() {
    return weight.clone();
  }

  /** That of the rows in given units, if there are any; else the geometric mean over the rows. */
  double rho() {
    double[] own = Vectors.scaled(weight, row -> 1 / base[row]);
    OptionalInt given = IntStream.range(0, own.length).filter(row -> rows.inUnits[row]).findFirst();
    return given.isPresent() || Arrays.stream(own).distinct().count() == 1
        ? own[given.orElse(0)]
        : Math.exp(Arrays.stream(own).map(Math::log).average().orElseThrow());
  }

  void times(int row, double factor) {
    weight[row] = Math.max(base[row] / RANGE, Math.min(base[row] * RANGE, weight[row] * factor));
  }

  /** Takes note of an iteration, and now and then changes the penalties. */
  void adapt(State before, State now) {
    Vectors.add(priceMoves, 1, Vectors.abs(Vectors.difference(now.prices(), before.prices())));
    for (int i = 0; i < now.x().length; i++) {
      Vectors.add(
          termMoves,
          1,
          Vectors.scaled(
              rows.sizes[i].times(Vectors.abs(Vectors.difference(now.x()[i], before.x()[i]))),
              row -> 1.0 / rows.parties[row]));
    }
    Residuals.Pooled pooled = now.residuals().pooled();
    double rho = rho();
    earlierResidual =
        Double.isNaN(earlierResidual)
            ? Math.hypot(rho * pooled.primal(), pooled.dual())
            : earlierResidual;
    if (now.iterations() < nextChange) {
      return;
    }
    nextChange = now.iterations() + Math.max(5, now.iterations() / (rows.allInUnits() ? 4 : 8));
    // Relative residuals mislead where the solution or the prices are zero, so a ρ that works is
    // left alone.
    boolean working =
        Math.hypot(rho * pooled.primal(), pooled.dual()) <= GOOD_FALL * earlierResidual;
    double common =
        working
            ? 1
            : limited(
                Math.sqrt(
                    relative(pooled.primal(), pooled.primalSize())
                        / relative(pooled.dual(), pooled.dualSize())));
    earlierResidual = Math.hypot(rho * common * pooled.primal(), pooled.dual());
    for (int row = 0; row < rows.count; row++) {
      times(row, rows.inUnits[row] ? common : own(row, now));
    }
    Arrays.fill(priceMoves, 0);
    Arrays.fill(termMoves, 0);
  }

  private double own(int row, State now) {
    double size = now.residuals().rowSize()[row];
    double price = Math.abs(now.prices()[row]);
    double prices = priceMoves[row] / weight[row];
    double terms = termMoves[row];
    if (prices + terms <= 1e-13 * (size + price / weight[row])) {
      return 1;
    }
    double change = Math.sqrt(prices / terms);

    if (size > 0 && price > 0) {
      // Beyond this, a row would be slow to answer when another bound or kink comes into play.
      double natural = price / size / weight[row];
      change =
          Math.max(Math.min(1, natural / LEEWAY), Math.min(Math.max(1, natural * LEEWAY), change));
    }
    return limited(change);
  }

  private static double relative(double residual, double size) {
    return residual == 0 ? 0 : residual / Math.max(size, residual);
  }

  private static double limited(double change) {
    double bounded = Math.max(1 / GREATEST_CHANGE, Math.min(GREATEST_CHANGE, change));
    return bounded > BALANCED_WITHIN || bounded < 1 / BALANCED_WITHIN ? bounded : 1;
  }
}
