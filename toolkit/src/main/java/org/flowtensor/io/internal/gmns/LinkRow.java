package org.flowtensor.io.internal.gmns;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.TextTable;

/**
 * A cursor over the rows of a link table, which tallies where each value came from. Names of
 * columns are given with spaces between, and # stands for the period's number.
 */
final class LinkRow {
  final TextTable table;
  int row;
  private final int period;
  private final Map<String, int[]> columnsByNames = new HashMap<>();

  /** By subject, then by source, the number of rows. */
  private final Map<String, Map<String, Integer>> tally = new LinkedHashMap<>();

  LinkRow(TextTable table, int period) {
    this.table = table;
    this.period = period;
  }

  /** The row's first value among some columns. Its source is tallied. */
  double first(String subject, String names) {
    int column = firstFilled(names);
    if (column >= 0) {
      count(subject, table.name(column));
    }
    return table.amount(row, column);
  }

  double amount(String names) {
    return table.amount(row, firstFilled(names));
  }

  double number(String names) {
    return table.number(row, firstFilled(names));
  }

  String text(String names) {
    return table.text(row, firstFilled(names));
  }

  int firstFilled(String names) {
    for (int column : columns(names)) {
      if (!table.text(row, column).isEmpty()) {
        return column;
      }
    }
    return -1;
  }

  int[] columns(String names) {
    return columnsByNames.computeIfAbsent(
        names, key -> table.columns(key.replace("#", Integer.toString(period)).split(" ", -1)));
  }

  void count(String subject, String source) {
    tally.computeIfAbsent(subject, key -> new LinkedHashMap<>()).merge(source, 1, Integer::sum);
  }

  boolean hasCounted(String subject, String source) {
    return tally.getOrDefault(subject, Map.of()).containsKey(source);
  }

  /** A note for each subject. */
  List<String> notes() {
    return tally.entrySet().stream()
        .map(
            subject ->
                subject.getValue().entrySet().stream()
                    .map(
                        source ->
                            source.getKey() + " (" + Text.count(source.getValue(), "link") + ")")
                    .collect(Collectors.joining(", ", subject.getKey() + ": ", ".")))
        .toList();
  }

  InputException error(String message) {
    return table.error(row, message);
  }

  static double orElse(double value, double absent) {
    return Double.isNaN(value) ? absent : value;
  }
}
