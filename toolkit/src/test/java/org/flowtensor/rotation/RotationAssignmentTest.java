package org.flowtensor.rotation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.FixedInputs;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tech.tablesaw.api.Table;

class RotationAssignmentTest {
  private static RotationAssignment inTurn(Scenario city, double onDuty) {
    return RotationAssignment.of(
        city, Rotation.days(2).alternate().participation(2 * onDuty).build());
  }

  @ParameterizedTest
  @CsvSource({
    "sioux-falls, 0.05, 7489677.30", "sioux-falls, 0.25, 7378115.82",
        "sioux-falls, 0.5, 7299302.68",
    "anaheim, 0.05, 1416474.43", "anaheim, 0.25, 1407183.69", "anaheim, 0.5, 1401641.59",
    "chicago-sketch, 0.05, 18347780.39", "chicago-sketch, 0.25, 18259678.31",
        "chicago-sketch, 0.5, 18144173.90"
  })
  void marginalMatchesTheKnownTotalsAndLeaderBeatsThem(String name, double share, double total) {
    RotationAssignment assignment = inTurn(Cases.publicData(name), share);
    RotationOutcome marginal = assignment.solve();
    assertThat(marginal.totalTime()).isCloseTo(total, withinPercentage(1e-5));
    // The benchmark "leader" runs Chicago too.
    if (!name.equals("chicago-sketch")) {
      RotationOutcome leader = assignment.guidance(Guidance.LEADER).solve();
      assertThat(leader.converged()).isTrue();
      assertThat(leader.totalTime()).isLessThan(marginal.totalTime());
      assertThat(leader.gapClosed()).isGreaterThan(0.01);
    }
  }

  @ParameterizedTest
  @EnumSource(Guidance.class)
  void everyViewAddsUpAndDaysAlikeAreSolvedOnce(Guidance guidance) {
    Scenario city = Cases.gridWithTrucks(4, 2);
    Rotation rotation =
        Rotation.days(6)
            .group("a", 1, 4)
            .group("b", 2, 4, 5)
            .group("c")
            .shares(0.5, 0.25, 0.25)
            .participation(0.2, 0.4, 1)
            .build();
    RotationAssignment assignment = RotationAssignment.of(city, rotation).guidance(guidance);
    RotationOutcome outcome = assignment.threads(1).solve();
    assertThat(outcome.iterations()).isEqualTo(3);
    assertThat(assignment.threads(3).solve().flows().values())
        .containsExactly(outcome.flows().values());
    for (int day = 1; day <= 6; day++) {
      FlowChain chain = outcome.chain(day);
      assertThat(outcome.flows().select("day", day).sum("group").values())
          .containsExactly(chain.linkFlow(), within(1e-8));
      assertThat(outcome.times().select("day", day).select("group", "b").values())
          .containsExactly(chain.linkTime(), within(1e-8));
      assertThat(outcome.days().doubleColumn("total_time").get(day - 1))
          .isCloseTo(chain.totalTime(), withinPercentage(1e-10));
    }
    assertThat(outcome.chain(3).linkFlow())
        .containsExactly(outcome.userEquilibrium().linkFlow(), within(1e-8));
    Table groups = outcome.groups();
    Table pairs = outcome.odPairs();
    assertThat(groups.doubleColumn("trips").sum()).isCloseTo(city.trips(), withinPercentage(1e-10));
    assertThat(groups.doubleColumn("trips").multiply(groups.doubleColumn("travel_time")).sum())
        .isCloseTo(outcome.totalTime(), withinPercentage(1e-10));
    assertThat(pairs.doubleColumn("volume").multiply(pairs.doubleColumn("travel_time")).sum())
        .isCloseTo(outcome.totalTime(), withinPercentage(1e-10));
    assertThat(groups.doubleColumn("trips_worse_off").sum())
        .isCloseTo(outcome.tripsWorseOff(), within(1e-8));
    assertThat(pairs.doubleColumn("trips_worse_off").sum())
        .isCloseTo(outcome.tripsWorseOff(), within(1e-8));
  }

