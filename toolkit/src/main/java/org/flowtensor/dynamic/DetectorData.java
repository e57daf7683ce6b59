package org.flowtensor.dynamic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.state.DetectorReading;
import org.flowtensor.dynamic.internal.state.RecordTimes;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import org.flowtensor.internal.table.Timestamps;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * The counts and speeds of fixed detectors, put in order. Its {@link #notes()} says what was out of
 * order, repeated or missing. Immutable.
 */
public final class DetectorData extends Summarised {

  /** By detector, in order of time. */
  final Map<String, List<DetectorReading>> readings;

  private final double interval;
  private final List<String> report;

  private DetectorData(
      Map<String, List<DetectorReading>> readings, double interval, List<String> report) {
    this.readings = readings;
    this.interval = interval;
    this.report = List.copyOf(report);
  }

  /**
   * From a row for each interval at each detector: {@code detector}, the {@code time} at which the
   * interval starts, {@code count} and {@code speed}; and perhaps {@code date}, {@code lanes} and
   * {@code position}. A time is a date and time, a time of day, or seconds.
   *
   * @throws InputException if a column is absent, a count or speed is negative, no detector has two
   *     readings, or the detectors' intervals differ
   */
  public static DetectorData of(Table table) {
    TableRows rows = TableRows.all(table);
    Column<?> detector = rows.column("detector");
    double[] start = RecordTimes.of(rows);
    double[] count = measured(rows, "count");
    double[] speed = measured(rows, "speed");
    double[] lanes =
        rows.finds("lanes")
            ? rows.amounts(Formula.named("lanes"), "lanes")
            : Vectors.filled(start.length, 1);
    double[] position =
        rows.finds("position")
            ? rows.finite(Formula.named("position"), at -> true, "the record")
            : Vectors.filled(start.length, Double.NaN);
    Map<String, List<DetectorReading>> readings = new TreeMap<>(Ids.ORDER);
    for (int at = 0; at < start.length; at++) {
      if (lanes[at] == 0) {
        throw rows.error(at, "lanes is 0; it must be positive.");
      }
      // With no vehicle there is no speed, whatever the detector wrote.
      var reading =
          new DetectorReading(
              rows.label(detector, at),
              start[at],
              count[at],
              count[at] == 0 || speed[at] == 0 ? Double.NaN : speed[at],
              lanes[at],
              position[at]);
      readings.computeIfAbsent(reading.detector(), id -> new ArrayList<>()).add(reading);
    }
    List<String> report = new ArrayList<>();
    note(
        report,
        steps(readings).filter(step -> step < 0).count(),
        "row",
        "out of order; they were sorted");
    mergeRepeats(readings, report);
    double interval = usualStep(readings);
    RecordTimes.requireSeconds(rows, interval);
    readings.forEach((id, own) -> requireInterval(id, own, interval));
    note(
        report,
        steps(readings)
            .filter(step -> Math.abs(step / interval - Math.rint(step / interval)) > 0.1)
            .count(),
        "stamp",
        "off the usual interval of "
            + Text.number(interval)
            + " s; each still counts as one interval");
    note(
        report,
        missingIntervals(readings, interval),
        "interval",
        "missing within a day; they are skipped, not filled");
    note(
        report,
        all(readings).filter(each -> Double.isNaN(each.count() + each.speed())).count(),
        "interval",
        "with no count or no speed; what is there is used");
    return new DetectorData(readings, interval, report);
  }

  private static double[] measured(TableRows rows, String column) {
    double[] values = rows.values(Formula.named(column));
    for (int at = 0; at < values.length; at++) {
      if (values[at] < 0 || Double.isInfinite(values[at])) {
        throw rows.error(
            at,
            column
                + " is "
                + Text.exact(values[at])
                + "; leave the cell empty where nothing was measured.");
      }
    }
    return values;
  }

  private static void note(List<String> report, long count, String noun, String what) {
    if (count > 0) {
      report.add(Text.count((double) count, noun) + " " + what + ".");
    }
  }

  private static Stream<DetectorReading> all(Map<String, List<DetectorReading>> readings) {
    return readings.values().stream().flatMap(List::stream);
  }

  Stream<DetectorReading> all() {
    return all(readings);
  }

  private static DoubleStream steps(Map<String, List<DetectorReading>> readings) {
    return readings.values().stream()
        .flatMapToDouble(
            own ->
                IntStream.range(1, own.size())
                    .mapToDouble(i -> own.get(i).start() - own.get(i - 1).start()));
  }

  private static void mergeRepeats(
      Map<String, List<DetectorReading>> readings, List<String> report) {
    long copies = 0;
    long conflicts = 0;
    for (List<DetectorReading> own : readings.values()) {
      Collection<List<DetectorReading>> stamps =
          own.stream()
              .collect(
                  Collectors.groupingBy(DetectorReading::start, TreeMap::new, Collectors.toList()))
              .values();
      own.clear();
      for (List<DetectorReading> same : stamps) {
        List<DetectorReading> distinct =
            same.size() == 1 ? same : same.stream().distinct().toList();
        copies += same.size() - distinct.size();
        conflicts += distinct.size() > 1 ? 1 : 0;
        DetectorReading first = same.get(0);
        own.add(
            distinct.size() == 1
                ? first
                : new DetectorReading(
                    first.detector(),
                    first.start(),
                    mean(distinct, DetectorReading::count),
                    mean(distinct, DetectorReading::speed),
                    first.lanes(),
                    first.position()));
      }
    }
    note(report, copies, "row", "repeated exactly; each counts once");
    note(
        report,
        conflicts,
        "stamp",
        "repeated with other values; those were averaged. If they are lanes, add them up first");
  }

  private static double mean(
      List<DetectorReading> readings, ToDoubleFunction<DetectorReading> value) {
    return readings.stream()
        .mapToDouble(value)
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  private static double usualStep(Map<String, List<DetectorReading>> readings) {
    return steps(readings)
        .boxed()
        .collect(Collectors.groupingBy(step -> step, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .orElseThrow(
            () ->
                new InputException(
                    "No detector has two readings, so the interval is not known. Give more rows."))
        .getKey();
  }

  /**
   * Gaps make a step longer now and then; a detector that never has the usual one counts over
   * another interval.
   */
  private static void requireInterval(String detector, List<DetectorReading> own, double interval) {
    double[] steps = steps(Map.of(detector, own)).toArray();
    if (steps.length > 2
        && Arrays.stream(steps).noneMatch(step -> Math.abs(step / interval - 1) < 0.1)) {
      throw new InputException(
          "Detector "
              + detector
              + " reports every "
              + Text.number(usualStep(Map.of(detector, own)))
              + " s, and most others every "
              + Text.number(interval)
              + " s. Sum all counts to one interval.");
    }
  }

  private static long missingIntervals(
      Map<String, List<DetectorReading>> readings, double interval) {
    return readings.values().stream()
        .flatMap(own -> days(own).stream())
        .mapToLong(
            day ->
                Math.max(
                    0,
                    Math.round((day.get(day.size() - 1).start() - day.get(0).start()) / interval)
                        + 1
                        - day.size()))
        .sum();
  }

  /** One detector's readings, day by day. */
  static Collection<List<DetectorReading>> days(List<DetectorReading> own) {
    return own.stream()
        .collect(
            Collectors.groupingBy(
                each -> Math.floor(each.start() / Timestamps.DAY),
                TreeMap::new,
                Collectors.toList()))
        .values();
  }

  /** The detectors' ids, sorted. */
  public List<String> detectors() {
    return List.copyOf(readings.keySet());
  }

  /** The seconds that a reading covers: the commonest step between stamps. */
  public double interval() {
    return interval;
  }

  /** A sentence for each kind of fault in the table, with what was done about it. */
  public List<String> notes() {
    return report;
  }

  /**
   * The same data without one detector.
   *
   * @throws InputException if the detector is unknown
   */
  public DetectorData without(String detector) {
    Map<String, List<DetectorReading>> rest = new LinkedHashMap<>(readings);
    if (rest.remove(Ids.of(detector)) == null) {
      throw Checks.unknown("detector", detector, detectors());
    }
    return new DetectorData(rest, interval, report);
  }

  /** The readings in order, with {@code time} in seconds; since 1970 if there were dates. */
  public Table table() {
    List<DetectorReading> all = all().toList();
    BiFunction<String, ToDoubleFunction<DetectorReading>, DoubleColumn> column =
        (name, value) -> DoubleColumn.create(name, all.stream().mapToDouble(value).toArray());
    Table table =
        Table.create(
            "readings",
            Tables.text("detector", all.size(), i -> all.get(i).detector()),
            column.apply("time", DetectorReading::start),
            column.apply("count", DetectorReading::count),
            column.apply("speed", DetectorReading::speed),
            column.apply("lanes", DetectorReading::lanes));
    return all.stream().anyMatch(each -> Double.isNaN(each.position()))
        ? table
        : table.addColumns(column.apply("position", DetectorReading::position));
  }

  @Override
  protected Card card() {
    return new Card("Detector data")
        .row("detectors", readings.size())
        .row("readings", (double) all().count())
        .row("interval (s)", interval)
        .warnings(report);
  }
}
