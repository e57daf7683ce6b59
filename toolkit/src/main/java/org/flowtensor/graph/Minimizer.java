package org.flowtensor.graph;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.Descent;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a loss over all its parameters, within their bounds. It is immutable: each setting
 * returns a new minimizer.
 *
 * <p>The slope is the largest change in the loss per relative change in a parameter, bounds
 * allowing; sizes under 1 count as 1. The <em>stationarity</em> is the slope over the lesser of the
 * loss and the first slope. The run has converged when that is under the tolerance; or, once no
 * step lowers the loss, when the slope over the greater of the two is under the square root of the
 * tolerance. A loss that has no single minimum gives a local one.
 */
public final class Minimizer {
  private static final int IMPROVEMENT_WINDOW = 5;
  private static final int FIRST_SCALING = 8;

  private final Expr loss;
  private final @Nullable Expr residuals;
  private final Optimizer optimizer;
  private final StopRule stop;
  private final double minImprovement;
  private final @Nullable Evaluation from;

  private Minimizer(
      Expr loss,
      @Nullable Expr residuals,
      Optimizer optimizer,
      StopRule stop,
      double minImprovement,
      @Nullable Evaluation from) {
    this.from = from;
    this.loss = loss;
    this.residuals = residuals;
    this.optimizer = optimizer;
    this.stop = stop;
    this.minImprovement = minImprovement;
  }

  /** By default: L-BFGS-B, a tolerance of 1e-8, and at most 1,000 iterations. */
  public static Minimizer of(Expr loss) {
    return new Minimizer(loss, null, Optimizer.lbfgsb(), StopRule.of(1e-8, 1000), 0, null);
  }

  /**
   * Minimises the sum of the squares of these residuals. Now and then it scales each parameter by
   * how far it moves them, at the cost of a dozen gradients, which saves many iterations when some
   * parameters matter far more than others.
   */
  public static Minimizer leastSquares(Expr residuals) {
    Minimizer plain = of(residuals.square().sum());
    return new Minimizer(plain.loss, residuals, plain.optimizer, plain.stop, 0, null);
  }

  /** The method. */
  public Minimizer optimizer(Optimizer method) {
    return new Minimizer(loss, residuals, method, stop, minImprovement, from);
  }

  /** The stationarity to reach. */
  public Minimizer tolerance(double tolerance) {
    return with(stop.withTarget("The tolerance", tolerance));
  }

  /**
   * Also counts as converged when the loss changes by less than this share in five iterations, or
   * no step lowers it after at least one has. Use it for a loss with kinks, such as one through an
   * equilibrium, whose gradient need not vanish at the minimum.
   */
  public Minimizer minImprovement(double share) {
    return new Minimizer(
        loss, residuals, optimizer, stop, Checks.share("minImprovement", share), from);
  }

  /** The most iterations to make. */
  public Minimizer maxIterations(int iterations) {
    return with(stop.withMaxIterations(iterations));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Minimizer timeLimit(Duration limit) {
    return with(stop.withTimeLimit(limit));
  }

  /** Starts each parameter where an earlier minimum left it. That may be of another loss. */
  public Minimizer warmStart(Minimum earlier) {
    return new Minimizer(loss, residuals, optimizer, stop, minImprovement, earlier.evaluation());
  }

  /** Who hears of the progress, in place of the default listener. */
  public Minimizer progress(ProgressListener listener) {
    return with(stop.withListener(listener));
  }

  private Minimizer with(StopRule rule) {
    return new Minimizer(loss, residuals, optimizer, rule, minImprovement, from);
  }

  /** Minimises. A run that falls short still returns, and says so. */
  public Minimum solve() {
    try (var monitor = new Monitor("Minimising", stop, "stationarity", "loss")) {
      var flat = new FlatLoss(loss, residuals, from);
      BoundedProblem problem = flat.problem();
      Descent descent = Descent.start(optimizer, problem, flat.start());
      double firstSlope = Math.max(slope(problem, descent.point()), Double.MIN_NORMAL);
      double firstLoss = Math.abs(descent.point().value());
      List<Double> losses = new ArrayList<>();
      int nextScaling = FIRST_SCALING;
      while (true) {
        double slope = slope(problem, descent.point());
        double lossScale =
            Math.max(Math.abs(descent.point().value()), firstLoss > 0 ? Math.min(1, firstLoss) : 1);
        if (!monitor.proceed(slope / Math.min(lossScale, firstSlope), descent.point().value())) {
          break;
        }
        losses.add(descent.point().value());
        if (residuals != null && losses.size() == nextScaling) {
          nextScaling = 2 * nextScaling + FIRST_SCALING;
          flat = new FlatLoss(loss, residuals, flat.at(descent.point().x()));
          problem = flat.problem();
          descent = Descent.start(optimizer, problem, flat.start());
        }
        if (hasLevelledOff(losses) || !descent.step()) {
          flat.rethrowIfAgainstUndefined();
          boolean atRounding = slope / Math.max(lossScale, firstSlope) <= Math.sqrt(stop.target());
          monitor.stop(
              atRounding || (minImprovement > 0 && losses.size() > 1)
                  ? StopReason.CONVERGED
                  : StopReason.STALLED);
          break;
        }
      }
      Evaluation last = flat.at(descent.point().x());
      return new Minimum(monitor.run(), optimizer.toString(), last, loss.parameters());
    }
  }

  private boolean hasLevelledOff(List<Double> losses) {
    if (losses.size() <= IMPROVEMENT_WINDOW) {
      return false;
    }
    var recent =
        losses.stream()
            .skip(losses.size() - 1L - IMPROVEMENT_WINDOW)
            .mapToDouble(value -> value)
            .summaryStatistics();
    return recent.getMax() - recent.getMin() < minImprovement * Math.abs(recent.getMin());
  }

  private static double slope(BoundedProblem problem, BoundedProblem.Point at) {
    double[] x = at.x();
    return Vectors.largest(
        Vectors.of(x.length, i -> problem.freeGradient(at, i) * Math.max(1, Math.abs(x[i]))));
  }
}
