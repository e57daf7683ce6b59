package org.flowtensor.bench;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.flowtensor.assign.Assignment;
import org.flowtensor.coordinate.PassengerVehicle;
import org.flowtensor.coordinate.VehiclePlan;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;

/** Passengers and vehicles, certified to 1%, against one equilibrium. */
final class VehicleBenchmark {
  private VehicleBenchmark() {}

  static void run(String name) {
    Scenario city = Datasets.scenario(name);
    Timing cold = Timing.of(5, () -> Assignment.of(city).solve());
    System.out.println(
        "One cold solve of "
            + name
            + ": "
            + cold
            + " s\n\n"
            + "| problem | iterations | gap | seconds | cold solves |\n"
            + "|---|---|---|---|---|");
    PassengerVehicle buses =
        PassengerVehicle.of(city).freeFlow().seats(40).vehicleCostPerMinute(60).tolerance(0.01);
    new TreeMap<>(
            Map.of(
                "free flow", buses,
                "free flow, vehicles at most 6% of capacity",
                    buses.limitVehicles(Links.all(), link -> 0.06 * link.capacity()),
                "congested, 2 seats, cost 3",
                    PassengerVehicle.of(city).seats(2).vehicleCostPerMinute(3).tolerance(0.01)))
        .forEach(
            (label, problem) -> {
              VehiclePlan plan = problem.solve();
              Timing timing = Timing.of(Vectors.of(3, run -> Timing.seconds(problem::solve)));
              System.out.printf(
                  Locale.ROOT,
                  "| %s | %d | %s | %s | %.1f |%n",
                  label,
                  plan.iterations(),
                  plan.isFeasible() ? Text.number(plan.gap()) : plan.stopReason(),
                  timing,
                  timing.median() / cold.median());
            });
  }
}
