package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.UserClass;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

class AssignmentTest {
  private static Equilibrium solve(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve();
  }

  @Property(seed = "1", tries = 40)
  void randomNetworksReachATrueEquilibriumThatTheOptimumBeats(@ForAll long seed) {
    Equilibrium mixed = solve(Cases.gridWithTrucks(5, seed));
    assertThat(mixed.converged()).isTrue();
    assertThat(TrueGap.of(mixed)).isCloseTo(0, within(1e-12));
    assertThat(mixed.links().doubleColumn("volume_truck").get(2)).isZero();
    Scenario cars = Cases.grid(5, seed);
    assertThat(Assignment.of(cars).systemOptimum().solve().totalTime())
        .isLessThanOrEqualTo(solve(cars).totalTime());
  }

  @Property(seed = "1", tries = 40)
  void awkwardFunctionsStillConverge(@ForAll long seed) {
    List<PerformanceFunction> functions =
        List.of(
            PerformanceFunction.bpr(1, 0.5),
            PerformanceFunction.bpr(1, 0),
            PerformanceFunction.bpr(0.01, 12),
            PerformanceFunction.conical(6),
            PerformanceFunction.akcelik(0.2, 1),
            PerformanceFunction.of("t0 + 5 * max(0, x - c)"),
            PerformanceFunction.polynomial());
    var random = new SplittableRandom(seed);
    Equilibrium ue =
        Assignment.of(
                Cases.grid(4, seed)
                    .edit(
                        Links.all(),
                        link -> link.function(functions.get(random.nextInt(functions.size())))))
            .solve();
    assertThat(ue.converged()).isTrue();
    assertThat(TrueGap.of(ue)).isLessThan(1.01e-10);
  }

  @Test
  void aUniformGridFullOfTiesConverges() {
    Scenario grid =
        Cases.grid(12, 3)
            .edit(
                Links.all(),
                link ->
                    link.freeFlowTime(1).capacity(250).function(PerformanceFunction.bpr(0.15, 4)));
    assertThat(Assignment.of(grid).gap(1e-12).maxIterations(100).solve().converged()).isTrue();
  }

  @Test
  void carUnitsSetTheTimeAndVehiclesTheTotal() {
    Scenario cars =
        Scenario.builder("One").link(Cases.linear(1, 2, 10, 0.1)).trips(1, 2, 100).build();
    Equilibrium ue =
        solve(
            cars.withClasses(
                cars.classes().get(0),
                UserClass.of("motorcycle", cars.demand().scale(0.4)).carUnits(0.5)));
    assertThat(
            Stream.of("volume", "volume_car", "volume_motorcycle", "travel_time")
                .map(name -> ue.links().doubleColumn(name).get(0)))
        .containsExactly(120.0, 100.0, 40.0, 22.0);
    assertThat(ue.totalTime()).isEqualTo(140 * 22).isEqualTo(ue.chain().totalTime());
  }

  @Test
  void valueOfTimeSortsClassesOntoTheTollRoad() {
    Scenario two = Cases.two().build().withToll(Links.id("1"), 2);
    Demand half = two.demand().scale(0.5);
    Table links =
        solve(
                two.withClasses(
                    UserClass.of("rich", half).valueOfTime(120),
                    UserClass.of("poor", half).valueOfTime(30)))
            .links();
    assertThat(links.doubleColumn("volume_rich").asDoubleArray())
        .containsExactly(new double[] {50, 0}, within(1e-8));
    assertThat(links.doubleColumn("volume_poor").asDoubleArray())
        .containsExactly(new double[] {5, 45}, within(1e-8));
  }

  @Test
  void pathsKeepOutOfCentroids() {
    ScenarioBuilder builder =
        Scenario.builder("Zones")
            .link(Link.of(1, 4).freeFlowTime(2))
            .link(Link.of(4, 2).freeFlowTime(2))
            .link(Link.of(1, 3).freeFlowTime(1))
            .link(Link.of(3, 2).freeFlowTime(1))
            .trips(1, 2, 1);
    assertThat(solve(builder.build()).totalTime()).isEqualTo(2);
    Equilibrium blocked = solve(builder.centroids(1, 2, 3).build());
    assertThat(blocked.totalTime()).isEqualTo(4);
    assertThat(blocked.skims().doubleColumn("travel_time").asDoubleArray())
        .containsExactly(4, 1, 1);
  }

