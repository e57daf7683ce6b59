package org.flowtensor.io.internal.demand;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.Span;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.jspecify.annotations.Nullable;

/**
 * Joins the rows of a count table that are parts of one count: intervals of time, lanes or classes
 * of vehicle.
 */
public final class CountIntervals {
  private static final String PLACE =
      "measurement_type link_id from_node_id to_node_id o_zone_id d_zone_id period date" + " day";

  private final TextTable table;
  private final int range;
  private final int start;
  private final int end;

  /** The columns of lanes and vehicle classes, whose rows add up. */
  private final int[] parts;

  /** By row; null if the table has no times. */
  private final @Nullable Span[] spans;

  public CountIntervals(TextTable table) {
    this.table = table;
    range =
        table.column("time_bin", "time_interval", "interval", "time_period", "time_of_day", "time");
    start = table.column("start_time", "time_start", "from_time", "timestamp", "datetime", "hour");
    end = table.column("end_time", "time_end", "to_time");
    parts =
        table.columns(
            "lane", "lane_id", "lane_num", "vehicle_class", "vehicle_type", "class", "mode_type");
    spans = new Span[table.size()];
    if (range >= 0 || start >= 0) {
      double[] starts =
          IntStream.range(0, table.size())
              .mapToDouble(row -> moment(row, start < 0 ? range : start))
              .filter(Double::isFinite)
              .distinct()
              .sorted()
              .toArray();
      double step =
          IntStream.range(1, starts.length)
              .mapToDouble(k -> starts[k] - starts[k - 1])
              .min()
              .orElse(60);
      Arrays.setAll(spans, row -> span(row, step));
    }
  }

  private double moment(int row, int column) {
    String text = table.text(row, column);
    return column >= 0 && table.keys().get(column).equals("hour") && text.matches("\\d\\d?")
        ? 60.0 * Integer.parseInt(text)
        : Span.moment(text);
  }

  /** Where only the start is given, an interval lasts until the table's next one. */
  private Span span(int row, double step) {
    int column = start < 0 ? range : start;
    double from = moment(row, column);
    return Span.parse(table.text(row, column))
        .or(
            () ->
                Optional.of(Span.between(from, end < 0 ? from + step : moment(row, end)))
                    .filter(span -> span.minutes() > 0))
        .orElseThrow(
            () ->
                table.error(
                    row,
                    table.name(column)
                        + " is "
                        + TextFile.quote(table.text(row, column))
                        + "; write times as 07:00-07:15, or a start as 07:00. A period's name"
                        + " belongs in a column period."));
  }

  /**
   * The rows of each count.
   *
   * @param period the times that the demand is for, if they are known; intervals outside them are
   *     left out
   * @param minutes what each count must cover; NaN if that is not known, and then all must cover
   *     the same
   */
  public List<List<Integer>> groups(@Nullable Span period, double minutes) {
    boolean timed = range >= 0 || start >= 0;
    // Each lane may have a detector of its own.
    int[] place = table.columns((PLACE + (parts.length == 0 ? " detector" : "")).split(" ", -1));
    requireNoHiddenParts(place);
    int named = table.column("period");
    Map<List<String>, List<Integer>> groups = new LinkedHashMap<>();
    for (int row = 0; row < table.size(); row++) {
      int r = row;
      Span span = spans[row];
      if (span == null || period == null || named >= 0 || span.shared(period) > 0) {
        String day =
            timed
                ? table
                    .text(row, start < 0 ? range : start)
                    .replaceFirst("^(\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4}[ T])?.*", "$1")
                : parts.length == 0 ? Integer.toString(row) : "";
        groups
            .computeIfAbsent(
                Lists.plus(
                    Arrays.stream(place).mapToObj(c -> table.optionalId(r, c)).toList(), day),
                key -> new ArrayList<>())
            .add(row);
      }
    }
    if (groups.isEmpty()) {
      throw new InputException(
          table.source()
              + " has no count within the period "
              + period
              + ". Name the period that the demand is for, with --period.");
    }
    Map<String, Span> wanted = new HashMap<>();
    for (List<Integer> rows : timed ? groups.values() : List.<List<Integer>>of()) {
      Span whole = covered(rows);
      Span expected =
          wanted.computeIfAbsent(
              table.text(rows.get(0), named), key -> period != null && named < 0 ? period : whole);
      if (Math.abs(whole.shared(expected) - expected.minutes())
              + Math.abs(whole.minutes() - expected.minutes())
          > 1e-6) {
        throw table.error(
            rows.get(0),
            "the counts of this place cover "
                + whole
                + ", and not "
                + expected
                + ". Complete them, or remove them.");
      }
      if (named < 0 && Math.abs(whole.minutes() - minutes) > 1e-6) {
        throw table.error(
            rows.get(0),
            "the counts cover "
                + whole
                + ", but the demand is for "
                + Text.count(minutes / 60, "hour")
                + ". Name its times, such as 0700_0800, with period(…) or --period.");
      }
    }
    return List.copyOf(groups.values());
  }

  /**
   * Rows of one place pass for repeated counts, unless a column that is not read says that they are
   * something else.
   */
  private void requireNoHiddenParts(int[] place) {
    for (int c = 0; c < table.width(); c++) {
      boolean read =
          c == range
              || c == start
              || (c == end && (range >= 0 || start >= 0))
              || table.keys().get(c).equals("travel_time");
      Map<List<String>, String> seen = new HashMap<>();
      for (int row = 0;
          !read
              && table.keys().get(c).matches("dir(ection)?|.*(time|hour|minute|interval|slot).*")
              && range < 0
              && start < 0
              && row < table.size();
          row++) {
        int r = row;
        String own = table.text(row, c);
        if (!seen.computeIfAbsent(
                Arrays.stream(place).mapToObj(k -> table.text(r, k)).toList(), key -> own)
            .equals(own)) {
          throw table.error(
              row,
              "it repeats a place with another "
                  + table.name(c)
                  + ", a column that is not read. Give intervals as time_bin, and directions by"
                  + " from_node_id and to_node_id.");
        }
      }
    }
  }

  /** What some rows cover, once it is sure that each lane's intervals follow each other. */
  private Span covered(List<Integer> rows) {
    Span whole = null;
    for (List<Integer> own :
        rows.stream()
            .collect(
                Collectors.groupingBy(
                    row -> Arrays.stream(parts).mapToObj(c -> table.text(row, c)).toList(),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values()) {
      own.sort(Comparator.comparingDouble(row -> at(row).start()));
      for (int k = 1; k < own.size(); k++) {
        if (Math.abs(at(own.get(k)).start() - at(own.get(k - 1)).end()) > 1e-6) {
          throw table.error(
              own.get(k),
              "the interval "
                  + at(own.get(k))
                  + " does not follow "
                  + at(own.get(k - 1))
                  + " of the same place. Fill the gap; or tell repeats apart by a column date,"
                  + " detector or lane.");
        }
      }
      var span = new Span(at(own.get(0)).start(), at(own.get(own.size() - 1)).end());
      if (whole != null && !whole.equals(span)) {
        throw table.error(
            own.get(0), "this lane covers " + span + ", and another " + whole + ". Complete it.");
      }
      whole = span;
    }
    return Objects.requireNonNull(whole);
  }

  private Span at(int row) {
    return Objects.requireNonNull(spans[row]);
  }
}
