package org.flowtensor.decompose.internal.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.internal.Vectors;

/**
 * The factors of a CP model on the axes of one slice, each with its normal equations {@code A Q =
 * P}. A slice is its cells in row-major order, with NaN for a gap. Immutable.
 */
public final class OnlineFactors {
  private final int rank;
  private final double[][] factors;
  private final RealMatrix[] p;
  private final RealMatrix[] q;

  private OnlineFactors(int rank, double[][] factors, RealMatrix[] p, RealMatrix[] q) {
    this.rank = rank;
    this.factors = factors;
    this.p = p;
    this.q = q;
  }

  /**
   * A fitted model solves its own normal equations, so they need no data. Factors are row-major.
   */
  public static OnlineFactors of(double[][] factors, double[][] rows) {
    int order = factors.length;
    var all =
        new OnlineFactors(rows[0].length, factors, new RealMatrix[order], new RealMatrix[order]);
    for (int n = 0; n < order; n++) {
      all.q[n] = all.grams(MatrixUtils.createRealMatrix(rows), n);
      all.p[n] = all.matrix(factors[n]).multiply(all.q[n]);
    }
    return all;
  }

  private RealMatrix matrix(double[] values) {
    return MatrixUtils.createRealMatrix(
        IntStream.range(0, values.length / rank)
            .mapToObj(i -> Arrays.copyOfRange(values, i * rank, (i + 1) * rank))
            .toArray(double[][]::new));
  }

  /** The product, entry by entry, of the Gram matrices of these rows and of all factors but one. */
  private RealMatrix grams(RealMatrix rows, int without) {
    double[][] product = rows.transpose().multiply(rows).getData();
    for (int n = 0; n < factors.length; n++) {
      RealMatrix own =
          n == without ? null : matrix(factors[n]).transpose().multiply(matrix(factors[n]));
      for (int cell = 0; own != null && cell < rank * rank; cell++) {
        product[cell / rank][cell % rank] *= own.getEntry(cell / rank, cell % rank);
      }
    }
    return MatrixUtils.createRealMatrix(product);
  }

  /**
   * Sets the products of a cell's rows in all factors but one, and returns its position in that
   * one.
   */
  private int terms(int cell, int without, double[] terms) {
    Arrays.fill(terms, 1);
    int position = 0;
    for (int n = factors.length - 1, rest = cell; n >= 0; rest /= factors[n--].length / rank) {
      int at = rest % (factors[n].length / rank);
      position = n == without ? at : position;
      for (int r = 0; r < rank && n != without; r++) {
        terms[r] *= factors[n][at * rank + r];
      }
    }
    return position;
  }

  /** The weights of the components that fit a slice's observed cells best. */
  public double[] row(double[] slice) {
    double[][] gram = grams(matrix(Vectors.filled(rank, 1)), -1).getData();
    double[] right = new double[rank];
    double[] terms = new double[rank];
    for (int cell = 0; cell < slice.length; cell++) {
      terms(cell, -1, terms);
      if (Double.isNaN(slice[cell])) {
        IntStream.range(0, rank).forEach(r -> Vectors.add(gram[r], -terms[r], terms));
      } else {
        Vectors.add(right, slice[cell], terms);
      }
    }
    return new SingularValueDecomposition(MatrixUtils.createRealMatrix(gram))
        .getSolver()
        .solve(MatrixUtils.createRealVector(right))
        .toArray();
  }

  private double[] estimate(int cells, double[] row) {
    double[] terms = new double[rank];
    return Vectors.of(
        cells,
        cell -> {
          terms(cell, -1, terms);
          return Vectors.dot(terms, row);
        });
  }

  /** Relative to the observed cells' norm; 0 if that is. */
  public double error(double[] slice, double[] row) {
    double norm = Vectors.norm(slice);
    return norm == 0
        ? 0
        : Vectors.norm(Vectors.difference(slice, estimate(slice.length, row))) / norm;
  }

  /** After one more slice, whose gaps the model fills. The past keeps this share of its weight. */
  public OnlineFactors with(double[] slice, double[] row, double kept) {
    double[] model =
        Arrays.stream(slice).anyMatch(Double::isNaN) ? estimate(slice.length, row) : slice;
    var next = new OnlineFactors(rank, factors.clone(), p.clone(), q.clone());
    double[] terms = new double[rank];
    for (int n = 0; n < factors.length; n++) {
      double[] part = new double[factors[n].length];
      for (int cell = 0; cell < slice.length; cell++) {
        double value = Double.isNaN(slice[cell]) ? model[cell] : slice[cell];
        int at = next.terms(cell, n, terms);
        for (int r = 0; r < rank; r++) {
          part[at * rank + r] += value * terms[r] * row[r];
        }
      }
      next.p[n] = p[n].scalarMultiply(kept).add(matrix(part));
      next.q[n] = q[n].scalarMultiply(kept).add(next.grams(matrix(row), n));
      next.factors[n] =
          Stream.of(
                  next.p[n]
                      .multiply(new SingularValueDecomposition(next.q[n]).getSolver().getInverse())
                      .getData())
              .flatMapToDouble(Arrays::stream)
              .toArray();
    }
    return next;
  }

  public double[] factor(int axis) {
    return factors[axis].clone();
  }
}