  @Test
  void aLaterSolveLeavesAnEarlierResultAlone() {
    Equilibrium first = solve(Cases.two().build());
    Equilibrium second = first.assignment().scenario(first.scenario().scaleDemand(2)).solve();
    first.linkFlow()[0] = -1;
    assertThat(second.linkFlow()).containsExactly(new double[] {125, 75}, within(1e-9));
    assertThat(first.linkFlow()).containsExactly(new double[] {75, 25}, within(1e-9));
    assertThat(first.chain().pathFlow()).containsExactly(new double[] {75, 25}, within(1e-9));
    assertThat(first.objective()).isCloseTo(1437.5, within(1e-9));
  }

  @Test
  void tripsWithNoPathAreReported() {
    Equilibrium ue = solve(Cases.two().trips(2, 1, 30).build());
    assertThat(List.of(ue.assignedTrips(), ue.unassignedTrips())).containsExactly(100.0, 30.0);
    assertThat(
            Stream.of("o_zone_id", "d_zone_id", "reason")
                .map(name -> ue.unassigned().getString(0, name)))
        .containsExactly("2", "1", "no path");
    assertThat(ue.toString()).contains("have no path");
    assertThat(solve(ue.scenario().close(Links.all())).unassignedTrips()).isEqualTo(130);
  }

  @Property(seed = "1", tries = 25)
  void aWarmStartEndsWhereAColdOneDoes(@ForAll long seed) {
    Scenario base = Cases.gridWithTrucks(4, seed);
    Equilibrium start = solve(base);
    assertThat(start.assignment().gap(1e-12).solve().iterations()).isZero();
    for (Scenario edited :
        List.of(
            base.close(Links.fromTo(5, 6)),
            base.addLink(Link.of(0, 15).freeFlowTime(2).capacity(50)),
            base.withCapacity(Links.id("7"), 10),
            base.scaleDemand(0),
            Cases.grid(4, seed + 1),
            base.withClasses(
                base.classes().get(0).barredFrom(Links.fromTo(5, 9)), base.classes().get(1)))) {
      Equilibrium warm = start.assignment().scenario(edited).solve();
      assertThat(warm.objective()).isCloseTo(solve(edited).objective(), withinPercentage(1e-9));
      assertThat(warm.chain().linkFlow()).containsExactly(warm.linkFlow(), within(1e-9));
    }
  }

  @Test
  void aDifferenceShowsBraessParadox() {
    Difference change =
        solve(Cases.braess().close(Links.fromTo(3, 4))).minus(solve(Cases.braess()));
    assertThat(change.totalTime()).isCloseTo(-54, within(1e-8));
    assertThat(change.linkFlow()).containsExactly(new double[] {-1, 1, 1, -1, -2}, within(1e-8));
    assertThat(change.links().getString(4, "status")).isEqualTo("closed");
    assertThat(change.odPairs().doubleColumn("travel_time_change").get(0))
        .isCloseTo(-9, within(1e-8));
  }

  @Test
  void aRunThatFallsShortSaysWhy() {
    Assignment grid = Assignment.of(Cases.grid(6, 1)).gap(0);
    assertThat(grid.timeLimit(Duration.ofNanos(1)).solve().stopReason())
        .isEqualTo(StopReason.TIME_LIMIT);
    assertThat(grid.solve().stopReason()).isEqualTo(StopReason.STALLED);
  }

  @Test
  void badInputIsNamed() {
    Scenario two = Cases.two().build();
    assertThatThrownBy(
            () ->
                solve(
                    two.edit(
                        Links.id("1"),
                        link -> link.function(PerformanceFunction.of("t0 * log(50 - x)")))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("link 1");
    assertThatThrownBy(() -> solve(two.withToll(Links.id("2"), -20)))
        .hasMessageContainingAll("link 2", "negative");
    assertThatThrownBy(() -> Assignment.of(two).gap(-1)).hasMessageContaining("gap is -1");
    assertThatThrownBy(() -> Assignment.of(two).threads(0)).hasMessageContaining("threads is 0");
  }
}
