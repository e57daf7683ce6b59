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

  /**
   * L-BFGS-B, a quasi-Newton method with a line search. The best choice for most losses. It keeps
   * the last 10 steps (Byrd, Lu, Nocedal and Zhu 1995, doi:10.1137/0916069).
   */
  public static Optimizer lbfgsb() {
    return new Optimizer("L-BFGS-B", (problem, start) -> new Lbfgsb(problem, start, MEMORY));
  }

  /**
   * Adam, which moves each parameter by about {@code learningRate} an iteration and never searches
   * along a line. Its decay rates are 0.9 and 0.999.
   *
   * @throws org.flowtensor.InputException if the rate is not positive and finite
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
