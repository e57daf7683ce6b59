package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.Tensors.SEQ;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.flowtensor.Tensors;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.cp.DenseMttkrp;
import org.flowtensor.decompose.internal.cp.Mttkrp;
import org.flowtensor.decompose.internal.cp.SparseMttkrp;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class CpTest {
  @Test
  void mttkrpOnTheThirdOfFiveAxes() {
    Tensor tensor =
        Tensor.builder(Shape.unnamed(2, 3, 4, 5, 6).toArray(Axis[]::new))
            .build(i -> 1 + i[0] + 2 * i[1] + 6 * i[2] + 24 * i[3] + 120 * i[4]);
    double[][] ones =
        Arrays.stream(tensor.shape())
            .mapToObj(size -> Vectors.filled(size, 1))
            .toArray(double[][]::new);
    try (Dense dense = Dense.inDouble(1)) {
      for (Mttkrp kernel :
          List.of(
              new DenseMttkrp(dense, new BareTensor(tensor.values(), tensor.shape())),
              SparseMttkrp.of(tensor, 1, 1))) {
        kernel.product(ones, 1, 0);
        kernel.product(ones, 1, 1);
        assertThat(kernel.product(ones, 1, 2)).containsExactly(63270, 64350, 65430, 66510);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, 0, 1e6})
  void aHiddenCellHasNoSay(double held) {
    Tensor data = SEQ.map(value -> value == 24 ? held : value).hide(SEQ, value -> value == 24);
    CpModel model = Cp.of(data).rank(1).tolerance(0).fit();
    assertThat(model.relativeError()).isCloseTo(0.10510400, within(1e-8));
    assertThat(model.toTensor().get(1, 2, 3)).isCloseTo(27.280739, within(1e-6));
  }

  @Test
  void aWarmStartWithNoSweepsIsTheSameModel() {
    CpModel first = Cp.of(SEQ).rank(2).maxIterations(9).fit();
    double[] weights = first.weights();
    CpModel second = Cp.of(SEQ).warmStart(first).maxIterations(0).fit();
    assertThat(first.stopReason()).isEqualTo(StopReason.ITERATION_LIMIT);
    assertThat(first.iterations()).isEqualTo(9);
    assertThat(second.weights()).containsExactly(weights, within(1e-11));
    assertThat(second.toTensor().values())
        .containsExactly(first.toTensor().values(), within(1e-11));
    assertThat(Cp.of(SEQ).warmStart(first).fit().relativeError()).isLessThan(first.relativeError());
    assertThat(first.weights()).containsExactly(weights);
    assertThat(Cp.of(SEQ.times(0)).rank(2).fit().weights()).containsExactly(0, 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.7})
  void findsPlantedComponentsThroughFewGapsOrMany(double hidden) {
    CpTensor truth = Tensors.planted(5, 3, 20, 15, 18);
    Cp cp = Cp.of(truth.toTensor().hideAtRandom(hidden, 2)).rank(3).starts(3);
    for (CpModel model :
        List.of(cp.fit(), cp.nonNegative().fit(), cp.poisson().tolerance(1e-12).fit())) {
      assertThat(model.cpTensor().matchScore(truth)).as(model.method()).isGreaterThan(0.999);
    }
  }

  @Test
  void theSparseKernelsFollowTheDenseOnesSweepBySweep() {
    Tensor counts =
        Tensors.planted(6, 3, 150, 120, 100).sample(45_000, 1).hide(value -> value == 3);
    assertThat(counts.isSparse()).isTrue();
    Function<Tensor, Cp> cp = tensor -> Cp.of(tensor).rank(3).starts(1).maxIterations(8);
    CpModel sparse = cp.apply(counts).threads(1).fit();
    // Adding a trifle to every cell sends the tensor to the dense kernels.
    CpModel dense = cp.apply(counts.map(value -> value + 1e-200)).fit();
    assertThat(sparse.relativeError()).isCloseTo(dense.relativeError(), within(1e-10));
    assertThat(sparse.matchScore(dense)).isCloseTo(1, within(1e-8));
    assertThat(cp.apply(counts).threads(3).fit().weights()).containsExactly(sparse.weights());
  }

  /** Eq. 27 to 29: trips drawn from three patterns, one by one, so that most cells are empty. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void findsTheSharesOfThreePatternsInEightSparseAxes(long seed) {
    CpTensor shapes = Tensors.planted(seed, 3, 3, 3, 6, 5, 24, 7, 12, 20);
    int trips = 150_000;
    CpTensor truth =
        CpTensor.of(
            new double[] {0.5 * trips, 0.3 * trips, 0.2 * trips},
            shapes.axes().stream()
                .map(axis -> shapes.profile(axis.name()).map(share -> share * share * share))
                .map(
                    peaked ->
                        peaked.combine(peaked.sumTo("component"), (value, sum) -> value / sum))
                .toArray(Tensor[]::new));
    Tensor counts = truth.sample(trips, seed);
    assertThat(counts.nonZeroValues().length)
        .isLessThan((int) (0.01 * new Shape(counts.axes()).cells()));
    expectTheThreePatterns(Cp.of(counts).rank(3).poisson().fit(), truth);
  }

  /**
   * The same for least squares: patterns on a few labels of each axis, with stray cells. The noise
   * is 3%, since a pattern may have only 80 cells from which to tell its weight to 1%.
   */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void leastSquaresFindsThemUnderGaussianNoise(long seed) {
    var random = new SplittableRandom(seed);
    Tensor[] factors =
        Shape.unnamed(3, 3, 4, 5, 12, 7, 6, 20).stream()
            .map(
                axis ->
                    Tensor.builder(axis, Axis.of("r", 3))
                        .build(
                            i ->
                                i[0] == i[1] || random.nextDouble() < 0.25
                                    ? random.nextDouble(0.3, 1)
                                    : 0))
            .map(factor -> factor.combine(factor.sumTo("r"), (value, sum) -> value / sum))
            .toArray(Tensor[]::new);
    CpTensor truth = CpTensor.of(new double[] {0.5, 0.3, 0.2}, factors);
    Tensor data =
        truth
            .toTensor()
            .map(
                value ->
                    value * (1 + 0.03 * random.nextGaussian())
                        + (random.nextDouble() < 1e-3 ? 2e-5 : 0))
            .sparse();
    expectTheThreePatterns(Cp.of(data).rank(3).fit(), truth);
    expectTheThreePatterns(Cp.of(data).rank(3).nonNegative().fit(), truth);
  }

  private static void expectTheThreePatterns(CpModel model, CpTensor truth) {
    assertThat(model.shares())
        .as(model.method())
        .containsExactly(new double[] {0.5, 0.3, 0.2}, within(0.01));
    assertThat(model.cpTensor().matchScore(truth)).as(model.method()).isGreaterThan(0.99);
  }

  @Test
  void poissonRankOneIsTheProductOfTheMarginals() {
    Tensor expected =
        SEQ.sumTo("a").contract(SEQ.sumTo("b")).contract(SEQ.sumTo("c")).times(1 / (300.0 * 300));
    CpModel model = Cp.of(SEQ).rank(1).poisson().fit();
    assertThat(model.toTensor().values()).containsExactly(expected.values(), within(1e-10));
    assertThat(model.divergence().orElseThrow())
        .isCloseTo(
            SEQ.combine(expected, (x, m) -> x * Math.log(x / m) - x + m).total(), within(1e-10));
    assertThat(Cp.of(SEQ).rank(2).poisson().fit().toTensor().total()).isCloseTo(300, within(1e-8));
    assertThat(Cp.of(SEQ.times(0)).rank(2).poisson().fit().weights()).containsExactly(0, 0);
  }

  @Test
  void heldOutErrorAndCoreConsistencyFindThePlantedRank() {
    Tensor data = Tensors.planted(7, 3, 14, 12, 13).toTensor();
    var random = new SplittableRandom(1);
    RankSweep sweep =
        Cp.of(data.map(value -> value + 0.2 * random.nextGaussian()))
            .starts(3)
            .sweepRanks(1, 2, 3, 4, 6);
    assertThat(sweep.bestRank()).isEqualTo(3);
    assertThat(sweep.table().doubleColumn("fitted_error").asList())
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(sweep.table().doubleColumn("core_consistency").get(2)).isGreaterThan(99);
    assertThat(sweep.table().doubleColumn("core_consistency").get(4)).isLessThan(99);
  }

  /** This tensor has rank 3, and rank-2 models come as near to it as they like by cancelling. */
  @Test
  void warnsOfDegeneracyWhichARidgeBounds() {
    Tensor border =
        Tensor.builder()
            .axis("a", 2)
            .axis("b", 2)
            .axis("c", 2)
            .build(i -> i[0] + i[1] + i[2] == 1 ? 1 : 0);
    CpModel free = Cp.of(border).rank(2).fit();
    assertThat(free.toString()).contains("degenerate: components 1 and 2");
    assertThat(Cp.of(border).rank(2).ridge(0.01).fit().weights()[0])
        .isLessThan(free.weights()[0] / 3);
    assertThat(Cp.of(Tensors.planted(1, 2, 5, 6, 7).toTensor()).rank(2).fit().warnings()).isEmpty();
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(
            () -> Cp.of(SEQ.map(value -> value == 6 ? -1 : value)).rank(1).nonNegative().fit())
        .hasMessageContaining("[a 0, b 1, c 1] is negative");
    assertThatThrownBy(() -> Cp.of(SEQ).rank(7).fit()).hasMessageContaining("rank above 6");
    assertThatThrownBy(() -> Cp.of(SEQ).fit()).hasMessageContaining("No rank");
    assertThatThrownBy(() -> Cp.of(SEQ.sumTo("a"))).hasMessageContaining("two axes");
    assertThatThrownBy(() -> Cp.of(SEQ.hide(value -> value % 4 == 0)).rank(1).fit())
        .hasMessageContaining("No cell is observed at c 3");
    assertThat(Cp.of(SEQ.hide(value -> value % 4 == 0 && value > 4)).rank(2).fit().warnings())
        .anyMatch(line -> line.contains("observed at c 3"));
  }

  @Test
  void anEmptyComponentIsNamedAndComesBackInAWarmStart() {
    Tensor data = Tensors.planted(1, 2, 5, 6, 7).toTensor();
    CpModel shrunk = Cp.of(data).rank(2).ridge(0.25).tolerance(0).fit();
    assertThat(shrunk.warnings()).anyMatch(line -> line.contains("1 empty component"));
    assertThat(Cp.of(data).warmStart(shrunk).fit().relativeError()).isLessThan(1e-6);
    assertThat(Cp.of(data).starts(2).sweepRanks(1, 2, 3).bestRank()).isEqualTo(2);
  }

  @Test
  void theTraceShowsOnlyRealChanges() {
    Tensor x =
        Tensor.builder()
            .axis("a", 2)
            .axis("b", 3)
            .axis("c", 4)
            .build(i -> 1.0 + 12 * i[0] + 4 * i[1] + i[2]);
    Table trace = Cp.of(x.hide(v -> v == 24)).rank(1).fit().trace();
    assertThat(trace.dropRange(7).doubleColumn("change").asList())
        .isNotEmpty()
        .allMatch(change -> change < 1e-6);
  }
}
