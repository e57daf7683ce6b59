package org.flowtensor.dynamic;

import java.util.Locale;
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
  private final DynamicFlows flows;

  DynamicEquilibrium(Run run, double gap, DynamicFlows flows) {
    super(run);
    this.gap = gap;
    this.flows = flows;
  }

  @Override
  public String method() {
    return "route swapping";
  }

  /**
   * The time that trips take, over the time of the network's quickest path for the same departure,
   * less 1. It is measured at the middle of each route interval, with every trip followed to its
   * end, also beyond the horizon. Under gridlock it is infinite.
   */
  public double gap() {
    return gap;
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
    return flows
        .describe(card)
        .row("solve time (s)", String.format(Locale.ROOT, "%.2f", finished.seconds()));
  }
}
