package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.cp.DenseMttkrp;
import org.flowtensor.decompose.internal.cp.Mttkrp;
import org.flowtensor.decompose.internal.cp.Sketch;
import org.flowtensor.decompose.internal.cp.SparseMttkrp;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;
import org.junit.jupiter.api.Test;

/** The fast kernels of CP against the plain ones. */
class FastKernelsTest {
  private static double[][] factors(int[] sizes, int rank, SplittableRandom random) {
    return Arrays.stream(sizes)
        .mapToObj(size -> random.doubles((long) size * rank).toArray())
        .toArray(double[][]::new);
  }

  private static void assertSameProducts(
      Mttkrp fast, Mttkrp plain, double[][] factors, int rank, SplittableRandom random) {
    for (int mode = 0; mode < factors.length; mode++) {
      double[] expected = plain.product(factors, rank, mode);
      assertThat(fast.product(factors, rank, mode))
          .containsExactly(expected, within(1e-10 * Vectors.largest(expected)));
      factors[mode] = random.doubles(factors[mode].length).toArray();
    }
  }

  @Property(seed = "1", tries = 20)
  void theKernelForThreeAxes(@ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int rank) {
    var random = new SplittableRandom(seed);
    int[] sizes = random.ints(3, 2, 15).toArray();
    Tensor tensor =
        Tensor.of(random.doubles(Shape.product(sizes, 0, 3)).toArray(), Shape.unnamed(sizes));
    try (Dense dense = Dense.inDouble(1)) {
      assertSameProducts(
          SparseMttkrp.of(tensor, 1, 2),
          new DenseMttkrp(dense, new BareTensor(tensor.values(), sizes)),
          factors(sizes, rank, random),
          rank,
          random);
    }
  }

  @Property(seed = "4", tries = 6)
  void aLongAxisIsCutIntoTiles(@ForAll long seed, @ForAll @IntRange(min = 4, max = 11) int rank) {
    var random = new SplittableRandom(seed);
    int[] sizes = {random.nextInt(3, 7), random.nextInt(3_000, 5_000), 8};
    Tensor tensor =
        Tensor.of(
            Vectors.of(Shape.product(sizes, 0, 3), i -> Math.max(0, random.nextDouble() - 0.3)),
            Shape.unnamed(sizes));
    SparseMttkrp list = SparseMttkrp.of(tensor, 1, 2);
    assertThat(Arrays.equals(list.index()[0], tensor.nonZeroIndices()[0])).isFalse();
    double[][] factors = factors(sizes, rank, random);
    assertThat(SparseMttkrp.of(tensor, 1, 1).product(factors, rank, 0))
        .isEqualTo(list.product(factors, rank, 0));
    try (Dense dense = Dense.inDouble(1)) {
      var plain = new DenseMttkrp(dense, new BareTensor(tensor.values(), sizes));
      assertSameProducts(list, plain, factors, rank, random);
    }
  }

  @Property(seed = "2", tries = 10)
  void theSketchOfALowRankTensorLosesNothing(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 4) int order) {
    var random = new SplittableRandom(seed);
    int[] sizes = random.ints(order, 4, 28).toArray();
    try (Dense dense = Dense.inDouble(2)) {
      var tensor = new BareTensor(KhatriRao.expand(dense, factors(sizes, 5, random), 5), sizes);
      assertSameProducts(
          Sketch.of(dense, tensor, 2).products(dense),
          new DenseMttkrp(dense, tensor),
          factors(sizes, 2, random),
          2,
          random);
    }
  }

  @Test
  void aSketchedFitReportsItsTrueErrorOnAnyThreads() {
    var random = new SplittableRandom(3);
    int[] sizes = {40, 50, 60};
    try (Dense dense = Dense.inDouble(1)) {
      Tensor noisy =
          Tensor.of(KhatriRao.expand(dense, factors(sizes, 3, random), 3), Shape.unnamed(sizes))
              .map(cell -> cell + 0.3 * random.nextDouble());
      assertThat(Sketch.pays(sizes, 3)).isTrue();
      Cp cp = Cp.of(noisy).rank(3).nonNegative().starts(2);
      CpModel model = cp.threads(2).fit();
      assertThat(model.relativeError())
          .isCloseTo(model.toTensor().minus(noisy).norm() / noisy.norm(), within(1e-12))
          .isEqualTo(cp.threads(1).fit().relativeError())
          .isCloseTo(cp.plainSweeps().fit().relativeError(), within(1e-5));
    }
  }
}
