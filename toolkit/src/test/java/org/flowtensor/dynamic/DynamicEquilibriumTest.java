package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.flowtensor.Cases;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class DynamicEquilibriumTest {
  @Test
  void twoRoutesHaveTheirTotalAndBothKindsOfSlope() {
    Scenario two =
        Scenario.builder("two")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1800))
            .link(Link.of(1, 2).freeFlowTime(15).capacity(1200))
            .trips(1, 2, 1800)
            .build();
    DynamicEquilibrium found =
        DynamicAssignment.of(two)
            .departures(30, 1)
            .pointQueues()
            .step(0.05)
            .routeInterval(0.05)
            .gap(1e-4)
            .solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.flows().totalTime()).isCloseTo(30_000, withinPercentage(1));
    var perMinute = Parameter.of("capacity", 30, 20);
    double[] through =
        found
            .node()
            .with(LinkAttribute.CAPACITY, perMinute.times(60))
            .totalTime()
            .evaluate()
            .gradient(perMinute);
    double[] fixed =
        found
            .flows()
            .node()
            .with(LinkAttribute.CAPACITY, perMinute.times(60))
            .totalTime()
            .evaluate()
            .gradient(perMinute);
    assertThat(
            new double[] {through[0] / -600, through[1] / -450, fixed[0] / -800, fixed[1] / -450})
        .containsExactly(Vectors.filled(4, 1), within(0.01));
  }

  private static DynamicAssignment detour(double capacity) {
    return DynamicAssignment.of(
            Scenario.builder("detour")
                .trips(1, 2, 2600)
                .link(Link.of(1, 2).id("a").freeFlowTime(8).capacity(capacity))
                .link(Link.of(1, 2).id("b").freeFlowTime(13).capacity(1300))
                .build())
        .pointQueues();
  }

  /**
   * The queue on a grows to five minutes, in T = 5 × 1700 / 900; from then on every trip takes 13.
   */
  @Test
  void theNodeFindsADetourThatWasNotInUse() {
    var capacity = Parameter.of("capacity", 1700, 1300);
    Evaluation at =
        detour(3000)
            .routeInterval(0.05)
            .solve()
            .node(80)
            .with(LinkAttribute.CAPACITY, capacity)
            .totalTime()
            .evaluate();
    assertThat(at.value())
        .isCloseTo(2600 * 13 - 2.5 * 2600 / 60 * 5 * 1700 / 900, withinPercentage(0.1));
    assertThat(at.gradient(capacity)[0])
        .isCloseTo(-12.5 * 2600 / 60 * 2600 / 900 / 900, withinPercentage(5));
  }

  @Test
  void smallChangesOfAnEvaluationReroute() {
    var capacity = Parameter.of("capacity", 1700, 1300);
    Evaluation at =
        detour(1700).solve().node().with(LinkAttribute.CAPACITY, capacity).totalTime().evaluate();
    assertThat(
            (at.with(capacity, 1700.1, 1300).value() - at.with(capacity, 1699.9, 1300).value())
                / 0.2)
        .isCloseTo(at.gradient(capacity)[0], withinPercentage(1));
  }

  @Test
  void aSecondCapacityDoesNotDropTheFirst() {
    Function<String, Tensor> meter =
        link ->
            Tensor.of(new double[] {900, 900}, Axis.of("link", link), Axis.of("time", "0", "30"));
    assertThatThrownBy(
            () -> detour(1700).exitCapacity(meter.apply("a")).exitCapacity(meter.apply("b")))
        .hasMessageContaining("would drop");
    DynamicNode node =
        detour(1700)
            .load()
            .node()
            .with(LinkAttribute.CAPACITY, Parameter.of("a", meter.apply("a").sum("time")));
    assertThatThrownBy(
            () ->
                node.with(LinkAttribute.CAPACITY, Parameter.of("b", meter.apply("b").sum("time"))))
        .hasMessageContaining("would drop");
  }

  /**
   * All leave at once and arrive from minute 10 to 70: half are 15 minutes early, and half 15 late.
   */
  @Test
  void aRushThatWouldStartBeforeTheClockIsCostedAndNamed() {
    Scenario road =
        Scenario.builder("road")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1500))
            .trips(1, 2, 1500)
            .build();
    DynamicEquilibrium found =
        DynamicAssignment.of(road).pointQueues().arriveAt(40).earlyCost(0.5).lateCost(2).solve();
    assertThat(found.meanCost()).isCloseTo(39.5 + 15 * (0.5 + 2) / 2, within(0.05));
    assertThat(found.toString()).contains("100% of the trips leave at once");
  }

  private static DynamicAssignment vickrey() {
    Scenario road =
        Scenario.builder("Vickrey")
            .link(Link.of(1, 2).freeFlowTime(0).capacity(3000))
            .trips(1, 2, 6000)
            .build();
    return DynamicAssignment.of(road)
        .pointQueues()
        .arriveAt(120)
        .earlyCost(3.9 / 6.4)
        .lateCost(15.21 / 6.4);
  }

  @Test
  void vickreysBottleneckHasItsCostAndRates() {
    DynamicEquilibrium found = vickrey().gap(1e-3).solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.meanCost() * 6.4 / 60).isCloseTo(6.208163, withinPercentage(1));
    Tensor left = found.flows().departures().sumTo("time");
    assertThat(left.slice("time", 30, 55).total() * 60 / 25).isCloseTo(7680, withinPercentage(1));
    assertThat(left.slice("time", 70, 140).total() * 60 / 70)
        .isCloseTo(888.478, withinPercentage(1));
    assertThat(30 - left.slice("time", 0, 30).total() / 128)
        .isCloseTo(120 - 60 * 1.591837, within(0.01 * 60 * 1.591837));
  }

  @Test
  void aTollEqualToTheQueuesCostHalvesTheTotal() {
    double cost = 6.208163 * 60 / 6.4;
    DoubleUnaryOperator schedule =
        minute -> (minute < 120 ? 3.9 * (120 - minute) : 15.21 * (minute - 120)) / 6.4;
    Tensor toll =
        Tensor.builder(Axis.of("link", "1"), Axis.of("time", 180))
            .build(cell -> Math.max(0, cost - schedule.applyAsDouble(cell[1] + 0.5)));
    DynamicEquilibrium found = vickrey().tolls(toll).gap(1e-3).solve();
    assertThat(found.converged()).isTrue();
    double revenue =
        Vectors.dot(
            found.flows().departures().sumTo("time").slice("time", 0, 180).values(), toll.values());
    assertThat((6000 * found.meanCost() - revenue) * 6.4 / 60)
        .isCloseTo(37_248.98 / 2, withinPercentage(1));
  }

  @Test
  void aCommuteCostsItsClosedFormAtTheDefaults() {
    var road =
        Scenario.builder("Road")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1500))
            .trips(1, 2, 1500)
            .build();
    var commute = DynamicAssignment.of(road).pointQueues().arriveAt(120).earlyCost(0.5).lateCost(2);
    assertThat(commute.solve().meanCost()).isCloseTo(34, withinPercentage(1));
    assertThatThrownBy(commute.earlyCost(1)::solve).hasMessageContaining("below 1");
    assertThatThrownBy(commute::load).hasMessageContaining("solve()");
    assertThatThrownBy(DynamicAssignment.of(road).arriveAt(120)::solve)
        .hasMessageContaining("earlyCost");
  }

  @Test
  void slopesThroughTheRoutesMatchDifferences() {
    Scenario grid = Cases.grid(3, 2);
    DynamicEquilibrium found =
        DynamicAssignment.of(grid).departures(10, 0.6).pointQueues().step(0.25).gap(1e-3).solve();
    double[] start = grid.network().values(LinkAttribute.CAPACITY);
    var capacity = Parameter.of("capacity", start);
    Evaluation at = found.node().with(LinkAttribute.CAPACITY, capacity).totalTime().evaluate();
    double[] change = Vectors.scaled(start, a -> 0.01 * (1 + Math.sin(a)));
    double difference =
        (at.with(capacity, Vectors.total(start, change)).value()
                - at.with(capacity, Vectors.difference(start, change)).value())
            / 2;
    assertThat(difference).isNegative();
    assertThat(Vectors.dot(at.gradient(capacity), change))
        .isCloseTo(difference, withinPercentage(2));
  }

  /** Han, Eve and Friesz's problem, with wished times drawn as theirs were. */
  @Test
  void siouxFallsChoosesDepartureTimes() {
    Scenario city = Cases.publicData("sioux-falls").withTrips(Vectors.filled(528, 17_000 / 528.0));
    assertThat(
            DynamicAssignment.of(city)
                .waveSpeed(1 / 3.0)
                .arriveAt(new Random(1).doubles(528, 180, 240).toArray())
                .earlyCost(0.8 / 60)
                .lateCost(1.2 / 60)
                .schedulePower(2)
                .solve()
                .gap())
        .isLessThan(0.01);
  }

  @Test
  void siouxFallsReachesATenthOfAPercent() {
    assertThat(
            DynamicAssignment.of(Cases.publicData("sioux-falls"))
                .departures(15, 0.2, 0.3, 0.3, 0.2)
                .pointQueues()
                .gap(1e-3)
                .solve()
                .converged())
        .isTrue();
  }
}
