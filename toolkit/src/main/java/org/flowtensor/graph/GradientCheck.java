package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * Holds a loss's gradient against central differences, or one-sided ones of second order at a
 * bound. It is immutable: each setting returns a new check.
 */
public final class GradientCheck {
  private static final double FIRST_STEP = 1e-5;

  private final Expr loss;
  private final double step;
  private final int entries;

  private GradientCheck(Expr loss, double step, int entries) {
    this.loss = loss;
    this.step = step;
    this.entries = entries;
  }

  /** A check at the parameters' starting values. */
  public static GradientCheck of(Expr loss) {
    return new GradientCheck(loss, Double.NaN, 20);
  }

  /**
   * The step, as a share of an entry's size where that exceeds 1. By default it is 1e-5; where that
   * disagrees with the gradient, it is the one from 1e-6 to 1e-2 that agrees best with the next,
   * since inner solves make short steps noisy.
   */
  public GradientCheck step(double relativeStep) {
    return new GradientCheck(loss, Checks.positive("The step", relativeStep), entries);
  }

  /**
   * The most entries of each parameter to try, evenly spread; 20 by default. Each costs two
   * evaluations.
   */
  public GradientCheck entries(int most) {
    return new GradientCheck(loss, step, Checks.atLeast("entries", most, 1));
  }

  /**
   * Compares the gradient with finite differences, for each parameter of the loss.
   *
   * @throws InputException if the loss is not one number, or depends on no parameter
   */
  public Result run() {
    Evaluation here = loss.evaluate();
    List<Row> rows = new ArrayList<>();
    for (Parameter parameter : loss.parameters()) {
      double[] gradient = here.gradient(parameter);
      int count = Math.min(entries, parameter.size());
      IntUnaryOperator entry = k -> (int) ((long) k * parameter.size() / count);
      double[] measured =
          Vectors.of(count, k -> measure(here, parameter, entry.applyAsInt(k), gradient));
      // Where the gradient vanishes, the differences hold nothing but the rounding of the loss.
      double rounding =
          1e-9
              * Math.abs(here.value())
              / (Double.isNaN(step) ? FIRST_STEP : step)
              / Math.max(1, Vectors.largest(parameter.start));
      double scale =
          Math.max(
              Math.max(Vectors.largest(gradient), Vectors.largest(measured)),
              Math.max(rounding, Double.MIN_NORMAL));
      for (int k = 0; k < count; k++) {
        int i = entry.applyAsInt(k);
        rows.add(
            new Row(
                parameter.name(),
                i,
                gradient[i],
                measured[k],
                Math.abs(gradient[i] - measured[k]) / scale));
      }
    }
    if (rows.isEmpty()) {
      throw new InputException(
          loss + " depends on no parameter, so there is no gradient to check.");
    }
    return new Result(rows);
  }

  private double measure(Evaluation here, Parameter parameter, int i, double[] gradient) {
    double first = difference(here, parameter, i, Double.isNaN(step) ? FIRST_STEP : step);
    if (!Double.isNaN(step) || Math.abs(first - gradient[i]) <= 1e-6 * Vectors.largest(gradient)) {
      return first;
    }
    double best = first;
    try {
      double shorter = difference(here, parameter, i, FIRST_STEP / 10);
      double least = Math.abs(first - shorter);
      shorter = first;
      for (double length : new double[] {1e-4, 1e-3, 1e-2}) {
        double longer = difference(here, parameter, i, length);
        // Short steps can agree in sharing an inner solve's bias, so a longer one that is steady
        // wins.
        if (Math.abs(longer - shorter) < Math.max(least, 1e-4 * Math.abs(longer))) {
          least = Math.abs(longer - shorter);
          best = longer;
        }
        shorter = longer;
      }
    } catch (InputException undefined) {
      // A long step has left the loss's domain.
    }
    return best;
  }

  private double difference(Evaluation here, Parameter parameter, int i, double length) {
    Workers.checkInterrupt();
    double x = parameter.start[i];
    double h = length * Math.max(1, Math.abs(x));
    DoubleUnaryOperator lossAt =
        offset ->
            here.with(
                    parameter,
                    Vectors.of(parameter.size(), j -> j == i ? x + offset : parameter.start[j]))
                .value();
    if (x - h >= parameter.lower[i] && x + h <= parameter.upper[i]) {
      return (lossAt.applyAsDouble(h) - lossAt.applyAsDouble(-h)) / (2 * h);
    }
    double inward = x - h < parameter.lower[i] ? h : -h;
    return (4 * lossAt.applyAsDouble(inward) - lossAt.applyAsDouble(2 * inward) - 3 * here.value())
        / (2 * inward);
  }

  private record Row(
      String parameter, int entry, double gradient, double difference, double error) {}

  /**
   * The outcome of a check. Errors are shares of the largest entry of that parameter's gradient.
   */
  public static final class Result extends Summarised {
    private final List<Row> rows;

    private Result(List<Row> rows) {
      this.rows = rows;
    }

    /**
     * The largest error. Under 1e-6 is right; over 1e-3 is a wrong gradient, a kink, or an inner
     * solve that is too rough.
     */
    public double largestError() {
      return rows.stream().mapToDouble(Row::error).max().orElseThrow();
    }

    /**
     * A row for each entry tried: {@code parameter}, {@code entry}, {@code gradient}, {@code
     * finite_difference}, {@code error}.
     */
    public Table table() {
      int count = rows.size();
      return Table.create(
          "gradient check",
          Tables.text("parameter", count, i -> rows.get(i).parameter),
          IntColumn.create("entry", rows.stream().mapToInt(Row::entry)),
          Tables.numbers("gradient", count, i -> rows.get(i).gradient),
          Tables.numbers("finite_difference", count, i -> rows.get(i).difference),
          Tables.numbers("error", count, i -> rows.get(i).error));
    }

    @Override
    protected Card card() {
      return new Card("Gradient check")
          .status(
              largestError() < 1e-6
                  ? "agrees with finite differences"
                  : largestError() < 1e-3
                      ? "agrees roughly"
                      : "DISAGREES: a wrong slope, a kink, or a rough inner solve",
              largestError() < 1e-3)
          .row("entries tried", rows.size())
          .row("largest relative error", largestError())
          .table(table().sortDescendingOn("error").first(3));
    }
  }
}
