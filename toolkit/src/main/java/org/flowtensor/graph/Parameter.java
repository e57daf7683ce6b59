package org.flowtensor.graph;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.TuckerTensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * An unknown vector, with a name, starting values and optional bounds. Immutable: set the bounds
 * before you build on it.
 */
public final class Parameter extends Expr {
  final double[] start;
  final double[] lower;
  final double[] upper;

  /** The axes of the tensor that it is the cells of, if it is. */
  final @Nullable Shape shape;

  /** The model that it is a factor of, if it is. */
  final @Nullable Gauge gauge;

  Parameter(
      String name,
      double[] start,
      double[] lower,
      double[] upper,
      @Nullable Shape shape,
      @Nullable Gauge gauge) {
    super(
        name,
        "parameter",
        start.length,
        (inputs, earlier) -> Operation.step(start, List.of()),
        List.of());
    this.start = start;
    this.lower = lower;
    this.upper = upper;
    this.shape = shape;
    this.gauge = gauge;
    if (name.isBlank()) {
      throw new InputException("A parameter's name is blank; give it one.");
    }
    for (int i = 0; i < start.length; i++) {
      if (!(Double.isFinite(start[i]) && lower[i] <= start[i] && start[i] <= upper[i])) {
        throw new InputException(
            "Entry "
                + entry(i)
                + " of parameter '"
                + name
                + "' starts at "
                + Text.exact(start[i])
                + "; it must be finite and lie between its bounds, "
                + Text.exact(lower[i])
                + " and "
                + Text.exact(upper[i])
                + ".");
      }
    }
  }

  /**
   * A parameter with no bounds.
   *
   * @throws InputException if the name is blank, or a start is not finite
   */
  public static Parameter of(String name, double... start) {
    return new Parameter(
        name,
        start.clone(),
        Vectors.filled(start.length, Double.NEGATIVE_INFINITY),
        Vectors.filled(start.length, Double.POSITIVE_INFINITY),
        null,
        null);
  }

  /** A tensor of unknowns with no bounds. It starts from one that has no gaps. */
  public static TensorParameter of(String name, Tensor start) {
    return TensorParameter.of(name, start, Double.NEGATIVE_INFINITY, null);
  }

  /** A tensor in CP form, whose factors are the unknowns. */
  public static FactorParameter<CpTensor> of(String name, CpTensor start) {
    return FactorParameter.of(name, start);
  }

  /** A tensor in Tucker form, whose core and factors are the unknowns. */
  public static FactorParameter<TuckerTensor> of(String name, TuckerTensor start) {
    return FactorParameter.of(name, start);
  }

  /** An entry in words: its labels, or else its position. */
  String entry(int i) {
    return shape == null ? Integer.toString(i) : shape.cell(shape.indexAt(i));
  }

  /**
   * A new parameter with a lower bound: one for all entries, or one for each.
   *
   * @throws InputException if the number of bounds is wrong, or a start lies outside its bound
   */
  public Parameter atLeast(double... bound) {
    return new Parameter(name(), start, spread(bound), upper, shape, gauge);
  }

  /**
   * A new parameter with an upper bound: one for all entries, or one for each.
   *
   * @throws InputException if the number of bounds is wrong, or a start lies outside its bound
   */
  public Parameter atMost(double... bound) {
    return new Parameter(name(), start, lower, spread(bound), shape, gauge);
  }

  /**
   * A new parameter with the same two bounds on every entry.
   *
   * @throws InputException if a start lies outside them
   */
  public Parameter between(double least, double most) {
    return atLeast(least).atMost(most);
  }

  private double[] spread(double[] bound) {
    return Vectors.spread("The bound", bound, size(), "entries of " + this);
  }
}
