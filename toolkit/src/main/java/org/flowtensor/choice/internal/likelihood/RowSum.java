package org.flowtensor.choice.internal.likelihood;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.BatchEvaluator;
import org.flowtensor.internal.formula.Derivatives;
import org.flowtensor.internal.formula.Program;
import org.flowtensor.internal.formula.Term;
import org.flowtensor.linalg.internal.Dense;
import org.jspecify.annotations.Nullable;

/**
 * Sums a {@link Program} over the rows of a sample, with weights, taking the expectation over any
 * random terms. The rows are cut into the same parts on any number of threads.
 *
 * <p>A <em>unit</em> is a row; or, with random terms, the rows of one person, who share the draws.
 */
public final class RowSum {
  private static final int ROWS_IN_A_BLOCK = 256;
  private static final int PARTS = 32;

  /** Fewer would not repay loading BLAS. */
  private static final int MANY_UNITS = 20_000;

  /** How the expectation is taken. */
  public enum Scale {
    /** The term is the logarithm of what is averaged, and so is the result. */
    LOGARITHM,
    PLAIN
  }

  /**
   * The sum with its derivatives. If they were asked for, also each unit's value and, by parameter,
   * each unit's slope; these are without weights.
   */
  public record Result(
      double value, double[] gradient, HessianSum hessian, double[] values, double[][] slopes) {}

  private final Program program;
  private final NormalDraws draws;
  private final Scale scale;
  private final int[] firstRow;
  private final double[] weights;
  private final int size;
  private final int width;
  private final @Nullable BatchEvaluator[] scratch;

  /** Each unit's first row is given, and then the number of rows. The weights are by row. */
  public RowSum(
      Program program,
      NormalDraws draws,
      Scale scale,
      int[] firstRow,
      double[] weights,
      int threads) {
    this.program = program;
    this.draws = draws;
    this.scale = scale;
    this.firstRow = firstRow;
    this.weights = weights;
    size = program.gradient.length;
    width = draws.terms() > 0 ? draws.count() : ROWS_IN_A_BLOCK;
    scratch = new BatchEvaluator[threads];
    Memory.require(
        "The model, on " + Text.count(width, "draw"),
        8.0 * width * threads * program.size(),
        "Use fewer draws.");
  }

  public Result total(double[] x, int order) {
    return sum(x, order, 0, 1);
  }

  /** The sum over some blocks of rows, spread evenly: a sample of about this part of them. */
  public Result sampled(double[] x, int order, int oneIn) {
    return sum(x, order, 0, oneIn);
  }

  public Result byUnit(double[] x, int order) {
    return sum(x, order, firstRow.length - 1, 1);
  }

  private Result sum(double[] x, int order, int kept, int oneIn) {
    double[] values = new double[kept];
    double[][] slopes = new double[order > 0 ? size : 0][kept];
    int units = firstRow.length - 1;
    int step = draws.terms() > 0 ? 1 : width;
    int length = step * (1 + (units - 1) / (step * PARTS));
    var parts = new Part[(units + length - 1) / length];
    Workers.forEach(
        scratch.length,
        parts.length,
        (worker, index) -> {
          BatchEvaluator batch =
              Objects.requireNonNullElseGet(
                  scratch[worker], () -> new BatchEvaluator(program, width, draws.terms()));
          scratch[worker] = batch;
          try (Dense dense =
              order > 1 && size >= HessianSum.LONG && units > MANY_UNITS
                  ? Dense.inDouble(1)
                  : null) {
            parts[index] = new Part(batch, x, order, values, slopes, dense);
            int end = Math.min(units, (index + 1) * length);
            for (int unit = index * length; unit < end; unit += step * oneIn) {
              if (draws.terms() > 0) {
                parts[index].addPerson(unit);
              } else {
                parts[index].addRows(unit, Math.min(step, end - unit));
              }
            }
          }
        });
    var hessian = new HessianSum(order > 1 ? size : 0, 0);
    double[] gradient = new double[size];
    for (Part part : parts) {
      hessian.add(part.hessian);
      Vectors.add(gradient, 1, part.gradient);
    }
    return new Result(
        Vectors.sum(Vectors.of(parts.length, p -> parts[p].value)),
        gradient,
        hessian,
        values,
        slopes);
  }

  private static double dot(double[] a, double[] b, int n) {
    double even = 0;
    double odd = n % 2 == 1 ? a[n - 1] * b[n - 1] : 0;
    for (int i = 1; i < n; i += 2) {
      even += a[i - 1] * b[i - 1];
      odd += a[i] * b[i];
    }
    return even + odd;
  }

