package org.flowtensor.decompose.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.internal.KhatriRao;

/**
 * The cores of a train or ring, each stored slice by slice: position, then the bond before, then
 * the bond after.
 *
 * @param bonds the size of the bond before each core
 */
public record Ring(double[][] cores, int[] bonds) {
  /** From cores whose middle index is the position. */
  public static Ring ofStandard(double[][] cores, int[] bonds) {
    var ring = new Ring(cores.clone(), bonds);
    Arrays.setAll(
        ring.cores, n -> BareTensor.swap(cores[n], bonds[n], ring.size(n), ring.bond(n + 1)));
    return ring;
  }

  /** A core with the position as its middle index. */
  public double[] standard(int n) {
    return BareTensor.swap(cores[n], size(n), bond(n), bond(n + 1));
  }

  public int bond(int n) {
    return bonds[n % bonds.length];
  }

  public int size(int n) {
    return cores[n].length / (bond(n) * bond(n + 1));
  }

  /**
   * The product of the slices from one core up to, and without, another: a row for each of their
   * cells.
   */
  public Matrix chain(Dense dense, int from, int to) {
    int outer = bond(from);
    double[] product =
        from < to ? cores[from] : Vectors.of(outer * outer, at -> at % (outer + 1) == 0 ? 1 : 0);
    for (int n = from + 1; n < to; n++) {
      int cells = product.length / (outer * bond(n));
      int after = bond(n + 1);
      double[] wide =
          dense.multiply(
              Matrix.of(product, cells * outer, bond(n)),
              Matrix.of(standard(n), bond(n), size(n) * after));
      product = BareTensor.swap(wide, outer, size(n), after);
    }
    return Matrix.of(product, product.length / (outer * bond(to)), outer * bond(to));
  }

  /** Every cell. */
  public double[] expand(Dense dense) {
    int split = KhatriRao.split(IntStream.range(0, cores.length).map(this::size).toArray());
    Matrix right = chain(dense, split, cores.length);
    double[] turned = BareTensor.swap(right.values(), bond(split), bond(0), 1);
    return dense.multiply(
        chain(dense, 0, split), Matrix.of(turned, right.rows(), right.columns()).transposed());
  }
}
