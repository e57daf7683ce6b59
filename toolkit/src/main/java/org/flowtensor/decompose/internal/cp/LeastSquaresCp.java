package org.flowtensor.decompose.internal.cp;

import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.decompose.internal.fitting.AlternatingMethod;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.NormalEquations;
import org.flowtensor.tensor.CpTensor;
import org.jspecify.annotations.Nullable;

/**
 * Sweeps of CP by alternating least squares (Carroll and Chang 1970, doi:10.1007/BF02310791;
 * Harshman 1970), or by HALS for non-negative factors (Cichocki and Phan 2009,
 * doi:10.1587/transfun.E92.A.708). A factor solves {@code A V = M}, where M is its {@link Mttkrp}
 * and V the entrywise product of the other factors' Gram matrices.
 *
 * <p>With missing cells each row of a factor has normal equations of its own (Tomasi and Bro 2005).
 * Their matrices are one more MTTKRP: of the 0/1 mask, with the products of pairs of columns for
 * factors.
 */
public final class LeastSquaresCp implements AlternatingMethod {
  /** Keeps a column that has died able to come back. */
  private static final double FLOOR = 1e-16;

  private static final int ROWS_OF_A_TASK = 256;

  private final CpTarget target;
  private final Dense dense;
  private final Options options;
  private final int rank;
  private final Mttkrp data;
  private final CpStarts starts;
  private final @Nullable Mttkrp marks;

  /** With no HALS passes, rows are solved exactly and may be negative. */
  public record Options(
      int rank, int halsPasses, double ridge, @Nullable CpTensor start, int threads) {}

  /** For the factor of one mode: the matrix of each row, or one for all, and the right sides. */
  private record Equations(IntFunction<double[]> matrix, double[] right) {}

  public LeastSquaresCp(CpTarget target, Dense dense, Options options) {
    this(target, dense, options, target.data(dense));
  }

  public LeastSquaresCp(CpTarget target, Dense dense, Options options, Mttkrp data) {
    this.target = target;
    this.dense = dense;
    this.options = options;
    rank = options.rank;
    this.data = data;
    starts = new CpStarts(target.sizes, rank, data instanceof SparseMttkrp list ? list : null);
    marks = target.marks(dense);
  }

  @Override
  public double[][] start(SplittableRandom random) {
    if (options.start != null) {
      return CpFactors.revived(options.start, target.norm, random);
    }
    double[][] factors = starts.next(random);
    Equations first = new Pass(factors).equations(0);
    double fitted =
        Math.abs(Vectors.dot(first.right, factors[0])) / squaredModel(first, factors[0]);
    CpFactors.scale(factors, rank, fitted > 0 || target.norm == 0 ? fitted : 1);
    return factors;
  }

  @Override
  public double loss(double[][] factors) {
    return penalised(error(factors, 0, new Pass(factors).equations(0)), factors);
  }

  /** The relative error, without the ridge, and summed cell by cell if that can be done. */
  public double error(double[][] factors) {
    return target
        .exactError(dense, factors, rank)
        .orElseGet(() -> error(factors, 0, new Pass(factors).equations(0)));
  }

  @Override
  public double sweep(double[][] factors) {
    var pass = new Pass(factors);
    double error = 0;
    for (int mode = 0; mode < factors.length; mode++) {
      Equations equations = pass.equations(mode);
      solve(equations, factors[mode]);
      if (mode < factors.length - 1) {
        pass.refresh(mode);
      } else {
        error = error(factors, mode, equations);
      }
    }
    CpFactors.balance(factors, rank);
    return penalised(error, factors);
  }

  @Override
  public double ahead(double now, double before, double step) {
    double free = AlternatingMethod.super.ahead(now, before, step);
    return options.halsPasses > 0 ? Math.max(FLOOR, free) : free;
  }

  private double penalised(double error, double[][] factors) {
    return options.ridge == 0
        ? error
        : Math.sqrt(
            error * error
                + options.ridge
                    * Stream.of(factors).mapToDouble(factor -> Vectors.dot(factor, factor)).sum());
  }

  /** ‖X − M‖² = ‖X‖² − 2 ⟨X, M⟩ + ‖M‖², and one mode's equations hold the last two. */
  private double error(double[][] factors, int mode, Equations equations) {
    double square =
        (target.norm > 0 ? 1 : 0)
            - 2 * Vectors.dot(equations.right, factors[mode])
            + squaredModel(equations, factors[mode]);
    double cheap = Math.sqrt(Math.max(0, square));
    return cheap < DenseTarget.CHEAP_ERROR_FLOOR
        ? target.exactError(dense, factors, rank).orElse(cheap)
        : cheap;
  }

