package org.flowtensor.plot;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class ChartValuesTest {
  private static final Tensor TOLLS =
      Tensor.of(new double[] {1, 2, 3, 4}, Axis.of("toll", "0", "2", "4", "50"));

  @Test
  void labelsThatAreNumbersAreTheValuesOfX() {
    ChartData lines = Plots.lines(TOLLS).add("model", toll -> 2 * toll).data;
    assertThat(lines.series().get(1).y()).containsExactly(0, 4, 8, 100);
    assertThat(Plots.bars(TOLLS).verticalLine(3, "").data.rules().get(0).value()).isEqualTo(1.5);
  }

  @Test
  void panelsGiveANameOneLook() {
    Chart left = Plots.lines("base", 0, 1, x -> x).add("toll", x -> 1);
    Chart right = Plots.lines("toll", 0, 1, x -> x).add("base", x -> 1);
    assertThat(right.sharing(List.of(left, right)).data.look(0))
        .isEqualTo(left.sharing(List.of(left, right)).data.look(1));
  }

  @Test
  void smallDifferencesOfLargeNumbersGetTheirOwnTicks() {
    assertThat(Scale.labels(Scale.around(DoubleStream.of(7480225, 7480230), false).ticks(6)))
        .contains("7,480,226", "7,480,228");
  }
}
