package org.flowtensor.decompose;

import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.FitReport;
import org.flowtensor.decompose.internal.FittedTucker;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.MultiStart;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.decompose.internal.multilinear.Hooi;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Fits a Tucker model (Eq. 33). Immutable: each setting returns a new builder.
 *
 * <p>It minimises {@code ‖X − G ×₁ A ×₂ B …‖} over a core G and factors with orthonormal columns.
 * By default it is HOOI (De Lathauwer, De Moor and Vandewalle 2000, doi:10.1137/S0895479898346995)
 * from a sequential HOSVD, until the relative error falls by no more than 1e-12 in a sweep, or for
 * 2,000 sweeps. A sweep costs two matrix products with the tensor. Nothing is random. Every cell
 * must be observed.
 */
public final class Tucker extends IterativeBuilder<Tucker> {
  private final Tensor tensor;
  private final Kind kind;
  private final int[] ranks;
  private final double targetError;

  private enum Kind {
    HOOI,
    HOSVD,
    ST_HOSVD
  }

  private Tucker(Settings settings, Tensor tensor, Kind kind, int[] ranks, double targetError) {
    super(settings);
    this.tensor = tensor;
    this.kind = kind;
    this.ranks = ranks;
    this.targetError = targetError;
  }

  /**
   * Starts a fit of this tensor. It needs {@link #ranks} or a {@link #targetError}.
   *
   * @throws InputException if the tensor has fewer than two axes
   */
  public static Tucker of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new Tucker(
        Settings.of(1e-12, 2000, 1).withPlainSweeps(), tensor, Kind.HOOI, new int[0], 0);
  }

  /**
   * A rank for each axis, in the tensor's order, or one for all. It replaces any {@link
   * #targetError}. One above the product of the others is lowered, with a warning.
   *
   * @throws InputException if a rank is under 1 or above its axis's size, or their number is wrong
   */
  public Tucker ranks(int... each) {
    int[] all =
        FitChecks.ranks(FitChecks.positive(each), tensor.order(), "axes", new Shape(tensor.axes()));
    for (int n = 0; n < all.length; n++) {
      Axis axis = tensor.axes().get(n);
      if (all[n] > axis.size()) {
        throw new InputException(
            "The rank for axis '"
                + axis.name()
                + "' is "
                + all[n]
                + ", but the axis has only "
                + Text.count(axis.size(), "position")
                + ". Give a rank for each axis, none above its size.");
      }
    }
    return new Tucker(settings, tensor, kind, all, 0);
  }

  /**
   * Chooses ranks that keep {@code ‖X − model‖ / ‖X‖} at or under this, in place of any {@link
   * #ranks}.
   *
   * @throws InputException if it is not above 0 and at most 1
   */
  public Tucker targetError(double error) {
    return new Tucker(settings, tensor, kind, new int[0], FitChecks.targetError(error));
  }

  /** Stops at the HOSVD: each axis's leading singular vectors. */
  public Tucker hosvd() {
    return new Tucker(settings, tensor, Kind.HOSVD, ranks, targetError);
  }

  /**
   * Stops at the sequentially truncated HOSVD (Vannieuwenhoven, Vandebril and Meerbergen 2012,
   * doi:10.1137/110836067). It is the cheapest, most of all when a long axis comes last.
   */
  public Tucker sequentialHosvd() {
    return new Tucker(settings, tensor, Kind.ST_HOSVD, ranks, targetError);
  }

  /** Multiplies in single precision, then finishes HOOI in double. */
  public Tucker singlePrecision() {
    return with(settings.inSingle());
  }

  @Override
  Tucker with(Settings changed) {
    return new Tucker(changed, tensor, kind, ranks, targetError);
  }

  /**
   * Computes the core and the factors. A run that reaches a limit still returns; check {@link
   * TuckerModel#converged()}.
   *
   * @throws InputException if neither ranks nor a target error is set, or a cell is missing
   */
  public TuckerModel fit() {
    if (ranks.length == 0 && targetError == 0) {
      throw new InputException("No rank was given. Call ranks(…) or targetError(e).");
    }
    FitChecks.requireComplete(tensor, "Tucker");
    DenseTarget target = DenseTarget.of(tensor, "Tucker", 3);
    var sweeps = new MultiStart("Tucker", "relative_error", settings);
    try (Dense dense = Dense.inDouble(settings.threads())) {
      var exact = new Hooi(target, dense, this::start);
      // Ranks from a target error are chosen in double precision.
      MultiStart.Outcome outcome =
          kind != Kind.HOOI
              ? null
              : sweeps.run(
                  dense,
                  null,
                  own ->
                      new Hooi(target, own, sweeper -> start(targetError > 0 ? exact : sweeper)));
      double[][] factors = outcome == null ? start(exact) : outcome.blocks();
      exact.fixSigns(factors);
      BareTensor core = exact.core(factors);
      double cheap = target.errorKeeping(core.values());
      double error =
          cheap > DenseTarget.FINAL_ERROR_FLOOR ? cheap : exact.exactError(core, factors);
      var report =
          new FitReport(
              "Tucker (" + kind.name().replace('_', '-') + ")",
              outcome == null ? sweeps.direct(error) : outcome.run(),
              error,
              FitChecks.lowered(ranks, core.sizes()));
      return new FittedTucker(report, tensor.axes(), target.unscaled(core.values()), factors);
    }
  }

  private double[][] start(Hooi sweeper) {
    return targetError > 0
        ? sweeper.hosvd(
            kind != Kind.HOSVD,
            (mode, matrix) ->
                Spectrum.dropping(
                    sweeper.dense(), matrix, targetError * targetError / tensor.order()))
        : sweeper.hosvd(
            kind != Kind.HOSVD,
            (mode, matrix) -> Spectrum.leading(sweeper.dense(), matrix, ranks[mode]));
  }
}
