package org.flowtensor.decompose.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.decompose.TrainModel;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** A tensor train or ring. */
public final class FittedTrain extends FittedModel implements TrainModel {
  /** The method's name for a train, whose closing bond is not among its ranks. */
  public static final String TRAIN = "Tensor train";

  private final Ring ring;

  public FittedTrain(FitReport report, List<Axis> axes, Ring ring) {
    super(report, axes);
    this.ring = ring;
  }

  @Override
  public Tensor core(String axis) {
    int n = shape.modeOf(axis);
    return Tensor.of(ring.standard(n), bond(n), axes().get(n), bond((n + 1) % shape.order()));
  }

  private Axis bond(int n) {
    return Axis.range("bond_" + n, 1, ring.bond(n));
  }

  @Override
  public int[] ranks() {
    return Arrays.copyOfRange(ring.bonds(), method().equals(TRAIN) ? 1 : 0, shape.order());
  }

  @Override
  public long parameterCount() {
    return Stream.of(ring.cores()).mapToLong(core -> core.length).sum();
  }

  @Override
  public Tensor toTensor() {
    shape.denseCells();
    try (Dense dense = Dense.inDouble(Workers.available())) {
      return Tensor.of(ring.expand(dense), axes());
    }
  }
}
