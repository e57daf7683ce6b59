package org.flowtensor.experiment;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Lays out the runs of a sweep as one table. */
final class SweepTable {
  private SweepTable() {}

  static Table of(Collection<String> settings, List<SweepRecord> runs) {
    Table table = Table.create("sweep");
    settings.forEach(name -> table.addColumns(column(name, runs, SweepRecord::settings)));
    runs.stream()
        .flatMap(run -> run.results().keySet().stream())
        .distinct()
        .forEach(
            name ->
                table.addColumns(
                    column(name, runs, SweepRecord::results).setName(unused(table, name))));
    return table.addColumns(
        Tables.text(
            "status", runs.size(), row -> runs.get(row).error().isEmpty() ? "done" : "failed"),
        Tables.text("error", runs.size(), row -> runs.get(row).error()),
        Tables.numbers("seconds", runs.size(), row -> runs.get(row).seconds()));
  }

  /** Runs may spell a name in different letter cases, which a table does not tell apart. */
  private static String unused(Table table, String name) {
    return table.containsColumn(name) ? unused(table, name + "'") : name;
  }

  /**
   * Numbers or booleans if all values are; otherwise text. A run that has no value leaves a blank.
   */
  private static Column<?> column(
      String name, List<SweepRecord> runs, Function<SweepRecord, JsonObject> part) {
    List<Optional<JsonPrimitive>> cells =
        runs.stream()
            .map(run -> Optional.ofNullable(part.apply(run).getAsJsonPrimitive(name)))
            .toList();
    if (cells.stream()
        .flatMap(Optional::stream)
        .allMatch(cell -> cell.isNumber() || cell.getAsString().matches("NaN|-?Infinity"))) {
      return Tables.numbers(
          name,
          cells.size(),
          row -> cells.get(row).map(JsonPrimitive::getAsDouble).orElse(Double.NaN));
    }
    if (cells.stream().flatMap(Optional::stream).allMatch(JsonPrimitive::isBoolean)) {
      var flags = BooleanColumn.create(name);
      cells.forEach(
          cell ->
              cell.ifPresentOrElse(
                  flag -> flags.append(flag.getAsBoolean()), flags::appendMissing));
      return flags;
    }
    return Tables.text(
        name, cells.size(), row -> cells.get(row).map(JsonPrimitive::getAsString).orElse(""));
  }
}
