package org.flowtensor.rotation;

import java.util.List;
import java.util.Locale;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * The flows of a rotation, and who wins and loses against the user equilibrium. Immutable.
 *
 * <p>Times are minutes on a mean day of the cycle, without tolls. A trip's time is the mean over
 * the paths of its group and OD pair, and counts as changed if it moves by more than a millionth.
 * An iteration is one kind of day.
 *
 * <p>Path flows are seldom unique. All who are on duty in a pair share its on-duty paths in
 * proportion, and a pair's split is the one that gradient projection reaches from the user
 * equilibrium. Totals do not depend on that; who loses among those on duty can.
 */
public final class RotationOutcome extends AbstractSolution {
  private final Guidance guidance;
  private final Cycle cycle;
  private final List<String> notes;
  private final Cycle.Tally losers;
  private final Cycle.Tally winners;

  RotationOutcome(Run run, Guidance guidance, Cycle cycle, List<String> notes) {
    super(run);
    this.guidance = guidance;
    this.cycle = cycle;
    this.notes = notes;
    losers = cycle.tally(0, cycle.trips.length, 1);
    winners = cycle.tally(0, cycle.trips.length, -1);
  }

  @Override
  public String method() {
    return guidance.name().toLowerCase(Locale.ROOT);
  }

  /** The schedule. */
  public Rotation rotation() {
    return cycle.rotation;
  }

  /** The equilibrium with nobody on duty. */
  public Equilibrium userEquilibrium() {
    return cycle.base.ue;
  }

  /** The optimum, with everybody on duty. */
  public Equilibrium systemOptimum() {
    return cycle.base.so;
  }

  /** The minutes that all vehicles travel on a mean day. */
  public double totalTime() {
    return cycle.days.stream().mapToDouble(day -> day.totalTime).sum() / cycle.days.size();
  }

  /**
   * The share of the gap from the user equilibrium to the optimum that is closed: negative if it
   * widens, and 0 if there is none.
   */
  public double gapClosed() {
    double ue = userEquilibrium().totalTime();
    double gap = ue - systemOptimum().totalTime();
    return gap > 1e-9 * ue ? (ue - totalTime()) / gap : 0;
  }

  /** The price of anarchy: the user equilibrium's total time over the optimum's. */
  public double priceOfAnarchyBefore() {
    return overOptimum(userEquilibrium().totalTime());
  }

  /** What is left of it: this total time over the optimum's. */
  public double priceOfAnarchyAfter() {
    return overOptimum(totalTime());
  }

  private double overOptimum(double total) {
    return total == 0 ? 1 : total / systemOptimum().totalTime();
  }

  /** The trips that take longer than at the user equilibrium. */
  public double tripsWorseOff() {
    return losers.trips();
  }

  /** The trips that take less time. */
  public double tripsBetterOff() {
    return winners.trips();
  }

  /** The mean loss of the trips that are worse off; 0 if none is. */
  public double meanLoss() {
    return losers.mean();
  }

  /** The greatest loss of any trip. */
  public double greatestLoss() {
    return losers.greatest();
  }

  /** Whether some trips gain and none loses. */
  public boolean isParetoImprovement() {
    return losers.trips() == 0 && winners.trips() > 0;
  }

  /**
   * Eq. 24 and 31, term by term: the flow in car units, as {@code day} × {@code group} × {@code
   * link}.
   */
  public Tensor flows() {
    double[] units = cycle.base.scenario.pairs().carUnits();
    return cycle.byLink(
        (group, day) -> {
          Day own = cycle.days.get(day);
          return (cycle.isOnDuty(group, day) ? own.onDuty : own.offDuty)
              .load(Vectors.product(cycle.trips[group], units), own.linkTime.length);
        });
  }

  /** The time on each link, on the axes of {@link #flows()}. It is the same for every group. */
  public Tensor times() {
    return cycle.byLink((group, day) -> cycle.days.get(day).linkTime);
  }

  /**
   * The time of a mean trip, as {@code day} × {@code group}. It is missing for a group with no
   * trips.
   */
  public Tensor tripTimes() {
    return Tensor.builder(rotation().tensor().axis("day"), cycle.groups)
        .build(i -> cycle.average(i[1], cycle.time(i[1], i[0])));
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
   * A row for each OD pair: the same three times over all its trips, its {@code trips_worse_off},
   * and the {@code greatest_loss} among its groups.
   */
  public Table odPairs() {
    return cycle.pairTable();
  }

  /** A row for each {@code day}: its {@code trips_on_duty} and {@code total_time}. */
  public Table days() {
    int count = cycle.days.size();
    double[] trips = cycle.base.scenario.pairs().trips();
    return Table.create(
        "days",
        IntColumn.indexColumn("day", count, 1),
        Tables.numbers(
            "trips_on_duty", count, day -> Vectors.dot(cycle.days.get(day).share, trips)),
        Tables.numbers("total_time", count, day -> cycle.days.get(day).totalTime));
  }

  /** The paths of all trips on one day, counted from 1, for tables and maps. */
  public FlowChain chain(int day) {
    Day own = cycle.days.get(rotation().tensor().axis("day").indexOf(Integer.toString(day)));
    return own.offDuty.mix(own.onDuty, pair -> own.share[pair]).used().chain(cycle.base.scenario);
  }

  @Override
  protected Card card(Run finished) {
    double trips = userEquilibrium().assignedTrips();
    Card card =
        finished.card("Rotation on " + cycle.base.scenario.name() + ", " + method() + " guidance");
    if (converged()) {
      card.status(
          "converged; "
              + Text.count(cycle.days.size(), "day")
              + " of "
              + Text.count(iterations(), "kind"),
          true);
    } else {
      boolean search =
          guidance == Guidance.LEADER
              && userEquilibrium().converged()
              && systemOptimum().converged();
      card.status(
          "NOT converged: "
              + (search
                  ? "the leader's search ended early, and this is the best that it found; see"
                      + " maxRounds"
                  : "an equilibrium fell short of its gap; see maxIterations and gap"),
          false);
    }
    return card.row("total time, mean day (min)", totalTime())
        .row("at the user equilibrium", userEquilibrium().totalTime())
        .row("at the system optimum", systemOptimum().totalTime())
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
            totalTime() > (1 + 1e-8) * userEquilibrium().totalTime()
                ? List.of("This guidance is worse than none. Leader guidance never is.")
                : List.of())
        .warnings(
            cycle.base.optimumIsOfTime()
                ? List.of()
                : List.of(
                    "With tolls, distance weights or vehicles of unequal size, the optimum is not"
                        + " that of total time. Compare the totals, not the gap closed."))
        .warnings(cycle.base.scenario.pairs().warnings())
        .notes(notes)
        .notes(
            List.of(
                "Path flows are seldom unique. All who are on duty in an OD pair share its on-duty"
                    + " paths in proportion, and the split is the one that the solver reaches from"
                    + " the user equilibrium. Who loses can depend on it."));
  }
}
