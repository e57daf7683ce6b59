package org.flowtensor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NoFeasibleSolutionException;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;

/**
 * A linear program over variables that are not negative, for the simplex method of Commons Math.
 */
public final class LinearProgram {
  private final double[] cost;
  private final List<LinearConstraint> rows = new ArrayList<>();

  public LinearProgram(double[] cost) {
    this.cost = cost;
  }

  public void atMost(double[] row, double value) {
    rows.add(new LinearConstraint(row, Relationship.LEQ, value));
  }

  public void equalTo(double[] row, double value) {
    rows.add(new LinearConstraint(row, Relationship.EQ, value));
  }

  /** The minimum; empty if the rows cannot be met. */
  public Optional<PointValuePair> solve() {
    try {
      return Optional.of(
          new SimplexSolver(1e-9)
              .optimize(
                  new MaxIter(100_000),
                  new LinearObjectiveFunction(cost, 0),
                  new LinearConstraintSet(rows),
                  new NonNegativeConstraint(true),
                  PivotSelectionRule.BLAND));
    } catch (NoFeasibleSolutionException e) {
      return Optional.empty();
    }
  }
}
