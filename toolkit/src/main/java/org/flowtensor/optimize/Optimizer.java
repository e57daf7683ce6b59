package org.flowtensor.optimize;

import java.util.function.BiFunction;
import org.flowtensor.internal.Checks;
import org.flowtensor.optimize.internal.Adam;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.Descent;
import org.flowtensor.optimize.internal.DescentMethod;
import org.flowtensor.optimize.internal.Lbfgsb;
import org.flowtensor.optimize.internal.ProjectedGradient;

/** A method that minimises a function within bounds, from its gradient. */
public final class Optimizer extends DescentMethod {
  private static final int MEMORY = 10;

  private Optimizer(String name, BiFunction<BoundedProblem, double[], Descent> factory) {
    super(name, factory);
  }

  /** L-BFGS-B, a quasi-Newton method with a line search. The best choice for most losses. */
  public static Optimizer lbfgsb() {
    return new Optimizer("L-BFGS-B", (problem, start) -> new Lbfgsb(problem, start, MEMORY));
  }

  /**
   * Adam, which moves each parameter by about {@code learningRate} an iteration and never searches
   * along a line.
   */
  public static Optimizer adam(double learningRate) {
    Checks.positive("The learning rate", learningRate);
    return new Optimizer("Adam", (problem, start) -> new Adam(problem, start, learningRate));
  }

  /** Steps against the gradient, projected onto the bounds, with a line search. */
  public static Optimizer projectedGradient() {
    return new Optimizer("projected gradient", ProjectedGradient::new);
  }
}
