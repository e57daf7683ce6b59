package org.flowtensor.decompose.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.NormalEquations;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/** A CP model. */
public final class FittedCp extends FittedModel implements CpModel {
  private final CpTensor form;
  private final OptionalDouble divergence;

  public FittedCp(FitReport report, CpTensor form, OptionalDouble divergence) {
    super(report, form.axes());
    this.form = form;
    this.divergence = divergence;
  }

  @Override
  public CpTensor cpTensor() {
    return form;
  }

  @Override
  public OptionalDouble divergence() {
    return divergence;
  }

  @Override
  public int[] ranks() {
    return new int[] {rank()};
  }

  @Override
  public long parameterCount() {
    return rank() * axes().stream().mapToLong(Axis::size).sum();
  }

  @Override
  public Tensor toTensor() {
    return form.toTensor();
  }

  @Override
  public double coreConsistency(Tensor data) {
    Checks.size("The tensor's list of axes", data.order(), shape.order(), "axes of the model");
    int rank = rank();
    Tensor core = data.missingCount() > 0 ? data.fillMissing(toTensor()) : data;
    for (Axis axis :
        axes().stream().sorted(Comparator.comparingInt(Axis::size).reversed()).toList()) {
      if (axis.size() < rank) {
        throw new InputException(
            "Core consistency needs every axis to be at least as long as the rank, "
                + rank
                + ", but "
                + axis
                + " is shorter. Judge the rank with Cp.sweepRanks.");
      }
      double[] factor = factor(axis.name()).values();
      KhatriRao.scaleColumns(
          factor,
          Arrays.stream(weights()).map(weight -> Math.pow(weight, 1.0 / shape.order())).toArray());
      Matrix matrix = Matrix.of(factor, axis.size(), rank);
      new NormalEquations(Dense.loop(matrix.transposed(), matrix), rank).solveRows(factor);
      core =
          core.modeProduct(
              axis.name(), Tensor.of(factor, axis, Axis.of(axis.name() + "_component", rank)));
    }
    double[] values = core.values();
    int diagonalStep = Arrays.stream(new Shape(core.axes()).strides()).sum();
    IntStream.range(0, rank).forEach(r -> values[r * diagonalStep]--);
    return 100 * (1 - Vectors.dot(values, values) / rank);
  }

  @Override
  protected Card card(Run finished) {
    Card card = super.card(finished);
    divergence.ifPresent(value -> card.row("KL divergence", value));
    return card.row(
        "shares",
        Arrays.stream(shares())
            .limit(10)
            .mapToObj(Text::percent)
            .collect(Collectors.joining(", ", "", rank() > 10 ? ", …" : "")));
  }
}
