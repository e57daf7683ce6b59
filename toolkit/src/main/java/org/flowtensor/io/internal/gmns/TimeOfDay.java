package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.Span;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@code link_tod.csv} or {@code movement_tod.csv} to its table, for one period of a
 * weekday.
 */
final class TimeOfDay {
  /** In the specification's bits for Sunday to Saturday. */
  private static final int WEDNESDAY = 3;

  /** By column of a row, the columns of link.csv that would otherwise win over it. */
  private static final Map<String, String> OUTDATED =
      Map.of(
          "capacity",
          "vdf_cap\\d*",
          "lanes",
          "vdf_cap\\d*",
          "free_speed",
          "(vdf|bpr)_fftt\\d*|(vdf_)?free_speed_(mph|raw)|travel_time|free_flow_time",
          "allowed_uses",
          "allowed_use",
          "toll",
          "vdf_toll",
          "penalty",
          "");

  private TimeOfDay() {}

  /** A row counts if it holds for over half of the period. Later rows win. */
  static TextTable apply(
      Folder folder, TextTable table, String subject, String idColumn, @Nullable Span period) {
    String name = subject + "_tod.csv";
    TextTable rows = folder.table(name, idColumn).orElse(null);
    if (rows == null || rows.size() == 0) {
      return table;
    }
    if (period == null) {
      folder.warn(
          name
              + " is not used, since no period is stated. Give one, such as 0700_0800, with"
              + " period(…) or --period.");
      return table;
    }
    Map<String, String> sets = timeSets(folder);
    Map<String, List<Integer>> rowsOfId =
        IntStream.range(0, table.size())
            .boxed()
            .collect(Collectors.groupingBy(row -> table.optionalId(row, table.required(idColumn))));
    Map<Integer, Map<String, String>> changes = new HashMap<>();
    List<String> partial = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      String id = rows.id(row, rows.required(idColumn));
      if (!rowsOfId.containsKey(id)) {
        throw rows.error(
            row,
            idColumn + " " + id + " is not in " + subject + ".csv; correct it, or remove the row.");
      }
      double share = share(rows, row, sets, period);
      if (share > 0 && share < 1 - 1e-9) {
        partial.add(id);
      }
      Map<String, String> cells = cells(rows, row, table);
      for (int target : share > 0.5 ? rowsOfId.getOrDefault(id, List.of()) : List.<Integer>of()) {
        changes.computeIfAbsent(target, key -> new HashMap<>()).putAll(cells);
      }
    }
    folder.notes.add(
        name
            + " changes "
            + Text.count(changes.size(), subject)
            + " in the period "
            + period
            + " of a weekday.");
    UnusedColumns.add(
        folder.notes,
        Card.WARNING
            + name
            + " has rows for only part of the period, which count if that is over half of it: ",
        UnusedColumns.few(partial),
        ".");
    UnusedColumns.report(rows, name, ".*(cap|speed|toll|penalty).*", folder.notes);
    return changes.isEmpty() ? table : table.with(changes);
  }

  private static Map<String, String> cells(TextTable rows, int row, TextTable table) {
    Map<String, String> cells = new HashMap<>();
    OUTDATED.forEach(
        (column, others) -> {
          int c = rows.column(column);
          if (!rows.text(row, c).isEmpty()) {
            table.keys().stream()
                .filter(key -> !key.isEmpty() && key.matches(others))
                .forEach(key -> cells.put(key, ""));
            cells.put(
                column,
                column.equals("allowed_uses")
                    ? rows.text(row, c)
                    : Text.exact(rows.number(row, c)));
          }
        });
    return cells;
  }

  private static double share(TextTable rows, int row, Map<String, String> sets, Span period) {
    String own = rows.text(row, rows.column("time_day"));
    String when =
        own.isEmpty()
            ? sets.getOrDefault(rows.optionalId(row, rows.column("timeday_id")), "")
            : own;
    Span span =
        Optional.of(when)
            .filter(text -> text.matches("[01]{7,8}_.*"))
            .flatMap(text -> Span.parse(text.substring(text.indexOf('_') + 1)))
            .orElseThrow(
                () ->
                    rows.error(
                        row,
                        "it needs a time_day such as 01111100_0700_0900, or a timeday_id of"
                            + " time_set_definitions.csv."));
    return when.charAt(WEDNESDAY) == '1' ? span.shared(period) / period.minutes() : 0;
  }

  /** By id, a set's days and times as a {@code time_day}. */
  private static Map<String, String> timeSets(Folder folder) {
    Map<String, String> sets = new HashMap<>();
    folder
        .table("time_set_definitions.csv", "timeday_id")
        .ifPresent(
            table ->
                IntStream.range(0, table.size())
                    .forEach(
                        row ->
                            sets.put(
                                table.id(row, table.required("timeday_id")),
                                (table.flag(row, table.required("wednesday")).orElse(false)
                                        ? "11111111_"
                                        : "00000000_")
                                    + table.text(row, table.required("start_time"))
                                    + "_"
                                    + table.text(row, table.required("end_time")))));
    return sets;
  }
}
