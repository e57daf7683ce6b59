package org.flowtensor.decompose.internal.multilinear;

import java.util.SplittableRandom;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.Ring;
import org.flowtensor.decompose.internal.cp.DenseMttkrp;
import org.flowtensor.decompose.internal.fitting.AlternatingMethod;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.NormalEquations;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/**
 * Sweeps of TR-ALS. A block is a core, as a {@link Ring} stores it.
 *
 * <p>The normal matrix comes from the cores' Gram matrices (Yu and Li 2022), and the right sides
 * from two matrix products with the tensor, as in {@link DenseMttkrp}.
 */
public final class RingAls implements AlternatingMethod {
  private final DenseTarget target;
  private final Dense dense;
  private final int[] bonds;
  private final int split;
  private final Matrix matrix;

  public RingAls(DenseTarget target, Dense dense, int[] bonds) {
    this.target = target;
    this.dense = dense;
    this.bonds = bonds;
    split = KhatriRao.split(target.sizes());
    int rows = Shape.product(target.sizes(), 0, split);
    matrix = Matrix.of(target.values(), rows, target.values().length / rows);
    dense.keep(target.values());
  }

  @Override
  public double[][] start(SplittableRandom random) {
    double[][] cores = new double[bonds.length][];
    for (int n = 0; n < cores.length; n++) {
      double[] drawn =
          Vectors.of(
              bonds[n] * target.sizes()[n] * bonds[(n + 1) % bonds.length],
              i -> random.nextDouble());
      double scale = target.squaredNorm() / Vectors.norm(drawn);
      cores[n] = Vectors.of(drawn.length, i -> scale * drawn[i]);
    }
    return Ring.ofStandard(cores, bonds).cores();
  }

  @Override
  public double loss(double[][] cores) {
    return target.error(new Ring(cores, bonds).expand(dense));
  }

  @Override
  public double sweep(double[][] cores) {
    var ring = new Ring(cores, bonds);
    int last = cores.length - 1;
    double[] partial = new double[0];
    double square = 0;
    for (int n = 0; n <= last; n++) {
      if (n == 0 || n == split) {
        partial =
            n == 0
                ? dense.multiply(matrix, ring.chain(dense, split, last + 1))
                : dense.multiply(matrix.transposed(), ring.chain(dense, 0, split));
      }
      double[] right = rightSides(ring, n, partial);
      double[] normal = normalMatrix(ring, n);
      int after = ring.bond(n + 1);
      cores[n] = right.clone();
      new NormalEquations(normal, ring.bond(n) * after).solveRows(cores[n]);
      if (n == last) {
        square =
            target.squaredNorm()
                - 2 * Vectors.dot(right, cores[n])
                + Vectors.dot(normal, gram(ring, n));
      } else if (cores[n].length >= after * after) {
        // The next core is solved afresh, so it takes up the triangle that this drops.
        cores[n] =
            Spectrum.orthonormal(Matrix.of(cores[n], cores[n].length / after, after)).toArray();
      }
    }
    double cheap = Math.sqrt(Math.max(0, square));
    return cheap < DenseTarget.CHEAP_ERROR_FLOOR ? loss(cores) : cheap;
  }

  private double[] gram(Ring ring, int n) {
    return dense.gram(ring.chain(dense, n, n + 1).transposed());
  }

  /**
   * Entry ((a, b), (a′, b′)) is entry ((b, b′), (a, a′)) of the product of Σ G ⊗ G over the other
   * cores.
   */
  private double[] normalMatrix(Ring ring, int n) {
    int a = ring.bond(n);
    int b = ring.bond(n + 1);
    Matrix product = transfer(ring, (n + 1) % bonds.length);
    for (int step = 2; step < bonds.length; step++) {
      Matrix next = transfer(ring, (n + step) % bonds.length);
      product = Matrix.of(dense.multiply(product, next), b * b, next.columns());
    }
    Matrix around = product;
    return Vectors.of(
        a * b * a * b,
        at -> {
          int row = at / (a * b);
          int column = at % (a * b);
          return around.get(row % b * b + column % b, row / b * a + column / b);
        });
  }

  /** Σ G[i] ⊗ G[i] over a core's slices. */
  private Matrix transfer(Ring ring, int n) {
    int a = ring.bond(n);
    int b = ring.bond(n + 1);
    return Matrix.of(BareTensor.swap(gram(ring, n), b, a, b), a * a, b * b);
  }

  /**
   * For slice i, entry (a, b) is Σ After[v][b, c] · T[u, i, v][c, d] · Before[u][d, a], where T is
   * the tensor summed against the other side's cores.
   */
  private double[] rightSides(Ring ring, int n, double[] partial) {
    int from = n < split ? 0 : split;
    int to = n < split ? split : bonds.length;
    int a = ring.bond(n);
    int b = ring.bond(n + 1);
    int c = ring.bond(to);
    int d = ring.bond(from);
    int size = ring.size(n);
    Matrix before = ring.chain(dense, from, n);
    Matrix after = ring.chain(dense, n + 1, to);
    int inner = after.rows() * c;
    double[] withAfter =
        dense.multiply(
            Matrix.of(BareTensor.swap(partial, inner, d, 1), before.rows() * size * d, inner),
            Matrix.of(BareTensor.swap(after.values(), b, c, 1), inner, b));
    double[] byBefore = BareTensor.swap(withAfter, size, d, b);
    int outer = before.rows() * d;
    double[] standard =
        dense.multiply(
            Matrix.of(before.values(), outer, a).transposed(),
            Matrix.of(byBefore, outer, size * b));
    return BareTensor.swap(standard, a, size, b);
  }
}
