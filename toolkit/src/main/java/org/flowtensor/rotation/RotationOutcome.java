package org.flowtensor.rotation;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * The flows of a rotation, and who wins and loses against the user equilibrium. Immutable.
 *
 * <p>Times are minutes on a mean day of the cycle, without tolls. A trip's time is the mean over
 * the paths of its group and OD pair, and counts as changed if it moves by more than a millionth.
 * An iteration is one kind of day, or of period.
 *
 * <p>Path flows are the most likely ones, and all who are on duty in a pair share its on-duty paths
 * in proportion. A leader's routes are its own choice.
 */
public final class RotationOutcome extends AbstractSolution {
  final Guidance guidance;
  final Leader.Options leader;
  final Cycle cycle;
  private final List<String> notes;
  private final Cycle.Tally losers;
  private final Cycle.Tally winners;

  RotationOutcome(
      Run run, Guidance guidance, Leader.Options leader, Cycle cycle, List<String> notes) {
    super(run);
    this.guidance = guidance;
    this.leader = leader;
    this.cycle = cycle;
    this.notes = notes;
    losers = cycle.tally(0, cycle.trips.length, 1);
    winners = cycle.tally(0, cycle.trips.length, -1);
  }

  @Override
  public String method() {
    return guidance.name().toLowerCase(Locale.ROOT);
  }

  /** The schedule that was solved: the groups and their days on duty. */
  public Rotation rotation() {
    return cycle.rotation;
  }

  /**
   * The equilibrium with nobody on duty.
   *
   * @throws InputException if it differs between days or periods
   */
  public Equilibrium userEquilibrium() {
    return only("userEquilibrium").ue;
  }

  /** The same on one day, counted from 1, in one period. With no periods, that is "all". */
  public Equilibrium userEquilibrium(int day, String period) {
    return slot(day, period).base().ue;
  }

  /**
   * The optimum, with everybody on duty.
   *
   * @throws InputException if it differs between days or periods
   */
  public Equilibrium systemOptimum() {
    return only("systemOptimum").so;
  }

  /** The same on one day, counted from 1, in one period. With no periods, that is "all". */
  public Equilibrium systemOptimum(int day, String period) {
    return slot(day, period).base().so;
  }

  private Baselines only(String method) {
    if (cycle.conditions.distinct.size() > 1) {
      throw new InputException(
          "The equilibria differ along "
              + cycle.conditions.varying
              + ". Name one, as with "
              + method
              + "(1, \""
              + cycle.conditions.periods.label(0)
              + "\").");
    }
    return cycle.slots[0][0].base();
  }

  private Cycle.Slot slot(int day, String period) {
    return cycle
        .slots[rotation().tensor().axis("day").indexOf(Integer.toString(day))][
        cycle.conditions.periods.indexOf(period)];
  }

  Run run() {
    return runOf(this);
  }

  private double ueTotal() {
    return cycle.onMeanDay(slot -> slot.base().ue.totalTime());
  }

  private double optimalTotal() {
    return cycle.onMeanDay(slot -> slot.base().so.totalTime());
  }

  /** The minutes that all vehicles travel on a mean day, in all its periods. */
  public double totalTime() {
    return cycle.onMeanDay(slot -> slot.day().totalTime);
  }

  /**
   * The share of the gap from the user equilibrium to the optimum that is closed: negative if it
   * widens, and 0 if there is none.
   */
  public double gapClosed() {
    double ue = ueTotal();
    double gap = ue - optimalTotal();
    return gap > 1e-9 * ue ? (ue - totalTime()) / gap : 0;
  }

  /** The price of anarchy: the user equilibrium's total time over the optimum's. */
  public double priceOfAnarchyBefore() {
    return overOptimum(ueTotal());
  }

  /** What is left of it: this total time over the optimum's. */
  public double priceOfAnarchyAfter() {
    return overOptimum(totalTime());
  }

  private double overOptimum(double total) {
    return total == 0 ? 1 : total / optimalTotal();
  }

  /** The trips that take longer than at the user equilibrium. */
  public double tripsWorseOff() {
    return losers.trips();
  }

  /** The trips that take less time. */
  public double tripsBetterOff() {
    return winners.trips();
  }

  /** The mean loss, in minutes, of the trips that are worse off; 0 if none is. */
  public double meanLoss() {
    return losers.mean();
  }

  /** The greatest loss of any trip, in minutes. */
  public double greatestLoss() {
    return losers.greatest();
  }

  /** Whether some trips gain and none loses. */
  public boolean isParetoImprovement() {
    return losers.trips() == 0 && winners.trips() > 0;
  }

  /**
   * The trips, as {@code group} × {@code class} × {@code period} × {@code day}. With no periods
   * there is one, "all".
   */
  public Tensor trips() {
    return cycle.byClass(loss -> 1);
  }

  /**
   * The minutes saved in all by the trips that are quicker than at that day's user equilibrium, on
   * the axes of {@link #trips()}. Unlike {@link #tripsBetterOff}, it does not set one day against
   * another.
   */
  public Tensor gains() {
    return cycle.byClass(loss -> Math.max(0, -loss));
  }

  /** The minutes lost in all by the trips that are slower, on the same axes. */
  public Tensor losses() {
    return cycle.byClass(loss -> Math.max(0, loss));
  }

  /**
   * Eq. 24 and 31, term by term: the flow in car units, as {@code day} × {@code group} × {@code
   * link}. If there are periods, {@code period} follows {@code group}.
   */
  public Tensor flows() {
    double[] units = scenario().pairs().carUnits();
    return tensor(
        (group, day, slot) ->
            (cycle.isOnDuty(group, day) ? slot.day().onDuty : slot.day().offDuty)
                .load(Vectors.product(slot.trips(group), units), scenario().network()),
        LinkTable.axis(scenario().network()));
  }

