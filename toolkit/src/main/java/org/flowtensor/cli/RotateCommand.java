package org.flowtensor.cli;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.network.Scenario;
import org.flowtensor.rotation.Guidance;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.flowtensor.rotation.RotationOutcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt rotate}. */
@Command(
    name = "rotate",
    description =
        "Lets groups take turns on duty, and says who wins and loses. With --out it writes"
            + " groups.csv and od_pairs.csv.",
    sortOptions = false)
final class RotateCommand implements Callable<Integer> {
  private static final int MOST_GROUPS = 366;

  @Mixin ScenarioOptions files = new ScenarioOptions();

  @Option(
      names = "--participation",
      required = true,
      paramLabel = "P",
      description = "The share of all trips that takes part.")
  double participation;

  @Option(
      names = "--groups",
      paramLabel = "N",
      description = "The number of equal groups; one is on duty each day (default: 2).")
  int groups = 2;

  @Option(
      names = "--guidance",
      paramLabel = "G",
      description = "marginal (the default), leader or blend.")
  String guidance = "marginal";

  @Option(
      names = "--max-loss",
      paramLabel = "SHARE",
      description = "For leader: the most that any OD pair's time may rise, such as 0.02.")
  @Nullable Double maxLoss;

  @Option(
      names = "--max-rounds",
      paramLabel = "N",
      description = "For leader: the most rounds of its search (default: 30).")
  @Nullable Integer maxRounds;

  @Option(
      names = "--gap",
      paramLabel = "G",
      description = "The relative gap of every equilibrium (default: 1e-11).")
  @Nullable Double gap;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The number of threads (default: all cores).")
  int threads = Workers.available();

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    List<String> kinds =
        Stream.of(Guidance.values()).map(kind -> kind.name().toLowerCase(Locale.ROOT)).toList();
    if (!kinds.contains(guidance)) {
      throw Checks.unknown("guidance", guidance, kinds);
    }
    if (groups < 1 || groups > MOST_GROUPS) {
      throw new InputException(
          "--groups is " + groups + "; it must be from 1 to " + MOST_GROUPS + ".");
    }
    Rotation rotation =
        Rotation.days(groups).roundRobin(groups).participation(participation).build();
    Scenario scenario = files.read();
    RotationAssignment assignment =
        RotationAssignment.of(scenario, rotation)
            .guidance(Guidance.valueOf(guidance.toUpperCase(Locale.ROOT)))
            .threads(threads);
    assignment = maxRounds == null ? assignment : assignment.maxRounds(maxRounds);
    assignment = maxLoss == null ? assignment : assignment.maxLoss(maxLoss);
    RotationOutcome result = (gap == null ? assignment : assignment.gap(gap)).solve();
    reporter.notes(scenario);
    if (reporter.spec.commandLine().getParseResult().hasMatchedOption("--out")) {
      new TreeMap<>(Map.of("groups.csv", result.groups(), "od_pairs.csv", result.odPairs()))
          .forEach(
              (name, table) -> {
                ResultFiles.writeCsv(table, files.out.resolve(name));
                reporter.say("Wrote " + files.out.resolve(name));
              });
    }
    return reporter.finish(
        result,
        Map.of(
            "total_time",
            result.totalTime(),
            "ue_total_time",
            result.userEquilibrium().totalTime(),
            "so_total_time",
            result.systemOptimum().totalTime(),
            "trips_worse_off",
            result.tripsWorseOff(),
            "greatest_loss",
            result.greatestLoss(),
            "gap_closed",
            result.gapClosed(),
            "pareto_improvement",
            result.isParetoImprovement(),
            "trips",
            scenario.trips(),
            "unassigned_trips",
            scenario.pairs().unassignedTrips()));
  }
}
