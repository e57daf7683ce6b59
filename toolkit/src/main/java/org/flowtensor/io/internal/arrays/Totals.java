package org.flowtensor.io.internal.arrays;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.Meanings;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Finds the rows of totals in a table of labels, whose last column holds the values. */
final class Totals {
  /** Totals are often rounded for print. */
  private static final double ROUNDING = 0.005;

  private Totals() {}

  /**
   * The table without its rows labelled as totals, if they hold the sums of the others. A note says
   * which.
   */
  static Table without(Table records, List<String> notes) {
    int order = records.columnCount() - 1;
    Map<Boolean, List<Integer>> byKind =
        IntStream.range(0, records.rowCount())
            .boxed()
            .collect(Collectors.partitioningBy(row -> !summed(records, row).isEmpty()));
    List<Integer> totals = byKind.getOrDefault(true, List.of());
    List<Integer> others = byKind.getOrDefault(false, List.of());
    if (totals.isEmpty() || others.isEmpty()) {
      return records;
    }
    DoubleColumn values = records.doubleColumn(order);
    Map<BitSet, Map<List<String>, Double>> sums = new HashMap<>();
    for (int total : totals) {
      BitSet axes = summed(records, total);
      double sum =
          sums.computeIfAbsent(
                  axes,
                  first ->
                      others.stream()
                          .filter(row -> !values.isMissing(row))
                          .collect(
                              Collectors.groupingBy(
                                  row -> labels(records, row, axes),
                                  Collectors.summingDouble(values::getDouble))))
              .getOrDefault(labels(records, total, axes), 0.0);
      if (Math.abs(values.getDouble(total) - sum) > ROUNDING * Math.abs(sum)) {
        notes.add(
            "Warning: cells labelled as totals are kept, since they are not the sums of the others."
                + " If they are totals, remove them.");
        return records;
      }
    }
    notes.add(
        "Totals hold the sums of the other cells, and were left out ("
            + Text.count(totals.size(), "cell")
            + ").");
    return Tables.rows(records, others.stream().mapToInt(row -> row).toArray());
  }

  private static BitSet summed(Table records, int row) {
    var axes = new BitSet(0);
    for (int n = 0; n < records.columnCount() - 1; n++) {
      axes.set(n, Meanings.isTotal(records.getString(row, n)));
    }
    return axes;
  }

  private static List<String> labels(Table records, int row, BitSet summed) {
    return IntStream.range(0, records.columnCount() - 1)
        .filter(n -> !summed.get(n))
        .mapToObj(n -> records.getString(row, n))
        .toList();
  }
}