  /**
   * Times are 10 + 0.1 x and 15 + 0.1 x. With 20 of 100 trips on duty every day, all 20 take the
   * second road and 5 of the others follow, so nothing changes. With 50, flows are 62.5 and 37.5.
   */
  @Test
  void winnersAndLosersOnTwoRoads() {
    Function<Double, RotationOutcome> always =
        p ->
            RotationAssignment.of(
                    Cases.two().build(),
                    Rotation.days(1).group("guided", 1).participation(p).build())
                .solve();
    assertThat(always.apply(0.2).tripsWorseOff() + always.apply(0.2).tripsBetterOff()).isZero();
    assertThat(always.apply(0.2).isParetoImprovement()).isFalse();
    RotationOutcome half = always.apply(0.5);
    assertThat(half.gapClosed()).isCloseTo(1, within(1e-8));
    assertThat(half.tripsWorseOff()).isCloseTo(50, within(1e-9));
    assertThat(half.meanLoss()).isCloseTo(0.75 * 18.75 + 0.25 * 16.25 - 17.5, within(1e-8));
    assertThat(half.isParetoImprovement()).isFalse();
    assertThat(always.apply(1.0).groups().rowCount()).isOne();
  }

  @Property(tries = 8, seed = "7")
  void theLeaderIsNeverWorseKeepsItsCapAndLeavesTheRestInEquilibrium(@ForAll long seed) {
    Scenario city = Cases.grid(4, seed);
    RotationAssignment assignment = inTurn(city, 0.2);
    RotationOutcome free = assignment.guidance(Guidance.LEADER).solve();
    assertThat(free.totalTime())
        .isLessThanOrEqualTo(
            Math.min(assignment.solve().totalTime(), free.userEquilibrium().totalTime())
                * (1 + 1e-14));
    double[] time = free.chain(1).linkTime();
    double[] quickest = PathSet.cheapest(city, k -> time).mean(time);
    assertThat(free.tripTimes().at(1, "others"))
        .isCloseTo(
            Vectors.dot(quickest, city.pairs().trips()) / city.trips(), withinPercentage(1e-7));
    for (double cap : new double[] {0, 0.005}) {
      RotationOutcome capped = assignment.guidance(Guidance.LEADER).maxLoss(cap).solve();
      Table pairs = capped.odPairs();
      assertThat(
              pairs.doubleColumn("travel_time").divide(pairs.doubleColumn("ue_travel_time")).max())
          .isLessThanOrEqualTo(1 + cap + 2e-9);
      assertThat(capped.gapClosed()).isGreaterThanOrEqualTo(-1e-9);
    }
  }

  @Test
  void theLeadersGradientMatchesFiniteDifferences() {
    Scenario city = Cases.gridWithTrucks(3, 3);
    var base = Baselines.solve(city, Assignment.of(city).gap(1e-14));
    double[] share = Vectors.filled(city.pairs().size(), 0.3);
    PathSet routes = base.selfish.mix(base.optimal, pair -> 0.5);
    var model = new LeaderLoss(city, share, routes, base.followers(share, routes));
    assertThat(GradientCheck.of(model.totalTime).run().largestError()).isLessThan(1e-5);
  }

  @Test
  void componentsShareOutEachPairAsTheModelDoes() {
    Scenario city = Cases.grid(3, 1);
    Tensor demand = Assignment.of(city).solve().chain().demand().sumTo("od");
    Tensor parts =
        demand
            .contract(Tensor.builder().axis("r", 2).build(i -> 1))
            .combine(
                Tensor.builder(demand.axis("od"), Axis.of("r", 2))
                    .build(i -> (i[0] + i[1]) % 2 == 0 ? 0.9 : 0.1),
                (trips, part) -> trips * part);
    CpTensor model =
        CpTensor.of(
            new double[] {1, 1},
            parts,
            Tensor.of(new double[] {1, 0, 0, 1}, Axis.of("hour", 2), Axis.of("r", 2)));
    Rotation rotation =
        Rotation.days(2).alternate().components(model.sum("hour")).participation(1, 0.5).build();
    double[][] taking =
        rotation
            .participants(
                new Conditions(FixedInputs.of(city), rotation.tensor().axis("day")),
                new ArrayList<>())[0][0];
    assertThat(Arrays.copyOf(taking[0], 2)).containsExactly(new double[] {0.9, 0.1}, within(1e-12));
    assertThat(Arrays.copyOf(taking[1], 2))
        .containsExactly(new double[] {0.05, 0.45}, within(1e-12));
    assertThat(RotationAssignment.of(city, rotation).solve().groups().doubleColumn("trips").get(0))
        .isCloseTo(parts.select("r", 0).total(), within(1e-9));
  }

  @Test
  void aRunThatFallsShortSaysSo() {
    RotationOutcome outcome =
        inTurn(Cases.grid(5, 1), 0.2).maxIterations(1).guidance(Guidance.LEADER).solve();
    assertThat(outcome.converged()).isFalse();
    assertThat(outcome.toString()).contains("NOT converged");
  }
}
