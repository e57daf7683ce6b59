package org.flowtensor.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/**
 * Reads and writes scenarios as TNTP or GMNS. {@link ScenarioReader} has options. A scenario's
 * {@link Scenario#notes() notes} say how each value was found.
 */
public final class ScenarioFiles {
  private static final double NEVER_FULL = 999_999;

  private ScenarioFiles() {}

  /**
   * Reads a GMNS folder, a TNTP folder, or a TNTP network file.
   *
   * @param demandFiles trip tables (CSV, OMX or TNTP), each a class, in place of those that lie
   *     with the network
   */
  public static Scenario read(Path path, Path... demandFiles) {
    return ScenarioReader.of(path).demand(demandFiles).read();
  }

  /**
   * Writes a GMNS folder that reads back to the same problem, classes and weights included. Lengths
   * are written as km. It needs BPR functions, and will not replace a network of another tool.
   */
  public static void writeGmns(Scenario scenario, Path folder) {
    GmnsWriter.write(scenario, folder);
  }

  /**
   * Writes TNTP's network, node and trip files into a folder, and returns the first. Nodes are
   * numbered from 1; a file that ends in {@code _ids.csv} gives each number's node and zone.
   */
  public static Path writeTntp(Scenario scenario, Path folder) {
    return TntpWriter.write(scenario, folder);
  }

  /** The link as files hold it. One that never fills gets a large capacity and no delay. */
  static Link asBpr(Link link, String format) {
    if (!link.function().isBpr()) {
      throw new InputException(
          format
              + " holds BPR functions only, and "
              + link
              + " has "
              + link.function()
              + ". Give it one with Scenario.edit.");
    }
    return Double.isFinite(link.capacity())
        ? link
        : link.capacity(NEVER_FULL)
            .function(
                link.function()
                    .withParameters(
                        link.function().beta() == 0 ? link.function().alpha() : 0,
                        link.function().beta()));
  }

  /** The notes that must stay with a scenario: its credit, and that it is synthetic. */
  static List<String> provenance(Scenario scenario) {
    return scenario.notes().stream()
        .filter(note -> note.matches("(Synthetic|Source|Licence): .*"))
        .toList();
  }

  /**
   * Makes a scenario from Tablesaw tables that have the columns of GMNS's {@code node.csv}, {@code
   * link.csv} and {@code demand.csv}.
   */
  public static Scenario fromTables(String name, Table nodes, Table links, Table demand) {
    return GmnsReader.read(
        name,
        TextTable.of("node", nodes),
        TextTable.of("link", links),
        TextTable.of("demand", demand));
  }

  /**
   * Tolls in a file are money at an unknown rate, so they get no weight. Where there are none, a
   * toll added later is minutes.
   */
  static Scenario ignoringFileTolls(Scenario scenario) {
    long tolled = scenario.network().links().stream().filter(link -> link.toll() != 0).count();
    return tolled == 0
        ? scenario
        : scenario
            .withTollWeight(0)
            .addNotes(
                List.of(
                    "The files have tolls on "
                        + Text.count((double) tolled, "link")
                        + " but no toll weight, so that is 0 unless you set it."));
  }

  /** The folder's files whose names match, in order of name. */
  static List<Path> matching(Path folder, Pattern name) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(
              file -> {
                String own = String.valueOf(file.getFileName());
                return !own.startsWith(".") && name.matcher(own).matches();
              })
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new InputException(
          folder + ": cannot be listed (" + AtomicFiles.reason(e) + "). Check the path.", e);
    }
  }
}
