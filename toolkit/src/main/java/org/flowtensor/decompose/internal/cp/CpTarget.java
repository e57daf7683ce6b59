package org.flowtensor.decompose.internal.cp;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.internal.Checks;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/** A tensor as least-squares CP takes it: at norm 1, and in the layout that is quickest for it. */
public final class CpTarget {
  /** A matrix product beats the list of cells once this share of the cells is in the list. */
  private static final double DENSE_SHARE = 0.05;

  private static final int ALWAYS_DENSE = 20_000;

  final int[] sizes;
  public final double norm;
  private final @Nullable DenseTarget whole;
  private final Function<Dense, Mttkrp> data;
  private final @Nullable Function<Dense, Mttkrp> marks;

  /** Whether the marks are on the missing cells, not on the observed ones. */
  final boolean marksHoles;

  public CpTarget(Tensor tensor, int threads) {
    double cells = new Shape(tensor.axes()).cells();
    sizes = tensor.shape();
    if (isThin(tensor)) {
      norm = Checks.finite("The tensor's norm", tensor.norm());
      whole = null;
      SparseMttkrp list = SparseMttkrp.of(tensor, norm, threads);
      data = dense -> list;
    } else {
      DenseTarget target = DenseTarget.of(tensor, "CP", tensor.missingCount() > 0 ? 3 : 2);
      norm = target.norm();
      whole = target;
      data = dense -> new DenseMttkrp(dense, target.block());
    }
    marksHoles = whole == null || tensor.missingCount() < DENSE_SHARE * cells;
    if (tensor.missingCount() == 0) {
      marks = null;
    } else if (marksHoles) {
      SparseMttkrp holes = SparseMttkrp.of(FitChecks.holes(tensor), 1, threads);
      marks = dense -> holes;
    } else {
      var observed = new BareTensor(tensor.map(value -> 1).fillMissing(0).values(), sizes);
      marks = dense -> new DenseMttkrp(dense, observed);
    }
  }

  /**
   * Whether so few cells are not zero that a list of them is quicker, however the tensor is stored.
   */
  static boolean isThin(Tensor tensor) {
    return new Shape(tensor.axes()).cells()
        > Math.max(ALWAYS_DENSE, tensor.nonZeroCount() / DENSE_SHARE);
  }

  /** The products of a {@link Sketch}, if the tensor is whole and large enough to repay one. */
  public Optional<Mttkrp> sketch(Dense dense, int rank) {
    return whole == null || marks != null || !Sketch.pays(sizes, rank)
        ? Optional.empty()
        : Optional.of(Sketch.of(dense, whole.block(), rank).products(dense));
  }

  Mttkrp data(Dense dense) {
    return data.apply(dense);
  }

  /** The products of a tensor of ones that marks which cells are missing; null if none is. */
  @Nullable Mttkrp marks(Dense dense) {
    return marks == null ? null : marks.apply(dense);
  }

  /**
   * The error with the residual summed cell by cell; empty for a sparse tensor, whose zeros are too
   * many.
   */
  OptionalDouble exactError(Dense dense, double[][] factors, int rank) {
    return whole == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(whole.error(KhatriRao.expand(dense, factors, rank)));
  }
}
