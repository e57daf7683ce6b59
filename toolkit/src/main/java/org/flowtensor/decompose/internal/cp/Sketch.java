package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A small Tucker model that stands in for a dense tensor in the early sweeps of CP (Bro and
 * Andersson 1998; Cohen, Cabral Farias and Comon 2015). Each long axis is projected on a random
 * subspace after one power step (Halko, Martinsson and Tropp 2011).
 *
 * @param bases for each axis, a column for each direction kept; null where the axis is whole
 */
public record Sketch(BareTensor core, @Nullable Matrix[] bases) {
  private static final int SPARE_DIRECTIONS = 10;
  private static final int POWER_STEPS = 1;
  private static final int LEAST_SAVING = 4;

  private static int width(int rank) {
    return 2 * rank + SPARE_DIRECTIONS;
  }

  /** Whether a sweep on the sketch would be much cheaper. */
  public static boolean pays(int[] sizes, int rank) {
    return Arrays.stream(sizes)
                .mapToDouble(size -> Math.max(1, (double) size / width(rank)))
                .reduce(1, (a, b) -> a * b)
            >= LEAST_SAVING
        && Shape.product(sizes, 0, sizes.length) > 50_000;
  }

  public static Sketch of(Dense dense, BareTensor tensor, int rank) {
    var random = new SplittableRandom(1);
    int[] sizes = tensor.sizes();
    @Nullable Matrix[] bases = new Matrix[sizes.length];
    BareTensor core = tensor;
    dense.keep(tensor.values());
    for (int mode :
        IntStream.range(0, sizes.length)
            .boxed()
            .sorted(Comparator.comparingInt(n -> -sizes[n]))
            .toList()) {
      int width = Math.min(width(rank), core.values().length / sizes[mode]);
      if (sizes[mode] > width) {
        Matrix all = core.unfold(mode);
        Matrix basis =
            Matrix.of(
                Vectors.of(all.rows() * width, i -> random.nextDouble() - 0.5), all.rows(), width);
        for (int step = 0; step < POWER_STEPS; step++) {
          Matrix across = Matrix.of(dense.multiply(all.transposed(), basis), all.columns(), width);
          basis = Spectrum.orthonormal(Matrix.of(dense.multiply(all, across), all.rows(), width));
        }
        bases[mode] = basis;
        core = core.fold(dense, mode, basis.transposed(), all);
      }
    }
    return new Sketch(core, bases);
  }

  /** The products of the tensor that the sketch stands for. */
  public Mttkrp products(Dense dense) {
    var small = new DenseMttkrp(dense, core);
    double[][] projected = new double[bases.length][];
    return (factors, rank, mode) -> {
      // A sweep asks for the modes in order, and between two of them changes only the earlier.
      for (int n = mode == 0 ? 1 : mode - 1; n < (mode == 0 ? bases.length : mode); n++) {
        Matrix basis = bases[n];
        projected[n] =
            basis == null
                ? factors[n]
                : dense.multiply(basis.transposed(), Matrix.of(factors[n], basis.rows(), rank));
      }
      double[] product = small.product(projected, rank, mode);
      Matrix basis = bases[mode];
      return basis == null
          ? product
          : dense.multiply(basis, Matrix.of(product, basis.columns(), rank));
    };
  }
}
