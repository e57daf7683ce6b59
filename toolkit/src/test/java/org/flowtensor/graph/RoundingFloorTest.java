package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.concurrent.atomic.AtomicInteger;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class RoundingFloorTest {
  /** Its line search stalls on rounding errors, which must not be searched for a kink. */
  @Test
  void aRunWithNoToleranceEndsSoonAfterItStalls() {
    var calls = new AtomicInteger();
    var x =
        Parameter.of("x", Tensor.builder(Axis.of("i", 300)).build(at -> 1 + at[0] % 7)).atLeast(0);
    Expr loss =
        x.map(v -> calls.incrementAndGet() * 0.0 + Math.cosh(v - 2.1), v -> Math.sinh(v - 2.1))
            .times(Vectors.of(300, i -> 1 + i))
            .sum();
    Minimum minimum = Minimizer.of(loss).tolerance(0).solve();
    assertThat(minimum.value()).isCloseTo(300 * 301 / 2.0, within(1e-6));
    assertThat(calls.get() / 300).isLessThan(2 * minimum.iterations() + 100);
  }
}
