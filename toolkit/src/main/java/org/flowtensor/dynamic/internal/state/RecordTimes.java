package org.flowtensor.dynamic.internal.state;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import org.flowtensor.internal.table.Timestamps;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.columns.Column;

/** Reads the times of a table of traffic records, in seconds. */
public final class RecordTimes {
  private RecordTimes() {}

  /**
   * From {@code time}, which holds seconds, a time of day, or a date and time; and any {@code
   * date}.
   */
  public static double[] of(TableRows rows) {
    double[] seconds =
        rows.column("time") instanceof NumericColumn
            ? rows.finite(Formula.named("time"), at -> true, "the record")
            : stamps(rows, "time");
    if (rows.finds("date")) {
      double[] date = stamps(rows, "date");
      Arrays.setAll(
          seconds,
          at ->
              seconds[at] > Timestamps.DAY
                  ? seconds[at]
                  : seconds[at] + Timestamps.DAY * Math.floor(date[at] / Timestamps.DAY));
    }
    return seconds;
  }

  private static double[] stamps(TableRows rows, String name) {
    Column<?> column = rows.column(name);
    return Timestamps.seconds(
        IntStream.range(0, rows.size()).mapToObj(at -> rows.label(column, at)).toList(),
        rows::error);
  }
}
