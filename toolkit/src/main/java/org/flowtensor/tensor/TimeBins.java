package org.flowtensor.tensor;

import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.table.Timestamps;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.columns.Column;

/**
 * Cuts a column of time stamps into every day from the first to the last, and every interval of the
 * day.
 *
 * @param zone whose clock the axes follow; null if that is not known
 */
record TimeBins(String column, int seconds, @Nullable ZoneId zone) {
  private static final int DAY = 86_400;

  static TimeBins of(String column, Duration interval, @Nullable ZoneId zone) {
    long seconds = interval.getSeconds();
    if (seconds < 1 || interval.getNano() != 0 || DAY % seconds != 0) {
      throw new InputException(
          "The interval is "
              + interval
              + "; it must be whole seconds that divide a day, such as 15 minutes.");
    }
    return new TimeBins(column, (int) seconds, zone);
  }

  /** Adds the axes, and each record's positions on them. */
  void cut(Column<?> stamps, List<Axis> axes, List<int[]> index) {
    double[] times =
        Timestamps.seconds(
            new AbstractList<String>() {
              @Override
              public String get(int row) {
                return stamps.getUnformattedString(row);
              }

              @Override
              public int size() {
                return stamps.size();
              }
            },
            zone,
            (row, message) -> new InputException("Row " + row + " of " + column + ": " + message));
    int[] days = Arrays.stream(times).mapToInt(time -> (int) Math.floor(time / DAY)).toArray();
    IntSummaryStatistics span = Arrays.stream(days).summaryStatistics();
    Checks.atLeast("The number of records", days.length, 1);
    if (span.getMax() == 0 && span.getMin() == 0) {
      throw new InputException(
          "Column "
              + column
              + " has times of day, but no dates. Join the date and the time in one column.");
    }
    axes.add(
        Axis.of(
            "day",
            IntStream.rangeClosed(span.getMin(), span.getMax())
                .mapToObj(day -> LocalDate.ofEpochDay(day).toString())
                .toList()));
    index.add(Arrays.stream(days).map(day -> day - span.getMin()).toArray());
    if (seconds < DAY) {
      axes.add(
          Axis.of(
              "time",
              IntStream.range(0, DAY / seconds)
                  .mapToObj(k -> LocalTime.ofSecondOfDay((long) k * seconds).toString())
                  .toList()));
      index.add(
          Arrays.stream(times)
              .mapToInt(time -> Math.floorMod((long) Math.floor(time), DAY) / seconds)
              .toArray());
    }
  }

  /** The tensor with the intervals that the clock skips as missing, and with notes on its days. */
  Tensor marked(Tensor tensor, Tensor records) {
    Axis days = tensor.axis("day");
    List<String> notes = new ArrayList<>();
    double[] byDay = records.sumTo("day").values();
    long empty = Arrays.stream(byDay).filter(count -> count == 0).count();
    if (empty > 0) {
      notes.add(
          "No record falls on "
              + empty
              + " of the "
              + days.size()
              + " days from "
              + days.label(0)
              + " to "
              + days.label(days.size() - 1)
              + ".");
    }
    if (zone == null || seconds == DAY) {
      return tensor.addNotes(notes);
    }
    Axis times = tensor.axis("time");
    double[] counts = records.sumTo("day", "time").values();
    double[] skipped = new double[counts.length];
    Set<String> changes = new LinkedHashSet<>();
    for (int cell = 0; cell < counts.length; cell++) {
      LocalDateTime start =
          LocalDate.parse(days.label(cell / times.size()))
              .atTime(LocalTime.parse(times.label(cell % times.size())));
      ZoneOffsetTransition change = zone.getRules().getTransition(start);
      if (change != null) {
        skipped[cell] =
            change.isGap()
                    && counts[cell] == 0
                    && !start.plusSeconds(seconds).isAfter(change.getDateTimeAfter())
                ? 1
                : 0;
        changes.add(
            "On "
                + start.toLocalDate()
                + " the clock goes from "
                + change.getDateTimeBefore().toLocalTime()
                + " to "
                + change.getDateTimeAfter().toLocalTime()
                + (change.isGap()
                    ? ": intervals between are missing, unless they have records."
                    : ": intervals between hold the records of both passes."));
      }
    }
    notes.addAll(changes);
    return (Vectors.largest(skipped) > 0
            ? tensor.hide(Tensor.of(skipped, days, times), mark -> mark == 1)
            : tensor)
        .addNotes(notes);
  }
}
