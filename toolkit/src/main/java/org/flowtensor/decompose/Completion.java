package org.flowtensor.decompose;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.completion.Contest;
import org.flowtensor.decompose.internal.completion.Filling;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * Fills in the missing cells of a tensor. Immutable: each setting returns a new builder.
 *
 * <p>By default it hides observed cells in the pattern of the real gaps, and takes the method that
 * fills those best: a mean or an interpolation along one axis, {@link #convex}, {@link #truncated}
 * or {@link #autoregressive}. That costs about six fits, and at most half of any time limit.
 *
 * <p>No default depends on the data's units. The last three methods seek unfoldings of low rank: by
 * ADMM they minimise {@code Σ_n ‖X(n)‖ / d} over the d unfoldings, in the nuclear norm or its
 * truncated form, with the observed cells held. They stop when the change in the filled cells and
 * the disagreement among the axes are at most 1e-4 of typical cells, and the dual residual is at
 * most 1e-3, or after 1,000 iterations. An iteration costs one eigenproblem for each axis, as large
 * as that axis or as the rest, whichever is smaller.
 */
public final class Completion extends IterativeBuilder<Completion> {
  private static final double PUBLISHED_RHO = 1e-5;
  private static final int PUBLISHED_ITERATIONS = 200;
  private static final int FEW = 20;

  private final Tensor tensor;

  /** Null if it is to be chosen. */
  private final @Nullable Filling method;

  private final double rho;
  private final boolean published;
  private final boolean leaveEmpty;

  private Completion(
      Settings settings,
      Tensor tensor,
      @Nullable Filling method,
      double rho,
      boolean published,
      boolean leaveEmpty) {
    super(settings);
    this.tensor = tensor;
    this.method = method;
    this.rho = rho;
    this.published = published;
    this.leaveEmpty = leaveEmpty;
  }

  /**
   * Starts on this tensor. If its zeros mean "no reading", pass {@code tensor.hide(v -> v == 0)}.
   *
   * @throws InputException if the tensor has fewer than two axes
   */
  public static Completion of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new Completion(Settings.of(1e-4, 1000, 1), tensor, null, 0, false, false);
  }

  private Completion using(Filling other) {
    return new Completion(settings, tensor, other, rho, published, leaveEmpty);
  }

  private Filling given() {
    return method == null ? Filling.CONVEX : method;
  }

  /**
   * Uses HaLRTC (Liu, Musialski, Wonka and Ye 2013, doi:10.1109/TPAMI.2012.39), the least sum of
   * the unfoldings' nuclear norms. It has one optimum, but draws the estimates of large gaps
   * towards zero.
   */
  public Completion convex() {
    return using(Filling.CONVEX);
  }

  /**
   * Uses LATC (Chen, Lei, Saunier and Sun 2022, doi:10.1109/TITS.2021.3113608), which adds to
   * {@link #truncated} the squared residuals of an autoregression along this axis. Here all series
   * share one, of up to six lags. Its weight is chosen on held-out cells, and so is the truncation
   * unless that is given.
   *
   * @throws InputException if there is no such axis
   */
  public Completion autoregressive(String timeAxis) {
    return using(
        new Filling(
            Filling.Kind.LOW_RANK,
            tensor.axes().indexOf(tensor.axis(timeAxis)),
            given().theta(),
            0));
  }

  /**
   * Uses LRTC-TNN (Chen, Yang and Sun 2020, doi:10.1016/j.trc.2020.102673), which leaves the
   * greatest singular values of each unfolding unpenalised. Their number is this share of the
   * axis's size, such as 0.1. It is often better, but not for a very long axis.
   *
   * @throws InputException if the share is not strictly between 0 and 1
   */
  public Completion truncated(double share) {
    if (!(share > 0 && share < 1)) {
      throw new InputException(
          "The share of singular values to spare is "
              + Text.exact(share)
              + "; it must be above 0 and under 1, such as 0.1.");
    }
    return using(new Filling(Filling.Kind.LOW_RANK, given().axis(), share, 0));
  }

  /**
   * ADMM's starting penalty, in the inverse of the data's unit; 1 / ‖data‖ by default. Unless a
   * method is named, this and {@link #asPublished} imply {@link #convex}.
   */
  public Completion rho(double penalty) {
    return new Completion(
        settings, tensor, given(), Checks.positive("rho", penalty), published, leaveEmpty);
  }

  /**
   * The settings behind the published figures: ρ = 1e-5 unless given, growing by 5% an iteration
   * for 200 at most, and a stop on the change alone. They suit only data of those figures' size.
   */
  public Completion asPublished() {
    return new Completion(
            settings, tensor, given(), rho > 0 ? rho : PUBLISHED_RHO, true, leaveEmpty)
        .maxIterations(PUBLISHED_ITERATIONS);
  }

  /**
   * Lets a slice with no observed cell stay missing, with a warning, where otherwise it is an
   * error.
   */
  public Completion leaveEmptySlices() {
    return new Completion(settings, tensor, method, rho, published, true);
  }

  @Override
  Completion with(Settings changed) {
    return new Completion(changed, tensor, method, rho, published, leaveEmpty);
  }

  /**
   * Estimates the missing cells, in the unit of the data, and keeps the observed ones.
   *
   * @throws InputException if a slice has no observed cell, unless {@link #leaveEmptySlices} is set
   */
  public CompletedTensor fit() {
    if (!leaveEmpty) {
      FitChecks.requireNoEmptySlice(
          tensor,
          "Leave those slices out, or let them stay missing with leaveEmptySlices() or"
              + " --leave-empty-slices.");
    }
    return settings.rule().within(this::fill);
  }

  private CompletedTensor fill() {
    Filling chosen = given();
    Map<String, Double> expected = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>();
    boolean cutShort = false;
    Optional<Contest.Blend> blend = Optional.empty();
    if (method == null || chosen.axis() >= 0) {
      var contest = new Contest(tensor, settings, rho);
      chosen =
          method == null
              ? contest.choose()
              : contest.autoregressive(
                  chosen.axis(), chosen.theta() > 0 ? chosen.theta() : contest.share());
      blend = method == null ? contest.blend(chosen) : blend;
      blend.ifPresent(
          mix ->
              expected.put(
                  "the next, with "
                      + Text.percent(mix.share())
                      + " of "
                      + mix.partner().describe(tensor.axes()),
                  mix.error()));
      Stream.of(
              Optional.of(chosen),
              contest.best(each -> each.kind() == Filling.Kind.MEAN),
              contest.best(each -> each.kind() == Filling.Kind.INTERPOLATION))
          .flatMap(Optional::stream)
          .filter(each -> !Double.isNaN(contest.error(each)))
          .forEach(each -> expected.put(each.describe(tensor.axes()), contest.error(each)));
      cutShort = contest.outOfTime();
      if (contest.cells() < FEW && tensor.missingCount() > 0) {
        warnings.add(
            "Only "
                + Text.count(contest.cells(), "cell")
                + " could be held out, so the choice of method is uncertain.");
      }
    }
    Filling.Result result = fillBy(chosen);
    if (blend.isPresent()) {
      result = result.blended(fillBy(blend.get().partner()), blend.get().share());
    }
    Tensor filled = tensor.fillMissing(Tensor.of(result.values(), tensor.axes()));
    Optional<String> empty = leaveEmpty ? FitChecks.thinSlices(tensor, 1) : Optional.empty();
    for (Axis axis : empty.isPresent() ? tensor.axes() : List.<Axis>of()) {
      filled =
          filled.hide(tensor.mean(new Shape(tensor.axes()).others(axis.name())), Double::isNaN);
    }
    empty.ifPresent(
        slices -> warnings.add("No cell is observed at " + slices + ". Those cells stay missing."));
    Run run = result.run();
    return new CompletedTensor(
        chosen.name(),
        cutShort ? new Run(StopReason.TIME_LIMIT, run.seconds(), run.measures(), run.rows()) : run,
        tensor,
        filled,
        expected,
        List.copyOf(warnings));
  }

  private Filling.Result fillBy(Filling chosen) {
    return chosen.fill(
        tensor,
        settings.withRule(settings.rule().withTimeLimit(StopRule.timeLeft())),
        rho,
        published);
  }
}
