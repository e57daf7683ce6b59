package org.flowtensor.decompose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.FitReport;
import org.flowtensor.decompose.internal.FittedCp;
import org.flowtensor.decompose.internal.cp.CpFactors;
import org.flowtensor.decompose.internal.cp.CpTarget;
import org.flowtensor.decompose.internal.cp.LeastSquaresCp;
import org.flowtensor.decompose.internal.cp.Mttkrp;
import org.flowtensor.decompose.internal.cp.PoissonCp;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.MultiStart;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * Fits a CP model (Eq. 28): a sum of components, each the outer product of one vector for each
 * axis. Immutable: each setting returns a new builder.
 *
 * <p>It minimises {@code ‖X − M‖} for {@code M[i, j, …] = Σ_r λ[r] A[i, r] B[j, r] …}, by
 * alternating least squares (Carroll and Chang 1970, doi:10.1007/BF02310791). The tensor may be
 * dense or sparse, and missing cells are skipped. By default 8 random starts compete, on a small
 * sketch if the tensor is large and whole, and the best runs until the relative error falls by no
 * more than 1e-8 in a sweep, or for 5,000 sweeps. A sweep costs about 4 × cells × rank operations;
 * for a sparse tensor, non-zeros × order² × rank.
 */
public final class Cp extends SeededBuilder<Cp> {
  private static final int HALS_PASSES = 3;

  private final Tensor tensor;
  private final Kind kind;
  private final int rank;
  private final double ridge;
  private final @Nullable CpTensor start;

  private enum Kind {
    PLAIN("CP"),
    NON_NEGATIVE("Non-negative CP"),
    POISSON("Poisson CP");

    final String title;

    Kind(String title) {
      this.title = title;
    }
  }

  private Cp(
      Settings settings,
      Tensor tensor,
      Kind kind,
      int rank,
      double ridge,
      @Nullable CpTensor start) {
    super(settings);
    this.tensor = tensor;
    this.kind = kind;
    this.rank = rank;
    this.ridge = ridge;
    this.start = start;
  }

