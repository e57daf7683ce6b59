package org.flowtensor.graph;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * A node of the graph with named axes. Its operations are those of {@link Tensor}, and its values
 * and gradients come back as tensors. Immutable.
 *
 * <pre>{@code
 * var level = Parameter.of("level", Tensor.of(new double[] {1, 0.4}, Axis.of("period", "am", "noon")));
 * TensorExpr demand = level.times(chain.demand());   // period × od × class
 * }</pre>
 *
 * <p>Axes pair up by name, in any order, and must then have the same labels. Arithmetic gives the
 * union of the axes. A plain vector pairs only with a tensor of one axis, and a number with any.
 */
public sealed class TensorExpr extends TensorArithmetic permits TensorParameter, FactorParameter {
  final Shape shape;

  TensorExpr(String name, String kind, Shape shape, Operation operation, List<Expr> inputs) {
    super(name, kind, (int) shape.cells(), operation, inputs);
    this.shape = shape;
  }

  /**
   * A fixed tensor. It may have no gaps; {@link #residuals} and {@link #squaredError} skip those.
   *
   * @throws InputException if a cell is missing
   */
  public static TensorExpr of(Tensor values) {
    if (values.missingCount() > 0) {
      throw new InputException(
          "A tensor of "
              + new Shape(values.axes())
              + " has "
              + Text.count(values.missingCount(), "missing cell")
              + ", and arithmetic on the graph needs them all. To compare a model with it, use"
              + " residuals or squaredError; else use fillMissing.");
    }
    return new TensorExpr(
        "", "constant", new Shape(values.axes()), constant(values.values()).operation, List.of());
  }

  /**
   * A vector's entries as the cells of these axes, with the last index fastest.
   *
   * @throws InputException unless the vector has one entry for each cell
   */
  public static TensorExpr of(Expr cells, Axis... axes) {
    var shape = new Shape(List.of(axes));
    Checks.size(
        FlatInputs.vector("TensorExpr.of", cells).toString(),
        cells.size(),
        shape.denseCells(),
        "cells of " + shape);
    return TensorOperations.reshape(cells, shape);
  }

  @Override
  TensorExpr alike(String newName, String newKind, Operation rule, List<Expr> from) {
    return new TensorExpr(newName, newKind, shape, rule, from);
  }

  /** The axes, in order. */
  public List<Axis> axes() {
    return shape.axes();
  }

  /**
   * The axis of this name.
   *
   * @throws InputException if there is none
   */
  public Axis axis(String name) {
    return axes().get(shape.modeOf(name));
  }

  /** The number of axes; 0 for a single number. */
  public int order() {
    return shape.order();
  }

  /** The size of each axis, in the order of {@link #axes()}. */
  public int[] shape() {
    return shape.sizes();
  }

  /** Its cells at the parameters' starting values. */
  public Tensor value() {
    return evaluate().value(this);
  }

  /** The cells as a plain vector, with the last index fastest. */
  public Expr flatten() {
    return of("flatten", size(), TangentStep.linear(LinearMap.IDENTITY), this);
  }

  /**
   * The cell with these labels, one for each axis. A number stands for its digits.
   *
   * @throws InputException if the number of labels is wrong, or a label is unknown
   */
  public TensorExpr at(Object... labels) {
    Checks.size(
        "The list of labels",
        labels.length,
        order(),
        "axes (" + String.join(", ", shape.names()) + ")");
    TensorExpr cell = this;
    for (int n = 0; n < labels.length; n++) {
      cell = cell.select(axes().get(n).name(), labels[n]);
    }
    return cell;
  }

  /**
   * The slice at one label, without that axis. A number stands for its digits.
   *
   * @throws InputException if the axis or a label is unknown
   */
  public TensorExpr select(String axis, Object label) {
    return TensorOperations.reshape(select(axis, List.of(label)), shape.without(axis));
  }

  /**
   * The slices at these labels, in this order.
   *
   * @throws InputException if the axis or a label is unknown
   */
  public TensorExpr select(String axis, List<?> labels) {
    return TensorOperations.select(
        this, Axis.of(axis, labels.stream().map(Shape::labelOf).toList()));
  }

  /** The slices from one position up to, and without, another. They keep their labels. */
  public TensorExpr slice(String axis, int from, int to) {
    return select(axis, shape.labels(axis, from, to));
  }

  /** The sum of all cells, as a tensor with no axis. */
  public TensorExpr total() {
    return sumTo();
  }

  /** The {@link #total}, as for any {@link Expr}. ({@code Tensor.sum()} sums over no axis.) */
  @Override
  public TensorExpr sum() {
    return total();
  }

