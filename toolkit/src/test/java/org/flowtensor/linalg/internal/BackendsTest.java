package org.flowtensor.linalg.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.SplittableRandom;
import org.flowtensor.internal.Vectors;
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
