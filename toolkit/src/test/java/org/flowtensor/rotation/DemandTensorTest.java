package org.flowtensor.rotation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.TensorChecks.assertClose;
import static org.flowtensor.TensorChecks.random;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DemandTensorTest {
  private static final Axis K = Axis.of("component", "work", "leisure");
  private static final Axis PERIOD = Axis.of("period", "am", "pm");
  private static final Scenario ROADS =
      Scenario.builder("Two")
          .link(Link.of(1, 2).freeFlowTime(20).capacity(1e9))
          .link(
              Link.of(1, 2).freeFlowTime(10).capacity(1000).function(PerformanceFunction.bpr(1, 1)))
          .trips(1, 2, 1)
          .build();

  /** Each component is all of one label. */
  private static CpTensor apart(Axis axis, double... trips) {
    return CpTensor.of(
        trips,
        Tensor.of(new double[] {1, 1}, Axis.of("od", "1→2"), K),
        Tensor.of(new double[] {1, 0, 0, 1}, axis, K));
  }

  private static Rotation secondOnDuty(CpTensor model) {
    return Rotation.days(1)
        .group("first")
        .group("second", 1)
        .components(model)
        .participation(1)
        .build();
  }

  @Test
  void eachPeriodHasItsOwnDemandAndGroups() {
    CpTensor cp = apart(PERIOD, 1000, 1000);
    RotationOutcome outcome = RotationAssignment.of(ROADS, secondOnDuty(cp)).demand(cp).solve();
    assertThat(outcome.totalTime()).isCloseTo(20_000 + 17_500, within(1e-4));
    assertThat(outcome.gains().axes().stream().map(Axis::name))
        .containsExactly("group", "class", "period", "day");
    assertThat(outcome.gains().values())
        .containsExactly(new double[] {0, 0, 0, 2500}, within(1e-4));
    assertThat(outcome.gapClosed()).isCloseTo(0.5, within(1e-8));
    assertThat(outcome.chain(1, "pm").linkFlow())
        .containsExactly(new double[] {500, 500}, within(1e-5));
    assertThat(outcome.odPairs().stringColumn("period").asList()).containsExactly("am", "pm");
    assertThatThrownBy(() -> outcome.chain(1)).hasMessageContaining("chain(1, \"am\")");
  }

  @Test
  void componentsKeepTheirClasses() {
    Scenario mix =
        ROADS.withClasses(
            UserClass.of("car", ROADS.demand().scale(800)),
            UserClass.of("truck", ROADS.demand().scale(100)).carUnits(2));
    RotationOutcome outcome =
        RotationAssignment.of(mix, secondOnDuty(apart(Axis.of("class", "car", "truck"), 800, 100)))
            .solve();
    assertThat(outcome.totalTime()).isCloseTo(800 * 18 + 100 * 20, within(1e-4));
    assertThat(outcome.trips().values())
        .containsExactly(new double[] {800, 0, 0, 100}, within(1e-9));
    assertThat(outcome.gains().sumTo("class").values())
        .containsExactly(new double[] {1600, 0}, within(1e-4));
  }

  @Test
  void anAxisThatCannotBeHonouredIsRefused() {
    CpTensor cp = apart(PERIOD, 1000, 1000);
    assertThatThrownBy(() -> RotationAssignment.of(ROADS, secondOnDuty(cp)).solve())
        .hasMessageContainingAll("'period'", "select", "demand");
    assertThatThrownBy(
            () ->
                RotationAssignment.of(
                        ROADS, secondOnDuty(apart(Axis.of("class", "car", "truck"), 1, 1)))
                    .solve())
        .hasMessageContaining("'class'");
    RotationAssignment plain =
        RotationAssignment.of(ROADS, Rotation.days(3).alternate().participation(1).build());
    assertThatThrownBy(() -> plain.demand(apart(PERIOD.named("purpose"), 1, 1)).solve())
        .hasMessageContainingAll("'purpose'", "withNames");
    assertThatThrownBy(() -> plain.demand(apart(PERIOD.named("day"), 1, 1)).solve())
        .hasMessageContainingAll("2 days", "cycle has 3");
    assertThatThrownBy(
            () ->
                plain
                    .demand(
                        Tensor.builder(Axis.of("od", "1→2"), Axis.of("day", "Mon", "Wed", "Tue"))
                            .build())
                    .solve())
        .hasMessageContaining("out of order");
    RotationOutcome morning =
        RotationAssignment.of(
                ROADS.withTrips(new double[] {1000}), secondOnDuty(cp.select("period", "am")))
            .solve();
    assertThat(morning.totalTime()).isCloseTo(20_000, within(1e-4));
  }

  @ParameterizedTest
  @EnumSource(Guidance.class)
  void anEmptyPeriodCostsNothing(Guidance guidance) {
    Tensor demand = Tensor.of(new double[] {1000, 0}, Axis.of("od", "1→2"), PERIOD);
    RotationOutcome outcome =
        RotationAssignment.of(ROADS, Rotation.days(1).group("all", 1).participation(1).build())
            .guidance(guidance)
            .demand(demand)
            .solve();
    assertThat(outcome.converged()).isTrue();
    assertThat(outcome.totalTime()).isCloseTo(17_500, within(1e-3));
  }

  @Property(tries = 4, seed = "1")
  void aTensorIsItsSlicesSolvedOneByOne(@ForAll long seed) {
    var random = new Random(seed);
    Scenario city = Cases.gridWithTrucks(3, seed);
    FlowChain chain = Assignment.of(city).solve().chain();
    Tensor levels = random(random, PERIOD, Axis.of("day", "2", "1"));
    Tensor hours = random(random, PERIOD);
    Rotation turns = Rotation.days(2).alternate().participation(0.7, 0.2).build();
    RotationOutcome outcome =
        RotationAssignment.of(city, turns)
            .demand(levels.times(chain.demand()))
            .with(LinkAttribute.CAPACITY, hours.times(chain.linkValues(LinkAttribute.CAPACITY)))
            .solve();
    for (int day = 1; day <= 2; day++) {
      for (String period : PERIOD.labels()) {
        double level = levels.select("day", day).at(period);
        Scenario own =
            city.withTrips(Vectors.scaled(city.pairs().trips(), pair -> level))
                .withValues(
                    LinkAttribute.CAPACITY,
                    Vectors.scaled(
                        city.network().values(LinkAttribute.CAPACITY), a -> hours.at(period)));
        RotationOutcome alone = RotationAssignment.of(own, turns).solve();
        assertClose(
            outcome.flows().select("day", day).select("period", period),
            alone.flows().select("day", day),
            1e-5);
        double before = outcome.userEquilibrium(day, period).totalTime();
        assertThat(
                outcome
                    .gains()
                    .minus(outcome.losses())
                    .select("day", day)
                    .select("period", period)
                    .total())
            .isCloseTo(
                before - alone.days().doubleColumn("total_time").get(day - 1),
                within(2e-6 * before));
      }
    }
    assertClose(
        outcome.trips().sum("group").withAxis("day", Axis.range("day", 1, 2)),
        levels.select("day", List.of(1, 2)).times(chain.demand()).sum("od"),
        1e-12);
    assertThatThrownBy(outcome::userEquilibrium).hasMessageContaining("userEquilibrium(1, \"am\")");
  }
}
