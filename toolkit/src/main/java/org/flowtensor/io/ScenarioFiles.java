package org.flowtensor.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Text;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/**
 * Reads a scenario from TNTP or GMNS. Its {@link Scenario#notes() notes} say how each value was
 * found.
 */
public final class ScenarioFiles {
  private ScenarioFiles() {}

  /**
   * Reads a GMNS folder, a TNTP folder, or a TNTP network file.
   *
   * @param demandFiles trip tables (TNTP or CSV), each a class, in place of those that lie with the
   *     network
   */
  public static Scenario read(Path path, Path... demandFiles) {
    List<Path> demand = List.of(demandFiles);
    if (!Files.exists(path)) {
      throw new InputException(
          path + ": no such file or folder. Name a GMNS or TNTP folder, or a TNTP network file.");
    }
    if (!Files.isDirectory(path)) {
      if (path.toString().toLowerCase(Locale.ROOT).endsWith(".csv")) {
        throw new InputException(
            path
                + " is one table; to read GMNS, name the folder that holds node.csv and link.csv.");
      }
      return TntpReader.read(path, demand);
    }
    if (GmnsReader.file(path, "link.csv").or(() -> GmnsReader.file(path, "node.csv")).isPresent()) {
      return GmnsReader.read(path, demand);
    }
    List<Path> networks = matching(path, TntpReader.NETWORK_NAME);
    if (networks.size() != 1) {
      throw new InputException(
          path
              + (networks.isEmpty()
                  ? " holds no network: expected node.csv and link.csv (GMNS), or a file such as"
                      + " City_net.tntp."
                  : " holds "
                      + networks.size()
                      + " TNTP networks; name one, such as "
                      + networks.get(0)
                      + "."));
    }
    return TntpReader.read(networks.get(0), demand);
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
