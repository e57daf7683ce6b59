package org.flowtensor.coordinate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.coordinate.internal.tours.TourProgram;
import org.flowtensor.coordinate.internal.tours.TourSearch;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * Whole tours for a fleet, and a bound on the best. Immutable. Its trace is that of the last run of
 * ADMM with fractions allowed.
 */
public final class TourPlan extends AbstractSolution {
  private final double bound;
  private final double[] worth;
  private final List<Request> requests;
  private final List<VehicleAssignment.Depot> depots;
  private final List<TourSearch.Tour> tours;
  private final double penalty;
  private final int columns;

  TourPlan(
      TourProgram root,
      double seconds,
      List<Request> requests,
      List<VehicleAssignment.Depot> depots,
      List<TourSearch.Tour> tours,
      double penalty,
      int columns) {
    super(
        new Run(
            root.solution.stopReason(),
            seconds,
            runOf(root.solution).measures(),
            runOf(root.solution).rows()));
    bound = root.bound;
    worth = root.worth;
    this.requests = requests;
    this.depots = depots;
    this.tours = tours;
    this.penalty = penalty;
    this.columns = columns;
  }

  @Override
  public String method() {
    return "ADMM over tours";
  }

  /** The minutes that the vehicles drive. */
  public double drivingTime() {
    return tours.stream().mapToDouble(TourSearch.Tour::cost).sum();
  }

  /**
   * The plan's cost in minutes: the driving time, plus the penalty for each request left unserved.
   */
  public double objective() {
    return drivingTime() + penalty * unserved().size();
  }

  /**
   * A lower bound, in minutes, on the cost of any plan within the limit of requests for each tour.
   */
  public double lowerBound() {
    return bound;
  }

  /** The relative optimality gap, {@code 1 − lowerBound / objective}, and never negative. */
  public double gap() {
    return objective() > 0 ? Math.max(0, 1 - bound / objective()) : 0;
  }

  /** The requests that no vehicle serves. */
  public List<Request> unserved() {
    return IntStream.range(0, requests.size())
        .filter(r -> tours.stream().noneMatch(tour -> tour.served().get(r)))
        .mapToObj(requests::get)
        .toList();
  }

  /**
   * A row for each {@code request}: its {@code vehicle} (blank if none), and its {@code price}, the
   * minutes that serving it adds.
   */
  public Table requests() {
    return Table.create(
        "requests",
        Tables.text("request", worth.length, r -> requests.get(r).id()),
        Tables.numbers(
            "vehicle",
            worth.length,
            r ->
                IntStream.range(0, tours.size())
                    .filter(k -> tours.get(k).served().get(r))
                    .mapToDouble(k -> k + 1)
                    .findFirst()
                    .orElse(Double.NaN)),
        DoubleColumn.create("price", worth));
  }

  /**
   * A row for each stop, in order: {@code vehicle}, {@code depot}, {@code time}, {@code zone},
   * {@code action}, {@code request} and the passengers then {@code on_board}.
   */
  public Table stops() {
    List<TourSearch.Label> stops = new ArrayList<>();
    List<Integer> vehicle = new ArrayList<>();
    for (int k = 0; k < tours.size(); k++) {
      int first = stops.size();
      for (TourSearch.Label label = tours.get(k).last();
          label != null && label.before() != null;
          label = label.before()) {
        stops.add(first, label);
        vehicle.add(k);
      }
    }
    int count = stops.size();
    IntFunction<Request> request = row -> requests.get(stops.get(row).stop() / 2);
    IntPredicate boards = row -> stops.get(row).stop() % 2 == 0;
    return Table.create(
        "stops",
        IntColumn.create("vehicle", vehicle.stream().mapToInt(k -> k + 1)),
        Tables.text("depot", count, row -> depots.get(tours.get(vehicle.get(row)).depot()).zone()),
        Tables.numbers("time", count, row -> stops.get(row).clock()),
        Tables.text(
            "zone",
            count,
            row ->
                boards.test(row) ? request.apply(row).origin() : request.apply(row).destination()),
        Tables.text("action", count, row -> boards.test(row) ? "pick up" : "drop off"),
        Tables.text("request", count, row -> request.apply(row).id()),
        IntColumn.create("on_board", stops.stream().mapToInt(TourSearch.Label::load)));
  }

  @Override
  protected Card card(Run finished) {
    List<Request> left = unserved();
    return finished
        .card("Tours for " + Text.count(requests.size(), "request"))
        .row("tours to choose from", columns)
        .row("vehicles used", tours.size())
        .row("minutes driven", drivingTime())
        .row("cost", objective())
        .row("lower bound", bound)
        .row("gap", Text.percent(gap()))
        .warnings(
            left.isEmpty()
                ? List.of()
                : List.of(
                    Text.count(left.size(), "request")
                        + " not served, such as "
                        + left.get(0).id()
                        + ", at a penalty of "
                        + Text.number(penalty)
                        + " each. See unserved()."));
  }
}
