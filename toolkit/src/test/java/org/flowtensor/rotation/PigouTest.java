package org.flowtensor.rotation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PigouTest {
  /** Theorem 1, from the engine: everyone gains, and those who stay out gain twice as much. */
  @Property(tries = 200, seed = "6")
  void rotationIsAParetoImprovement(
      @ForAll @IntRange(min = 1, max = 99) int percent,
      @ForAll @DoubleRange(min = 0.1, max = 10) double beta) {
    double p = percent / 100.0;
    Pigou pigou = Pigou.of(beta);
    RotationOutcome outcome = pigou.assignment(p).solve();
    double[] times = outcome.tripTimes().mean("day").values();
    assertThat(times)
        .containsExactly(
            new double[] {pigou.participantTime(p), pigou.participantTime(p), pigou.othersTime(p)},
            within(1e-12));
    assertThat(outcome.totalTime())
        .isCloseTo(p / 2 + Math.pow(1 - p / 2, beta + 1), within(1e-12))
        .isCloseTo(pigou.totalTime(p), within(1e-12));
    assertThat(outcome.isParetoImprovement()).isTrue();
    assertThat(outcome.tripsBetterOff()).isCloseTo(1, within(1e-12));
    assertThat(1 - times[2]).isCloseTo(2 * (1 - times[0]), within(1e-12));
    assertThat(outcome.priceOfAnarchyAfter()).isLessThan(outcome.priceOfAnarchyBefore());
    assertThat(outcome.priceOfAnarchyBefore()).isCloseTo(pigou.priceOfAnarchy(), within(1e-9));
    assertThat(pigou.totalTime(pigou.bestParticipation()))
        .isLessThanOrEqualTo(pigou.totalTime(p) + 1e-15);
  }

  /** Guidance sends all on duty by road a until the optimum is reached, and no more after that. */
  @ParameterizedTest
  @CsvSource({"1, 0.5", "1, 1", "4, 0.2", "4, 0.9", "0.5, 1", "2.5, 0"})
  void marginalAndLeaderGuidanceFindThePapersScheme(double beta, double p) {
    Pigou pigou = Pigou.of(beta);
    for (Guidance guidance : List.of(Guidance.MARGINAL, Guidance.LEADER)) {
      RotationOutcome outcome =
          RotationAssignment.of(
                  pigou.scenario(), Rotation.days(2).alternate().participation(p).build())
              .guidance(guidance)
              .solve();
      assertThat(outcome.converged()).isTrue();
      assertThat(outcome.totalTime())
          .isCloseTo(pigou.totalTime(Math.min(p, pigou.bestParticipation())), within(1e-9));
    }
  }

  @Test
  void tableSevenAndTheBestParticipation() {
    RotationOutcome outcome = Pigou.of(1).assignment(0.4).solve();
    assertThat(outcome.flows().values())
        .containsExactly(
            new double[] {0.2, 0, 0, 0.2, 0, 0.6, 0, 0.2, 0.2, 0, 0, 0.6}, within(1e-12));
    assertThat(outcome.times().select("group", "others").values())
        .containsExactly(new double[] {1, 0.8, 1, 0.8}, within(1e-12));
    assertThat(Pigou.of(1).bestParticipation()).isCloseTo(1, within(1e-15));
    assertThat(Pigou.of(4).bestParticipation()).isCloseTo(0.6625, within(5e-5));
    // A pro-rata share of the optimum sends only half of those on duty by road a.
    assertThat(
            RotationAssignment.of(Pigou.of(1).scenario(), outcome.rotation())
                .guidance(Guidance.BLEND)
                .solve()
                .totalTime())
        .isCloseTo(0.1 + 0.81, within(1e-9));
  }

  @Test
  void theLeaderMinimisesTimeWhereTheOptimumDoesNot() {
    Scenario roads = Pigou.of(1).scenario();
    Rotation all = Rotation.days(1).group("all", 1).participation(1).build();
    RotationAssignment tolled = RotationAssignment.of(roads.withToll(Links.id("b"), 1.01), all);
    assertThat(tolled.guidance(Guidance.LEADER).solve().totalTime()).isCloseTo(0.75, within(1e-6));
    assertThat(RotationAssignment.of(roads.withToll(Links.id("b"), 0.5), all).solve().toString())
        .contains("worse than none", "not that of total time");
    Scenario mixed =
        roads.withClasses(
            UserClass.of("car", roads.demand().scale(0.5)),
            UserClass.of("truck", roads.demand().scale(0.2)).carUnits(2.5));
    assertThat(RotationAssignment.of(mixed, all).guidance(Guidance.LEADER).solve().totalTime())
        .isCloseTo(0.45, within(1e-3));
    assertThatThrownBy(
            () ->
                tolled
                    .onDutyRoutes(
                        FlowChain.builder(roads.close(Links.id("a")))
                            .pathOver(Links.id("b"))
                            .build())
                    .solve())
        .hasMessageContaining("other links");
  }
}
