package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.flowtensor.Tensors;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class CompletionTest {
  private static final Tensor TRUTH = Tensors.planted(1, 2, 20, 25, 30).toTensor();

  @Test
  void fillsALowRankTensorTheSameInAnyUnitAndOnAnyThreads() {
    Tensor gappy = TRUTH.hideAtRandom(0.4, 1);
    for (UnaryOperator<Completion> method :
        List.<UnaryOperator<Completion>>of(c -> c, c -> c.truncated(0.1))) {
      CompletedTensor result = method.apply(Completion.of(gappy)).threads(1).fit();
      assertThat(result.converged()).isTrue();
      assertThat(result.toTensor().minus(TRUTH).norm() / TRUTH.norm()).isLessThan(0.01);
      Tensor tiny = method.apply(Completion.of(gappy.times(0x1p-40))).threads(3).fit().toTensor();
      assertThat(Arrays.equals(tiny.times(0x1p40).values(), result.toTensor().values())).isTrue();
    }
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
}
