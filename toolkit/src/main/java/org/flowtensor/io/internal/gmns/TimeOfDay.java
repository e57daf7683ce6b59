package org.flowtensor.io.internal.gmns;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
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
      new TreeMap<>(
          Map.of(
              "capacity",
              "vdf_cap\\d*",
              "lanes",
              "vdf_cap\\d*",
              "free_speed",
              "(vdf|bpr)_fftt\\d*|(vdf_)?free_speed_(mph|raw)|travel_time|free_flow_time",
              "allowed_uses",
              "allowed_use|vdf_allowed_uses\\d+",
              "toll",
              "vdf_toll\\d*",
              "penalty",
              ""));

  private final TextTable table;
  private final TextTable rows;
  private final Span period;

  /** By row of the file; null if it does not hold on a weekday. */
  private final @Nullable Span[] spans;

  /** By what is doubtful, the ids. */
  private final Map<String, Set<String>> doubts = new TreeMap<>();

  private TimeOfDay(TextTable table, TextTable rows, Span period, Map<String, String> sets) {
    this.table = table;
    this.rows = rows;
    this.period = period;
    spans = IntStream.range(0, rows.size()).mapToObj(row -> span(row, sets)).toArray(Span[]::new);
  }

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
    var day = new TimeOfDay(table, rows, period, timeSets(folder));
    Map<String, List<Integer>> targets =
        IntStream.range(0, table.size())
            .boxed()
            .collect(Collectors.groupingBy(row -> table.optionalId(row, table.required(idColumn))));
    Map<Integer, Map<String, String>> changes = new HashMap<>();
    IntStream.range(0, rows.size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                row -> rows.id(row, rows.required(idColumn)),
                LinkedHashMap::new,
                Collectors.toList()))
        .forEach(
            (id, own) -> {
              if (!targets.containsKey(id)) {
                throw rows.error(
                    own.get(0),
                    idColumn
                        + " "
                        + id
                        + " is not in "
                        + subject
                        + ".csv; correct it, or remove the row.");
              }
              targets
                  .getOrDefault(id, List.of())
                  .forEach(target -> changes.put(target, day.cells(id, own, target)));
            });
    changes.values().removeIf(Map::isEmpty);
    folder.notes.add(
        name
            + " changes "
            + Text.count(changes.size(), subject)
            + " in the period "
            + period
            + " of a weekday.");
    day.doubts.forEach(
        (what, ids) ->
            UnusedColumns.add(
                folder.notes,
                Card.WARNING + name + " " + what + ": ",
                UnusedColumns.few(List.copyOf(ids)),
                "."));
    UnusedColumns.report(rows, name, ".*(cap|speed|toll|penalty).*", folder.notes);
    return changes.isEmpty() ? table : table.with(changes);
  }

  private Map<String, String> cells(String id, List<Integer> own, int target) {
    Consumer<String> doubt =
        what -> doubts.computeIfAbsent(what, key -> new LinkedHashSet<>()).add(id);
    Map<String, String> cells = new HashMap<>();
    OUTDATED.forEach(
        (column, others) -> {
          String value = value(column, own, target, doubt);
          if (!value.isEmpty()) {
            table.keys().stream()
                .filter(key -> !key.isEmpty() && key.matches(others))
                .forEach(key -> cells.put(key, ""));
            cells.put(column, value);
          }
        });
    if (cells.containsKey("toll")
        && IntStream.range(0, table.width())
            .anyMatch(
                c ->
                    table.keys().get(c).matches("(vdf_)?toll_.+")
                        && !table.text(target, c).isEmpty())) {
      doubt.accept("sets tolls, but classes with a toll of their own in link.csv keep that");
    }
    return cells;
  }

  /**
   * A column's value over the period; empty if the table's own stands. A number is the mean over
   * the minutes, and anything else is what holds longest.
   */
  private String value(String column, List<Integer> own, int target, Consumer<String> doubt) {
    int c = rows.column(column);
    Map<Integer, Integer> minutes = new TreeMap<>();
    List<Integer> given = own.stream().filter(row -> !rows.text(row, c).isEmpty()).toList();
    for (double minute = period.start(); minute < period.end() && !given.isEmpty(); minute++) {
      var now = new Span(minute, minute + 1);
      List<Integer> holding =
          given.stream()
              .filter(
                  row ->
                      Optional.ofNullable(spans[row])
                          .filter(span -> span.shared(now) > 0.5)
                          .isPresent())
              .toList();
      if (holding.stream().map(row -> rows.text(row, c)).distinct().count() > 1) {
        doubt.accept("has rows that overlap, of which the last counts");
      }
      minutes.merge(holding.isEmpty() ? -1 : holding.get(holding.size() - 1), 1, Integer::sum);
    }
    if (minutes.keySet().stream().allMatch(row -> row < 0)) {
      return "";
    }
    int longest = Collections.max(minutes.keySet(), Comparator.comparing(minutes::get));
    boolean isNumber = !column.equals("allowed_uses");
    if (minutes.keySet().stream().map(row -> row < 0 ? "" : rows.text(row, c)).distinct().count()
        > 1) {
      double usual =
          isNumber
              ? LinkRow.orElse(
                  table.number(target, table.column(column, "vdf_" + column)),
                  column.equals("toll") ? 0 : column.equals("lanes") ? 1 : Double.NaN)
              : Double.NaN;
      double mean =
          !isNumber || column.equals("penalty")
              ? Double.NaN
              : minutes.entrySet().stream()
                      .mapToDouble(
                          each ->
                              each.getValue()
                                  * (each.getKey() < 0 ? usual : rows.number(each.getKey(), c)))
                      .sum()
                  / Math.ceil(period.minutes());
      doubt.accept(
          "changes "
              + column
              + " within the period, so "
              + (Double.isNaN(mean) ? "what holds longest" : "its mean")
              + " is taken");
      if (!Double.isNaN(mean)) {
        return Text.exact(mean);
      }
    }
    return longest < 0
        ? ""
        : isNumber ? Text.exact(rows.number(longest, c)) : rows.text(longest, c);
  }

  private @Nullable Span span(int row, Map<String, String> sets) {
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
    return when.charAt(WEDNESDAY) == '1' ? span : null;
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
                                    + Span.parse(
                                            table.text(row, table.required("start_time"))
                                                + "_"
                                                + table.text(row, table.required("end_time")))
                                        .orElseThrow(
                                            () ->
                                                table.error(
                                                    row,
                                                    "write start_time and end_time by the 24-hour"
                                                        + " clock, such as 15:00.")))));
    return sets;
  }
}
