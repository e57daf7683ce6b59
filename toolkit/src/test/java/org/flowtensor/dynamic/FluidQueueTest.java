package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.flowtensor.assign.Assignment;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class FluidQueueTest {
  @Test
  void theCubicCaseHasItsClosedForm() {
    var queue = FluidQueue.cubic(10, 4, 0.6, 1000);
    assertThat(queue.longest()).isCloseTo(110.592, within(1e-9));
    assertThat(queue.length(2.4)).isCloseTo(110.592, within(1e-9));
    assertThat(queue.totalDelay()).isCloseTo(256, within(1e-9));
  }

  @Property(tries = 50, seed = "1")
  void aPolynomialFindsNewellsQueue(
      @ForAll @DoubleRange(min = 0.1, max = 50) double gamma,
      @ForAll @DoubleRange(min = 0.1, max = 5) double hours) {
    double rate = 2000;
    var queue = FluidQueue.polynomial(rate, rate, gamma * 2 * hours / 3, -gamma);
    assertThat(queue.duration()).isCloseTo(hours, withinPercentage(1e-7));
    assertThat(queue.meanDelay())
        .isCloseTo(gamma * Math.pow(hours, 3) / (36 * rate), withinPercentage(1e-6));
    assertThat(FluidQueue.quadratic(gamma, hours, rate).longest())
        .isCloseTo(4 * gamma * Math.pow(hours, 3) / 81, withinPercentage(1e-7));
  }

  @Test
  void impossibleArrivalsAreRefused() {
    assertThatThrownBy(() -> FluidQueue.polynomial(10, 11, 1)).hasMessageContaining("never clears");
    assertThatThrownBy(() -> FluidQueue.polynomial(10, 9, 1))
        .hasMessageContaining("No queue starts");
    assertThatThrownBy(() -> FluidQueue.quadratic(100, 4, 10)).hasMessageContaining("below 0");
    assertThatThrownBy(() -> FluidQueue.cubic(1, 4, 0.7, 100)).hasMessageContaining("under 2/3");
  }

  private static final QueueVdf DETECTOR_84 = new QueueVdf(1.3653, 1.1387, 0.2318, 1.6419);

  @Test
  void theVolumeDelayFunctionHasItsWorkedCase() {
    assertThat(DETECTOR_84.duration(3)).isCloseTo(4.770084, within(1e-6));
    assertThat(49 * DETECTOR_84.lowestSpeed(3)).isCloseTo(12.20639, within(1e-5));
    assertThat(49 * DETECTOR_84.meanSpeed(3)).isCloseTo(18.79106, within(1e-5));
    FluidQueue queue = DETECTOR_84.queue(3, 1816.5, 1.14 / 49);
    assertThat(queue.vehicles() / queue.duration()).isCloseTo(1142.433, within(1e-3));
    assertThat(queue.longest()).isCloseTo(80.117, within(1e-3));
  }

  @Test
  void theFunctionServesAnAssignment() {
    Link road = Link.of(1, 2).freeFlowTime(1).capacity(3000).function(DETECTOR_84.function(3));
    assertThat(road.time(3000)).isCloseTo(70 / 18.79106, within(1e-5));
    var city =
        Scenario.builder("two").link(road).link(road.freeFlowTime(2)).trips(1, 2, 4000).build();
    double[] flow = Assignment.of(city).gap(1e-12).solve().linkFlow();
    assertThat(flow[1]).isPositive();
    assertThat(road.time(flow[0])).isCloseTo(2 * road.time(flow[1]), within(1e-8));
  }
}