  /**
   * Sums over these axes; the others remain.
   *
   * @throws InputException if an axis is unknown
   */
  public TensorExpr sum(String... axes) {
    return sumTo(shape.others(axes));
  }

  /** Sums over all axes but these, which come in the order given. */
  public TensorExpr sumTo(String... axes) {
    return TensorOperations.sumTo(this, shape.pick(axes));
  }

  /** The mean of all cells, as for any {@link Expr}. */
  @Override
  public TensorExpr mean() {
    return total().over(shape.cells());
  }

  /**
   * Averages over these axes; the others remain.
   *
   * @throws InputException if an axis is unknown
   */
  public TensorExpr mean(String... axes) {
    return sum(axes).over(shape.pick(axes).cells());
  }

  /** The root of the sum of the squares of the cells. At 0 it has no gradient. */
  public TensorExpr norm() {
    return square().total().sqrt();
  }

  /** The same cells with the axes in this order. */
  public TensorExpr reorder(String... axes) {
    return TensorOperations.spread(this, shape.reordered(axes));
  }

  /** The same cells with a new name for each axis, in the order of {@link #axes()}. */
  public TensorExpr withNames(String... names) {
    return TensorOperations.reshape(this, shape.renamed(names));
  }

  /** The same cells with another axis, of the same size, in the place of the named one. */
  public TensorExpr withAxis(String name, Axis axis) {
    return split(name, axis);
  }

  /** Splits an axis into several, the last of which runs fastest, as hours into day × hour. */
  public TensorExpr split(String axis, Axis... parts) {
    return TensorOperations.reshape(this, shape.split(axis, parts));
  }

  /** Joins axes into one, which comes first. Its labels are theirs, with a slash between. */
  public TensorExpr merge(String name, String... axes) {
    return TensorOperations.reshape(
        TensorOperations.spread(this, shape.pick(axes).union(shape)), shape.merged(name, axes));
  }

  /**
   * Sums the products with another tensor over these axes, which both have. The result has our
   * other axes, then its. With no axes it is the outer product.
   */
  public TensorExpr contract(TensorExpr other, String... axes) {
    return TensorOperations.contract(this, other, axes);
  }

  /** The same with a fixed tensor. */
  public TensorExpr contract(Tensor other, String... axes) {
    return contract(of(other), axes);
  }

  /**
   * The mode product of Eq. 33. The matrix has two axes: the named one, and another that takes its
   * place.
   *
   * @throws InputException unless the matrix has two axes, of which the named one is shared
   */
  public TensorExpr modeProduct(String axis, TensorExpr matrix) {
    if (matrix.order() != 2) {
      throw new InputException(
          "A mode product needs a matrix, not "
              + matrix.shape
              + ". Use contract for other orders.");
    }
    return TensorOperations.spread(
        contract(matrix, axis),
        shape.replace(shape.modeOf(axis), matrix.shape.without(axis).axes()));
  }

  /** The same with a fixed matrix. */
  public TensorExpr modeProduct(String axis, Tensor matrix) {
    return modeProduct(axis, of(matrix));
  }

  /** A function of your own of each cell, with its derivative. */
  public TensorExpr map(DoubleUnaryOperator function, DoubleUnaryOperator slope) {
    return (TensorExpr) Elementwise.unary("map", this, function, (x, y) -> slope.applyAsDouble(x));
  }

  /**
   * Each cell's exponential as a share of those along an axis, safe from overflow: logit shares.
   */
  public TensorExpr softmax(String axis) {
    return TensorOperations.reshape(TensorOperations.along(this, axis, Groups::softmax), shape);
  }

  /** The logarithm of the sum of the exponentials along an axis, safe from overflow. */
  public TensorExpr logSumExp(String axis) {
    return TensorOperations.reshape(
        TensorOperations.along(this, axis, Groups::logSumExp), shape.without(axis));
  }

  /**
   * For {@link Minimizer#leastSquares}: this model less the data, over the data's standard
   * deviation, at each cell that is not missing. The data have all the model's axes, and may have
   * more, such as days that repeat it.
   *
   * @throws InputException if the deviation is not positive and finite
   */
  public Expr residuals(Tensor data, double deviation) {
    return residuals(data, Tensor.of(new double[] {Checks.positive("The deviation", deviation)}));
  }

  /** The same with a deviation for each cell, or along some of the data's axes. */
  public Expr residuals(Tensor data, Tensor deviation) {
    return TensorOperations.residuals(this, data, deviation);
  }

  /** The sum of the squared differences from the data, over the cells that are not missing. */
  public Expr squaredError(Tensor data) {
    return residuals(data, 1).square().sum();
  }
}
