package org.flowtensor.graph;

import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Tensor;

/**
 * A condition on a node, entry by entry, for {@link Minimizer#subjectTo}. Immutable.
 *
 * <pre>{@code
 * var budget = Constraint.atMost(widening.times(cost).sum(), 1000);
 * Minimizer.of(totalTime).subjectTo(budget).solve().multipliers(budget)
 * }</pre>
 */
public final class Constraint {
  /** At most 0 where the condition holds, or equal to it. */
  final Expr excess;

  final boolean isEquality;

  private Constraint(Expr excess, boolean isEquality) {
    this.excess = excess;
    this.isEquality = isEquality;
  }

  /** Each entry is at most this: one number for all, or one for each. */
  public static Constraint atMost(Expr node, double... bound) {
    return new Constraint(node.minus(bound), false);
  }

  /** The same with a tensor, which is paired by its axes. */
  public static Constraint atMost(TensorExpr node, Tensor bound) {
    return new Constraint(node.minus(bound), false);
  }

  /** Each entry is at least this: one number for all, or one for each. */
  public static Constraint atLeast(Expr node, double... bound) {
    return new Constraint(node.minus(bound).negate(), false);
  }

  /** The same with a tensor, which is paired by its axes. */
  public static Constraint atLeast(TensorExpr node, Tensor bound) {
    return new Constraint(node.minus(bound).negate(), false);
  }

  /** Each entry equals this: one number for all, or one for each. */
  public static Constraint equalTo(Expr node, double... value) {
    return new Constraint(node.minus(value), true);
  }

  /** The same with a tensor, which is paired by its axes. */
  public static Constraint equalTo(TensorExpr node, Tensor value) {
    return new Constraint(node.minus(value), true);
  }

  Expr rows() {
    return excess instanceof TensorExpr tensor ? tensor.flatten() : excess;
  }

  @Override
  public String toString() {
    return (isEquality ? "An equality" : "An inequality")
        + " of "
        + Text.count(excess.size(), "row");
  }
}
