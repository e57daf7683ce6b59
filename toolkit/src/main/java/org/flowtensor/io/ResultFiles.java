package org.flowtensor.io;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Tables;
import org.flowtensor.internal.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Writes results as CSV. Every file is written whole or not at all, in UTF-8, with numbers that
 * read back to the same bits.
 */
public final class ResultFiles {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",\r\n]");
  private static final Pattern FORMULA_START = Pattern.compile("\\s*[=+\\-@]");

  private ResultFiles() {}

  /**
   * Writes {@code link_performance.csv} into a folder: {@link Equilibrium#links()}, any {@code
   * extra} columns, and a WKT {@code geometry}. Returns the file.
   */
  public static Path writeLinkPerformance(Equilibrium result, Path folder, Column<?>... extra) {
    Network network = result.scenario().network();
    Table table =
        result
            .links()
            .addColumns(extra)
            .addColumns(
                Tables.text(
                    "geometry",
                    network.links().size(),
                    a -> geometry(network, network.links().get(a))));
    Path file = folder.resolve("link_performance.csv");
    writeCsv(table, file);
    return file;
  }

  /**
   * Writes the demand into a folder, under the {@link #demandFileNames}, with {@code o_zone_id},
   * {@code d_zone_id} and {@code volume}. Returns the files.
   */
  public static List<Path> writeDemand(Scenario scenario, Path folder) {
    List<Path> files = demandFileNames(scenario).stream().map(folder::resolve).toList();
    for (int k = 0; k < files.size(); k++) {
      writeCsv(scenario.classes().get(k).demand().table(), files.get(k));
    }
    return files;
  }

  /**
   * {@code demand.csv} for one class; {@code demand_1.csv}, {@code demand_2.csv} and so on for
   * several.
   */
  public static List<String> demandFileNames(Scenario scenario) {
    int classes = scenario.classes().size();
    return classes == 1
        ? List.of("demand.csv")
        : IntStream.rangeClosed(1, classes).mapToObj(k -> "demand_" + k + ".csv").toList();
  }

  /**
   * Writes any table. Text that a spreadsheet would run as a formula gets an apostrophe in front.
   */
  public static void writeCsv(Table table, Path file) {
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
    if (column.isMissing(row)) {
      return "";
    }
    return column instanceof DoubleColumn numbers
        ? Text.exact(numbers.getDouble(row))
        : field(column.getUnformattedString(row));
  }

  private static String field(String text) {
    String safe =
        FORMULA_START.matcher(text).lookingAt() && Double.isNaN(Decimals.plain(text))
            ? "'" + text
            : text;
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static String geometry(Network network, Link link) {
    List<Node> ends =
        Stream.of(link.from(), link.to())
            .map(id -> network.nodes().get(network.indexOfNode(id)))
            .toList();
    if (!link.geometry().isEmpty() || !ends.stream().allMatch(Node::hasCoordinates)) {
      return link.geometry();
    }
    return ends.stream()
        .map(node -> Text.exact(node.x()) + " " + Text.exact(node.y()))
        .collect(Collectors.joining(", ", "LINESTRING (", ")"));
  }
}
