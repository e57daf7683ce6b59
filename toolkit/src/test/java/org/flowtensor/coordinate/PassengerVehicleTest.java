package org.flowtensor.coordinate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.LinearProgram;
import org.flowtensor.assign.Assignment;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class PassengerVehicleTest {
  /** Checks every condition from the plan's tables alone. */
  private static void assertFeasible(
      Scenario city, VehiclePlan plan, double seats, ToDoubleFunction<Link> limit) {
    assertThat(plan.isFeasible()).isTrue();
    List<Link> links = city.network().links();
    Map<String, Double> vehicles = new HashMap<>();
    for (int a = 0; a < links.size(); a++) {
      double own = plan.vehicles()[a];
      assertThat(plan.passengers()[a]).isLessThanOrEqualTo(seats * own + 1e-6);
      assertThat(own).isBetween(0.0, limit.applyAsDouble(links.get(a)) + 1e-6);
      vehicles.merge(links.get(a).to(), own, Double::sum);
      vehicles.merge(links.get(a).from(), -own, Double::sum);
    }
    assertThat(vehicles.values()).allMatch(surplus -> Math.abs(surplus) < 1e-6);
    Table paths = plan.paths();
    assertThat(paths.doubleColumn("volume").sum())
        .isCloseTo(Vectors.sum(city.pairs().trips()), within(1e-6));
    assertThat(paths.doubleColumn("volume").multiply(paths.doubleColumn("travel_time")).sum())
        .isCloseTo(plan.passengerCost(), withinPercentage(1e-9));
  }

  @ParameterizedTest
  @CsvSource({
    "sioux-falls, Infinity, 7945550.0",
    "sioux-falls, 0.05, 8605884.6858",
    "anaheim, Infinity, 3371854.3252",
    "anaheim, 0.05, 3374578.6225"
  })
  void theFourLinearProgramsAreCertified(String name, double share, double optimum) {
    Scenario city = Cases.publicData(name);
    PassengerVehicle problem =
        PassengerVehicle.of(city)
            .freeFlow()
            .seats(40)
            .vehicleCostPerMinute(60)
            .limitVehicles(Links.all(), link -> share * link.capacity());
    VehiclePlan plan = problem.solve();
    assertThat(plan.converged()).isTrue();
    // The optima are given to four decimals.
    assertThat(optimum).isBetween(plan.lowerBound() - 5e-5, plan.objective() + 5e-5);
    assertThat(plan.gap()).isLessThan(1e-4);
    assertFeasible(city, plan, 40, link -> share * link.capacity());
    VehiclePlan whole = problem.wholeVehicles().solve();
    assertFeasible(city, whole, 40, link -> share * link.capacity());
    assertThat(Arrays.stream(whole.vehicles()).boxed())
        .allMatch(count -> count == Math.rint(count));
    assertThat(whole.gap()).isBetween(0.0, 0.02);
  }

  /** The same problem by origin and link, with one more variable for each link's vehicles. */
  private static LinearProgram program(
      Scenario city, double seats, double cost, double limit, int linkWithAFreeSeat) {
    List<Link> links = city.network().links();
    List<String> zones = city.demand().zones();
    int m = links.size();
    int vehicles = zones.size() * m;
    var program =
        new LinearProgram(
            Vectors.of(
                vehicles + m, j -> links.get(j % m).freeFlowTime() * (j < vehicles ? 1 : cost)));
    for (int k = 0; k <= zones.size(); k++) {
      for (String node : zones.subList(1, zones.size())) {
        int block = k;
        double arriving =
            k == zones.size()
                ? 0
                : !node.equals(zones.get(k))
                    ? city.demand().trips(zones.get(k), node)
                    : -zones.stream().mapToDouble(to -> city.demand().trips(node, to)).sum();
        program.equalTo(
            Vectors.of(
                vehicles + m,
                j ->
                    j / m != block
                        ? 0
                        : links.get(j % m).to().equals(node)
                            ? 1
                            : links.get(j % m).from().equals(node) ? -1 : 0),
            arriving);
      }
    }
    for (int a = 0; a < m; a++) {
      int link = a;
      program.atMost(
          Vectors.of(vehicles + m, j -> j % m != link ? 0 : j < vehicles ? 1 : -seats),
          a == linkWithAFreeSeat ? 0.01 : 0);
      program.atMost(Vectors.of(vehicles + m, j -> j == vehicles + link ? 1 : 0), limit);
    }
    return program;
  }

  private static Scenario ringWithChords(SplittableRandom random) {
    ScenarioBuilder builder = Scenario.builder("ring");
    for (int from = 0; from < 4; from++) {
      for (int to = 0; to < 4; to++) {
        if (to == (from + 1) % 4 || (to != from && random.nextDouble() < 0.6)) {
          builder =
              builder.link(Link.of(from, to).freeFlowTime(random.nextDouble(1, 9)).capacity(12));
        }
        builder = to == from ? builder : builder.trips(from, to, random.nextDouble(1, 60));
      }
    }
    return builder.build();
  }

  @Property(tries = 60, seed = "10")
  void smallProblemsAgreeWithTheSimplexMethodPricesIncluded(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    Scenario city = ringWithChords(random);
    double limit = random.nextDouble(5, 20);
    VehiclePlan plan =
        PassengerVehicle.of(city)
            .freeFlow()
            .seats(10)
            .vehicleCostPerMinute(25)
            .limitVehicles(Links.all(), limit)
            .tolerance(1e-8)
            .solve();
    var exact = program(city, 10, 25, limit, -1).solve();
    assertThat(plan.stopReason())
        .isEqualTo(exact.isPresent() ? StopReason.CONVERGED : StopReason.INFEASIBLE);
    if (exact.isPresent()) {
      double optimum = exact.get().getValue();
      assertFeasible(city, plan, 10, link -> limit);
      assertThat(optimum)
          .isBetween(plan.lowerBound() - 1e-7, plan.objective() + 1e-7)
          .isCloseTo(plan.objective(), withinPercentage(2e-6));
      // A free seat saves no more than its price, and just that where the price is unique.
      int link = random.nextInt(city.network().links().size());
      assertThat(
              (optimum - program(city, 10, 25, limit, link).solve().orElseThrow().getValue())
                  / 0.01)
          .isLessThanOrEqualTo(plan.seatPrices()[link] + 0.01);
    }
  }

  /**
   * 100 ride out and 20 back. A seat out costs a round trip, 30 × 20 / 10; one back costs nothing.
   */
  @Test
  void theBusyDirectionPaysForBoth() {
    Scenario line =
        Scenario.builder("line")
            .twoWay(Link.of(1, 2).freeFlowTime(10))
            .trips(1, 2, 105)
            .trips(2, 1, 20)
            .build();
    PassengerVehicle problem = PassengerVehicle.of(line).seats(10).vehicleCostPerMinute(30);
    assertThat(problem.solve().seatPrices()).containsExactly(new double[] {60, 0}, within(1e-9));
    assertThat(problem.wholeVehicles().solve().vehicles()).containsExactly(11, 11);
    assertThat(problem.limitVehicles(Links.all(), 10.5).solve().isFeasible()).isTrue();
    assertThat(problem.limitVehicles(Links.all(), 10.5).wholeVehicles().solve().stopReason())
        .isEqualTo(StopReason.INFEASIBLE);
  }

  /**
   * With equal demand both ways every vehicle is full, so the plan is the system optimum of the
   * vehicles.
   */
  @Test
  void underCongestionFullVehiclesGiveTheSystemOptimum() {
    Scenario city =
        Cases.two()
            .link(Cases.linear(2, 1, 10, 0.1))
            .link(Cases.linear(2, 1, 15, 0.1))
            .trips(2, 1, 100)
            .build();
    VehiclePlan plan =
        PassengerVehicle.of(city.scaleDemand(4))
            .seats(4)
            .vehicleCostPerMinute(3)
            .tolerance(1e-9)
            .solve();
    assertThat(plan.converged()).isTrue();
    assertThat(plan.objective())
        .isCloseTo(
            7 * Assignment.of(city).systemOptimum().solve().totalTime(), withinPercentage(1e-6));
    assertThat(plan.vehicles()[0]).isCloseTo(62.5, within(0.01));
  }

  @Test
  void theBitsDoNotDependOnThreadsAndBadInputIsNamed() {
    PassengerVehicle problem =
        PassengerVehicle.of(Cases.gridWithTrucks(4, 1)).seats(2).vehicleCostPerMinute(3);
    assertThat(problem.threads(1).solve().vehicles())
        .containsExactly(problem.threads(3).solve().vehicles());
    assertThatThrownBy(() -> problem.seats(0)).hasMessageContaining("seats is 0");
    assertThatThrownBy(() -> PassengerVehicle.of(Cases.three()).solve())
        .hasMessageContaining("seats(n)");
    assertThatThrownBy(
            () -> PassengerVehicle.of(Cases.three()).seats(4).vehicleCostPerMinute(1).solve())
        .hasMessageContaining("no vehicle can come back");
  }

  /**
   * Ten vehicles must go from 1 to 2, by a direct road or a detour, and each takes as many as its
   * limit.
   */
  @ParameterizedTest
  @CsvSource({"4.99, NaN", "5, 17600", "5.0001, 17600", "6, 17280"})
  void limitsThatLeaveNoRoomAreMetOrProvedTooTight(double limit, double wholeCost) {
    Scenario city =
        Scenario.builder("detour")
            .twoWay(Link.of(1, 2).freeFlowTime(10))
            .twoWay(Link.of(1, 3).freeFlowTime(6))
            .twoWay(Link.of(3, 2).freeFlowTime(6))
            .trips(1, 2, 400)
            .build();
    PassengerVehicle problem =
        PassengerVehicle.of(city)
            .freeFlow()
            .seats(40)
            .vehicleCostPerMinute(60)
            .limitVehicles(Links.all(), limit);
    VehiclePlan plan = problem.solve();
    assertThat(plan.stopReason())
        .isEqualTo(Double.isNaN(wholeCost) ? StopReason.INFEASIBLE : StopReason.CONVERGED);
    if (plan.converged()) {
      assertFeasible(city, plan, 40, link -> limit);
      assertThat(problem.wholeVehicles().solve().objective()).isCloseTo(wholeCost, within(1e-4));
    }
  }
}
