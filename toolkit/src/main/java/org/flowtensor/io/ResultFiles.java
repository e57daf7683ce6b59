package org.flowtensor.io;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.DemandNames;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.arrays.OmxFormat;
import org.flowtensor.io.internal.arrays.SavedResults;
import org.flowtensor.io.internal.arrays.StoredArray;
import org.flowtensor.io.internal.gmns.RouteFiles;
import org.flowtensor.io.internal.gmns.Shapes;
import org.flowtensor.io.internal.text.SafeText;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.optimize.Solution;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Saves and loads results, writes them as CSV, OMX and GeoJSON, and reads routes back. Every file
 * is written whole or not at all, in UTF-8, with numbers that read back to the same bits.
 */
public final class ResultFiles {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",\r\n]");

  /** Viewers expect the label of a period, also where the files state none. */
  private static final String PERIOD = "0700_0800";

  private ResultFiles() {}

  /**
   * Keeps a result in one {@code .npz} file, which NumPy opens too. An {@link Equilibrium}, an
   * {@code OdEstimate} or a {@code RotationOutcome} is kept with its scenario and settings. A
   * {@code Minimum} or an {@code AdmmSolution} keeps its named values and prices, but not its graph
   * or blocks.
   *
   * @throws InputException for any other kind of result, or another ending
   */
  public static void save(Solution result, Path file) {
    SavedResults.write(result.getClass(), result, file);
  }

  /** Keeps a tensor in CP form in one {@code .npz} file. */
  public static void save(CpTensor tensor, Path file) {
    SavedResults.write(CpTensor.class, tensor, file);
  }

  /**
   * What {@link #save} kept, as in {@code load(file, Equilibrium.class)}. No code in the file is
   * run.
   *
   * @throws InputException if the file is damaged, of a later version, or holds another kind
   */
  public static <T> T load(Path file, Class<T> kind) {
    return SavedResults.read(file, kind);
  }

  /**
   * Writes {@code link_performance.csv} into a folder: {@link Equilibrium#links()}, any {@code
   * extra} columns, {@code speed}, {@code time_period}, a WKT {@code geometry}, {@code speed_kmph}
   * and {@code speed_mph}. Returns the file.
   */
  public static Path writeLinkPerformance(Equilibrium result, Path folder, Column<?>... extra) {
    Network network = result.scenario().network();
    String period = Scenery.stated(network).period();
    Table table =
        links(result, extra)
            .addColumns(
                Tables.text(
                    "time_period", network.links().size(), a -> period.isEmpty() ? PERIOD : period),
                Tables.text(
                    "geometry",
                    network.links().size(),
                    a -> Shapes.of(network, network.links().get(a))));
    table.addColumns(speeds(table, network));
    Path file = folder.resolve("link_performance.csv");
    writeCsv(table, file);
    return file;
  }

  /**
   * Writes the demand into a folder, as {@code demand.csv}, or {@code demand_1.csv} and so on for
   * several classes, with {@code o_zone_id}, {@code d_zone_id} and {@code volume}. Returns the
   * files.
   */
  public static List<Path> writeDemand(Scenario scenario, Path folder) {
    List<Path> files =
        DemandNames.of(scenario.classes().size()).stream().map(folder::resolve).toList();
    return AtomicFiles.together(
        folder,
        () -> {
          for (int k = 0; k < files.size(); k++) {
            writeCsv(scenario.classes().get(k).demand().table(), files.get(k));
          }
          return files;
        });
  }

  /** Writes the demand as OMX, with a matrix named after each class. */
  public static void writeDemandOmx(Scenario scenario, Path file) {
    Map<String, Table> tables = new LinkedHashMap<>();
    scenario.classes().forEach(c -> tables.put(c.name(), c.demand().table()));
    List<String> zones =
        Stream.concat(
                scenario.network().zones().stream().map(Zone::id),
                scenario.classes().stream().flatMap(c -> c.demand().zones().stream()))
            .distinct()
            .sorted(Ids.ORDER)
            .toList();
    OmxFormat.write(matrices(zones, tables, 0), file);
  }

  /**
   * Writes {@link Equilibrium#skims()} as OMX: the matrices {@code travel_time}, {@code distance},
   * {@code toll} and {@code cost}, with {@code _class} added if there are several classes. A pair
   * with no path is NaN.
   */
  public static void writeSkimsOmx(Equilibrium result, Path file) {
    Table skims = result.skims();
    List<UserClass> classes = result.scenario().classes();
    Map<String, Table> tables = new LinkedHashMap<>();
    for (UserClass travellers : classes) {
      Table own = skims.where(skims.stringColumn("class").isEqualTo(travellers.name()));
      for (String measure : List.of("travel_time", "distance", "toll", "cost")) {
        tables.put(
            classes.size() > 1 ? measure + "_" + travellers.name() : measure,
            own.selectColumns("o_zone_id", "d_zone_id", measure));
      }
    }
    OmxFormat.write(
        matrices(
            result.scenario().network().zones().stream().map(Zone::id).toList(),
            tables,
            Double.NaN),
        file);
  }

  /**
   * Writes the links as GeoJSON, with their names and the values of {@link #writeLinkPerformance}.
   * They are in longitude and latitude if the projection is known, and else stay as they are.
   */
  public static void writeGeoJson(Equilibrium result, Path file, Column<?>... extra) {
    Network network = result.scenario().network();
    Table own = network.table();
    Table table = links(result, extra).addColumns(own.column("name"), own.column("type"));
    Shapes.writeGeoJson(network, table.addColumns(speeds(table, network)), file);
  }

  private static Column<?>[] speeds(Table links, Network network) {
    return Conventions.inUnits(
        network, "speed_kmph", "speed_mph", links.doubleColumn("speed").asDoubleArray());
  }

  /** Writes a chain's paths into a folder as {@code route_assignment.csv}. Returns the file. */
  public static Path writeRouteAssignment(FlowChain chain, Path folder) {
    Path file = folder.resolve("route_assignment.csv");
    writeCsv(RouteFiles.table(chain), file);
    return file;
  }

  /**
   * The paths of a {@code route_assignment.csv}, for a warm start or as a path set. The scenario's
   * trips split as the file's volumes do, or evenly where it has none. A path over a closed link is
   * left out, and a pair with no path gets its quickest at free flow; the chain's scenario has a
   * note of each.
   */
  public static FlowChain readRouteAssignment(Scenario scenario, Path file) {
    return RouteFiles.read(scenario, file);
  }

  /**
   * Writes any table; as LaTeX if the name ends in {@code .tex}. Text that a spreadsheet would run
   * as a formula gets an apostrophe in front.
   *
   * @throws org.flowtensor.InputException if the file cannot be written
   */
  public static void writeCsv(Table table, Path file) {
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".tex")) {
      TableFiles.write(table, file);
      return;
    }
    AtomicFiles.write(
        file,
        bytes -> {
          Writer out = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.UTF_8));
          out.write(
              table.columnNames().stream()
                  .map(ResultFiles::field)
                  .collect(Collectors.joining(",", "", "\n")));
          for (int row = 0; row < table.rowCount(); row++) {
            for (int c = 0; c < table.columnCount(); c++) {
              out.write(cell(table.column(c), row));
              out.write(c + 1 < table.columnCount() ? ',' : '\n');
            }
          }
          out.flush();
        });
  }

  private static String cell(Column<?> column, int row) {
    return column instanceof DoubleColumn
        ? Tables.cell(column, row)
        : field(Tables.cell(column, row));
  }

  private static String field(String text) {
    String safe = SafeText.guarded(text);
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static Table links(Equilibrium result, Column<?>... extra) {
    List<Link> links = result.scenario().network().links();
    double[] time = result.linkTime();
    Table table = result.links();
    return (table.containsColumn("name") ? table.removeColumns("name") : table)
        .addColumns(extra)
        .addColumns(
            Tables.numbers(
                "speed", time.length, a -> Conventions.speed(links.get(a).length(), time[a])));
  }

  /** Tables of OD pairs as a stack of matrices over all zones, one for each table's last column. */
  private static Tensor matrices(List<String> zones, Map<String, Table> tables, double absent) {
    int size = zones.size();
    double[] cells =
        Vectors.filled(StoredArray.cells("a stack of matrices", tables.size(), size, size), absent);
    Axis axis = Axis.of("origin", zones);
    int first = 0;
    for (Table table : tables.values()) {
      for (int zone = 0; zone < size; zone++) {
        cells[first + zone * size + zone] = 0;
      }
      for (Row row : table) {
        cells[first + axis.indexOf(row.getString(0)) * size + axis.indexOf(row.getString(1))] =
            row.getDouble(table.columnCount() - 1);
      }
      first += size * size;
    }
    return Tensor.of(
        cells, Axis.of("matrix", List.copyOf(tables.keySet())), axis, axis.named("destination"));
  }
}
