package org.flowtensor.dynamic;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DateColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** What a {@link QueueCalibration} found for each detector. Immutable. */
public final class QueueFit extends Summarised {
  /** A day's queue: its hours, and its vehicles over the hourly capacity. */
  record Day(long epochDay, double duration, double demand, double lowestSpeed) {}

  record Site(
      SpeedDensity curve,
      QueueVdf function,
      List<Day> days,
      double longestKept,
      boolean converged) {
    boolean keeps(Day day) {
      return day.duration > 0 && day.duration <= longestKept;
    }
  }

  private final Map<String, Site> sites;
  private final List<String> report;

  QueueFit(Map<String, Site> sites, List<String> report) {
    this.sites = sites;
    this.report = report;
  }

  private Site site(String detector) {
    Site site = sites.get(Ids.of(detector));
    if (site == null) {
      throw Checks.unknown("detector", detector, sites.keySet());
    }
    return site;
  }

  /** Whether every curve's fit converged. */
  public boolean converged() {
    return sites.values().stream().allMatch(Site::converged);
  }

  /**
   * A detector's volume-delay function, whose argument and durations are in hours.
   *
   * @throws org.flowtensor.InputException if the detector is unknown
   */
  public QueueVdf vdf(String detector) {
    return site(detector).function;
  }

  /**
   * A detector's speed-density curve, for one lane: in the data's unit of speed, and vehicles a
   * mile or kilometre.
   *
   * @throws org.flowtensor.InputException if the detector is unknown
   */
  public SpeedDensity speedDensity(String detector) {
    return site(detector).curve;
  }

  /**
   * A row for each of a detector's days: {@code date}, the queue's {@code duration} and {@code
   * demand_over_capacity} in hours, the {@code lowest_speed}, and whether the fit {@code used} it.
   *
   * @throws org.flowtensor.InputException if the detector is unknown
   */
  public Table days(String detector) {
    Site site = site(detector);
    List<Day> days = site.days;
    return Table.create(
        "days",
        DateColumn.create("date", days.stream().map(day -> LocalDate.ofEpochDay(day.epochDay))),
        Tables.numbers("duration", days.size(), i -> days.get(i).duration),
        Tables.numbers("demand_over_capacity", days.size(), i -> days.get(i).demand),
        Tables.numbers("lowest_speed", days.size(), i -> days.get(i).lowestSpeed),
        BooleanColumn.create("used", days.stream().map(site::keeps).toList()));
  }

  /**
   * A row for each {@code detector}: {@code free_speed}, a lane's {@code capacity}, its {@code
   * days} and those {@code used}, then {@code fd}, {@code n}, {@code fp}, {@code s}, {@code alpha}
   * and {@code beta}.
   */
  public Table table() {
    Table table = Table.create("calibration", StringColumn.create("detector", sites.keySet()));
    BiConsumer<String, ToDoubleFunction<Site>> add =
        (name, value) ->
            table.addColumns(
                DoubleColumn.create(name, sites.values().stream().mapToDouble(value).toArray()));
    add.accept("free_speed", site -> site.curve.freeSpeed());
    add.accept("capacity", site -> site.curve.capacity());
    add.accept("days", site -> site.days.size());
    add.accept("used", site -> (double) site.days.stream().filter(site::keeps).count());
    add.accept("fd", site -> site.function.fd());
    add.accept("n", site -> site.function.n());
    add.accept("fp", site -> site.function.fp());
    add.accept("s", site -> site.function.s());
    add.accept("alpha", site -> site.function.alpha());
    add.accept("beta", site -> site.function.beta());
    return table;
  }

  @Override
  protected Card card() {
    return new Card("Queue-based volume-delay functions")
        .status(converged() ? "converged" : "NOT converged for some detector", converged())
        .table(table())
        .warnings(report);
  }
}
