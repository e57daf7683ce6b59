package org.flowtensor.bench;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.flowtensor.assign.Assignment;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Scenario;
import org.flowtensor.rotation.Guidance;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.flowtensor.rotation.RotationBuilder;
import org.flowtensor.rotation.RotationOutcome;

/** Twenty-day schedules against one equilibrium, and leader against marginal guidance. */
final class RotationBenchmark {
  private RotationBenchmark() {}

  static void schedules(String name) {
    Scenario city = Datasets.scenario(name);
    Timing cold = Timing.of(5, () -> Assignment.of(city).gap(1e-11).solve());
    System.out.println(
        "One cold solve of "
            + name
            + ": "
            + cold
            + " s\n\n| 20 days | kinds of day | seconds | cold solves |\n|---|---|---|---|");
    Map<String, RotationBuilder> schedules =
        new TreeMap<>(
            Map.of(
                "by weekday, half take part", Rotation.days(20).byWeekday().participation(0.5),
                "three unequal groups, each on its own days",
                    Rotation.days(20)
                        .groupEvery("commute", 5, 3)
                        .groupEvery("school", 5, 1)
                        .groupEvery("visits", 5, 5)
                        .shares(0.5, 0.3, 0.2)
                        .participation(0.08, 0.1, 0.25)));
    schedules.forEach(
        (label, schedule) -> {
          RotationAssignment assignment = RotationAssignment.of(city, schedule.build());
          Timing timing = Timing.of(3, assignment::solve);
          System.out.printf(
              Locale.ROOT,
              "| %s | %d | %s | %.1f |%n",
              label,
              assignment.solve().iterations(),
              timing,
              timing.median() / cold.median());
        });
  }

  static void leader(List<String> names) {
    System.out.println(
        "| set | on duty | marginal | leader | gap closed, marginal | leader | converged | seconds"
            + " |\n"
            + "|---|---|---|---|---|---|---|---|");
    for (String name : names) {
      Scenario city = Datasets.scenario(name);
      for (double share : new double[] {0.05, 0.25, 0.5}) {
        RotationAssignment assignment =
            RotationAssignment.of(
                city, Rotation.days(2).alternate().participation(2 * share).build());
        RotationOutcome marginal = assignment.solve();
        RotationOutcome leader = assignment.guidance(Guidance.LEADER).solve();
        System.out.printf(
            Locale.ROOT,
            "| %s | %.2f | %.2f | %.2f | %.1f%% | %.1f%% | %s | %.1f |%n",
            name,
            share,
            marginal.totalTime(),
            leader.totalTime(),
            100 * marginal.gapClosed(),
            100 * leader.gapClosed(),
            leader.converged(),
            leader.solveSeconds());
      }
    }
  }
}
