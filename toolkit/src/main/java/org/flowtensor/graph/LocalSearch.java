package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.Descent;
import org.flowtensor.optimize.internal.KinkSearch;
import org.flowtensor.optimize.internal.LevenbergMarquardt;
import org.flowtensor.optimize.internal.Monitor;
import org.jspecify.annotations.Nullable;

/** One descent within the bounds, from one start, and the verdict on where it ends. */
final class LocalSearch {
  private static final int WINDOW = 5;
  private static final int FIRST_SCALING = 8;

  /** A fall of less than this share in the window is worth a look for a kink. */
  private static final double CRAWL = 1e-10;

  /** Under this share, it is rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * Such a look can cost an evaluation for each unknown, so with more it is made only as a last
   * resort.
   */
  private static final int FEW_UNKNOWNS = 200;

  /** The same where the user gave a {@code minImprovement}. */
  private static final int FEW_IF_HURRIED = 24;

  /** With a coarser {@code minImprovement}, the user wants no such care. */
  private static final double FINE = 1e-4;

  private final SearchSettings settings;
  private final @Nullable Expr scaledBy;
  private final List<Double> losses = new ArrayList<>();
  private FlatLoss flat;
  private BoundedProblem problem;
  private Descent descent;
  private final double firstSlope;
  private final double firstLoss;
  private int nextLook;
  private boolean atKink;

  LocalSearch(SearchSettings settings, @Nullable Evaluation from) {
    this.settings = settings;
    double unknowns = settings.loss.parameters().stream().mapToDouble(Expr::size).sum();
    Memory.require(
        "A search over " + Text.count(unknowns, "unknown"),
        320 * unknowns,
        "Use fewer, such as the factors of a tensor.");
    scaledBy =
        settings.optimizer == null
            ? null
            : settings.scaledBy != null ? settings.scaledBy : settings.residuals;
    restart(from);
    if (settings.from != null && scaledBy == null) {
      settings.from.restore(settings.loss.parameters(), descent.moments());
    }
    firstSlope = Math.max(slope(), Double.MIN_NORMAL);
    firstLoss = Math.abs(descent.point().value());
  }

  private void restart(@Nullable Evaluation from) {
    flat = new FlatLoss(settings.loss, scaledBy, settings.scaledBy == null ? 1 : 0, from);
    problem = flat.problem();
    descent = begin(settings, flat, problem);
  }

  private static Descent begin(SearchSettings settings, FlatLoss flat, BoundedProblem problem) {
    Optimizer optimizer = settings.optimizer;
    if (optimizer == null) {
      return new LevenbergMarquardt(
          problem, flat.residuals(Objects.requireNonNull(settings.residuals)), flat.start());
    }
    if (settings.batches == null) {
      return Descent.start(optimizer, problem, flat.start());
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

  Minimum.Outcome run() {
    try (var monitor = new Monitor("Minimising", settings.stop, "stationarity", "loss")) {
      int nextScaling = FIRST_SCALING;
      while (monitor.proceed(
          slope() / Math.min(lossScale(), firstSlope), descent.point().value())) {
        losses.add(descent.point().value());
        if (scaledBy != null && settings.scaledBy == null && losses.size() == nextScaling) {
          nextScaling = 2 * nextScaling + FIRST_SCALING;
          restart(flat.at(descent.point().x()));
        }
        StopReason verdict = advance();
        if (verdict != null) {
          monitor.stop(verdict);
          break;
        }
      }
      return new Minimum.Outcome(
          monitor.run(),
          flat.at(descent.point().x()),
          scaledBy == null ? descent.moments() : new double[0][],
          atKink,
          Map.of());
    }
  }

  /** Makes an iteration, or says why there is none to make. */
  private @Nullable StopReason advance() {
    boolean given = !Double.isNaN(settings.minImprovement);
    double level = given ? settings.minImprovement : descent.levelAtKink(WINDOW);
    boolean levelled = hasLevelledOff(level);
    boolean searches = descent.moments().length == 0;
    boolean crawling = searches && losses.size() >= nextLook && hasLevelledOff(CRAWL);
    boolean stalled =
        !levelled && ((searches && hasLevelledOff(ROUNDING)) || (!crawling && !descent.step()));
    if (!levelled && !crawling && !stalled) {
      return null;
    }
    flat.rethrowIfAgainstUndefined();
    level = given ? level : descent.levelAtKink(WINDOW);
    if (!given && descent.escape()) {
      return null;
    }
    double rough = Math.sqrt(settings.stop.target());
    boolean smooth = slope() / Math.max(lossScale(), firstSlope) <= rough;
    boolean settled = levelled || (stalled && (smooth || (level > 0 && losses.size() > 1)));
    boolean worthALook =
        problem.lower().length <= (given ? FEW_IF_HURRIED : FEW_UNKNOWNS)
            && level <= FINE
            && slope() > 0.1 * rough * lossScale();
    // With no tolerance nothing can be proved, and the search would only sift rounding errors.
    if (searches && rough > 0 && (worthALook || (stalled && !settled))) {
      double before = descent.point().value();
      var search = new KinkSearch(problem, descent.point(), settings.stop.target());
      boolean stationary = search.stationarity() <= rough;
      if (search.point().value() < before) {
        restart(flat.at(search.point().x()));
        if (!stationary
            && before - search.point().value() > Math.max(level, 1e-14) * Math.abs(before)) {
          return null;
        }
      }
      settled |= stationary;
    }
    if (!settled && !stalled) {
      nextLook = 2 * losses.size();
      return null;
    }
    atKink = settled && !smooth;
    return settled ? StopReason.CONVERGED : StopReason.STALLED;
  }

  private boolean hasLevelledOff(double share) {
    if (settings.batches != null) {
      // The batches' noise never dies down, so only the best loss can level off.
      int old = losses.size() - 2 * WINDOW;
      double before = old > 0 ? Collections.min(losses.subList(0, old)) : Double.NaN;
      return before - Collections.min(losses) < share * Math.abs(before)
          && losses.get(losses.size() - 1) < losses.get(0);
    }
    List<Double> recent = losses.subList(Math.max(0, losses.size() - 1 - WINDOW), losses.size());
    return recent.size() > WINDOW
        && Collections.max(recent) - Collections.min(recent)
            < share * Math.abs(Collections.min(recent));
  }

  private double lossScale() {
    return Math.max(Math.abs(descent.point().value()), firstLoss > 0 ? Math.min(1, firstLoss) : 1);
  }

  private double slope() {
    BoundedProblem.Point at = descent.point();
    return Vectors.largest(
        Vectors.of(
            at.x().length, i -> problem.freeGradient(at, i) * Math.max(1, Math.abs(at.x()[i]))));
  }
}
