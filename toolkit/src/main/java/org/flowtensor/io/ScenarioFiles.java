package org.flowtensor.io;

import java.nio.file.Path;
import org.flowtensor.io.internal.gmns.GmnsReader;
import org.flowtensor.io.internal.gmns.GmnsWriter;
import org.flowtensor.io.internal.gmns.TapLiteLayout;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.tntp.TntpWriter;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/**
 * Reads and writes scenarios as TNTP or GMNS. {@link ScenarioReader} has options. A scenario's
 * {@link Scenario#notes() notes} say how each value was found.
 */
public final class ScenarioFiles {

  private ScenarioFiles() {}

  /**
   * Reads a GMNS folder, a TNTP folder, or a TNTP network file.
   *
   * @param demandFiles trip tables (CSV, OMX or TNTP), each a class, in place of those that lie
   *     with the network
   * @throws org.flowtensor.InputException if the path holds no network or several, or a file is
   *     faulty
   */
  public static Scenario read(Path path, Path... demandFiles) {
    return ScenarioReader.of(path).demand(demandFiles).read();
  }

  /**
   * Writes a GMNS folder that reads back to the same problem, classes and weights included. Lengths
   * are converted to km where their unit is known. It keeps columns that you have added to the
   * folder, and will not replace a network of another tool.
   *
   * @throws org.flowtensor.InputException if the folder cannot be written, or holds files that
   *     would be lost or would change the scenario when it is read back
   */
  public static void writeGmns(Scenario scenario, Path folder) {
    GmnsWriter.write(scenario, folder);
  }

  /**
   * Writes the same folder with nodes, zones and links renumbered and sorted as TAPLite needs them;
   * {@code ids.csv} gives each number's id. It refuses what TAPLite would solve differently:
   * preloads, turn penalties, and functions other than BPR and the conical one.
   *
   * @throws org.flowtensor.InputException if TAPLite cannot express the scenario, and as for {@link
   *     #writeGmns}
   */
  public static void writeTapLite(Scenario scenario, Path folder) {
    TapLiteLayout.write(scenario, folder);
  }

  /**
   * Writes TNTP's network, node and trip files into a folder, and returns the first. Nodes are
   * numbered from 1; a file that ends in {@code _ids.csv} gives each number's node and zone.
   *
   * @throws org.flowtensor.InputException if the folder cannot be written, or TNTP cannot express
   *     the scenario, as with preloads or tolls by class
   */
  public static Path writeTntp(Scenario scenario, Path folder) {
    return TntpWriter.write(scenario, folder);
  }

  /**
   * Makes a scenario from Tablesaw tables that have the columns of GMNS's {@code node.csv}, {@code
   * link.csv} and {@code demand.csv}.
   *
   * @throws org.flowtensor.InputException if a required column is absent, or a row is faulty
   */
  public static Scenario fromTables(String name, Table nodes, Table links, Table demand) {
    return GmnsReader.read(
        name,
        TextTable.of("node", nodes),
        TextTable.of("link", links),
        TextTable.of("demand", demand));
  }
}
