package org.flowtensor.decompose.internal.cp;

import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/**
 * The products of a dense tensor, by a dimension tree of two branches (Phan, Tichavský and Cichocki
 * 2013, doi:10.1109/TSP.2013.2269903). The array already is a matrix between its first and its last
 * modes. One matrix product with it serves all modes of one side, so a sweep makes two, whatever
 * the order.
 */
public final class DenseMttkrp implements Mttkrp {
  private final Dense dense;
  private final int[] sizes;
  private final int split;
  private final Matrix matrix;
  private double[] partial = new double[0];

  public DenseMttkrp(Dense dense, BareTensor tensor) {
    this.dense = dense;
    sizes = tensor.sizes();
    split = KhatriRao.split(sizes);
    matrix =
        Matrix.of(
            tensor.values(),
            Shape.product(sizes, 0, split),
            Shape.product(sizes, split, sizes.length));
    dense.keep(tensor.values());
  }

  @Override
  public double[] product(double[][] factors, int rank, int mode) {
    int from = mode < split ? 0 : split;
    int to = mode < split ? split : sizes.length;
    if (mode == from) {
      Matrix side = mode == 0 ? matrix : matrix.transposed();
      double[] others =
          mode == 0
              ? KhatriRao.of(factors, split, sizes.length, rank)
              : KhatriRao.of(factors, 0, split, rank);
      partial = dense.multiply(side, Matrix.of(others, side.columns(), rank));
    }
    double[] before = KhatriRao.of(factors, from, mode, rank);
    double[] after = KhatriRao.of(factors, mode + 1, to, rank);
    double[] result = new double[sizes[mode] * rank];
    int at = 0;
    for (int b = 0; b < before.length; b += rank) {
      for (int i = 0; i < result.length; i += rank) {
        for (int a = 0; a < after.length; a += rank) {
          for (int r = 0; r < rank; r++) {
            result[i + r] += partial[at++] * before[b + r] * after[a + r];
          }
        }
      }
    }
    return result;
  }
}