  /** The sums over some units. */
  private final class Part {
    final double[] gradient = new double[size];
    final HessianSum hessian;
    double value;
    private final BatchEvaluator batch;
    private final double[] x;
    private final int order;
    private final double[] values;
    private final double[][] slopes;
    private final double[] weight = new double[width];
    private final double[] work = new double[width];
    private final double[][] personSlopes;
    private final int[] everyParameter = IntStream.range(0, size).toArray();

    Part(
        BatchEvaluator batch,
        double[] x,
        int order,
        double[] values,
        double[][] slopes,
        @Nullable Dense dense) {
      this.batch = batch;
      this.x = x;
      this.order = order;
      this.values = values;
      this.slopes = slopes;
      hessian = new HessianSum(order > 1 ? size : 0, width, dense);
      personSlopes = new double[draws.terms() > 0 && order > 0 ? size : 0][width];
    }

    void addRows(int row, int n) {
      System.arraycopy(weights, row, weight, 0, n);
      batch.run(0, x, row, n);
      value += take(program.root, values, row, n);
      if (order > 0) {
        batch.run(1, x, row, n);
        for (int k = 0; k < size; k++) {
          gradient[k] += take(program.gradient[k], slopes[k], row, n);
        }
      }
      addCurvature(row, n);
    }

    private double take(Term term, double[] byRow, int row, int n) {
      if (byRow.length > 0) {
        System.arraycopy(batch.of(term), 0, byRow, row, n);
      }
      return dot(weight, batch.of(term), n);
    }

    void addPerson(int person) {
      int from = firstRow[person];
      int to = firstRow[person + 1];
      draws.fill(person, batch.draws);
      Arrays.fill(work, 0);
      for (int row = from; row < to; row++) {
        batch.run(0, x, row, width);
        Vectors.add(work, 1, batch.of(program.root));
      }
      double own = weighDraws();
      value += weights[from] * own;
      if (values.length > 0) {
        values[person] = own;
      }
      if (order == 0) {
        return;
      }
      Stream.of(personSlopes).forEach(slope -> Arrays.fill(slope, 0));
      double[] posterior = weight.clone();
      Arrays.setAll(weight, r -> posterior[r] * weights[from]);
      for (int row = from; row < to; row++) {
        if (to - from > 1) {
          batch.run(0, x, row, width);
        }
        batch.run(1, x, row, width);
        for (int k = 0; k < size; k++) {
          Vectors.add(personSlopes[k], 1, batch.of(program.gradient[k]));
        }
        addCurvature(row, width);
      }
      addScore(person, Vectors.of(size, k -> dot(posterior, personSlopes[k], width)));
    }

    /** Returns the expectation of {@code work}, and leaves each draw's part in it as its weight. */
    private double weighDraws() {
      if (scale == Scale.PLAIN) {
        System.arraycopy(draws.weights, 0, weight, 0, width);
        return dot(weight, work, width);
      }
      double top = Double.NEGATIVE_INFINITY;
      for (double each : work) {
        top = each <= top ? top : each;
      }
      double total = 0;
      for (int r = 0; r < width; r++) {
        weight[r] = work[r] - top < -200 ? 0 : draws.weights[r] * Math.exp(work[r] - top);
        total += weight[r];
      }
      double part = 1 / total;
      for (int r = 0; r < width; r++) {
        weight[r] *= part;
      }
      return top + Math.log(total);
    }

    /** A mixture's Hessian also holds the covariance of the slopes over the draws. */
    private void addScore(int person, double[] score) {
      double own = weights[firstRow[person]];
      Vectors.add(gradient, own, score);
      for (int k = 0; k < size && values.length > 0; k++) {
        slopes[k][person] = score[k];
      }
      if (order > 1) {
        hessian.addSquare(weight, everyParameter, personSlopes, width);
        for (int i = 0; i < size; i++) {
          for (int j = 0; j <= i; j++) {
            hessian.add(i, j, -own * score[i] * score[j]);
          }
        }
      }
    }

    private void addCurvature(int row, int n) {
      if (order < 2) {
        return;
      }
      batch.run(2, x, row, n);
      for (Derivatives.Outer outer : program.hessian) {
        HessianSum.multiply(weight, batch.of(outer.weight()), work, n);
        Derivatives.Sparse left = outer.left();
        Derivatives.Sparse right = outer.right();
        if (right == null) {
          hessian.addSquare(work, left.parameters(), batchOf(left), n);
        } else {
          hessian.addCross(
              work, left.parameters(), batchOf(left), right.parameters(), batchOf(right), n);
        }
      }
    }

    private double[][] batchOf(Derivatives.Sparse vector) {
      double[][] each = new double[vector.slopes().length][];
      Arrays.setAll(each, k -> batch.of(vector.slopes()[k]));
      return each;
    }
  }
}