  private double squaredModel(Equations equations, double[] factor) {
    if (marks == null) {
      return Vectors.dot(equations.matrix.apply(0), gram(factor));
    }
    double sum = 0;
    for (int row = 0; row < factor.length; row += rank) {
      double[] matrix = equations.matrix.apply(row / rank);
      for (int r = 0; r < rank; r++) {
        for (int s = 0; s < rank; s++) {
          sum += matrix[r * rank + s] * factor[row + r] * factor[row + s];
        }
      }
    }
    return sum;
  }

  private double[] gram(double[] factor) {
    return dense.gram(Matrix.of(factor, factor.length / rank, rank).transposed());
  }

  private void solve(Equations equations, double[] factor) {
    int rows = factor.length / rank;
    Workers.forEach(
        options.threads,
        (rows + ROWS_OF_A_TASK - 1) / ROWS_OF_A_TASK,
        (worker, task) -> {
          int end = Math.min(rows, (task + 1) * ROWS_OF_A_TASK);
          int together = marks == null ? ROWS_OF_A_TASK : 1;
          for (int row = task * ROWS_OF_A_TASK; row < end; row += together) {
            solveRows(
                equations.matrix.apply(row).clone(),
                equations.right,
                factor,
                row * rank,
                Math.min(end, row + together) * rank);
          }
        });
  }

  private void solveRows(double[] matrix, double[] right, double[] factor, int from, int to) {
    for (int r = 0; r < rank; r++) {
      matrix[r * rank + r] += options.ridge;
    }
    if (options.halsPasses == 0) {
      var normal = new NormalEquations(matrix, rank);
      System.arraycopy(right, from, factor, from, to - from);
      for (int at = from; at < to; at += rank) {
        normal.solve(factor, at);
      }
    }
    if (options.halsPasses > 0) {
      hals(matrix, right, factor, from, to);
    }
  }

  /** The rows are turned into one array for each column, which the compiler can vectorise. */
  private void hals(double[] matrix, double[] right, double[] factor, int from, int to) {
    int rows = (to - from) / rank;
    double[][] columns = new double[rank][rows];
    for (int i = 0, at = from; i < rows; i++) {
      for (int r = 0; r < rank; r++) {
        columns[r][i] = factor[at++];
      }
    }
    double[] residual = new double[rows];
    for (int update = 0; update < options.halsPasses * rank; update++) {
      int r = update % rank;
      for (int i = 0; i < rows; i++) {
        residual[i] = right[from + i * rank + r];
      }
      for (int s = 0; s < rank; s++) {
        Vectors.add(residual, -matrix[r * rank + s], columns[s]);
      }
      double inverse = matrix[r * rank + r] > Double.MIN_NORMAL ? 1 / matrix[r * rank + r] : 0;
      double[] own = columns[r];
      for (int i = 0; i < rows; i++) {
        own[i] = Math.max(FLOOR, own[i] + residual[i] * inverse);
      }
    }
    for (int i = 0, at = from; i < rows; i++) {
      for (int r = 0; r < rank; r++) {
        factor[at++] = columns[r][i];
      }
    }
  }

  /**
   * What one sweep keeps of each factor: its Gram matrix, and the products of its pairs of columns.
   */
  private final class Pass {
    private final double[][] factors;
    private final double[][] grams;
    private final double[][] pairs;
    private final int pairCount = rank * (rank + 1) / 2;

    Pass(double[][] factors) {
      this.factors = factors;
      grams = new double[factors.length][];
      pairs = new double[factors.length][];
      IntStream.range(0, factors.length).forEach(this::refresh);
    }

    void refresh(int mode) {
      double[] factor = factors[mode];
      grams[mode] = gram(factor);
      if (marks != null) {
        pairs[mode] =
            new double
                [Memory.doubles(
                    "CP with missing cells",
                    (double) target.sizes[mode] * pairCount,
                    "Choose a lower rank.")];
        int at = 0;
        for (int row = 0; row < factor.length; row += rank) {
          for (int r = 0; r < rank; r++) {
            for (int s = 0; s <= r; s++) {
              pairs[mode][at++] = factor[row + r] * factor[row + s];
            }
          }
        }
      }
    }

    Equations equations(int mode) {
      double[] shared =
          IntStream.range(0, grams.length)
              .filter(n -> n != mode)
              .mapToObj(n -> grams[n])
              .reduce(Vectors::product)
              .orElseThrow();
      double[] right = data.product(factors, rank, mode);
      if (marks == null) {
        return new Equations(row -> shared, right);
      }
      double[] marked = marks.product(pairs, pairCount, mode);
      return new Equations(
          row -> {
            double[] matrix = new double[rank * rank];
            int at = row * pairCount;
            for (int r = 0; r < rank; r++) {
              for (int s = 0; s <= r; s++, at++) {
                matrix[r * rank + s] =
                    target.marksHoles ? shared[r * rank + s] - marked[at] : marked[at];
                matrix[s * rank + r] = matrix[r * rank + s];
              }
            }
            return matrix;
          },
          right);
    }
  }
}
