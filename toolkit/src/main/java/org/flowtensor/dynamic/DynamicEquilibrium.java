package org.flowtensor.dynamic;

import java.util.List;
import java.util.Locale;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.equilibrium.DynamicSolver;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;

/**
 * The routes that a {@link DynamicAssignment} found, as loaded. Check {@link #converged()}.
 * Immutable.
 */
public final class DynamicEquilibrium extends AbstractSolution {

  private final double gap;
  private final double meanCost;
  private final DynamicFlows flows;

  DynamicEquilibrium(DynamicSolver.Result found, DynamicFlows flows) {
    super(found.run());
    gap = found.gap();
    meanCost = found.meanCost();
    this.flows = flows;
  }

  @Override
  public String method() {
    return DynamicSolver.swaps(flows.settings) ? "route swapping" : "shifts on forecast queues";
  }

  /**
   * The cost of all trips over that of the network's cheapest, less 1: for the same departure, or
   * for any if travellers choose when to leave. It is measured at the middle of each route
   * interval, with every trip followed to its end, also beyond the horizon. Under gridlock it is
   * infinite.
   */
  public double gap() {
    return gap;
  }

  /**
   * What a vehicle's trip costs on average, in minutes: time, weighted tolls and distance, and
   * being early or late. Under gridlock it is infinite.
   */
  public double meanCost() {
    return meanCost;
  }

  /** {@link #node(double)} with a θ of 1 over the route interval. */
  public DynamicNode node() {
    return node(1 / flows.departures.slotMinutes());
  }

  /**
   * A node of the graph in which travellers re-route. It is the logit equilibrium on this
   * equilibrium's paths, with this θ per minute, solved anew at each point; one linear solve gives
   * its gradient. Its values and gradients approach this equilibrium's as θ grows and the route
   * interval shrinks. With a θ over 1 / interval, the slopes jump whenever a queue's start moves to
   * another interval.
   *
   * @throws InputException if travellers choose when to leave
   */
  public DynamicNode node(double theta) {
    if (flows.settings.schedule.isChosen()) {
      throw new InputException(
          "There are no slopes through the choice of departure time. The node of flows() keeps the"
              + " departures as they are.");
    }
    return DynamicNode.of(flows, Checks.positive("theta", theta));
  }

  /** The loading that has this gap. */
  public DynamicFlows flows() {
    return flows;
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("Dynamic equilibrium of " + flows.scenario().name())
            .row("relative gap", Double.isFinite(gap) ? Text.number(gap) : "infinite: gridlock");
    if (Double.isFinite(meanCost)) {
      card.row("mean cost (min)", meanCost);
    }
    double[][] trips = flows.departures.trips();
    double first = Vectors.sum(trips[0]) / Vectors.sum(Vectors.total(trips));
    if (flows.settings.schedule.isChosen() && first > 1e-3) {
      card.warnings(
          List.of(
              Text.number(Text.rounded(100 * first, 2))
                  + "% of the trips leave at once, since nobody can leave before minute 0. If they"
                  + " should be free to, move arriveAt and all other times later."));
    }
    return flows
        .describe(card)
        .row("solve time (s)", String.format(Locale.ROOT, "%.2f", finished.seconds()));
  }
}
