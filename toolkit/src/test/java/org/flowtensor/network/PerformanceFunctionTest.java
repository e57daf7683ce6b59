package org.flowtensor.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.apache.commons.math3.analysis.integration.RombergIntegrator;
import org.flowtensor.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One contract for every kind of function. */
class PerformanceFunctionTest {
  private static final List<PerformanceFunction> ALL =
      List.of(
          PerformanceFunction.bpr(0.15, 4),
          PerformanceFunction.bpr(0.9, 2.7),
          PerformanceFunction.bpr(0.5, 0.5),
          PerformanceFunction.conical(4),
          PerformanceFunction.akcelik(0.4, 1),
          PerformanceFunction.power(0.01, 1.5),
          PerformanceFunction.polynomial(0.1, 0, 1e-6),
          PerformanceFunction.of("t0 * exp(x / c) + log(1 + x) - -2^2"),
          PerformanceFunction.of("t0 + alpha * sqrt(1 + x^beta) / c", 2, 3));

  private static Link link(PerformanceFunction function) {
    return Link.of(1, 2).freeFlowTime(5).capacity(100).function(function);
  }

  private static void assertSlope(double exact, DoubleUnaryOperator f, double at) {
    double step = 1e-5 * Math.max(Math.abs(at), 0.01);
    assertThat(exact)
        .isCloseTo(
            (f.applyAsDouble(at + step) - f.applyAsDouble(at - step)) / (2 * step),
            within(1e-6 * Math.abs(exact) + 1e-12 * Math.abs(f.applyAsDouble(at)) / step));
  }

  @Property(seed = "1", tries = 30)
  void slopesMatchFiniteDifferences(@ForAll @DoubleRange(min = 5, max = 300) double flow) {
    for (PerformanceFunction function : ALL) {
      Link link = link(function).preload(3);
      assertSlope(link.time(flow), link::integral, flow);
      assertSlope(link.slope(flow), link::time, flow);
      assertSlope(link.curvature(flow), link::slope, flow);
      assertSlope(link.marginalCost(flow), x -> x * link.time(x), flow);
      for (LinkAttribute attribute : LinkAttribute.values()) {
        if (attribute.of(link) > 0) {
          assertSlope(
              link.timeDerivative(attribute, flow),
              value -> attribute.set(link, value).time(flow),
              attribute.of(link));
          assertSlope(
              link.slopeDerivative(attribute, flow),
              value -> attribute.set(link, value).slope(flow),
              attribute.of(link));
        }
      }
    }
  }

  @Test
  void anEmptyLinkHasFiniteValues() {
    for (PerformanceFunction function : ALL) {
      Link link = link(function);
      assertThat(link.integral(0)).isZero();
      assertThat(link.marginalCost(0)).isFinite().isEqualTo(link.time(0));
      assertThat(link.slope(0)).isNotNaN();
      assertThat(link.timeDerivative(LinkAttribute.BETA, 0)).isFinite();
    }
  }

  @Test
  void valuesFollowThePublishedForms() {
    assertThat(link(PerformanceFunction.bpr(0.15, 4)).time(200)).isCloseTo(17, within(1e-12));
    assertThat(link(PerformanceFunction.bpr(0.15, 0)).time(0)).isCloseTo(5.75, within(1e-12));
    Link conical = link(PerformanceFunction.conical(4));
    assertThat(new double[] {conical.time(0), conical.time(100), conical.slope(100)})
        .containsExactly(new double[] {5, 10, 0.2}, within(1e-12));
    // At capacity Akçelik's delay is a quarter of the period times sqrt(8 J / (c T)).
    assertThat(link(PerformanceFunction.akcelik(0.5, 4)).time(100))
        .isCloseTo(5 + 60 * 0.1, within(1e-12));
  }

  @Test
  void integralsHoldAtKinksAndRoots() {
    assertThat(link(PerformanceFunction.of("t0 + max(0, x - c) + min(x, 0)")).integral(130))
        .isCloseTo(650 + 450, within(1e-9));
    assertThat(link(PerformanceFunction.of("sqrt(x)")).integral(9)).isCloseTo(18, within(1e-11));
    Link conical = link(PerformanceFunction.conical(8));
    assertThat(conical.integral(170))
        .isCloseTo(
            new RombergIntegrator(1e-13, 1e-13, 5, 30).integrate(1 << 22, conical::time, 0, 170),
            withinPercentage(1e-9));
  }

  @Test
  void aFunctionOfManyPieces() {
    String formula = "t0";
    for (int k = 1; k <= 24; k++) {
      formula = "max(" + formula + ", " + k + " * x - " + k * k + ")";
    }
    Link link = Link.of(1, 2).freeFlowTime(1).function(PerformanceFunction.of(formula));
    assertThat(link.time(20)).isEqualTo(100);
    assertThat(link.slope(20)).isEqualTo(10);
    assertThat(link.curvature(20)).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t0 * (1 + y)|character 11: 'y' is unknown",
        "t0 * (1 + x|expected ')'",
        "t0 x|character 4",
        "alpha * x|give their values",
        "max(x)|expected ','",
        "t0 +|expected a number"
      })
  void aBadFormulaNamesThePlace(String formula, String message) {
    assertThatThrownBy(() -> PerformanceFunction.of(formula))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
