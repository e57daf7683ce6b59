package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

/** The answer does not depend on how a road is cut, and says when its step is too long. */
class StepTest {
  private static Scenario cutRoad(int pieces, double sideTrips) {
    var road =
        Scenario.builder("cut")
            .link(Link.of("in", "0").freeFlowTime(5).capacity(3600))
            .link(Link.of("0", "side").freeFlowTime(1).capacity(1800));
    for (int i = 1; i <= pieces; i++) {
      road = road.twoWay(Link.of(i - 1, i).id("p" + i).freeFlowTime(1.0 / pieces).capacity(1800));
      road =
          sideTrips > 0
              ? road.link(Link.of("" + i, "s" + i).freeFlowTime(1)).trips("in", "s" + i, sideTrips)
              : road;
    }
    return road.trips("in", "" + pieces, 1200).trips("in", "side", 1200).build();
  }

  @Test
  void aJammedKilometreHoldsTheSameHoweverItIsCut() {
    double total =
        DynamicAssignment.of(cutRoad(1, 0))
            .incident(Links.fromTo(0, 1), 15, 25, 0)
            .load()
            .totalTime();
    for (int pieces : new int[] {1, 20, 50, 333}) {
      var run = DynamicAssignment.of(cutRoad(pieces, 0));
      Links last = Links.fromTo(pieces - 1, pieces);
      assertThat(
              run.incident(last, 0, 100, 0)
                  .horizon(60)
                  .load()
                  .linkOccupancy(1)
                  .select("time", "59")
                  .slice("link", 2, 2 + 2 * pieces)
                  .total())
          .isCloseTo(150, within(1e-6));
      DynamicFlows brief = run.incident(last, 15, 25, 0).load();
      assertThat(Vectors.largest(brief.odTime().select("od", "in→side").values()))
          .isCloseTo(13.17, within(0.01));
      assertThat(brief.totalTime()).isCloseTo(total, within(1e-6));
      assertThat(brief.links().doubleColumn("delay").sum())
          .isCloseTo(
              DynamicAssignment.of(cutRoad(1, 0))
                  .incident(Links.fromTo(0, 1), 15, 25, 0)
                  .load()
                  .links()
                  .doubleColumn("delay")
                  .sum(),
              withinPercentage(0.5));
      assertThat(brief.toString()).doesNotContain("step");
    }
  }

  @Test
  void shortLinksBetweenJunctionsSayThatTheyOverfill() {
    var shut = DynamicAssignment.of(cutRoad(50, 1)).incident(Links.fromTo(49, 50), 15, 25, 0);
    assertThat(shut.load().toString()).doesNotContain("step");
    assertThat(shut.step(0.25).load().toString())
        .contains("more than they have room for", "Try step(0.04)");
    assertThat(shut.step(0.04).load().toString()).doesNotContain("step");
  }

  @Test
  void aStepThatBlursAQueueAwayIsNamed() {
    var chain = Scenario.builder("chain").trips(0, 20, 3600);
    for (int i = 0; i < 20; i++) {
      chain = chain.link(Link.of(i, i + 1).freeFlowTime(0.49).capacity(1800 - 10 * i));
    }
    var run = DynamicAssignment.of(chain.build()).departures(10, 0.1).pointQueues();
    assertThat(run.step(0.01).load().totalTime()).isCloseTo(4142.9, within(0.1));
    assertThat(run.load().totalTime()).isCloseTo(4142.9, withinPercentage(0.2));
    assertThat(run.load().toString()).doesNotContain("step");
    assertThat(run.step(1).load().toString()).contains("The step of 1 minutes is long");
  }

  @Test
  void theClockRunsUntilAllHaveArrived() {
    DynamicFlows flows =
        DynamicAssignment.of(
                Scenario.builder("one")
                    .link(Link.of(1, 2).freeFlowTime(3.3).capacity(100))
                    .trips(1, 2, 3600)
                    .build())
            .pointQueues()
            .load();
    assertThat(flows.account().arrived()).isCloseTo(3600, within(1e-6));
    assertThat(flows.totalTime()).isCloseTo(3_791_880, withinPercentage(0.01));
  }

  @Test
  void aTollSteers() {
    Scenario two =
        Scenario.builder("two")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1000).toll(1000))
            .link(Link.of(1, 2).freeFlowTime(15).capacity(1000))
            .trips(1, 2, 1500)
            .build();
    assertThat(DynamicAssignment.of(two).pointQueues().solve().flows().linkInflow(999).get(0, 0))
        .isZero();
    // With a toll of 5 the two are alike, and neither queues.
    assertThat(
            DynamicAssignment.of(two.withToll(Links.id("1"), 5))
                .pointQueues()
                .gap(1e-4)
                .solve()
                .meanCost())
        .isCloseTo(15, within(0.01));
  }
}
