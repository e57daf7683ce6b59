package org.flowtensor.decompose;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.FitReport;
import org.flowtensor.decompose.internal.FittedModel;
import org.flowtensor.decompose.internal.FittedTrain;
import org.flowtensor.decompose.internal.Ring;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.MultiStart;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.decompose.internal.multilinear.RingAls;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Fits a tensor ring by alternating least squares (Zhao et al. 2016). Immutable: each setting
 * returns a new builder.
 *
 * <p>It minimises {@code ‖X − M‖} for {@code M[i, j, …] = trace(G₁[i] G₂[j] …)}. Local minima are
 * common, so by default 8 random starts compete. The best runs until the relative error falls by no
 * more than 1e-8 in a sweep, or for 5,000 sweeps. A sweep costs about 4 × cells × rank² operations.
 * Every cell must be observed.
 */
public final class TensorRing extends SeededBuilder<TensorRing> {
  private static final String METHOD = "Tensor ring";

  private final Tensor tensor;
  private final int[] ranks;

  private TensorRing(Settings settings, Tensor tensor, int[] ranks) {
    super(settings);
    this.tensor = tensor;
    this.ranks = ranks;
  }

  /**
   * Starts a fit of this tensor. It needs {@link #ranks}.
   *
   * @throws InputException if the tensor has fewer than two axes
   */
  public static TensorRing of(Tensor tensor) {
    FitChecks.shapeOf(tensor);
    return new TensorRing(Settings.of(1e-8, 5000, 8), tensor, new int[0]);
  }

  /** The size of the bond before each axis, or one for all. The first bond closes the ring. */
  public TensorRing ranks(int... each) {
    return new TensorRing(settings, tensor, FitChecks.positive(each));
  }

  @Override
  TensorRing with(Settings changed) {
    return new TensorRing(changed, tensor, ranks);
  }

  /**
   * Runs the starts and returns the best ring. A run that reaches a limit still returns; check
   * {@link TrainModel#converged()}.
   *
   * @throws InputException if ranks are not set or give a slice more unknowns than cells, or a cell
   *     is missing
   */
  public TrainModel fit() {
    var shape = new Shape(tensor.axes());
    int[] bonds = FitChecks.ranks(ranks, shape.order(), "axes", shape);
    for (int n = 0; n < bonds.length; n++) {
      double unknowns = (double) bonds[n] * bonds[(n + 1) % bonds.length];
      Axis axis = shape.axes().get(n);
      if (unknowns > shape.cells() / axis.size()) {
        throw new InputException(
            "Ranks "
                + FittedModel.listed(bonds)
                + " give each slice of '"
                + axis.name()
                + "' "
                + Text.number(unknowns)
                + " unknowns, but a slice has only "
                + Text.count(shape.cells() / axis.size(), "cell")
                + ". Lower the ranks.");
      }
      Memory.doubles(
          "A ring of ranks " + FittedModel.listed(bonds),
          6 * unknowns * (unknowns + axis.size()),
          "Lower the ranks.");
    }
    FitChecks.requireComplete(tensor, "A tensor ring");
    DenseTarget target = DenseTarget.of(tensor, "A tensor ring", 3);
    MultiStart.Outcome best =
        new MultiStart(METHOD, "relative_error", settings)
            .run(dense -> new RingAls(target, dense, bonds));
    double[][] cores = best.blocks();
    try (Dense dense = Dense.inDouble(settings.threads())) {
      double error = target.error(new Ring(cores, bonds).expand(dense));
      cores[cores.length - 1] = target.unscaled(cores[cores.length - 1]);
      return new FittedTrain(
          new FitReport(METHOD, best.run(), error, List.of()),
          tensor.axes(),
          new Ring(cores, bonds));
    }
  }
}
