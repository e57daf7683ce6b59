package org.flowtensor.optimize.internal;

/** An optimizer under way. The caller decides when to stop. */
public abstract class Descent {
  final BoundedProblem problem;
  BoundedProblem.Point point;

  Descent(BoundedProblem problem, double[] start) {
    this.problem = problem;
    point = problem.function().apply(start);
  }

  public static Descent start(DescentMethod method, BoundedProblem problem, double[] start) {
    return method.factory.apply(problem, start);
  }

  /** Where it stands. */
  public BoundedProblem.Point point() {
    return point;
  }

  /** Makes one iteration; false if it finds no way down. */
  public abstract boolean step();
}
