package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.Tensors;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.TensorBuilder;
import org.junit.jupiter.api.Test;

class CompletionTest {
  private static final Tensor TRUTH = Tensors.planted(1, 2, 20, 25, 30).toTensor();

  @Test
  void fillsALowRankTensorTheSameInAnyUnitAndOnAnyThreads() {
    Tensor gappy = TRUTH.hideAtRandom(0.4, 1);
    for (UnaryOperator<Completion> method :
        List.<UnaryOperator<Completion>>of(c -> c, Completion::convex, c -> c.truncated(0.1))) {
      CompletedTensor result = method.apply(Completion.of(gappy)).threads(1).fit();
      assertThat(result.converged()).isTrue();
      assertThat(result.toTensor().minus(TRUTH).norm() / TRUTH.norm()).isLessThan(0.01);
      Tensor tiny = method.apply(Completion.of(gappy.times(0x1p-40))).threads(3).fit().toTensor();
      assertThat(Arrays.equals(tiny.times(0x1p40).values(), result.toTensor().values())).isTrue();
    }
  }

  @Test
  void aSensorSeenOnOneDayIsNotDrawnTowardsZero() {
    Tensor speeds =
        Tensor.builder()
            .axis("sensor", 3)
            .axis("day", 7)
            .axis("hour", 24)
            .build(i -> i[0] == 0 && i[1] > 0 ? Double.NaN : 60);
    assertThat(Completion.of(speeds).fit().toTensor().values())
        .containsExactly(Vectors.filled(504, 60), within(1e-6));
  }

  @Test
  void onSmoothSpeedsItBeatsTheMeanOfTwoNeighbours() {
    Tensor truth =
        Tensor.builder()
            .axis("sensor", 12)
            .axis("slot", 96)
            .build(i -> 60 - 35 * Math.exp(-Math.pow((i[1] - 10 - 7 * i[0]) / 4.0, 2)));
    TensorBuilder cells = Tensor.builder(truth.axes().toArray(Axis[]::new));
    Tensor gappy =
        cells.build(i -> i[1] % 95 > 0 && (i[0] + i[1]) % 3 == 0 ? Double.NaN : truth.get(i));
    Tensor line =
        cells.build(
            i ->
                (truth.get(i[0], Math.max(0, i[1] - 1)) + truth.get(i[0], Math.min(95, i[1] + 1)))
                    / 2);
    double plain = FillScore.of(truth, gappy, line).rmse();
    CompletedTensor chosen = Completion.of(gappy).fit();
    assertThat(chosen.score(truth).rmse()).isLessThan(plain * (1 + 1e-9));
    assertThat(chosen.toString()).contains("RMSE: Mean along", "RMSE: Interpolation along slot");
    assertThat(Completion.of(gappy).autoregressive("slot").fit().score(truth).rmse())
        .isLessThan(plain);
  }

  @Test
  void oneGapInALargeTensorIsFilledAsWellAsMany() {
    double lost = TRUTH.get(3, 4, 5);
    assertThat(Completion.of(TRUTH.hide(value -> value == lost)).fit().toTensor().get(3, 4, 5))
        .isCloseTo(lost, withinPercentage(1));
  }

  @Test
  void aPenaltyTooSmallForTheDataNeverPassesForConvergence() {
    CompletedTensor result =
        Completion.of(TRUTH.hideAtRandom(0.4, 1)).asPublished().maxIterations(20).fit();
    assertThat(result.converged()).isFalse();
  }

  @Test
  void aWideLastAxisIsShrunkThroughTheOtherSide() {
    Tensor truth = Tensors.planted(2, 1, 5, 6, 200).toTensor();
    assertThat(
            Completion.of(truth.hideAtRandom(0.1, 1)).fit().toTensor().minus(truth).norm()
                / truth.norm())
        .isLessThan(0.1);
  }

  @Test
  void anEmptySliceIsRefusedOrLeftMissing() {
    Tensor gappy =
        TRUTH
            .hideAtRandom(0.1, 1)
            .hide(Tensor.builder().axis("axis_1", 25).add(1, 7).build(), mark -> mark == 1);
    assertThatThrownBy(() -> Completion.of(gappy).fit())
        .hasMessageContaining("No cell is observed at axis_1 7");
    CompletedTensor result = Completion.of(gappy).leaveEmptySlices().fit();
    assertThat(result.toTensor().missingCount()).isEqualTo(600);
    assertThat(result.score(TRUTH).unfilled()).isEqualTo(600);
    assertThat(result.toString()).contains("stay missing");
  }

  private static final Tensor SMOOTH =
      Tensor.builder()
          .axis("a", 20)
          .axis("b", 20)
          .axis("c", 20)
          .build(i -> 30.0 + i[0] * i[1] + i[2]);

  /**
   * The truth agrees with the observed cells, so the optimum's singular values sum to no more than
   * its.
   */
  @Test
  void reachesTheConvexOptimumFromFewCellsOrAnyPenalty() {
    CompletedTensor result = Completion.of(SMOOTH.hideAtRandom(0.9, 1)).convex().fit();
    assertThat(result.converged()).isTrue();
    assertThat(nuclearNorms(result.toTensor())).isLessThan(nuclearNorms(SMOOTH));
    assertThat(Completion.of(SMOOTH.hideAtRandom(0.3, 1)).rho(1).fit().score(SMOOTH).mape())
        .isLessThan(0.01);
  }

  private static double nuclearNorms(Tensor tensor) {
    return IntStream.range(0, 3)
        .mapToObj(mode -> new BareTensor(tensor.values(), tensor.shape()).unfold(mode))
        .map(
            m ->
                IntStream.range(0, 20)
                    .mapToObj(row -> m.rows(row, row + 1).toArray())
                    .toArray(double[][]::new))
        .mapToDouble(
            rows ->
                Vectors.sum(
                    new SingularValueDecomposition(MatrixUtils.createRealMatrix(rows))
                        .getSingularValues()))
        .sum();
  }

  @Test
  void oneHugeCellDoesNotEndTheRunEarly() {
    Tensor spiked =
        SMOOTH.plus(Tensor.builder(SMOOTH.axes().toArray(Axis[]::new)).add(1e8, 0, 0, 2).build());
    Completion completion = Completion.of(spiked.hideAtRandom(0.3, 1));
    assertThat(completion.convex().fit().score(spiked).mape()).isLessThan(0.02);
    assertThat(completion.fit().score(spiked).mape()).isLessThan(0.02);
    assertThat(completion.truncated(0.1).fit().score(spiked).mape()).isLessThan(0.02);
  }
}
