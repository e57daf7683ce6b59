package org.flowtensor.graph.internal;

import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.AugmentedLagrangian;

/** The term that an {@link AugmentedLagrangian} adds to a loss. */
public final class Penalty {
  private Penalty() {}

  /** The residuals whose squares sum to the term, for rows with these values. */
  public static Expr residuals(Expr excess, AugmentedLagrangian method) {
    double[] penalty = method.penalties();
    return excess
        .times(penalty)
        .plus(method.multipliers())
        .max(Vectors.of(penalty.length, row -> method.isEquality(row) ? -Double.MAX_VALUE : 0))
        .over(Vectors.of(penalty.length, row -> Math.sqrt(2 * penalty[row])));
  }
}
