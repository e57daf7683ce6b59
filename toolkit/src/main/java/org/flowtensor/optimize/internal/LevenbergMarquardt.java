package org.flowtensor.optimize.internal;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.ConjugateGradient;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.linalg.internal.Matrix;

/**
 * Least squares within a box, by Levenberg and Marquardt's method with Nielsen's (1999) rule for
 * the damping.
 *
 * <p>A step minimises {@code ‖r + J s‖² + sᵀ S s + λ ‖D s‖²} by conjugate gradients, where S is a
 * {@link SecantCurvature}. A variable that would cross a bound is held there, and the rest are
 * solved again. A small Jacobian is formed, and the step is exact. A large one is only applied, in
 * a number of iterations that depends on how well the linear model has predicted earlier steps.
 *
 * <p>In a small problem with enough residuals, D holds the lengths of the columns (Moré 1978,
 * doi:10.1007/BFb0067700). Otherwise many steps fit equally well, and that scaling would spread the
 * step over the entries that the residuals hardly see. There D measures the change relative to each
 * parameter's size.
 */
public final class LevenbergMarquardt extends Descent {
  /** The residuals of a problem whose value is the sum of their squares. */
  public interface Residuals {
    /** Throws {@link InputException} where they are not finite. */
    double[] at(double[] x);

    Slopes slopes(double[] x);
  }

  /** A Jacobian with no more rows or columns than this is small. */
  private static final int SMALL = 100;

  private static final double MOST_CELLS = 4e6;
  private static final int FEWEST_PRODUCTS = 30;
  private static final int MOST_PRODUCTS = 2000;
  private static final double LEAST_DAMPING = 1e-16;
  private static final double BOLD_DAMPING = 1e-6;
  private static final int TRIAL_STEPS = 8;

  /** A step that gains less than this share of what was predicted shows the model to be wrong. */
  private static final double POOR = 0.25;

  private final Residuals residuals;
  private SecantCurvature curvature = new SecantCurvature();

  /** The diagonal of D. */
  private final double[] scale;

  private double[] lengths = {};
  private double damping = 1e-2;
  private boolean small;
  private boolean exactSlopes;
  private int products = FEWEST_PRODUCTS;
  private int stepsSincePoor = Integer.MAX_VALUE / 2;

  public LevenbergMarquardt(BoundedProblem problem, Residuals residuals, double[] start) {
    super(problem, start);
    this.residuals = residuals;
    scale = new double[start.length];
  }

  /** Exact slopes that keep mispredicting short steps are the sign of a kink. */
  @Override
  public double levelAtKink(int steps) {
    return exactSlopes && stepsSincePoor <= steps ? (small ? 1e-9 : 1e-4) : 0;
  }

  @Override
  public boolean step() {
    double[] x = point.x();
    double[] now = residuals.at(x);
    LinearMap jacobian = linearize(residuals.slopes(x));
    stepsSincePoor++;
    double growth = 2;
    for (int trials = 1; damping < 1e30; trials++) {
      double[] next = trial(jacobian, now);
      double[] step = Vectors.difference(next, x);
      double predicted =
          fall(now, Vectors.total(now, jacobian.times(step)))
              - Vectors.dot(step, curvature.times(step));
      if (Vectors.isZero(step) || (predicted > 0 && predicted < 1e-16 * point.value())) {
        return false;
      }
      boolean learned = false;
      try {
        double[] then = predicted > 0 ? residuals.at(next) : now;
        double ratio = predicted > 0 ? fall(now, then) / predicted : 0;
        stepsSincePoor = predicted > 0 && ratio < POOR ? 0 : stepsSincePoor;
        products =
            Math.abs(ratio - 1) < 0.02
                ? Math.min(MOST_PRODUCTS, 2 * products)
                : Math.max(FEWEST_PRODUCTS, products / 2);
        BoundedProblem.Point there =
            predicted > 0 && ratio > -10 ? problem.function().apply(next) : null;
        if (there != null && ratio < 0.75) {
          learned =
              curvature.add(
                  step,
                  Vectors.difference(
                      Vectors.scaled(there.gradient(), j -> 0.5), jacobian.transposeTimes(then)));
        } else if (ratio > 1) {
          curvature.forget();
        }
        if (there != null && ratio > 1e-4) {
          point = there;
          damping =
              Math.max(
                  LEAST_DAMPING,
                  damping
                      * Math.max(0.1, Math.min(learned ? 1 : 2, 1 - Math.pow(2 * ratio - 1, 3))));
          return true;
        }
      } catch (InputException undefined) {
        // A shorter step may stay where the residuals exist.
      }
      if (!learned || trials > 2) {
        damping *= growth;
        growth *= 2;
      }
    }
    return false;
  }

