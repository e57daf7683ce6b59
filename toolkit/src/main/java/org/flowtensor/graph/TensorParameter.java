package org.flowtensor.graph;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A tensor of unknowns, made by {@link Parameter#of(String, Tensor)}. Immutable: set the bounds
 * before you build on it.
 */
public final class TensorParameter extends TensorExpr {
  /** The same unknowns as a vector, which is what an optimizer moves. */
  final Parameter cells;

  private TensorParameter(Parameter cells, Shape shape) {
    super(cells.name(), NAME, shape, TangentStep.linear(LinearMap.IDENTITY), List.of(cells));
    this.cells = cells;
  }

  static TensorParameter of(String name, Tensor start, double least, @Nullable Gauge gauge) {
    var shape = new Shape(start.axes());
    double[] values = start.values();
    return new TensorParameter(
        new Parameter(
            name,
            values,
            Vectors.filled(values.length, least),
            Vectors.filled(values.length, Double.POSITIVE_INFINITY),
            shape,
            gauge),
        shape);
  }

  /** A new parameter with a lower bound on every cell. */
  public TensorParameter atLeast(double bound) {
    return new TensorParameter(cells.atLeast(bound), shape);
  }

  /** A new parameter with lower bounds along some of its axes. A gap is no bound. */
  public TensorParameter atLeast(Tensor bound) {
    return new TensorParameter(cells.atLeast(bounds(bound, Double.NEGATIVE_INFINITY)), shape);
  }

  /** A new parameter with an upper bound on every cell. */
  public TensorParameter atMost(double bound) {
    return new TensorParameter(cells.atMost(bound), shape);
  }

  /** A new parameter with upper bounds along some of its axes. A gap is no bound. */
  public TensorParameter atMost(Tensor bound) {
    return new TensorParameter(cells.atMost(bounds(bound, Double.POSITIVE_INFINITY)), shape);
  }

  /**
   * A new parameter with the same two bounds on every cell.
   *
   * @throws org.flowtensor.InputException if a start lies outside them
   */
  public TensorParameter between(double least, double most) {
    return atLeast(least).atMost(most);
  }

  private double[] bounds(Tensor bound, double none) {
    return Arrays.stream(cellsOf(bound)).map(value -> Double.isNaN(value) ? none : value).toArray();
  }

  /** A tensor along some of our axes, repeated along the rest, in our order. */
  double[] cellsOf(Tensor values) {
    return Vectors.gather(values.values(), shape.positionsIn(new Shape(values.axes())));
  }
}
