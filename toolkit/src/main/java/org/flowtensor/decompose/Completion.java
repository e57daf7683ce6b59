package org.flowtensor.decompose;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.decompose.internal.multilinear.Shrinkage;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Fills in the missing cells of a tensor, so that its unfoldings have low rank. Immutable: each
 * setting returns a new builder.
 *
 * <p>By default it is HaLRTC (Liu, Musialski, Wonka and Ye 2013), which is convex and needs no
 * rank. No default depends on the data's units. It stops when the change in the filled cells and
 * the disagreement among the axes are at most 1e-4 of typical cells, and the dual residual is at
 * most 1e-3, or after 1,000 iterations. An iteration costs one eigenproblem for each axis, as large
 * as that axis or as the rest, whichever is smaller.
 */
public final class Completion extends IterativeBuilder<Completion> {
  private static final double PUBLISHED_RHO = 1e-5;
  private static final int PUBLISHED_ITERATIONS = 200;

  /** The multipliers need be known less exactly than the cells. */
  private static final double DUAL_WEIGHT = 0.1;

  private final Tensor tensor;
  private final double theta;
  private final double rho;
  private final boolean published;
  private final boolean leaveEmpty;

  private Completion(
      Settings settings,
      Tensor tensor,
      double theta,
      double rho,
      boolean published,
      boolean leaveEmpty) {
    super(settings);
    this.tensor = tensor;
    this.theta = theta;
    this.rho = rho;
    this.published = published;
    this.leaveEmpty = leaveEmpty;
  }

  /**
   * Starts on this tensor. If its zeros mean "no reading", pass {@code tensor.hide(v -> v == 0)}.
   */
  public static Completion of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new Completion(Settings.of(1e-4, 1000, 1), tensor, 0, 0, false, false);
  }

  /**
   * Uses LRTC-TNN (Chen, Yang and Sun 2020), which spares the greatest singular values of each
   * axis: this share of its size, such as 0.1. It is often better, but not for a very long axis.
   */
  public Completion truncated(double share) {
    if (!(share > 0 && share < 1)) {
      throw new InputException(
          "The share of singular values to spare is "
              + Text.exact(share)
              + "; it must be above 0 and under 1, such as 0.1.");
    }
    return new Completion(settings, tensor, share, rho, published, leaveEmpty);
  }

  /** The first penalty, in the inverse of the data's unit; 1 / ‖data‖ by default. */
  public Completion rho(double penalty) {
    return new Completion(
        settings, tensor, theta, Checks.positive("rho", penalty), published, leaveEmpty);
  }

  /**
   * The settings behind the published figures: ρ = 1e-5 unless given, growing by 5% an iteration
   * for 200 at most, and a stop on the change alone. They suit only data of those figures' size.
   */
  public Completion asPublished() {
    return new Completion(settings, tensor, theta, rho > 0 ? rho : PUBLISHED_RHO, true, leaveEmpty)
        .maxIterations(PUBLISHED_ITERATIONS);
  }

  /**
   * Lets a slice with no observed cell stay missing, with a warning, where otherwise it is an
   * error.
   */
  public Completion leaveEmptySlices() {
    return new Completion(settings, tensor, theta, rho, published, true);
  }

  @Override
  Completion with(Settings changed) {
    return new Completion(changed, tensor, theta, rho, published, leaveEmpty);
  }

  /** Fills in the cells. */
  public CompletedTensor fit() {
    if (!leaveEmpty) {
      FitChecks.requireNoEmptySlice(
          tensor,
          "Leave those slices out, or let them stay missing with leaveEmptySlices() or"
              + " --leave-empty-slices.");
    }
    String method = theta > 0 ? "LRTC-TNN" : "HaLRTC";
    DenseTarget target = DenseTarget.of(tensor, "Completion", 4 + 4 * tensor.order());
    try (var monitor = new Monitor(method, settings.rule(), "residual");
        var loop =
            new Shrinkage(target, theta, rho > 0 ? rho * target.norm() : 1, settings.threads())) {
      iterate(loop, monitor, target);
      Tensor filled =
          tensor.fillMissing(Tensor.of(target.unscaled(loop.estimate()), tensor.axes()));
      Optional<String> empty = leaveEmpty ? FitChecks.thinSlices(tensor, 1) : Optional.empty();
      for (Axis axis : empty.isPresent() ? tensor.axes() : List.<Axis>of()) {
        filled =
            filled.hide(tensor.mean(new Shape(tensor.axes()).others(axis.name())), Double::isNaN);
      }
      return new CompletedTensor(
          method,
          monitor.run(),
          tensor,
          filled,
          empty
              .map(slices -> "No cell is observed at " + slices + ". Those cells stay missing.")
              .stream()
              .toList());
    }
  }

  private void iterate(Shrinkage loop, Monitor monitor, DenseTarget target) {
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
        Math.sqrt(Math.max(1, (double) target.values().length / tensor.missingCount() - 1));
    boolean growing = published || theta > 0;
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
