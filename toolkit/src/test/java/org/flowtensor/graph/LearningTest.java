package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.IntFunction;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class LearningTest {
  private static final double[] DATA = {0, 0, 0, 10};

  @Test
  void adamKeepsItsMomentsThroughWarmStarts() {
    var x = Parameter.of("x", 1);
    IntFunction<Minimizer> step =
        s ->
            Minimizer.of(x.minus(DATA[s % 4]).square().sum())
                .optimizer(Optimizer.adam(0.01))
                .maxIterations(1);
    Minimum last = step.apply(0).solve();
    for (int s = 1; s < 4000; s++) {
      last = step.apply(s).warmStart(last).solve();
    }
    assertThat(last.value(x)[0]).isCloseTo(2.5, within(0.05));
  }

  @Test
  void batchesOfOneFindTheMeanAndNotTheMedian() {
    Tensor data = Tensor.of(DATA, Axis.of("row", 4));
    TensorParameter x = Parameter.of("x", Tensor.of(new double[] {1}));
    Minimizer batches =
        Minimizer.onBatches(
            data.axis("row"), 1, 1, rows -> x.squaredError(data.select("row", rows)));
    assertThat(batches.minImprovement(0).solve().value(x).total()).isCloseTo(2.5, within(0.1));
    assertThatThrownBy(() -> batches.optimizer(Optimizer.lbfgsb()).solve())
        .hasMessageContaining("adam");
  }

  @Test
  void aSmallNetworkLearnsWhatNoLineCan() {
    var random = new Random(1);
    Axis row = Axis.of("row", 200);
    Axis feature = Axis.of("feature", "u", "v");
    Tensor x = Tensor.builder(row, feature).build(cell -> 2 * random.nextDouble() - 1);
    Tensor y = x.select("feature", "u").times(x.select("feature", "v"));
    var hidden = LinearLayer.random("hidden", feature, Axis.of("unit", 8), 1);
    var output = LinearLayer.random("output", Axis.of("unit", 8), Axis.of("y", 1), 2);
    Minimizer training =
        Minimizer.onBatches(
                row,
                20,
                1,
                rows ->
                    output
                        .apply(hidden.apply(x.select("row", rows)).tanh())
                        .sum("y")
                        .squaredError(y.select("row", rows)))
            .maxIterations(200);
    double loss = training.solve().value();
    assertThat(loss).isLessThan(0.02 * Math.pow(y.norm(), 2)).isEqualTo(training.solve().value());
  }
}
