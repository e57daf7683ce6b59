package org.flowtensor.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.network.Scenario;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tech.tablesaw.columns.Column;

/** {@code ftt assign}. */
@Command(
    name = "assign",
    description = "Finds the equilibrium, and writes link_performance.csv.",
    sortOptions = false)
final class AssignCommand implements Callable<Integer> {
  @Mixin ScenarioOptions files = new ScenarioOptions();

  @Option(
      names = "--system-optimum",
      description = "Find the system optimum, not the user equilibrium.")
  boolean systemOptimum;

  @Option(
      names = "--gap",
      paramLabel = "G",
      description = "The relative gap to reach (default: 1e-10).")
  @Nullable Double gap;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The most iterations to make (default: 1000).")
  @Nullable Integer maxIterations;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The number of threads (default: all cores).")
  @Nullable Integer threads;

  @Option(
      names = "--sensitivity",
      description = "Add the slopes of total time by each link's capacity and toll.")
  boolean sensitivity;

  @Option(
      names = "--warm-start",
      paramLabel = "F",
      description = "Start from the paths of a route_assignment.csv.")
  @Nullable Path warmStart;

  @Option(names = "--routes", description = "Also write route_assignment.csv.")
  boolean routes;

  @Option(
      names = "--solver-paths",
      description = "Take the solver's own path flows, not the most likely ones.")
  boolean solverPaths;

  @Option(names = "--skims", description = "Also write skims.omx.")
  boolean skims;

  @Option(names = "--geojson", description = "Also write links.geojson.")
  boolean geoJson;

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    Scenario scenario = files.read();
    Assignment assignment = Assignment.of(scenario);
    assignment = systemOptimum ? assignment.systemOptimum() : assignment;
    assignment = solverPaths ? assignment.solverPaths() : assignment;
    assignment = gap == null ? assignment : assignment.gap(gap);
    assignment = maxIterations == null ? assignment : assignment.maxIterations(maxIterations);
    assignment = threads == null ? assignment : assignment.threads(threads);
    if (warmStart != null) {
      FlowChain paths = ResultFiles.readRouteAssignment(scenario, warmStart);
      assignment = assignment.warmStart(paths);
      scenario = paths.scenario();
    }
    Equilibrium result = assignment.solve();
    Column<?>[] slopes =
        sensitivity
            ? result
                .sensitivity()
                .links()
                .selectColumns("d_total_time_d_capacity", "d_total_time_d_toll")
                .columnArray()
            : new Column<?>[0];
    Path file = ResultFiles.writeLinkPerformance(result, files.out, slopes);
    scenario.notes().forEach(reporter::say);
    reporter.say("Wrote " + file);
    writeExtras(result, slopes);
    Path unassigned = files.out.resolve("unassigned.csv");
    // An earlier run's list must not pass for this one's.
    if (result.unassignedTrips() > 0 || Files.exists(unassigned)) {
      ResultFiles.writeCsv(result.unassigned(), unassigned);
      reporter.say("Wrote " + unassigned);
    }
    return reporter.finish(
        result,
        Map.of(
            "objective",
            result.objective(),
            "total_time",
            result.totalTime(),
            "gap",
            result.gap(),
            "trips",
            scenario.trips(),
            "assigned_trips",
            result.assignedTrips(),
            "unassigned_trips",
            result.unassignedTrips()));
  }

  private void writeExtras(Equilibrium result, Column<?>[] slopes) {
    if (routes) {
      reporter.say("Wrote " + ResultFiles.writeRouteAssignment(result.chain(), files.out));
    }
    if (skims) {
      ResultFiles.writeSkimsOmx(result, files.out.resolve("skims.omx"));
      reporter.say("Wrote " + files.out.resolve("skims.omx"));
    }
    if (geoJson) {
      ResultFiles.writeGeoJson(result, files.out.resolve("links.geojson"), slopes);
      reporter.say("Wrote " + files.out.resolve("links.geojson"));
    }
  }
}
