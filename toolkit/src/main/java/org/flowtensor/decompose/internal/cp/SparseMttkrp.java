package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.tensor.Tensor;

/**
 * The products of a list of cells. Each costs cells × order × rank, and no memory by the cell.
 *
 * <p>The list is cut into parts by its length alone. Each part adds into an output of its own, and
 * those are summed in order, so the bits do not depend on the number of threads.
 *
 * @param index for each mode, each cell's position
 */
public record SparseMttkrp(int[][] index, double[] values, int threads) implements Mttkrp {
  private static final int SHORTEST_PART = 20_000;
  private static final int MOST_PARTS = 16;

  /** The cells of a tensor that are observed and not zero, divided by a number. */
  public static SparseMttkrp of(Tensor tensor, double divisor, int threads) {
    Tensor observed = tensor.missingCount() > 0 ? tensor.fillMissing(0) : tensor;
    double[] values = observed.nonZeroValues();
    Arrays.setAll(values, k -> values[k] / divisor);
    int[][] index = observed.nonZeroIndices();
    if (index.length == 3) {
      ThirdOrderMttkrp.tile(index, values, tensor.shape());
    }
    return new SparseMttkrp(index, values, threads);
  }

  @Override
  public double[] product(double[][] factors, int rank, int mode) {
    if (factors.length != 3) {
      return product(factors, rank, mode, false);
    }
    var three = new ThirdOrderMttkrp(this, factors, rank, mode);
    return inParts(factors[mode].length, three::addUp);
  }

  /** The product for the tensor of each cell over the model's value for it. */
  double[] productOfRatios(double[][] factors, int rank, int mode) {
    return product(factors, rank, mode, true);
  }

  /** The sum over the cells of a function of the cell's value and the model's. */
  double sum(double[][] factors, int rank, DoubleBinaryOperator term) {
    return inParts(
        1,
        (from, to, out) -> {
          double[] others = new double[rank];
          for (int cell = from; cell < to; cell++) {
            multiplyOthers(factors, 0, cell, others);
            out[0] +=
                term.applyAsDouble(values[cell], dot(others, factors[0], index[0][cell] * rank));
          }
        })[0];
  }

  private double[] product(double[][] factors, int rank, int mode, boolean ratios) {
    double[] own = factors[mode];
    int[] position = index[mode];
    return inParts(
        own.length,
        (from, to, out) -> {
          double[] others = new double[rank];
          for (int cell = from; cell < to; cell++) {
            multiplyOthers(factors, mode, cell, others);
            int row = position[cell] * rank;
            double weight =
                ratios
                    ? values[cell] / Math.max(Double.MIN_NORMAL, dot(others, own, row))
                    : values[cell];
            for (int r = 0; r < rank; r++) {
              out[row + r] += weight * others[r];
            }
          }
        });
  }

  /** The product of the rows that a cell picks from all factors but one. */
  private void multiplyOthers(double[][] factors, int skipped, int cell, double[] product) {
    int rank = product.length;
    int first = skipped == 0 ? 1 : 0;
    double[] running = factors[first];
    int start = index[first][cell] * rank;
    if (factors.length == 2) {
      System.arraycopy(running, start, product, 0, rank);
    }
    for (int n = first + 1; n < factors.length; n++) {
      if (n != skipped) {
        double[] factor = factors[n];
        int row = index[n][cell] * rank;
        for (int r = 0; r < rank; r++) {
          product[r] = running[start + r] * factor[row + r];
        }
        running = product;
        start = 0;
      }
    }
  }

  private static double dot(double[] others, double[] factor, int row) {
    double sum = 0;
    for (int r = 0; r < others.length; r++) {
      sum += others[r] * factor[row + r];
    }
    return sum;
  }

  private interface Part {
    void addUp(int from, int to, double[] out);
  }

  private double[] inParts(int length, Part part) {
    // The outputs together are no longer than the list.
    int count = Math.max(1, Math.min(MOST_PARTS, values.length / Math.max(SHORTEST_PART, length)));
    int parts = Integer.highestOneBit(count);
    double[][] outputs = new double[parts][];
    Workers.forEach(
        threads,
        parts,
        (worker, p) -> {
          outputs[p] = new double[length];
          part.addUp(
              (int) ((long) values.length * p / parts),
              (int) ((long) values.length * (p + 1) / parts),
              outputs[p]);
        });
    return parts == 1 ? outputs[0] : Vectors.total(outputs);
  }
}
