package org.flowtensor.dynamic;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.Stamps;
import org.flowtensor.internal.TableRows;
import org.flowtensor.internal.formula.Formula;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.columns.Column;

/** Reads the times of a table of traffic records, in seconds. */
final class Times {
  private Times() {}

  /**
   * From {@code time}, which holds seconds, a time of day, or a date and time; and any {@code
   * date}.
   */
  static double[] of(TableRows rows) {
    double[] seconds =
        rows.column("time") instanceof NumericColumn
            ? rows.finite(Formula.named("time"), at -> true, "the record")
            : stamps(rows, "time");
    if (rows.finds("date")) {
      double[] date = stamps(rows, "date");
      Arrays.setAll(
          seconds,
          at ->
              seconds[at] > Stamps.DAY
                  ? seconds[at]
                  : seconds[at] + Stamps.DAY * Math.floor(date[at] / Stamps.DAY));
    }
    return seconds;
  }

  private static double[] stamps(TableRows rows, String name) {
    Column<?> column = rows.column(name);
    return Stamps.seconds(
        IntStream.range(0, rows.size()).mapToObj(at -> rows.label(column, at)).toList(),
        rows::error);
  }
}
