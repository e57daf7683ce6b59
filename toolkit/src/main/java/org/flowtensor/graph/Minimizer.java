package org.flowtensor.graph;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.Descent;
import org.flowtensor.optimize.internal.LevenbergMarquardt;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Axis;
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

  private final Settings settings;

  /** Changed only between being copied and being handed to a new minimizer. */
  private static final class Settings {
    final Expr loss;
    @Nullable Expr residuals;
    @Nullable Batches batches;

    /** Null for Levenberg–Marquardt. */
    @Nullable Optimizer optimizer;

    StopRule stop = StopRule.of(1e-8, 1000);

    /** NaN to leave it to the method. */
    double minImprovement = Double.NaN;

    @Nullable Minimum from;

    Settings(Expr loss) {
      this.loss = loss;
    }

    Settings copy() {
      var copy = new Settings(loss);
      copy.residuals = residuals;
      copy.batches = batches;
      copy.optimizer = optimizer;
      copy.stop = stop;
      copy.minImprovement = minImprovement;
      copy.from = from;
      return copy;
    }
  }

  private Minimizer(Settings settings) {
    this.settings = settings;
  }

  /** By default: L-BFGS-B, a tolerance of 1e-8, and at most 1,000 iterations. */
  public static Minimizer of(Expr loss) {
    return new Minimizer(new Settings(loss)).optimizer(Optimizer.lbfgsb());
  }

  /**
   * Minimises the sum of the squares of these residuals, by Levenberg–Marquardt. If each residual
   * is in units of its standard deviation, the result has {@linkplain Minimum#standardError(Expr)
   * standard errors}. With another {@link #optimizer}, each parameter is scaled now and then by how
   * far it moves the residuals.
   */
  public static Minimizer leastSquares(Expr residuals) {
    return new Minimizer(new Settings(residuals.square().sum())).with(s -> s.residuals = residuals);
  }

  /**
   * Trains on batches of examples, by Adam at a rate of 0.01 unless told otherwise. An iteration is
   * one pass over all examples, in an order drawn from the seed. The trace and the result are of
   * the loss of them all, which counts as converged once ten passes lower its best value by under
   * 0.1%.
   *
   * <pre>{@code
   * Minimizer.onBatches(x.axis("row"), 32, 1, rows -> layer.apply(x.select("row", rows)).squaredError(y.select("row", rows)))
   * }</pre>
   *
   * @param loss gives the loss of the examples with these labels; it must make no new parameter
   */
  public static Minimizer onBatches(
      Axis examples, int batchSize, long seed, Function<List<String>, Expr> loss) {
    var batches =
        new Batches(examples, Checks.atLeast("The size of a batch", batchSize, 1), seed, loss);
    return of(loss.apply(examples.labels()))
        .optimizer(Optimizer.adam(0.01))
        .minImprovement(1e-3)
        .with(s -> s.batches = batches);
  }

  /** The method. */
  public Minimizer optimizer(Optimizer method) {
    return with(s -> s.optimizer = method);
  }

  /** The stationarity to reach. */
  public Minimizer tolerance(double tolerance) {
    return with(s -> s.stop = s.stop.withTarget("The tolerance", tolerance));
  }

  /**
   * Also counts as converged when the loss changes by less than this share in five iterations, or
   * no step lowers it after at least one has. Use it for a loss with kinks, such as one through an
   * equilibrium, whose gradient need not vanish at the minimum. Levenberg–Marquardt does so by
   * itself once it meets kinks: at 1e-9, or at 1e-4 with over 100 residuals and unknowns.
   */
  public Minimizer minImprovement(double share) {
    return with(s -> s.minImprovement = Checks.share("minImprovement", share));
  }

  /** The most iterations to make. */
  public Minimizer maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Minimizer timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * Starts each parameter where an earlier minimum left it. That may be of another loss. After a
   * run of Adam, Adam also goes on with its moments.
   */
  public Minimizer warmStart(Minimum earlier) {
    return with(s -> s.from = earlier);
  }

  /** Who hears of the progress, in place of the default listener. */
  public Minimizer progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  private Minimizer with(Consumer<Settings> change) {
    Settings copy = settings.copy();
    change.accept(copy);
    return new Minimizer(copy);
  }

  /** Minimises. A run that falls short still returns, and says so. */
  public Minimum solve() {
    StopRule stop = settings.stop;
    Optimizer optimizer = settings.optimizer;
    Expr scaledBy = optimizer == null ? null : settings.residuals;
    try (var monitor = new Monitor("Minimising", stop, "stationarity", "loss")) {
      var flat =
          new FlatLoss(
              settings.loss, scaledBy, settings.from == null ? null : settings.from.evaluation());
      BoundedProblem problem = flat.problem();
      Descent descent = start(flat);
      if (settings.from != null && scaledBy == null) {
        settings.from.restore(settings.loss.parameters(), descent.moments());
      }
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
        if (scaledBy != null && losses.size() == nextScaling) {
          nextScaling = 2 * nextScaling + FIRST_SCALING;
          flat = new FlatLoss(settings.loss, scaledBy, flat.at(descent.point().x()));
          problem = flat.problem();
          descent = start(flat);
        }
        if (hasLevelledOff(losses, level(descent)) || !descent.step()) {
          flat.rethrowIfAgainstUndefined();
          if (Double.isNaN(settings.minImprovement) && descent.escape()) {
            continue;
          }
          boolean atRounding = slope / Math.max(lossScale, firstSlope) <= Math.sqrt(stop.target());
          monitor.stop(
              atRounding || (level(descent) > 0 && losses.size() > 1)
                  ? StopReason.CONVERGED
                  : StopReason.STALLED);
          break;
        }
      }
      Evaluation last = flat.at(descent.point().x());
      return new Minimum(
          monitor.run(),
          optimizer == null ? "Levenberg–Marquardt" : optimizer.toString(),
          last,
          settings.loss.parameters(),
          settings.residuals,
          scaledBy == null ? descent.moments() : new double[0][]);
    }
  }

  private Descent start(FlatLoss flat) {
    Optimizer optimizer = settings.optimizer;
    if (optimizer == null) {
      return new LevenbergMarquardt(
          flat.problem(), flat.residuals(Objects.requireNonNull(settings.residuals)), flat.start());
    }
    if (settings.batches == null) {
      return Descent.start(optimizer, flat.problem(), flat.start());
    }
    Descent epochs = settings.batches.start(optimizer, flat);
    if (epochs.moments().length == 0) {
      throw new InputException(
          optimizer
              + " searches along a line, which needs the same loss at every step. On batches, use"
              + " Optimizer.adam(rate).");
    }
    return epochs;
  }

  private double level(Descent descent) {
    return Double.isNaN(settings.minImprovement)
        ? descent.levelAtKink(IMPROVEMENT_WINDOW)
        : settings.minImprovement;
  }

  private boolean hasLevelledOff(List<Double> losses, double share) {
    if (settings.batches != null) {
      // The batches' noise never dies down, so only the best loss can level off.
      int old = losses.size() - 2 * IMPROVEMENT_WINDOW;
      double before = old > 0 ? Collections.min(losses.subList(0, old)) : Double.NaN;
      return before - Collections.min(losses) < share * Math.abs(before)
          && losses.get(losses.size() - 1) < losses.get(0);
    }
    if (losses.size() <= IMPROVEMENT_WINDOW) {
      return false;
    }
    var recent =
        losses.stream()
            .skip(losses.size() - 1L - IMPROVEMENT_WINDOW)
            .mapToDouble(value -> value)
            .summaryStatistics();
    return recent.getMax() - recent.getMin() < share * Math.abs(recent.getMin());
  }

  private static double slope(BoundedProblem problem, BoundedProblem.Point at) {
    double[] x = at.x();
    return Vectors.largest(
        Vectors.of(x.length, i -> problem.freeGradient(at, i) * Math.max(1, Math.abs(x[i]))));
  }
}
