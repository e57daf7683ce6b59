package org.flowtensor.tensor;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.tensor.internal.Shape;

/**
 * A tensor in Tucker form (Eq. 33): a small core, multiplied along each axis by a matrix.
 * Immutable.
 */
public final class TuckerTensor extends Summarised {
  private final Tensor core;
  private final List<Tensor> factors;
  private final Shape shape;

  private TuckerTensor(Tensor core, List<Tensor> factors) {
    this.core = core;
    this.factors = factors;
    shape = new Shape(factors.stream().map(factor -> factor.axes().get(0)).toList());
  }

  /**
   * A tensor from its parts, which have no missing cell.
   *
   * @param factors for each axis of the core, a matrix of one of the tensor's axes × that axis
   */
  public static TuckerTensor of(Tensor core, Tensor... factors) {
    var inner = new Shape(core.axes());
    Checks.size(
        "The list of factors",
        factors.length,
        Checks.atLeast("The order of the core", core.order(), 1),
        "axes of the core");
    for (Tensor factor : factors) {
      if (factor.order() != 2
          || inner.has(factor.axes().get(0).name())
          || factor.missingCount() + core.missingCount() > 0) {
        throw new InputException(
            "A factor is "
                + new Shape(factor.axes())
                + " and the core "
                + inner
                + "; each factor must be an axis of its own × an axis of the core, and no cell may"
                + " be missing.");
      }
      inner.match(factor.axes().get(1));
    }
    inner.modesOf(
        Stream.of(factors).map(factor -> factor.axes().get(1).name()).toArray(String[]::new));
    return new TuckerTensor(core, List.of(factors));
  }

  /** The axes, in the order of the factors. */
  public List<Axis> axes() {
    return shape.axes();
  }

  /** The core G of {@code X = G ×₁ A ×₂ B …}. Its axes' sizes are the ranks. */
  public Tensor core() {
    return core;
  }

  /**
   * The matrix of one axis, as that axis × its axis of the core.
   *
   * @throws InputException if there is no such axis
   */
  public Tensor factor(String axis) {
    return factors.get(shape.modeOf(axis));
  }

  /** Multiplies the core by all factors, which gives the tensor with the {@link #axes()}. */
  public Tensor toTensor() {
    Tensor whole = core;
    for (Tensor factor : factors) {
      whole = whole.contract(factor, factor.axes().get(1).name());
    }
    return whole;
  }

  @Override
  protected Card card() {
    return new Card("Tensor in Tucker form: " + shape)
        .row("core", new Shape(core.axes()).toString());
  }
}
