package org.flowtensor.decompose;

import java.time.Duration;
import java.util.Arrays;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.FitReport;
import org.flowtensor.decompose.internal.FittedTrain;
import org.flowtensor.decompose.internal.Ring;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.MultiStart;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Fits a tensor train by TT-SVD (Oseledets 2011, doi:10.1137/090752286): one truncated SVD after
 * another, from the first axis to the last. Immutable: each setting returns a new builder.
 *
 * <p>Nothing iterates and nothing is random. The order of the axes matters. Every cell must be
 * observed.
 *
 * <p>The model is {@code X[i, j, …] = G₁[i] G₂[j] …}, a product of one matrix for each axis. With d
 * axes it costs d − 1 SVDs; for a target error e, each may drop {@code e² ‖X‖² / (d − 1)} of the
 * squared singular values.
 */
public final class TensorTrain {
  private final Tensor tensor;
  private final int[] ranks;
  private final double targetError;
  private final Settings settings;

  private TensorTrain(Tensor tensor, int[] ranks, double targetError, Settings settings) {
    this.tensor = tensor;
    this.ranks = ranks;
    this.targetError = targetError;
    this.settings = settings;
  }

  /**
   * Starts a fit of this tensor. It needs {@link #ranks} or a {@link #targetError}.
   *
   * @throws InputException if the tensor has fewer than two axes
   */
  public static TensorTrain of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new TensorTrain(tensor, new int[0], 0, Settings.of(0, 0, 1));
  }

  /**
   * A rank between each two neighbouring axes, or one for all. One that is more than the shape can
   * use is lowered, with a warning.
   *
   * @throws InputException if a rank is under 1, or their number is wrong
   */
  public TensorTrain ranks(int... each) {
    return new TensorTrain(
        tensor,
        FitChecks.ranks(
            FitChecks.positive(each),
            tensor.order() - 1,
            "gaps between its axes",
            new Shape(tensor.axes())),
        0,
        settings);
  }

  /**
   * Chooses ranks that keep {@code ‖X − model‖ / ‖X‖} at or under this, in place of any {@link
   * #ranks}.
   *
   * @throws InputException if it is not above 0 and at most 1
   */
  public TensorTrain targetError(double error) {
    return new TensorTrain(tensor, new int[0], FitChecks.targetError(error), settings);
  }

  /** The number of threads; all cores by default. It changes no bit of the result. */
  public TensorTrain threads(int threads) {
    return new TensorTrain(tensor, ranks, targetError, settings.withThreads(threads));
  }

  /**
   * Once this time has passed, the ranks that are left are 1, and the model says that it is out of
   * time.
   */
  public TensorTrain timeLimit(Duration limit) {
    return new TensorTrain(
        tensor, ranks, targetError, settings.withRule(settings.rule().withTimeLimit(limit)));
  }

  /** Who hears of the progress, in place of the default listener. */
  public TensorTrain progress(ProgressListener listener) {
    return new TensorTrain(
        tensor, ranks, targetError, settings.withRule(settings.rule().withListener(listener)));
  }

  /**
   * Computes the cores, in one pass over the axes.
   *
   * @throws InputException if neither ranks nor a target error is set, or a cell is missing
   */
  public TrainModel fit() {
    if (ranks.length == 0 && targetError == 0) {
      throw new InputException("No rank was given. Call ranks(…) or targetError(e).");
    }
    FitChecks.requireComplete(tensor, "A tensor train");
    DenseTarget target = DenseTarget.of(tensor, "A tensor train", 3);
    var clock = new MultiStart(FittedTrain.TRAIN, "relative_error", settings);
    int order = tensor.order();
    double[][] cores = new double[order][];
    int[] bonds = new int[order];
    bonds[0] = 1;
    try (Dense dense = Dense.inDouble(settings.threads())) {
      double[] rest = target.values();
      dense.keep(rest);
      for (int n = 0; n < order - 1; n++) {
        boolean inTime = clock.begins(n, order - 1);
        int rows = bonds[n] * target.sizes()[n];
        Matrix matrix = Matrix.of(rest, rows, rest.length / rows);
        Matrix vectors =
            (inTime && targetError > 0
                    ? Spectrum.dropping(dense, matrix, targetError * targetError / (order - 1))
                    : Spectrum.leading(dense, matrix, inTime ? ranks[n] : 1))
                .vectors();
        cores[n] = vectors.toArray();
        bonds[n + 1] = vectors.columns();
        rest = dense.multiply(vectors.transposed(), matrix);
      }
      cores[order - 1] = rest;
      double cheap = target.errorKeeping(rest);
      double error =
          cheap > DenseTarget.FINAL_ERROR_FLOOR
              ? cheap
              : target.error(Ring.ofStandard(cores, bonds).expand(dense));
      cores[order - 1] = target.unscaled(rest);
      var report =
          new FitReport(
              FittedTrain.TRAIN,
              clock.direct(error),
              error,
              FitChecks.lowered(ranks, Arrays.copyOfRange(bonds, 1, order)));
      return new FittedTrain(report, tensor.axes(), Ring.ofStandard(cores, bonds));
    }
  }
}
