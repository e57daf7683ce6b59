package org.flowtensor.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.ObservationFiles;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

class OdEstimationTest {
  private final Scenario two = Cases.two().trips(2, 1, 30).build();

  private static double trips(OdEstimation estimation) {
    OdEstimate estimate = estimation.minImprovement(1e-9).solve();
    assertThat(estimate.converged()).isTrue();
    return estimate.scenario().demand().trips("1", "2");
  }

  /** With 200 trips the links carry 125 and 75, and take 22.5 minutes. */
  @Test
  void eachKindOfObservationAloneFindsTheDemand() {
    for (Observation seen :
        List.of(
            Observation.count(Links.id("2"), 75),
            Observation.count(Links.fromTo(1, 2), 200),
            Observation.linkTime(Links.id("1"), 22.5),
            Observation.odTime("1", "2", 22.5),
            Observation.production("1", 200),
            Observation.attraction("2", 200))) {
      assertThat(trips(OdEstimation.of(two).observe(seen.deviation(1e-3))))
          .as(seen.toString())
          .isCloseTo(200, within(0.01));
    }
  }

  @Test
  void fixedSharesMissTheRerouting() {
    assertThat(
            trips(
                OdEstimation.of(two)
                    .observe(Observation.count(Links.id("2"), 75).deviation(1e-3))
                    .fixedShares()))
        .isCloseTo(300, within(0.01));
  }

  @Test
  void aCeilingOnlyPressesDown() {
    assertThat(trips(OdEstimation.of(two).observe(Observation.production("1", 150).asCeiling())))
        .isEqualTo(100);
    assertThat(
            trips(
                OdEstimation.of(two)
                    .observe(Observation.production("1", 80).deviation(1e-3).asCeiling())))
        .isCloseTo(80, within(0.01));
  }

  @Test
  void thePriorsPatternAndItsUnassignedTripsAreKept() {
    Scenario fork =
        Scenario.builder("Fork")
            .link(Cases.linear(1, 2, 1, 0.01))
            .link(Cases.linear(3, 4, 1, 0.01))
            .link(Cases.linear(3, 5, 1, 0.01))
            .trips(1, 2, 100)
            .trips(3, 4, 10)
            .trips(3, 5, 40)
            .trips(4, 4, 7)
            .build();
    Demand found =
        OdEstimation.of(fork)
            .observe(Observation.count(Links.id("1"), 0))
            .solve()
            .scenario()
            .demand();
    assertThat(found.trips("1", "2")).isStrictlyBetween(0.0, 20.0);
    assertThat(found.trips("3", "5") / found.trips("3", "4")).isCloseTo(4, within(1e-12));
    assertThat(found.trips("4", "4")).isEqualTo(7);
  }

  @Property(seed = "1", tries = 3)
  void countsThatWereHeldOutImproveToo(@ForAll long seed) {
    Scenario truth = SyntheticCity.ofSize(12).seed(seed).generate();
    Table links = Assignment.of(truth).solve().links();
    links.column("volume").setName("count");
    OdEstimation estimation =
        OdEstimation.of(Cases.distorted(truth, new Random(seed)))
            .observe(ObservationFiles.fromTable(links.removeColumns("travel_time")))
            .holdOut(0.6);
    OdEstimate estimate = estimation.solve();
    OdEstimate.Score held = estimate.heldOut().orElseThrow();
    assertThat(held.counts()).isEqualTo((int) Math.ceil(0.6 * links.rowCount()));
    assertThat(held.rmseAfter()).isLessThan(held.rmseBefore() / 2);
    double[] error =
        Vectors.difference(
            Assignment.of(estimate.scenario()).gap(1e-12).solve().linkFlow(),
            links.doubleColumn("count").asDoubleArray());
    assertThat(held.rmseAfter())
        .isCloseTo(
            Math.sqrt(
                Arrays.stream(estimate.observations().booleanColumn("held_out").isTrue().toArray())
                    .mapToDouble(a -> error[a] * error[a])
                    .average()
                    .orElseThrow()),
            within(1e-2));
    assertThat(estimation.solve().scenario().pairs().trips())
        .isEqualTo(estimate.scenario().pairs().trips());
  }

  @Test
  void gehFollowsItsDefinition() {
    OdEstimate unchanged =
        OdEstimation.of(two)
            .observe(Observation.count(Links.id("1"), 25), Observation.count(Links.id("2"), 25))
            .priorDeviation(0, 0)
            .solve();
    assertThat(unchanged.observations().doubleColumn("GEH").asDoubleArray())
        .containsExactly(new double[] {Math.sqrt(50), 0}, within(1e-9));
    assertThat(unchanged.fitted().orElseThrow().gehUnder5After()).isEqualTo(0.5);
  }

  @Test
  void badInputNamesTheRow() {
    assertThatThrownBy(
            OdEstimation.of(two)
                    .observe(
                        Observation.production("1", 5), Observation.count(Links.fromTo(2, 1), 5))
                ::solve)
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("Observation 2", "from node 2 to node 1");
    assertThatThrownBy(OdEstimation.of(two).observe(Observation.attraction("9", 5))::solve)
        .hasMessageContaining("no zone '9'");
    assertThatThrownBy(OdEstimation.of(two).observe(Observation.production("2", 5))::solve)
        .hasMessageContaining("no trips that could match");
    assertThatThrownBy(OdEstimation.of(two)::solve).hasMessageContaining("nothing to fit");
  }

  @Test
  void aPriorThatFitsHasConvergedAndWrongUnitsAreFlagged() {
    Scenario grid = Cases.grid(5, 1);
    Equilibrium ue = Assignment.of(grid).solve();
    assertThat(
            OdEstimation.of(grid)
                .observe(
                    Stream.of("1", "9", "30")
                        .map(Links::id)
                        .map(link -> Observation.count(link, Math.rint(ue.linkFlow(link))))
                        .toList())
                .solve()
                .converged())
        .isTrue();
    assertThat(
            OdEstimation.of(two)
                .observe(Observation.linkTime(Links.id("1"), 1350))
                .solve()
                .toString())
        .contains("RMSE on 1 link time", "check the observations' units");
  }

  @Test
  void aCountThatNoTripReachesIsNamed() {
    Scenario roads =
        Scenario.builder("Two")
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 2).freeFlowTime(9))
            .trips(1, 2, 50)
            .build();
    assertThat(
            OdEstimation.of(roads).observe(Observation.count(Links.id("2"), 20)).solve().toString())
        .contains("No trip uses the links of 1 count");
  }
}
