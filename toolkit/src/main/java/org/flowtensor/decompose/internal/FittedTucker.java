package org.flowtensor.decompose.internal;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.decompose.TuckerModel;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** A Tucker model. */
public final class FittedTucker extends FittedModel implements TuckerModel {
  private final Tensor core;
  private final List<Tensor> factors;

  /** The core and each axis's matrix are in row-major order. */
  public FittedTucker(FitReport report, List<Axis> axes, double[] core, double[][] factors) {
    super(report, axes);
    List<Axis> inner =
        IntStream.range(0, factors.length)
            .mapToObj(
                n ->
                    Axis.range(
                        axes.get(n).name() + "_component",
                        1,
                        factors[n].length / axes.get(n).size()))
            .toList();
    this.core = Tensor.of(core, inner);
    this.factors =
        IntStream.range(0, factors.length)
            .mapToObj(n -> Tensor.of(factors[n], axes.get(n), inner.get(n)))
            .toList();
  }

  @Override
  public Tensor core() {
    return core;
  }

  @Override
  public Tensor factor(String axis) {
    return factors.get(shape.modeOf(axis));
  }

  @Override
  public int[] ranks() {
    return core.shape();
  }

  @Override
  public long parameterCount() {
    return Stream.concat(Stream.of(core), factors.stream())
        .mapToLong(part -> (long) new Shape(part.axes()).cells())
        .sum();
  }

  @Override
  public Tensor toTensor() {
    return tuckerTensor().toTensor();
  }
}
