package org.flowtensor.linalg.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Tensors;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.multilinear.RingAls;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfEnvironmentVariable;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Every backend's products against the plain loop. */
class BackendsTest {
  private static void assertAgrees(Device.Kind kind) {
    var random = new SplittableRandom(1);
    for (int[] shape :
        new int[][] {
          {40, 30, 20}, {3000, 200, 10}, {10, 200, 3000}, {12, 40_000, 10}, {300, 90, 1}
        }) {
      Matrix a =
          Matrix.of(random.doubles((long) shape[0] * shape[1]).toArray(), shape[0], shape[1]);
      Matrix b =
          Matrix.of(random.doubles((long) shape[1] * shape[2]).toArray(), shape[2], shape[1])
              .transposed();
      Matrix top = a.rows(0, Math.min(shape[0], 300));
      double[] product = Dense.loop(a, b);
      double[] gram = Dense.loop(top, top.transposed());
      for (boolean single : new boolean[] {false, true}) {
        try (var dense = new Dense(2, single, kind)) {
          dense.keep(a.values());
          double allowed = shape[1] * (single ? 1e-5 : 1e-13);
          assertThat(Vectors.largest(Vectors.difference(dense.multiply(a, b), product)))
              .isLessThan(allowed);
          assertThat(Vectors.largest(Vectors.difference(dense.gram(top), gram)))
              .isLessThan(allowed);
        }
      }
    }
  }

  @Test
  void onTheCpu() {
    assertAgrees(Device.Kind.CPU);
    assertAgrees(Device.Kind.ND4J);
    assertAgrees(Device.Kind.JAVA);
  }

  @Property(tries = 30, seed = "1")
  void plainJavaAgreesWithLapack(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 9) int columns,
      @ForAll @IntRange(max = 9) int more) {
    int rows = columns + more;
    double[] tall = new SplittableRandom(seed).doubles((long) rows * columns, -1, 1).toArray();
    double[][] found = {tall.clone(), tall.clone()};
    OpenBlas.orthonormalise(found[0], rows, columns);
    PlainLapack.orthonormalise(found[1], rows, columns);
    assertThat(found[1]).containsExactly(found[0], within(1e-9));
    assertThat(PlainLapack.svd(tall.clone(), rows, columns, found[1]))
        .containsExactly(OpenBlas.svd(tall.clone(), rows, columns, found[0]), within(1e-12));
    assertThat(Vectors.product(found[1], found[1]))
        .containsExactly(Vectors.product(found[0], found[0]), within(1e-8));
    Matrix a = Matrix.of(tall, columns, rows);
    double[] gram = Dense.loop(a, a.transposed());
    double[][] leading = new double[2][columns];
    assertThat(PlainLapack.eigen(gram.clone(), columns, 1, leading[1]))
        .containsExactly(OpenBlas.eigen(gram, columns, 1, leading[0]), within(1e-11));
    assertThat(Math.abs(Vectors.dot(leading[0], leading[1]))).isCloseTo(1, within(1e-9));
  }

  @Test
  void aDeviceThatDisagreesIsRefused() {
    // This one rounds to single precision whatever it is asked for.
    assertThatThrownBy(() -> DeviceTrial.require((length, single) -> new PlainDevice(length, true)))
        .hasMessageContaining("disagrees with the CPU");
  }

  @Test
  void aSweepSendsOnlyThinFactorsToTheDevice() {
    Tensor tensor = Tensors.planted(1, 3, 80, 25, 108).toTensor();
    try (var dense = new Dense(2, false, Device.Kind.ND4J)) {
      var ring =
          new RingAls(
              DenseTarget.of(Tensors.noisy(tensor, 0.1, 1), "A ring", 1),
              dense,
              new int[] {3, 3, 3});
      double[][] cores = ring.start(new SplittableRandom(1));
      ring.sweep(cores);
      long bytes = 8L * tensor.values().length;
      long first = dense.bytesMoved();
      ring.sweep(cores);
      assertThat(first).isGreaterThan(bytes);
      // Two products, each with a factor of 9 columns on either side of the 2000 × 108 matrix.
      assertThat(dense.bytesMoved() - first).isEqualTo(2L * 8 * 9 * (2000 + 108));
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(
      named = "FTT_BACKEND",
      matches = "cuda",
      disabledReason = "It needs a GPU.")
  void onTheGpu() {
    assertAgrees(Device.Kind.CUDA);
  }

  @Test
  @DisabledIfEnvironmentVariable(named = "FTT_BACKEND", matches = "cuda")
  void cudaWithoutAGpuSaysSo() {
    assertThatThrownBy(Device.Kind.CUDA::start).hasMessageContaining("found no GPU");
  }
}
