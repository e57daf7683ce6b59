package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * One method of completion, with its settings.
 *
 * @param axis that of a mean, of an interpolation, or of time for LATC; else -1
 * @param theta the share of singular values that is spared
 * @param weight that of the autoregression
 */
public record Filling(Kind kind, int axis, double theta, double weight) {
  public static final Filling CONVEX = truncated(0);

  /** The multipliers need be known less exactly than the cells. */
  private static final double DUAL_WEIGHT = 0.1;

  /** The families of methods, the plainest first. */
  public enum Kind {
    MEAN,
    INTERPOLATION,
    LOW_RANK
  }

  /** Every cell's value, and how the method ended. */
  public record Result(double[] values, Run run) {
    /** It has converged only if both have. */
    public Result blended(Result other, double share) {
      return new Result(
          Vectors.of(values.length, k -> values[k] + share * (other.values[k] - values[k])),
          new Run(
              run.reason() == StopReason.CONVERGED ? other.run.reason() : run.reason(),
              run.seconds() + other.run.seconds(),
              run.measures(),
              run.rows()));
    }
  }

  public static Filling truncated(double theta) {
    return new Filling(Kind.LOW_RANK, -1, theta, 0);
  }

  public String name() {
    return switch (kind) {
      case MEAN -> "Mean";
      case INTERPOLATION -> "Interpolation";
      case LOW_RANK -> axis >= 0 ? "LATC" : theta > 0 ? "LRTC-TNN" : "HaLRTC";
    };
  }

  /** The name with the settings. */
  public String describe(List<Axis> axes) {
    return name()
        + (axis < 0 ? "" : " along " + axes.get(axis).name())
        + (theta > 0 ? ", sparing " + Text.exact(theta) : "")
        + (weight > 0 ? ", weight " + Text.exact(weight) : "");
  }

  /**
   * {@code rho} is the first penalty, or 0 for the default; {@code published} takes that recipe.
   */
  public Result fill(Tensor tensor, Settings settings, double rho, boolean published) {
    try (var monitor = new Monitor(name(), settings.rule(), "residual")) {
      if (kind != Kind.LOW_RANK) {
        Series series = Series.along(tensor.shape(), axis);
        monitor.proceed(0);
        return new Result(
            kind == Kind.MEAN
                ? series.byMean(tensor.values())
                : series.byInterpolation(tensor.values()),
            monitor.run());
      }
      DenseTarget target = DenseTarget.of(tensor, "Completion", 4 + 4 * tensor.order());
      try (var loop =
          new Shrinkage(
              target,
              theta,
              rho > 0 ? rho * target.norm() : 1,
              settings.threads(),
              axis < 0 ? null : new Autoregression(target, axis, weight))) {
        iterate(loop, monitor, target, published);
        return new Result(target.unscaled(loop.estimate()), monitor.run());
      }
    }
  }

  private void iterate(Shrinkage loop, Monitor monitor, DenseTarget target, boolean published) {
    double residual = target.holes().isEmpty() ? 0 : target.squaredNorm();
    // Changes are judged against typical cells, so that one gap, or one outlier, does not end the
    // run early.
    double[] sizes =
        published
            ? new double[0]
            : Arrays.stream(target.values())
                .map(Math::abs)
                .filter(size -> size > 0)
                .sorted()
                .toArray();
    double typical =
        sizes.length == 0
            ? 1
            : Math.min(1, sizes[(int) (0.9 * (sizes.length - 1))] * Math.sqrt(sizes.length));
    double perHole =
        Math.sqrt(Math.max(1, (double) target.values().length / target.holes().cardinality() - 1));
    boolean growing = published || theta > 0 || axis >= 0;
    while (monitor.proceed(residual)) {
      if (growing) {
        loop.tighten();
      }
      Shrinkage.Step step = loop.step();
      double primal = step.disagreement() / typical;
      double dual = growing ? 0 : DUAL_WEIGHT * step.dualResidual();
      if (!growing) {
        loop.balance(primal, dual);
      }
      residual =
          !step.started()
              ? 1
              : published
                  ? step.change()
                  : Math.max(Math.max(primal, dual), step.changeInHoles() * perHole / typical);
    }
  }
}
