package org.flowtensor.notebook;

import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.flowtensor.internal.Journal;
import org.flowtensor.io.TableFiles;
import org.flowtensor.plot.Figure;
import tech.tablesaw.api.Table;

/**
 * Saves a notebook's figures and small tables for {@code ftt reproduce}, if that is running it.
 * Each call returns the metadata that tie the files to their output.
 */
final class Report {
  private static final int MOST_CELLS = 5000;
  private static final AtomicInteger FIGURES = new AtomicInteger();
  private static final AtomicInteger TABLES = new AtomicInteger();

  private Report() {}

  static Map<String, Object> add(Figure figure) {
    if (Journal.folder().isEmpty()) {
      return Map.of();
    }
    String slug = figure.title().toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    String name =
        String.format(Locale.ROOT, "figures/%02d-%.50s", FIGURES.incrementAndGet(), slug)
            .replaceAll("-+$", "");
    Stream.of(".png", ".svg", ".pdf")
        .forEach(ending -> figure.save(Journal.folder().get().resolve(name + ending)));
    return Map.of("flowtensor", name);
  }

  static Map<String, Object> add(Table table) {
    if (Journal.folder().isEmpty()
        || table.columnCount() == 0
        || (long) table.rowCount() * table.columnCount() > MOST_CELLS) {
      return Map.of();
    }
    String name = "tables/" + TABLES.incrementAndGet();
    Stream.of(".csv", ".tex")
        .forEach(ending -> TableFiles.write(table, Journal.folder().get().resolve(name + ending)));
    return Map.of("flowtensor", name);
  }

  static void noteVersions() {
    if (Journal.folder().isEmpty()) {
      return;
    }
    Journal.once(
        "version",
        "FlowTensor",
        String.valueOf(Report.class.getPackage().getImplementationVersion()));
    Journal.once("version", "Java", System.getProperty("java.vm.name") + " " + Runtime.version());
    Journal.once(
        "version",
        "system",
        System.getProperty("os.name") + " on " + System.getProperty("os.arch"));
  }
}
