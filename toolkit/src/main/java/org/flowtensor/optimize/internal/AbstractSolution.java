package org.flowtensor.optimize.internal;

import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.StopReason;
import tech.tablesaw.api.Table;

/** A result that answers the common questions from the record of its run. */
public abstract class AbstractSolution extends Summarised implements Solution {
  private final Run run;

  protected AbstractSolution(Run run) {
    this.run = run;
  }

  /** The record of another result of ours, for a result that is built on it. */
  protected static Run runOf(Solution other) {
    return ((AbstractSolution) other).run;
  }

  /** The summary, begun with {@link Run#card}. */
  protected abstract Card card(Run finished);

  @Override
  public final StopReason stopReason() {
    return run.reason();
  }

  @Override
  public final int iterations() {
    return run.iterations();
  }

  @Override
  public final double solveSeconds() {
    return run.seconds();
  }

  @Override
  public final Table trace() {
    return run.trace();
  }

  @Override
  protected final Card card() {
    return card(run);
  }
}
