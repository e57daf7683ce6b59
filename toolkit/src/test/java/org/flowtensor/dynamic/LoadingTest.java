package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Cases;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class LoadingTest {
  private static Link road(int from, int to, double minutes, double capacity) {
    return Link.of(from, to).freeFlowTime(minutes).capacity(capacity).length(minutes);
  }

  private static double hourly(DynamicFlows flows, int link, int minute) {
    return 60 * flows.linkOutflow(1).get(link, minute);
  }

  private static Scenario bottleneck(double trips) {
    return Scenario.builder("bottleneck").link(road(1, 2, 5, 1800)).trips(1, 2, trips).build();
  }

  @Test
  void aPointQueueIsNewellsQueue() {
    var exact = FluidQueue.quadratic(0.01, 60, 30);
    double[] trips = Vectors.of(240, k -> exact.arrivals((k + 1) / 4.0) - exact.arrivals(k / 4.0));
    DynamicFlows flows =
        DynamicAssignment.of(bottleneck(1)).departures(0.25, trips).pointQueues().load();
    for (int minute = 0; minute <= 60; minute += 5) {
      assertThat(flows.linkQueueAt(minute + 5)[0]).isCloseTo(exact.length(minute), within(1e-8));
      assertThat(flows.linkTime(5).get(0, minute / 5))
          .isCloseTo(5 + exact.delay(minute), within(1e-8));
    }
    assertThat(flows.totalTime() - 5 * exact.vehicles())
        .isCloseTo(exact.totalDelay(), withinPercentage(0.01));
  }

  /** 0.72 vehicles a second at 0.03 a metre meet a queue that passes 0.405 at 0.135. */
  @Test
  void aShockTravelsUpstreamAtThreeMetresASecond() {
    double capacity = 3600 * 0.15 * 24 * 27 / (24 + 27);
    Scenario road =
        Scenario.builder("shock")
            .link(road(1, 2, 100 / 60.0, capacity).length(2400))
            .link(road(2, 3, 1, 0.405 * 3600))
            .trips(1, 3, 0.72 * 3600)
            .build();
    DynamicFlows flows = DynamicAssignment.of(road).waveSpeed(27 / 24.0).step(1 / 60.0).load();
    Tensor density = flows.density(1, Links.fromTo(1, 2));
    for (int minute : new int[] {5, 9, 13}) {
      double front = 2400 - 3 * (60 * minute - 100);
      assertThat(density.get((int) (front / 24) - 2, minute)).isCloseTo(0.03, within(1e-6));
      assertThat(density.get((int) (front / 24) + 2, minute)).isCloseTo(0.135, within(1e-6));
    }
    assertThat(flows.linkInflow(1).get(0, 13)).isCloseTo(0.72 * 60, within(1e-6));
    assertThat(flows.linkInflow(1).get(0, 16)).isCloseTo(0.405 * 60, within(1e-6));
  }

  private static DynamicFlows merge(double first, double second) {
    return DynamicAssignment.of(
            Scenario.builder("merge")
                .link(road(1, 3, 2, 4000))
                .link(road(2, 3, 2, 2000))
                .link(road(3, 4, 2, 3000))
                .trips(1, 4, first)
                .trips(2, 4, second)
                .build())
        .load();
  }

  @Test
  void aMergeSharesByCapacityAndWastesNone() {
    assertThat(hourly(merge(3000, 1800), 0, 30)).isCloseTo(2000, within(1e-6));
    assertThat(hourly(merge(3000, 1800), 1, 30)).isCloseTo(1000, within(1e-6));
    assertThat(hourly(merge(3000, 600), 0, 30)).isCloseTo(2400, within(1e-6));
    assertThat(hourly(merge(3000, 600), 1, 30)).isCloseTo(600, within(1e-6));
  }

  @Test
  void aFullExitHoldsUpThoseBehindAtADiverge() {
    Scenario fork =
        Scenario.builder("diverge")
            .link(road(1, 2, 2, 4000))
            .link(road(2, 3, 2, 4000))
            .link(road(2, 4, 2, 500))
            .trips(1, 3, 2400)
            .trips(1, 4, 800)
            .build();
    assertThat(hourly(DynamicAssignment.of(fork).load(), 1, 30)).isCloseTo(1500, within(1e-6));
    assertThat(hourly(DynamicAssignment.of(fork).load(), 2, 30)).isCloseTo(500, within(1e-6));
    assertThat(hourly(DynamicAssignment.of(fork).pointQueues().load(), 1, 30))
        .isCloseTo(2400, within(1e-6));
  }

  @Test
  void anIncidentCostsTheAreaOfItsTriangle() {
    DynamicFlows flows =
        DynamicAssignment.of(bottleneck(1200)).incident(Links.all(), 10, 20, 0.2).load();
    // The queue grows by 14 a minute for 10 minutes, and shrinks by 10 a minute.
    assertThat(flows.linkQueueAt(20)[0]).isCloseTo(140, within(1e-8));
    assertThat(flows.totalTime() - 5 * 1200).isCloseTo(140 * 24 / 2.0, within(1e-6));
  }

  @Test
  void shortLinksAndConnectorsNeitherDelayNorThrottle() {
    Scenario line =
        Scenario.builder("short")
            .link(road(1, 2, 0, 2000))
            .link(road(2, 3, 0.03, 2000))
            .link(road(3, 4, 0.07, 2000))
            .link(road(4, 5, 1, 2000))
            .link(road(5, 6, 0, 2000))
            .trips(1, 6, 1900)
            .build();
    DynamicFlows flows = DynamicAssignment.of(line).load();
    assertThat(hourly(flows, 4, 30)).isCloseTo(1900, within(1e-6));
    assertThat(flows.odTime().get(0, 30)).isCloseTo(1.1, within(1e-9));
  }

  @Property(tries = 25, seed = "2")
  void everyVehicleIsSomewhere(
      @ForAll long seed, @ForAll boolean points, @ForAll @IntRange(min = 3, max = 60) int horizon) {
    Scenario city = Cases.grid(4, seed);
    var run = DynamicAssignment.of(city).departures(10, 0.5, 0, 1).horizon(horizon);
    DynamicFlows flows = (points ? run.pointQueues() : run).load();
    DynamicFlows.Account account = flows.account();
    assertThat(account.total()).isCloseTo(1.5 * city.trips(), within(1e-7));
    assertThat(flows.linkInflow(1).total() - flows.linkOutflow(1).total())
        .isCloseTo(account.onRoads(), within(1e-7));
    assertThat(Arrays.stream(flows.linkOutflow(1).values())).allMatch(flow -> flow >= -1e-9);
  }

  @Property(tries = 25, seed = "3")
  void nobodyOvertakes(@ForAll long seed, @ForAll boolean points) {
    var run =
        DynamicAssignment.of(Cases.grid(4, seed))
            .departures(10, 0.4, 0.1)
            .incident(Links.id("5"), 3, 9, 0);
    Tensor time = (points ? run.pointQueues() : run).load().pathTime();
    for (int path = 0; path < time.shape()[0]; path++) {
      for (int k = 1; k < time.shape()[1]; k++) {
        assertThat(1 + time.get(path, k)).isGreaterThanOrEqualTo(time.get(path, k - 1) - 1e-9);
      }
    }
  }

  @Test
  void aLaterStreamLeavesAQueueOnlyAfterTheEarlierOne() {
    Scenario fork =
        Scenario.builder("order")
            .link(road(1, 2, 1, 600))
            .link(road(2, 3, 1, 9000))
            .link(road(2, 4, 1, 9000))
            .trips(1, 3, 1)
            .trips(1, 4, 1)
            .build();
    Tensor trips =
        Tensor.of(
            new double[] {200, 0, 0, 200},
            Axis.of("od", List.of(fork.pairs().label(0), fork.pairs().label(1))),
            Axis.of("time", 2));
    Tensor inflow =
        DynamicAssignment.of(fork).departures(10, trips).pointQueues().load().linkInflow(21);
    assertThat(inflow.get(1, 0)).isCloseTo(200, within(1e-8));
    assertThat(inflow.get(2, 0)).isCloseTo(0, within(1e-8));
  }

  @Test
  void gridlockEndsTheRunAndNamesItsLinks() {
    ScenarioBuilder ring = Scenario.builder("ring");
    for (int node = 0; node < 4; node++) {
      ring =
          ring.link(road(node, (node + 1) % 4, 1, 1000))
              .link(road(10 + node, node, 1, 4000))
              .trips(10 + node, (node + 3) % 4, 3000);
    }
    DynamicFlows flows = DynamicAssignment.of(ring.build()).load();
    assertThat(flows.gridlock())
        .extracting(Link::from)
        .containsExactlyInAnyOrder("0", "1", "2", "3");
    assertThat(flows.account().total()).isCloseTo(12_000, within(1e-6));
    assertThat(flows.toString()).contains("GRIDLOCK");
    assertThat(DynamicAssignment.of(ring.build()).maxIterations(3).solve().converged()).isFalse();
  }

  /** The short road queues until it is as slow as the long one, and then takes its capacity. */
  @Test
  void twoRoutesReachTheirClosedForm() {
    Scenario two =
        Scenario.builder("two")
            .link(road(1, 2, 5, 1200))
            .link(road(1, 2, 10, 9000))
            .trips(1, 2, 2400)
            .build();
    DynamicEquilibrium found =
        DynamicAssignment.of(two).pointQueues().gap(5e-3).maxIterations(1000).solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.flows().linkInflow(60).get(0, 0)).isCloseTo(1300, withinPercentage(1));
    assertThat(found.flows().odTime().get(0, 40)).isCloseTo(10, withinPercentage(1));
  }

  @Test
  void theGapOfAllOnOneRouteIsItsClosedForm() {
    Scenario two =
        Scenario.builder("two")
            .link(road(1, 2, 5, 1200))
            .link(road(1, 2, 10, 9000))
            .trips(1, 2, 2400)
            .build();
    // Leaving at minute t takes 5 + t: 35 on average, against 10 less a triangle of 12.5 / 60.
    DynamicEquilibrium first = DynamicAssignment.of(two).pointQueues().maxIterations(0).solve();
    assertThat(first.converged()).isFalse();
    assertThat(first.gap()).isCloseTo(35 / (10 - 12.5 / 60) - 1, within(1e-6));
  }

  @Test
  void siouxFallsReachesOnePercentOnAnyThreads() {
    var run =
        DynamicAssignment.of(Cases.publicData("sioux-falls"))
            .departures(15, 0.1, 0.15, 0.15, 0.1)
            .pointQueues();
    DynamicEquilibrium found = run.threads(2).solve();
    assertThat(found.gap()).isLessThan(0.01).isEqualTo(run.threads(1).solve().gap());
  }

  @Test
  void occupancyIsInflowTimesTheTimeOnTheLink() {
    Scenario free = Scenario.builder("free").link(road(1, 2, 5, 9000)).trips(1, 2, 1200).build();
    assertThat(DynamicAssignment.of(free).load().linkOccupancy(10).get(0, 2))
        .isCloseTo(100, within(1e-8));
  }

  @Test
  void aClosureThatNeverEndsNeverHangs() {
    var run =
        DynamicAssignment.of(
                Scenario.builder("shut").link(road(1, 2, 5, 900)).trips(1, 2, 600).build())
            .incident(Links.all(), 20, Double.POSITIVE_INFINITY, 0);
    assertThat(run.load().account().arrived()).isCloseTo(150, within(1e-8));
    assertThatThrownBy(run::solve).hasMessageContaining("closure that never ends");
  }

  @Test
  void anIntervalThatTheLabelsSkipIsRefused() {
    Tensor trips =
        Tensor.of(
            new double[] {1, 2, 3},
            Axis.of("origin", "1"),
            Axis.of("destination", "2"),
            Axis.of("time", "0", "30", "120"));
    var run =
        DynamicAssignment.of(
            Scenario.builder("one").link(road(1, 2, 5, 900)).trips(1, 2, 1).build());
    assertThatThrownBy(() -> run.departures(30, trips).load())
        .hasMessageContaining("from 30 to 120");
  }
}
