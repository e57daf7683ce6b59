package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.flowtensor.internal.Vectors;
import org.junit.jupiter.api.Test;

class FixedPointTest {
  @Property(seed = "1", tries = 20)
  void heronsRootHasTheRootsSlope(@ForAll @DoubleRange(min = 0.01, max = 1e4) double square) {
    var a = Parameter.of("a", square);
    Evaluation at =
        FixedPoint.of(new double[] {1}, x -> x.plus(a.over(x)).over(2)).node().evaluate();
    assertThat(at.value()).isCloseTo(Math.sqrt(square), withinPercentage(1e-6));
    assertThat(at.gradient(a)[0]).isCloseTo(0.5 / Math.sqrt(square), withinPercentage(1e-5));
  }

  @Test
  void aMapThatOvershootsStillSettles() {
    double[] gain = Vectors.of(40, i -> -1.0 - i);
    var b = Parameter.of("b", Vectors.filled(40, 1));
    Evaluation at =
        FixedPoint.of(new double[40], x -> x.times(gain).plus(b)).node().sum().evaluate();
    assertThat(at.gradient(b))
        .containsExactly(Vectors.of(40, i -> 1 / (1 - gain[i])), within(1e-8));
  }

  @Test
  void aMapWithNoFixedPointSaysSo() {
    FixedPoint none = FixedPoint.of(new double[] {0}, x -> x.square().plus(1)).maxIterations(30);
    assertThat(none.solve().converged()).isFalse();
    assertThatThrownBy(() -> none.node().evaluate()).hasMessageContaining("not reached");
  }
}
