package org.flowtensor.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.display.Card;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.gmns.Projection;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Scenery;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tech.tablesaw.columns.Column;

/** {@code ftt assign}. */
@Command(
    name = "assign",
    description =
        "Finds the equilibrium, and writes link_performance.csv; for several periods, into a folder"
            + " for each.",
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

  @Option(names = "--turns", description = "Also write turn_performance.csv.")
  boolean turns;

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    Map<String, Scenario> periods = files.readPeriods();
    Map<String, Path> folders = ResultFolder.byPeriod(files.out, List.copyOf(periods.keySet()));
    Map<String, Equilibrium> results = new LinkedHashMap<>();
    periods.forEach((period, scenario) -> results.put(period, solve(scenario)));
    new ResultFolder(files.out, reporter)
        .write(
            () ->
                folders.entrySet().stream()
                    .flatMap(
                        folder ->
                            write(
                                Objects.requireNonNull(results.get(folder.getKey())),
                                folder.getValue())
                                .stream())
                    .toList());
    // The last card, and the exit code, are those of a period that fell short, if one did.
    List<Equilibrium> all =
        results.values().stream()
            .sorted(Comparator.comparing(result -> !result.converged()))
            .toList();
    all.subList(0, all.size() - 1).forEach(reporter::say);
    Map<String, Object> figures = figures(all);
    if (all.size() > 1) {
      Map<String, Object> each = new LinkedHashMap<>();
      results.forEach((period, result) -> each.put(period, figures(List.of(result))));
      figures.put("periods", each);
    }
    return reporter.finish(all.get(all.size() - 1), figures);
  }

  private static Map<String, Object> figures(List<Equilibrium> results) {
    Map<String, Object> figures = new TreeMap<>();
    Map.<String, ToDoubleFunction<Equilibrium>>of(
            "objective",
            Equilibrium::objective,
            "total_time",
            Equilibrium::totalTime,
            "trips",
            result -> result.scenario().trips(),
            "assigned_trips",
            Equilibrium::assignedTrips,
            "unassigned_trips",
            Equilibrium::unassignedTrips)
        .forEach((key, value) -> figures.put(key, results.stream().mapToDouble(value).sum()));
    figures.put("gap", results.stream().mapToDouble(Equilibrium::gap).max().orElseThrow());
    figures.put(
        "warnings",
        results.stream()
            .flatMap(result -> result.scenario().warnings().stream())
            .distinct()
            .toList());
    return figures;
  }

  private Equilibrium solve(Scenario read) {
    Scenario scenario = read;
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
    reporter.notes(scenario);
    return result;
  }

  private List<Path> write(Equilibrium result, Path folder) {
    Column<?>[] slopes =
        sensitivity
            ? result
                .sensitivity()
                .links()
                .selectColumns("d_total_time_d_capacity", "d_total_time_d_toll")
                .columnArray()
            : new Column<?>[0];
    List<Path> written =
        new ArrayList<>(List.of(ResultFiles.writeLinkPerformance(result, folder, slopes)));
    BiConsumer<String, Consumer<Path>> add =
        (name, writer) -> {
          writer.accept(folder.resolve(name));
          written.add(folder.resolve(name));
        };
    if (routes) {
      written.add(ResultFiles.writeRouteAssignment(result.chain(), folder));
    }
    if (turns) {
      add.accept("turn_performance.csv", file -> ResultFiles.writeCsv(result.turns(), file));
    }
    if (skims) {
      add.accept("skims.omx", file -> ResultFiles.writeSkimsOmx(result, file));
    }
    Network network = result.scenario().network();
    if (geoJson) {
      add.accept("links.geojson", file -> ResultFiles.writeGeoJson(result, file, slopes));
      if (!Projection.isKnown(network)) {
        reporter.say(
            Card.WARNING
                + "links.geojson is not in longitude and latitude, as web maps expect. Name the"
                + " projection with --crs.");
      }
    }
    // An earlier run's list must not pass for this one's.
    if (result.unassignedTrips() > 0 || Files.exists(folder.resolve("unassigned.csv"))) {
      add.accept("unassigned.csv", file -> ResultFiles.writeCsv(result.unassigned(), file));
    }
    String unit = Scenery.stated(network).lengthUnit();
    reporter.say(
        "Units of the results: times in minutes, volumes in car units, "
            + (unit.isEmpty()
                ? "distance as in the network file, and speed in that"
                : "distance in " + unit + ", and speed in " + unit)
            + " an hour.");
    return written;
  }
}
