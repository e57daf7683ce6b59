package org.flowtensor.dynamic.internal.state;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Text;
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

  /**
   * Refuses the times of detectors that are numbers but plainly not seconds: a spreadsheet's
   * fractions of a day, or hours and minutes run together.
   */
  public static void requireSeconds(TableRows rows, double interval) {
    if (!(rows.column("time") instanceof NumericColumn)) {
      return;
    }
    double[] times =
        Arrays.stream(rows.values(Formula.named("time"))).distinct().sorted().toArray();
    double[] minutes =
        Arrays.stream(times).map(time -> 60 * Math.floor(time / 100) + time % 100).toArray();
    boolean clock =
        Arrays.stream(times)
                .allMatch(time -> time >= 0 && time <= 2400 && time % 1 == 0 && time % 100 < 60)
            && (steps(minutes) < steps(times) || (interval == 100 && rows.finds("date")));
    if (interval < 1 || clock) {
      throw rows.error(
          0,
          "a time that is a number is seconds, which gives an interval of "
              + Text.number(interval)
              + " s; these look like "
              + (clock ? "hours and minutes" : "days or hours")
              + ". Write them as 07:15, or convert them to seconds since midnight.");
    }
  }

  /** How many of the shortest step it takes to span rising times. */
  private static double steps(double[] times) {
    return (times[times.length - 1] - times[0])
        / IntStream.range(1, times.length)
            .mapToDouble(i -> times[i] - times[i - 1])
            .min()
            .orElse(1);
  }

  private static double[] stamps(TableRows rows, String name) {
    Column<?> column = rows.column(name);
    return Timestamps.seconds(
        IntStream.range(0, rows.size()).mapToObj(at -> rows.label(column, at)).toList(),
        rows::error);
  }
}
