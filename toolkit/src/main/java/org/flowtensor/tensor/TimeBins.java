package org.flowtensor.tensor;

import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.table.Timestamps;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DateTimeColumn;
import tech.tablesaw.api.InstantColumn;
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

  /** Cuts the parts of one column in turn. */
  final class Cutter {
    private final Timestamps text = new Timestamps(zone);
    private final int perDay = DAY / seconds;

    /** The intervals that have a record, from the start of the first day. */
    private final BitSet met = new BitSet();

    private long firstDay = Long.MIN_VALUE;
    private boolean inUtc;

    /** Each stamp's interval, counted from the start of the first stamp's day. */
    IntStream intervals(Column<?> stamps, int rowsBefore) {
      double[] times =
          times(
              stamps,
              (row, message) ->
                  new InputException(
                      "Row " + (rowsBefore + row) + " of " + column + ": " + message));
      if (times.length > 0 && firstDay == Long.MIN_VALUE) {
        firstDay = (long) Math.floor(times[0] / DAY);
      }
      return IntStream.range(0, times.length)
          .map(
              row -> {
                double interval = Math.floor(times[row] / seconds) - (double) firstDay * perDay;
                if (Math.abs(interval) > Integer.MAX_VALUE / 4.0) {
                  throw new InputException(
                      "Row "
                          + (rowsBefore + row)
                          + " of "
                          + column
                          + " is too far from the first for this interval. Drop it, or take a"
                          + " longer interval.");
                }
                return (int) interval;
              });
    }

    private double[] times(Column<?> stamps, BiFunction<Integer, String, InputException> error) {
      for (int row = 0; row < stamps.size(); row++) {
        if (stamps.isMissing(row)) {
          throw error.apply(
              row, "it is blank. Fill it in, or leave such rows out with skipUnlabelled().");
        }
      }
      if (stamps instanceof DateTimeColumn local) {
        return Vectors.of(
            stamps.size(), row -> (double) local.get(row).toEpochSecond(ZoneOffset.UTC));
      }
      if (stamps instanceof InstantColumn instants) {
        inUtc = true;
        ZoneId clock = zone == null ? ZoneOffset.UTC : zone;
        return Vectors.of(
            stamps.size(),
            row ->
                (double)
                    LocalDateTime.ofInstant(instants.get(row), clock)
                        .toEpochSecond(ZoneOffset.UTC));
      }
      return text.next(
          IntStream.range(0, stamps.size()).mapToObj(row -> Tables.cell(stamps, row)).toList(),
          error);
    }

    /** Adds the axes, and each record's positions on them. */
    void addAxes(int[] intervals, List<Axis> axes, List<int[]> index) {
      Checks.atLeast("The number of records", intervals.length, 1);
      IntSummaryStatistics span = Arrays.stream(intervals).summaryStatistics();
      int first = Math.floorDiv(span.getMin(), perDay);
      int last = Math.floorDiv(span.getMax(), perDay);
      if (firstDay == 0 && first == 0 && last == 0) {
        throw new InputException(
            "Column "
                + column
                + " has times of day, but no dates. Join the date and the time in one column.");
      }
      Arrays.stream(intervals).forEach(interval -> met.set(interval - first * perDay));
      axes.add(
          Axis.of(
              "day",
              IntStream.rangeClosed(first, last)
                  .mapToObj(day -> LocalDate.ofEpochDay(firstDay + day).toString())
                  .toList()));
      index.add(
          Arrays.stream(intervals)
              .map(interval -> Math.floorDiv(interval, perDay) - first)
              .toArray());
      if (seconds < DAY) {
        axes.add(
            Axis.of(
                "time",
                IntStream.range(0, perDay)
                    .mapToObj(k -> LocalTime.ofSecondOfDay((long) k * seconds).toString())
                    .toList()));
        Arrays.setAll(intervals, row -> Math.floorMod(intervals[row], perDay));
        index.add(intervals);
      }
    }

    /**
     * The tensor with the intervals that the clock skips as missing, and with notes on its days.
     */
    Tensor marked(Tensor tensor) {
      Axis days = tensor.axis("day");
      List<String> notes = new ArrayList<>();
      if (inUtc && zone != null) {
        notes.add("Column " + column + " is in UTC, and was put on the clock of " + zone + ".");
      }
      if (zone == null && text.offsets.size() > 1) {
        notes.add(
            "The stamps have several offsets from UTC, and each counts at the time that it shows."
                + " Give bin(…) a ZoneId for one clock.");
      }
      if (zone == null && (inUtc || text.offsets.equals(Set.of(0.0)))) {
        notes.add(
            "Days and times are in UTC, as column "
                + column
                + " is. Give bin(…) a ZoneId for a local clock.");
      }
      long empty =
          days.size() - met.stream().map(interval -> interval / (DAY / seconds)).distinct().count();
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
      double[] skipped = new double[days.size() * times.size()];
      Set<String> changes = new LinkedHashSet<>();
      for (int cell = 0; cell < skipped.length; cell++) {
        LocalDateTime start =
            LocalDate.parse(days.label(cell / times.size()))
                .atTime(LocalTime.parse(times.label(cell % times.size())));
        ZoneOffsetTransition change = zone.getRules().getTransition(start);
        if (change != null) {
          skipped[cell] =
              change.isGap()
                      && !met.get(cell)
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
}