  /**
   * Kinks leave small hollows in a loss whose larger shape is smooth. So this takes a barely damped
   * step even if it leads uphill, and a few ordinary ones from there: the watchdog technique
   * (Chamberlain et al. 1982).
   */
  @Override
  public boolean escape() {
    double level = levelAtKink(TRIAL_STEPS);
    if (level == 0) {
      return false;
    }
    var scout = new LevenbergMarquardt(problem, residuals, point.x());
    scout.damping = BOLD_DAMPING;
    scout.products = 4 * FEWEST_PRODUCTS;
    try {
      double[] now = residuals.at(point.x());
      scout.point =
          problem.function().apply(scout.trial(scout.linearize(residuals.slopes(point.x())), now));
      for (int steps = 0; scout.point.value() >= (1 - level) * point.value(); steps++) {
        if (steps == TRIAL_STEPS || !scout.step()) {
          return false;
        }
      }
    } catch (InputException undefined) {
      return false;
    }
    point = scout.point;
    damping = scout.damping;
    curvature = scout.curvature;
    return true;
  }

  /** The fall in the sum of squares, without the rounding of two large sums. */
  private static double fall(double[] before, double[] after) {
    return Vectors.dot(Vectors.difference(before, after), Vectors.total(before, after));
  }

  /** Sets the lengths of the columns and the scale, and gives the Jacobian. */
  private LinearMap linearize(Slopes slopes) {
    small =
        Math.min(slopes.rows(), slopes.columns()) <= SMALL
            && (double) slopes.rows() * slopes.columns() <= MOST_CELLS;
    exactSlopes = slopes.isExact();
    Matrix matrix = small ? slopes.matrix() : null;
    lengths = matrix == null ? slopes.probedLengths() : Slopes.lengths(matrix);
    if (small && slopes.rows() >= slopes.columns()) {
      Arrays.setAll(scale, j -> Math.max(scale[j], lengths[j]));
    } else {
      scaleBySize(slopes.blocks());
    }
    return matrix == null ? slopes.map() : LinearMap.of(matrix);
  }

  /**
   * The longest scaled column has length 1. A parameter near 0 has no size of its own, and gets
   * enough to move.
   */
  private void scaleBySize(int[] blocks) {
    double[] size = new double[blocks.length];
    double longest = 0;
    for (int k = 0, from = 0; k < blocks.length; from += blocks[k++]) {
      size[k] =
          Vectors.norm(Arrays.copyOfRange(point.x(), from, from + blocks[k]))
              / Math.sqrt(blocks[k]);
      longest =
          Math.max(
              longest,
              size[k] * Vectors.largest(Arrays.copyOfRange(lengths, from, from + blocks[k])));
    }
    for (int k = 0, from = 0; k < blocks.length; from += blocks[k++]) {
      double[] own = Arrays.copyOfRange(lengths, from, from + blocks[k]);
      double byLength = 10 * Vectors.norm(own);
      Arrays.fill(
          scale,
          from,
          from + blocks[k],
          size[k] > 0 && longest > 0
              ? Math.min(longest / size[k], byLength)
              : Vectors.largest(own));
      // As a preconditioner, a short column would undo the scale.
      double mean = Vectors.norm(own) / Math.sqrt(own.length);
      for (int j = 0; j < own.length; j++) {
        lengths[from + j] = Math.max(own[j], mean);
      }
    }
  }

  /** The next point at the present damping. */
  private double[] trial(LinearMap jacobian, double[] now) {
    double[] x = point.x();
    double[] free =
        Vectors.of(
            x.length,
            j ->
                scale[j] > 0 && (problem.freeGradient(point, j) != 0 || point.gradient()[j] == 0)
                    ? 1 / scale[j]
                    : 0);
    double[] next = x.clone();
    boolean crossed = true;
    for (int round = 0; crossed && round < (small ? SMALL : 2); round++) {
      double[] moved = Vectors.difference(next, x);
      double[] gradient =
          round == 0
              ? Vectors.scaled(point.gradient(), j -> 0.5)
              : jacobian.transposeTimes(Vectors.total(now, jacobian.times(moved)));
      double[] step =
          solve(
              jacobian,
              free,
              Vectors.total(
                  gradient,
                  curvature.times(moved),
                  Vectors.scaled(moved, j -> damping * scale[j] * scale[j])));
      crossed = false;
      for (int j = 0; j < x.length; j++) {
        double wanted = next[j] - step[j];
        next[j] = problem.clamp(j, wanted);
        if (next[j] != wanted) {
          free[j] = 0;
          crossed = true;
        }
      }
    }
    return next;
  }

  /**
   * Solves the damped normal equations. {@code free} is 1 over the scale, or 0 for a variable that
   * is held.
   */
  private double[] solve(LinearMap jacobian, double[] free, double[] gradient) {
    UnaryOperator<double[]> normal =
        z -> {
          double[] change = Vectors.product(free, z);
          double[] image =
              Vectors.product(
                  free,
                  Vectors.total(
                      jacobian.transposeTimes(jacobian.times(change)), curvature.times(change)));
          Vectors.add(image, damping, z);
          return image;
        };
    double[] diagonal = Vectors.of(free.length, j -> Math.pow(lengths[j] * free[j], 2) + damping);
    return Vectors.product(
        free,
        ConjugateGradient.solve(
                normal,
                diagonal,
                Vectors.product(free, gradient),
                small ? 1e-12 : 0.01 * FEWEST_PRODUCTS / products,
                small ? 10 * SMALL : products)
            .x());
  }
}
