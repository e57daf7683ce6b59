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

  /** What it has learned that would serve another run: rows with an entry for each variable. */
  public double[][] moments() {
    return new double[0][];
  }

  /**
   * If it met a kink in so many of its last steps: the share of the loss under which their gain
   * shows that it has settled there. Otherwise 0.
   */
  public double levelAtKink(int steps) {
    return 0;
  }

  /**
   * Where it would stop at a kink: looks further afield, and says whether it found a lower point to
   * go on from.
   */
  public boolean escape() {
    return false;
  }

  /** Makes one iteration; false if it finds no way down. */
  public abstract boolean step();
}
