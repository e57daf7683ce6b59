package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.Tensors.ONES;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.Tensors;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every decomposition must do. */
class DecompositionContractTest {
  interface Method {
    Decomposition fit(Tensor tensor, int rank, int threads);
  }

  static Stream<Named<Method>> methods() {
    return Stream.of(
        Named.of("CP", (t, r, n) -> Cp.of(t).rank(r).starts(2).threads(n).fit()),
        Named.of(
            "CP in single",
            (t, r, n) -> Cp.of(t).rank(r).starts(2).singlePrecision().threads(n).fit()),
        Named.of(
            "non-negative CP",
            (t, r, n) -> Cp.of(t).rank(r).starts(2).nonNegative().threads(n).fit()),
        Named.of("HOOI", (t, r, n) -> Tucker.of(t).ranks(r).threads(n).fit()),
        Named.of(
            "HOOI in single",
            (t, r, n) -> Tucker.of(t).ranks(r).singlePrecision().threads(n).fit()),
        Named.of("HOSVD", (t, r, n) -> Tucker.of(t).ranks(r).hosvd().threads(n).fit()),
        Named.of("ST-HOSVD", (t, r, n) -> Tucker.of(t).ranks(r).sequentialHosvd().threads(n).fit()),
        Named.of("train", (t, r, n) -> TensorTrain.of(t).ranks(r).threads(n).fit()),
        Named.of(
            "ring",
            (t, r, n) ->
                TensorRing.of(t)
                    .ranks(IntStream.range(0, t.order()).map(k -> k == 0 ? 1 : r).toArray())
                    .starts(2)
                    .threads(n)
                    .fit()));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void recoversAPlantedModelOfAnyOrderInAnyUnit(Method method) {
    for (int[] sizes :
        List.of(new int[] {9, 7}, new int[] {30, 25, 40}, new int[] {4, 3, 5, 6, 4})) {
      for (double unit : new double[] {1e-170, 1, 1e170}) {
        Tensor data = Tensors.planted(3, 2, sizes).toTensor().times(unit);
        Decomposition model = method.fit(data, 2, 2);
        assertThat(model.converged()).isTrue();
        assertThat(model.axes()).isEqualTo(data.axes());
        assertThat(model.relativeError())
            .isLessThan(1e-6)
            .isCloseTo(data.minus(model.toTensor()).norm() / data.norm(), within(1e-12));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void givesTheSameBitsOnAnyNumberOfThreads(Method method) {
    Tensor data = Tensors.noisy(Tensors.planted(4, 4, 60, 50, 700).toTensor(), 0.1, 1);
    assertThat(
            Arrays.equals(
                method.fit(data, 3, 1).toTensor().values(),
                method.fit(data, 3, 3).toTensor().values()))
        .isTrue();
  }

  @ParameterizedTest
  @MethodSource("methods")
  void takesOnesAndZerosAtTooHighARank(Method method) {
    Decomposition ones = method.fit(ONES, 2, 1);
    assertThat(ones.relativeError()).isLessThan(1e-7);
    assertThat(ones.toTensor().values()).containsExactly(ONES.values(), within(1e-6));
    Decomposition zeros = method.fit(ONES.times(0), 2, 1);
    assertThat(zeros.relativeError()).isZero();
    assertThat(zeros.converged()).isTrue();
    assertThat(zeros.toTensor().map(Math::abs).values()).containsOnly(0);
  }

  @ParameterizedTest
  @MethodSource("methods")
  void comesBackWholeFromAFile(Method method, @TempDir Path folder) {
    Decomposition model =
        method.fit(
            Tensors.noisy(Tensors.SEQ, 0.1, 1).withAxis("a", Axis.of("mode", "café", "🚲")), 2, 1);
    for (String name : List.of("model.npz", "model.mat")) {
      TensorFiles.write(model, folder.resolve(name));
      Decomposition read = TensorFiles.readModel(folder.resolve(name));
      assertThat(read.toString()).isEqualTo(model.toString());
      assertThat(read.axes()).isEqualTo(model.axes());
      assertThat(read.toTensor().values()).containsExactly(model.toTensor().values());
      assertThat(read.trace().doubleColumn(3).asDoubleArray())
          .containsExactly(model.trace().doubleColumn(3).asDoubleArray());
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void refusesAnImpossibleRankAndHeedsAnInterrupt(Method method) {
    assertThatThrownBy(() -> method.fit(ONES, 0, 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("rank is 0");
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> method.fit(Tensors.SEQ, 2, 1))
          .isInstanceOf(CancellationException.class);
    } finally {
      Thread.interrupted();
    }
  }
}
