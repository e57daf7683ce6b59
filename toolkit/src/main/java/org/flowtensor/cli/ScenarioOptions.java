package org.flowtensor.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.DemandNames;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.Periods;
import org.flowtensor.io.ScenarioReader;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticDemand;
import org.flowtensor.network.UserClass;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The arguments that name a scenario and the folder for its results, shared by the commands that
 * take one.
 */
final class ScenarioOptions {
  @Parameters(
      index = "0",
      paramLabel = "SCENARIO",
      description = "A catalog name, a GMNS or TNTP folder, or a TNTP network file.")
  String scenario = "";

  @Option(
      names = "--demand",
      paramLabel = "F",
      description =
          "A trip table (CSV, OMX or TNTP) in place of the scenario's. Repeat it for several"
              + " classes.")
  List<Path> demand = new ArrayList<>();

  @Option(
      names = "--toll-weight",
      paramLabel = "W",
      description = "Minutes per unit of toll, for every class.")
  @Nullable Double tollWeight;

  @Option(
      names = "--distance-weight",
      paramLabel = "W",
      description = "Minutes per unit of length (km for GMNS), for every class.")
  @Nullable Double distanceWeight;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to write (default: the current folder).")
  Path out = Path.of("");

  @Option(
      names = "--synthetic-demand",
      description = "Invent zones on a grid and gravity demand, in place of any that it has.")
  boolean synthetic;

  @Option(names = "--no-u-turns", description = "Ban every turn back to the node before.")
  boolean noUTurns;

  @Mixin ReadingFlags flags = new ReadingFlags();

  /**
   * A folder that holds a network wins over a catalog name. One that only holds results, say, does
   * not.
   */
  Scenario read() {
    return finished(unfinished(ScenarioReader::read, scenario -> scenario));
  }

  /** A scenario for each period. */
  Map<String, Scenario> readPeriods() {
    return unfinished(
        reader -> {
          Periods periods = reader.readPeriods();
          Map<String, Scenario> all = new LinkedHashMap<>();
          periods
              .labels()
              .forEach(
                  label ->
                      all.put(
                          label,
                          finished(
                              periods.labels().size() == 1
                                  ? periods.scenario(label)
                                  : periods
                                      .scenario(label)
                                      .withName(periods.scenario(label).name() + ", " + label))));
          return all;
        },
        one -> Map.of("", finished(one)));
  }

  private <T> T unfinished(Function<ScenarioReader, T> fromFiles, Function<Scenario, T> fromName) {
    Path[] files = demand.toArray(new Path[0]);
    Path path = Path.of(scenario);
    boolean named =
        !Files.exists(path)
            ? path.getNameCount() == 1 && !scenario.contains(".")
            : Datasets.names().contains(scenario) && !holdsNetwork(path);
    ScenarioReader plain = ScenarioReader.of(path).demand(files);
    boolean flagged = !flags.apply(plain).equals(plain);
    if (synthetic && !demand.isEmpty()) {
      throw new InputException("--synthetic-demand would replace --demand; give one of the two.");
    }
    return named
        ? fromName.apply(flagged ? fromCatalog(files) : Datasets.scenario(scenario, files))
        : fromFiles.apply(flags.apply(plain));
  }

  private Scenario finished(Scenario given) {
    Scenario read = noUTurns ? given.withoutUTurns() : given;
    read = synthetic ? SyntheticDemand.of(read).generate() : read;
    read = tollWeight == null ? read : read.withTollWeight(tollWeight);
    read = distanceWeight == null ? read : read.withDistanceWeight(distanceWeight);
    return read.withClasses(read.classes().stream().map(this::weighted).toArray(UserClass[]::new));
  }

  /** A catalog's set read with flags, and still under its credit. */
  private Scenario fromCatalog(Path... files) {
    List<String> credit =
        Datasets.scenario(scenario).notes().stream()
            .filter(note -> note.matches("(Source|Licence): .*"))
            .toList();
    if (credit.isEmpty()) {
      throw new InputException(
          scenario
              + " is built in, so reading flags do not apply. Leave them out, or write it with 'ftt"
              + " convert' first.");
    }
    return flags
        .apply(ScenarioReader.of(Datasets.folder(scenario)).demand(files))
        .read()
        .withName(scenario)
        .addNotes(credit);
  }

  /** The folder for results, once it is sure not to be the scenario's own. */
  Path apartFromScenario() {
    Path path = Path.of(scenario).toAbsolutePath();
    requireApart(
        Files.isRegularFile(path) ? path.resolveSibling("") : path, out.toAbsolutePath(), "folder");
    DemandNames.of(Math.max(1, demand.size()))
        .forEach(name -> requireNotAnInput(out.resolve(name)));
    return out;
  }

  /** Refuses to let a result replace a trip table that was read, or the scenario folder's own. */
  void requireNotAnInput(Path output) {
    String name = String.valueOf(output.getFileName());
    Stream.concat(demand.stream(), Stream.of(Path.of(scenario).resolve(name)))
        .forEach(input -> requireApart(input, output, "folder"));
  }

  /** Refuses to let a result replace an input. {@code place} is what {@code --out} names. */
  static void requireApart(Path input, Path output, String place) {
    String remedy = " Name another " + place + " with --out.";
    try {
      if (Files.exists(output) && Files.exists(input) && Files.isSameFile(input, output)) {
        throw new InputException(
            output + " is an input, and the result would replace it." + remedy);
      }
    } catch (IOException e) {
      throw new InputException(
          output + ": cannot be read (" + AtomicFiles.reason(e) + ")." + remedy, e);
    }
  }

  private UserClass weighted(UserClass travellers) {
    UserClass tolled = tollWeight == null ? travellers : travellers.tollWeight(tollWeight);
    return distanceWeight == null ? tolled : tolled.distanceWeight(distanceWeight);
  }

  private static boolean holdsNetwork(Path folder) {
    String[] names = folder.toFile().list();
    return names != null
        && Stream.of(names).anyMatch(name -> name.matches("(?i)link\\.csv|.*net.*\\.(tntp|txt)"));
  }
}