  /**
   * The time on each link in minutes, on the axes of {@link #flows()}. It is the same for every
   * group.
   */
  public Tensor times() {
    return tensor((group, day, slot) -> slot.day().linkTime, LinkTable.axis(scenario().network()));
  }

  /**
   * The time of a mean trip in minutes, as {@code day} × {@code group}, and by {@code period} if
   * there are any. It is missing for a group with no trips.
   */
  public Tensor tripTimes() {
    return tensor(
        (group, day, slot) ->
            new double[] {
              Vectors.dot(slot.trips(group), cycle.time(group, day, slot))
                  / Vectors.sum(slot.trips(group))
            });
  }

  private Tensor tensor(Cycle.Cells cells, Axis... further) {
    Tensor all = cycle.tensor(cells, further);
    return cycle.conditions.varying.has(Conditions.PERIOD)
        ? all
        : all.select(Conditions.PERIOD, cycle.conditions.periods.label(0));
  }

  private Scenario scenario() {
    return cycle.conditions.scenario;
  }

  /**
   * A row for those who take part in each group, and one for the {@code others}: {@code trips},
   * {@code days_on_duty}, a mean trip's {@code ue_travel_time}, {@code travel_time} and {@code
   * travel_time_change}, and the {@code trips_worse_off} with their {@code mean_loss} and {@code
   * greatest_loss}.
   */
  public Table groups() {
    return cycle.groupTable();
  }

  /**
   * A row for each OD pair, and {@code period} if there are any: the same three times over all its
   * trips, its {@code trips_worse_off}, and the {@code greatest_loss} among its groups.
   */
  public Table odPairs() {
    return cycle.pairTable();
  }

  /** A row for each {@code day}: its {@code trips_on_duty} and {@code total_time}. */
  public Table days() {
    int count = cycle.slots.length;
    Function<ToDoubleFunction<Cycle.Slot>, double[]> byDay =
        amount -> Vectors.of(count, day -> Stream.of(cycle.slots[day]).mapToDouble(amount).sum());
    return Table.create(
        "days",
        IntColumn.indexColumn("day", count, 1),
        DoubleColumn.create(
            "trips_on_duty",
            byDay.apply(
                slot -> Vectors.dot(slot.day().share, slot.base().scenario.pairs().trips()))),
        DoubleColumn.create("total_time", byDay.apply(slot -> slot.day().totalTime)));
  }

  /**
   * The paths of all trips on one day, counted from 1, for tables and maps.
   *
   * @throws InputException if there are several periods, or the day is outside the cycle
   */
  public FlowChain chain(int day) {
    Axis periods = cycle.conditions.periods;
    if (periods.size() > 1) {
      throw new InputException(
          "A day has "
              + Text.count(periods.size(), "period")
              + ". Name one, as with chain("
              + day
              + ", \""
              + periods.label(0)
              + "\").");
    }
    return chain(day, periods.label(0));
  }

  /** The same in one period. */
  public FlowChain chain(int day, String period) {
    Cycle.Slot slot = slot(day, period);
    Day own = slot.day();
    return own.offDuty.mix(own.onDuty, pair -> own.share[pair]).used().chain(slot.base().scenario);
  }

  @Override
  protected Card card(Run finished) {
    double trips = cycle.onMeanDay(slot -> slot.base().ue.assignedTrips());
    List<Baselines> bases =
        Stream.of(cycle.slots).flatMap(Stream::of).map(Cycle.Slot::base).distinct().toList();
    int periods = cycle.conditions.periods.size();
    Card card = finished.card("Rotation on " + scenario().name() + ", " + method() + " guidance");
    if (converged()) {
      card.status(
          "converged; "
              + Text.count(cycle.slots.length, "day")
              + (periods > 1 ? " × " + Text.count(periods, "period") : "")
              + " of "
              + Text.count(iterations(), "kind"),
          true);
    } else {
      boolean search =
          guidance == Guidance.LEADER
              && bases.stream().allMatch(base -> base.ue.converged() && base.so.converged());
      card.status(
          "NOT converged: "
              + (search
                  ? "the leader's search ended early, and this is the best that it found; see"
                      + " maxRounds"
                  : "an equilibrium fell short of its gap; see maxIterations and gap"),
          false);
    }
    return card.row("total time, mean day (min)", totalTime())
        .row("at the user equilibrium", ueTotal())
        .row("at the system optimum", optimalTotal())
        .row("gap closed", Text.percent(gapClosed()))
        .row(
            "price of anarchy",
            Text.number(priceOfAnarchyBefore()) + " → " + Text.number(priceOfAnarchyAfter()))
        .row("trips better off", trips > 0 ? Text.percent(tripsBetterOff() / trips) : "0")
        .row(
            "trips worse off", losers.trips() == 0 ? "none" : Text.percent(tripsWorseOff() / trips))
        .row(
            "their mean and greatest loss (min)",
            String.format(Locale.ROOT, "%.3g, %.3g", meanLoss(), greatestLoss()))
        .row("Pareto improvement", isParetoImprovement() ? "yes" : "no")
        .warnings(
            totalTime() > (1 + 1e-8) * ueTotal()
                ? List.of("This guidance is worse than none. Leader guidance never is.")
                : List.of())
        .warnings(
            bases.stream().allMatch(Baselines::optimumIsOfTime)
                ? List.of()
                : List.of(
                    "With tolls, distance weights or vehicles of unequal size, the optimum is not"
                        + " that of total time. Compare the totals, not the gap closed."))
        .warnings(bases.get(0).scenario.warnings())
        .warnings(cycle.conditions.warnings)
        .notes(notes);
  }
}