  /**
   * Starts a fit of this tensor. It needs a {@link #rank}.
   *
   * @throws InputException if the tensor has fewer than two axes
   */
  public static Cp of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new Cp(Settings.of(1e-8, 5000, 8), tensor, Kind.PLAIN, 0, 0, null);
  }

  /**
   * The number of components. There is no default; {@link #sweepRanks} helps to choose.
   *
   * @throws InputException if it is under 1
   */
  public Cp rank(int components) {
    return new Cp(settings, tensor, kind, Checks.atLeast("The rank", components, 1), ridge, start);
  }

  /**
   * Keeps every vector non-negative, so that components add up and can be read as patterns. The
   * method is HALS (Cichocki and Phan 2009, doi:10.1587/transfun.E92.A.708).
   */
  public Cp nonNegative() {
    return new Cp(
        settings, tensor, kind == Kind.POISSON ? kind : Kind.NON_NEGATIVE, rank, ridge, start);
  }

  /**
   * Takes the cells as Poisson counts, and finds the non-negative model of maximum likelihood (Chi
   * and Kolda 2012, doi:10.1137/110859063). It suits small counts. The tolerance is then on the
   * {@linkplain CpModel#divergence() divergence} over the total count.
   */
  public Cp poisson() {
    return new Cp(settings, tensor, Kind.POISSON, rank, ridge, start);
  }

  /**
   * Adds this times the squares of all factors to the squared relative error, for the tensor scaled
   * to norm 1. About 1e-4 stops components from growing and cancelling. It is 0 by default, and
   * must be 0 for {@link #poisson}.
   */
  public Cp ridge(double weight) {
    return new Cp(settings, tensor, kind, rank, Checks.nonNegative("The ridge", weight), start);
  }

  /**
   * Starts from an earlier model, with its rank, in place of random starts.
   *
   * @throws InputException if the axes or labels differ from the tensor's
   */
  public Cp warmStart(CpModel earlier) {
    return warmStart(earlier.cpTensor());
  }

  /**
   * Starts from these components, with their rank, in place of random starts.
   *
   * @throws InputException if the axes or labels differ from the tensor's
   */
  public Cp warmStart(CpTensor components) {
    if (!components.axes().equals(tensor.axes())) {
      throw new InputException(
          "The start is "
              + new Shape(components.axes())
              + " and the tensor "
              + new Shape(tensor.axes())
              + ". Give them the same axes and labels, in the same order.");
    }
    return new Cp(settings, tensor, kind, components.rank(), ridge, components);
  }

  @Override
  Cp with(Settings changed) {
    return new Cp(changed, tensor, kind, rank, ridge, start);
  }

  /**
   * Runs the starts and returns the best model. A run that reaches a limit still returns; check
   * {@link CpModel#converged()}.
   *
   * @throws InputException if the rank is not set or is impossible for the shape, a slice has no
   *     observed cell, or a cell is negative in a non-negative or Poisson fit
   */
  public CpModel fit() {
    admit();
    try (Dense dense = Dense.inDouble(settings.threads())) {
      return fit(dense);
    }
  }

  private CpModel fit(Dense dense) {
    Settings used = start == null ? settings : settings.withStarts(settings.seed(), 1);
    var target = new CpTarget(tensor, settings.threads());
    int passes = kind == Kind.PLAIN ? 0 : settings.plain() ? 1 : HALS_PASSES;
    var options = new LeastSquaresCp.Options(rank, passes, ridge, start, settings.threads());
    MultiStart.Outcome best;
    double scale = target.norm;
    OptionalDouble divergence = OptionalDouble.empty();
    if (kind == Kind.POISSON) {
      var poisson = new PoissonCp(tensor, rank, start, settings);
      best = new MultiStart(kind.title, "divergence_per_count", used).run(own -> poisson);
      scale = poisson.total();
      divergence = OptionalDouble.of(scale * poisson.loss(best.blocks()));
    } else {
      var sweeps =
          new MultiStart(kind.title, ridge > 0 ? "penalised_error" : "relative_error", used);
      Optional<Mttkrp> sketch =
          settings.plain() || start != null ? Optional.empty() : target.sketch(dense, rank);
      best =
          sweeps.run(
              dense,
              sketch.map(data -> new LeastSquaresCp(target, dense, options, data)).orElse(null),
              own -> new LeastSquaresCp(target, own, options));
    }
    CpTensor model = CpFactors.finish(best.blocks(), tensor.axes(), rank, scale);
    double error =
        kind != Kind.POISSON && ridge == 0 && best.loss() > DenseTarget.FINAL_ERROR_FLOOR
            ? best.loss()
            : new LeastSquaresCp(target, dense, options).error(CpFactors.of(model, target.norm));
    return new FittedCp(
        new FitReport(kind.title, best.run(), error, warnings(model, target.norm)),
        model,
        divergence);
  }

  /**
   * Fits each rank with a fifth of the cells hidden, and scores it on those. The tensor must fit in
   * memory as a dense one.
   */
  public RankSweep sweepRanks(int... ranks) {
    Checks.atLeast("The number of ranks", ranks.length, 1);
    Arrays.stream(ranks).forEach(each -> rank(each).admit());
    var shape = new Shape(tensor.axes());
    Memory.doubles(
        "Holding cells out of " + shape,
        4 * shape.cells(),
        "It needs every cell, zeros too; sweep the ranks of a part of the tensor.");
    return new RankSweep(
        tensor,
        settings.seed(),
        ranks,
        (visible, each) -> new Cp(settings, visible, kind, each, ridge, start).fit());
  }

  private void admit() {
    var shape = new Shape(tensor.axes());
    double most = shape.cells() / Arrays.stream(shape.sizes()).max().orElse(1);
    if (rank == 0) {
      throw new InputException("No rank was given. Call rank(n), or compare some with sweepRanks.");
    }
    if (rank > most) {
      throw new InputException(
          "The rank is "
              + rank
              + ", but no tensor of "
              + shape
              + " has a rank above "
              + Text.number(most)
              + ". Lower it.");
    }
    if (start != null && start.rank() != rank) {
      throw new InputException(
          "The rank is "
              + rank
              + ", but the start has rank "
              + start.rank()
              + ". Leave out one of the two.");
    }
    if (kind == Kind.POISSON && ridge > 0) {
      throw new InputException("Poisson CP takes no ridge; leave it out.");
    }
    double numbers = rank * (rank + Arrays.stream(shape.sizes()).asDoubleStream().sum());
    Memory.doubles(
        "A model of rank " + rank + ", with its working copies,",
        6 * numbers,
        "Choose a lower rank, or shorten the axes.");
    if (kind != Kind.PLAIN) {
      FitChecks.requireNonNegative(tensor, kind.title);
      if (start != null) {
        start
            .axes()
            .forEach(
                axis ->
                    FitChecks.requireNonNegative(
                        start.factor(axis.name()), "as a part of the start, " + kind.title));
      }
    }
    FitChecks.requireNoEmptySlice(tensor, "Leave those slices out with select.");
  }

  private List<String> warnings(CpTensor model, double norm) {
    List<String> warnings = new ArrayList<>();
    if (kind == Kind.PLAIN && norm > 0) {
      // With gaps, the whole tensor is larger than what is seen of it.
      CpFactors.degeneracy(
              model, tensor.missingCount() > 0 ? Math.max(norm, wholeNorm(model)) : norm)
          .ifPresent(warnings::add);
    }
    long empty = Arrays.stream(model.weights()).filter(weight -> weight < 1e-12 * norm).count();
    if (empty > 0) {
      warnings.add(
          "The model has "
              + Text.count((double) empty, "empty component")
              + ". Lower the rank"
              + (ridge > 0 ? " or the ridge." : "."));
    }
    if (ridge == 0) {
      FitChecks.thinSlices(tensor, rank)
          .ifPresent(
              slices ->
                  warnings.add(
                      "Fewer cells than components are observed at "
                          + slices
                          + ", so the model is not determined there. Lower the rank, or add a"
                          + " ridge."));
    }
    return warnings;
  }

  private static double wholeNorm(CpTensor model) {
    double[] weights = model.weights();
    double[] cosines = model.cosines(model).values();
    return Math.sqrt(
        IntStream.range(0, cosines.length)
            .mapToDouble(
                at -> cosines[at] * weights[at / weights.length] * weights[at % weights.length])
            .sum());
  }
}
