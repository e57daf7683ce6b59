package org.flowtensor.coordinate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.junit.jupiter.api.Test;

class VehicleAssignmentTest {
  /** Zones 0 to 5 along a road, a minute apart. */
  private static Scenario road() {
    ScenarioBuilder builder = Scenario.builder("road");
    for (int zone = 0; zone < 5; zone++) {
      builder = builder.twoWay(Link.of(zone, zone + 1).freeFlowTime(1)).trips(zone, zone + 1, 1);
    }
    return builder.build();
  }

  @Test
  void partiesShareWhereSeatsAndWindowsAllow() {
    List<Request> two =
        List.of(new Request("a", "1", "5", 2, 0, 3, 20), new Request("b", "2", "4", 1, 4, 5, 6.5));
    TourPlan shared = VehicleAssignment.of(road(), two).depot("0", 2, 3).solve();
    assertThat(shared.objective()).isEqualTo(10);
    assertThat(shared.stops().doubleColumn("time").asDoubleArray()).containsExactly(1, 4, 6, 7);
    assertThat(VehicleAssignment.of(road(), two).depot("0", 2, 2).solve().objective())
        .isEqualTo(18);
    TourPlan one = VehicleAssignment.of(road(), two).depot("0", 1, 2).unservedPenalty(100).solve();
    assertThat(one.unserved()).extracting(Request::id).containsExactly("a");
    assertThat(one.toString()).contains("1 request not served");
    assertThatThrownBy(() -> VehicleAssignment.of(road(), two).depot("9", 1, 2).solve())
        .hasMessageContaining("no zone '9'");
  }

  @Property(tries = 25, seed = "11")
  void theBoundAndThePlanEncloseTheBestOfAllPlans(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    List<Request> requests =
        IntStream.range(0, 5)
            .mapToObj(
                r -> {
                  int from = random.nextInt(6);
                  double start = random.nextDouble(12);
                  return new Request(
                      "r" + r,
                      "" + from,
                      "" + (from + random.nextInt(1, 6)) % 6,
                      random.nextInt(1, 3),
                      start,
                      start + 4,
                      start + 10);
                })
            .toList();
    TourPlan plan =
        VehicleAssignment.of(road(), requests)
            .depot("2", 2, 3)
            .requestsPerTour(5)
            .unservedPenalty(30)
            .solve();
    double best = byTrial(requests, 2, 2, 0, 0, 0, 0);
    assertThat(plan.converged()).isTrue();
    assertThat(best).isBetween(plan.lowerBound() - 1e-9, plan.objective());
    assertThat(plan.gap() > 0.01 || plan.objective() == best).isTrue();
    for (var stop : plan.stops()) {
      Request request = requests.get(Integer.parseInt(stop.getString("request").substring(1)));
      assertThat(stop.getDouble("time"))
          .isBetween(
              request.earliestPickup(),
              stop.getString("action").equals("pick up")
                  ? request.latestPickup()
                  : request.latestArrival());
      assertThat(stop.getInt("on_board")).isBetween(0, 3);
    }
  }

  /** Tries every order of stops for each vehicle in turn. */
  private static double byTrial(
      List<Request> requests,
      int vehicles,
      int place,
      double clock,
      int load,
      int begun,
      int aboard) {
    double best =
        aboard != 0
            ? Double.POSITIVE_INFINITY
            : Math.abs(place - 2)
                + (vehicles == 1
                    ? 30 * (requests.size() - Integer.bitCount(begun))
                    : byTrial(requests, vehicles - 1, 2, 0, 0, begun, 0));
    for (int r = 0; r < requests.size(); r++) {
      Request request = requests.get(r);
      boolean boards = (begun >> r & 1) == 0;
      int next = Integer.parseInt(boards ? request.origin() : request.destination());
      double then = Math.max(request.earliestPickup(), clock + Math.abs(next - place));
      int after = load + (boards ? 1 : -1) * request.passengers();
      if ((boards || (aboard >> r & 1) == 1)
          && after <= 3
          && then <= (boards ? request.latestPickup() : request.latestArrival())) {
        best =
            Math.min(
                best,
                Math.abs(next - place)
                    + byTrial(
                        requests, vehicles, next, then, after, begun | 1 << r, aboard ^ 1 << r));
      }
    }
    return best;
  }
}
