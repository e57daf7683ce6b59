package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Nd4jDevice;
import org.flowtensor.tensor.internal.Shape;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * Numbers indexed by named axes, dense or sparse, of any order. Immutable.
 *
 * <p>A cell is a finite number or is missing, which reads as NaN. A cell that a sparse tensor does
 * not store is zero, not missing. Arrays hold the cells in row-major order: the last index fastest.
 *
 * <p>A method throws {@link InputException} for an unknown axis or label, for a result with an
 * infinite cell, and for a dense result that does not fit in memory. Equation numbers in this
 * library are those of Zhou et al. (2025), doi:10.1016/j.ait.2025.100006.
 */
public final class Tensor extends Summarised {
  private final Cells cells;
  private final Shape shape;
  private final List<String> notes;
  private final int missing;
  private volatile double norm = -1;
  private final int nonZero;

  Tensor(Cells cells, List<String> notes) {
    this.cells = cells;
    this.shape = cells.shape();
    this.notes = notes;
    double[] values = cells.stored();
    int count = 0;
    int zeros = 0;
    for (int entry = 0; entry < values.length; entry++) {
      if (Double.isInfinite(values[entry])) {
        throw new InputException(
            "Cell "
                + shape.cell(cells.indexOf(entry))
                + " is infinite. Give it a finite value, or NaN if it is missing.");
      }
      count += Double.isNaN(values[entry]) ? 1 : 0;
      zeros += values[entry] == 0 ? 1 : 0;
    }
    missing = count;
    nonZero = values.length - zeros;
  }

  /**
   * A dense tensor of a copy of these values, last index fastest.
   *
   * @throws InputException if there is not one value for each cell, or two axes share a name
   */
  public static Tensor of(double[] values, Axis... axes) {
    return of(values, List.of(axes));
  }

  /**
   * A dense tensor of a copy of these values, last index fastest.
   *
   * @throws InputException if there is not one value for each cell, or two axes share a name
   */
  public static Tensor of(double[] values, List<Axis> axes) {
    var shape = new Shape(axes);
    Checks.size("The array", values.length, shape.denseCells(), "cells of " + shape);
    return new Tensor(new DenseCells(shape, values.clone()), List.of());
  }

  /**
   * A dense copy of an ND4J array, with a name for each axis; with none, axis_0, axis_1 and so on.
   */
  public static Tensor fromNdArray(INDArray array, String... names) {
    List<Axis> axes =
        Shape.unnamed(Arrays.stream(array.shape()).mapToInt(Math::toIntExact).toArray());
    var shape = new Shape(axes);
    shape.denseCells();
    var tensor = new Tensor(new DenseCells(shape, Nd4jDevice.valuesOf(array)), List.of());
    return names.length == 0 ? tensor : tensor.withNames(names);
  }

  /**
   * A dense tensor with one part for each label of a new axis, which comes last. The parts are
   * matched as in {@link #combine}.
   */
  public static Tensor stack(Axis axis, Tensor... parts) {
    Checks.size("The list of parts", parts.length, axis.size(), "labels of " + axis);
    Shape common = Stream.of(parts).map(part -> part.shape).reduce(Shape::union).orElseThrow();
    var whole = new Shape(Stream.concat(common.axes().stream(), Stream.of(axis)).toList());
    double[][] each =
        Stream.of(parts)
            .map(part -> part.cells.dense().spreadOver(common))
            .toArray(double[][]::new);
    return of(
        Vectors.of(whole.denseCells(), at -> each[at % each.length][at / each.length]),
        whole.axes());
  }

  /** Starts a tensor from its axes. */
  public static TensorBuilder builder(Axis... axes) {
    return new TensorBuilder(List.of(axes), null);
  }

  /** Starts a tensor from a table of records, such as trips. The named columns become its axes. */
  public static Tabulation from(Table records, String... columns) {
    Stream.of(columns).forEach(column -> Checks.column(records, column));
    return from(List.of(records), columns);
  }

  /**
   * The same from records in parts, which are held one at a time: several files, or a large one.
   */
  public static Tabulation from(Iterable<Table> parts, String... columns) {
    return new Tabulation(parts, List.of(columns), Map.of(), Map.of(), null, false);
  }

  /** The axes, in order. */
  public List<Axis> axes() {
    return shape.axes();
  }

  /** The axis of this name, whose letter case must match. */
  public Axis axis(String name) {
    return axes().get(shape.modeOf(name));
  }

  /** The number of axes. */
  public int order() {
    return shape.order();
  }

  /** The size of each axis, in the order of {@link #axes()}. */
  public int[] shape() {
    return shape.sizes();
  }

  /** Whether only the cells that are not zero are stored. */
  public boolean isSparse() {
    return cells instanceof SparseCells;
  }

  /** The number of missing cells. */
  public int missingCount() {
    return missing;
  }

  /** The number of cells that are not zero, missing ones included. */
  public int nonZeroCount() {
    return nonZero;
  }

  /** Sentences on the tensor's source, such as its licence or records that were left out. */
  public List<String> notes() {
    return notes;
  }

  /** The cell at these positions, one for each axis and counted from 0; NaN if it is missing. */
  public double get(int... index) {
    Checks.size("The index", index.length, order(), "axes");
    IntStream.range(0, index.length).forEach(n -> axes().get(n).label(index[n]));
    return cells.get(index);
  }

  /** The cell with these labels, one for each axis. A number stands for its digits. */
  public double at(Object... labels) {
    return cells.get(TensorBuilder.positions(shape, labels));
  }

  /**
   * A copy of all cells, last index fastest, with NaN where missing. A sparse tensor is expanded.
   */
  public double[] values() {
    shape.denseCells();
    return isSparse() ? cells.dense().stored() : cells.stored().clone();
  }

  /** The cells that are not zero, missing ones included, in row-major order. */
  public double[] nonZeroValues() {
    return isSparse()
        ? cells.stored().clone()
        : Arrays.stream(cells.stored()).filter(value -> value != 0).toArray();
  }

  /** The positions of the {@link #nonZeroValues()}, as {@code [axis][entry]}, counted from 0. */
  public int[][] nonZeroIndices() {
    return Stream.of(cells.sparse().index()).map(int[]::clone).toArray(int[][]::new);
  }

  /** The sum of the observed cells. */
  public double total() {
    return Arrays.stream(cells.stored()).filter(value -> !Double.isNaN(value)).sum();
  }

  /** The Frobenius norm of the observed cells: the root of the sum of their squares. */
  public double norm() {
    if (norm < 0) {
      norm = Vectors.norm(cells.stored());
    }
    return norm;
  }

  /**
   * A long table: a column for each axis, and {@code value}. A sparse tensor leaves out its zeros.
   */
  public Table table() {
    return TensorViews.table(cells);
  }

  /** A wide table, with a column for each label of one axis. */
  public Table table(String across) {
    return TensorViews.wide(cells, across);
  }

  /** A dense ND4J array of doubles. */
  public INDArray toNdArray() {
    return Nd4jDevice.toArray(cells.dense().stored(), shape());
  }

  /** The same tensor with every cell stored. */
  public Tensor dense() {
    return derived(cells.dense());
  }

  /** The same tensor with no zero stored. */
  public Tensor sparse() {
    return derived(cells.sparse());
  }

  /** A copy with more notes. */
  public Tensor addNotes(List<String> more) {
    return new Tensor(cells, Stream.concat(notes.stream(), more.stream()).toList());
  }

  /** A copy with a new name for each axis. */
  public Tensor withNames(String... names) {
    return derived(cells.reshape(shape.renamed(names)));
  }

  /** A copy with another axis, of the same size, in the place of the named one. */
  public Tensor withAxis(String name, Axis axis) {
    return split(name, axis);
  }

  /** The slice at one label, without that axis. A number stands for its digits. */
  public Tensor select(String axis, Object label) {
    return derived(
        select(axis, List.of(label)).cells.reshape(shape.replace(shape.modeOf(axis), List.of())));
  }

  /** The slices at these labels, in this order. */
  public Tensor select(String axis, List<?> labels) {
    Axis chosen = Axis.of(axis, labels.stream().map(Shape::labelOf).toList());
    return derived(
        cells.select(
            shape.modeOf(axis),
            chosen.labels().stream().mapToInt(axis(axis)::indexOf).toArray(),
            chosen));
  }

  /** The slices at positions {@code from} to {@code to - 1}, from 0. They keep their labels. */
  public Tensor slice(String axis, int from, int to) {
    return select(axis, shape.labels(axis, from, to));
  }

  /** Sums over these axes. A sum that takes in a missing cell is missing. */
  public Tensor sum(String... axes) {
    return sumTo(shape.others(axes));
  }

  /** Sums over all axes but these, which come in the order given. */
  public Tensor sumTo(String... axes) {
    return derived(cells.keep(shape.modesOf(axes)));
  }

  /** Averages the observed cells over these axes. A mean of no cells is missing. */
  public Tensor mean(String... axes) {
    double count = shape.pick(shape.modesOf(axes)).cells();
    if (missing == 0) {
      return sum(axes).map(sum -> sum / count);
    }
    Tensor gaps = each(value -> Double.isNaN(value) ? 1 : 0).sum(axes);
    return fillMissing(0).sum(axes).combine(gaps, (sum, lost) -> sum / (count - lost));
  }

  /** The same cells with the axes in this order, which must name each of them once. */
  public Tensor reorder(String... axes) {
    return sumTo(shape.reordered(axes).names().toArray(String[]::new));
  }

  /** Splits an axis into several, the last of which runs fastest, as hours into day × hour. */
  public Tensor split(String axis, Axis... parts) {
    return derived(cells.reshape(shape.split(axis, parts)));
  }

  /** Joins axes into one, which comes first. Its labels are theirs, with a slash between. */
  public Tensor merge(String name, String... axes) {
    Shape merged = shape.merged(name, axes);
    int[] rest = shape.modesOf(shape.others(axes));
    return derived(cells.keep(Contraction.join(shape.modesOf(axes), rest)).reshape(merged));
  }

  /**
   * The mode product of Eq. 33. The matrix has two axes: the named one, and another that takes its
   * place.
   */
  public Tensor modeProduct(String axis, Tensor matrix) {
    if (matrix.order() != 2) {
      throw new InputException(
          "A mode product needs a matrix, not "
              + matrix.shape
              + ". Use contract for other orders.");
    }
    Shape result =
        shape.replace(shape.modeOf(axis), List.of(matrix.axis(matrix.shape.others(axis)[0])));
    return contract(matrix, axis).reorder(result.names().toArray(String[]::new));
  }

  /**
   * Sums the products with another tensor over these axes, which both have. The result has our
   * other axes, then its. With no axes it is the outer product.
   *
   * @throws InputException if a cell of either tensor is missing
   */
  public Tensor contract(Tensor other, String... axes) {
    if (missing + other.missing > 0) {
      throw new InputException(
          "A product of tensors needs every cell, and "
              + Text.number(missing + other.missing)
              + " are missing. Use fillMissing or Completion first.");
    }
    return derived(Contraction.of(cells, other.cells, axes));
  }

  /**
   * A function of each observed cell; NaN makes a cell missing. It stays sparse if zero stays zero.
   */
  public Tensor map(DoubleUnaryOperator function) {
    return each(value -> Double.isNaN(value) ? value : function.applyAsDouble(value));
  }

  /**
   * A dense tensor of a function of each cell and the matching cell of another tensor, NaN where
   * missing. Axes pair up by name. The result has ours, then those that only the other has; each
   * tensor is repeated along the axes that it lacks.
   *
   * @throws InputException if axes of the same name differ in their labels
   */
  public Tensor combine(Tensor other, DoubleBinaryOperator function) {
    Shape whole = shape.union(other.shape);
    double[] own = whole.equals(shape) ? cells.dense().stored() : cells.dense().spreadOver(whole);
    double[] result = other.cells.dense().spreadOver(whole);
    Arrays.setAll(result, cell -> function.applyAsDouble(own[cell], result[cell]));
    return derived(new DenseCells(whole, result));
  }

  /** Each cell times a number. */
  public Tensor times(double factor) {
    Checks.finite("The factor", factor);
    return map(value -> factor * value);
  }

  /** The product with another tensor, cell by cell, matched as in {@link #combine}. */
  public Tensor times(Tensor other) {
    return combine(other, (a, b) -> a * b);
  }

  /**
   * The quotient, matched as in {@link #combine}. 0 / 0 is missing; any other cell over 0 is an
   * error.
   */
  public Tensor over(Tensor other) {
    return combine(other, (a, b) -> a / b);
  }

  /** The sum with another tensor, matched as in {@link #combine}. */
  public Tensor plus(Tensor other) {
    return combine(other, Double::sum);
  }

  /** The difference from another tensor, matched as in {@link #combine}. */
  public Tensor minus(Tensor other) {
    return combine(other, (a, b) -> a - b);
  }

  /** A copy in which the cells that pass a test are missing, as in {@code hide(v -> v == 0)}. */
  public Tensor hide(DoublePredicate test) {
    return map(value -> test.test(value) ? Double.NaN : value);
  }

  /**
   * A copy that is missing wherever a mask passes a test. The mask may lack some of our axes, but
   * have no others.
   */
  public Tensor hide(Tensor mask, DoublePredicate test) {
    mask.axes().forEach(shape::match);
    return combine(mask, (value, mark) -> test.test(mark) ? Double.NaN : value);
  }

  /**
   * A dense copy in which each cell is missing with this probability (0 to 1), drawn in row-major
   * order.
   */
  public Tensor hideAtRandom(double share, long seed) {
    Checks.share("The share to hide", share);
    var random = new SplittableRandom(Journal.seed("hidden cells", seed));
    double[] values = values();
    Arrays.setAll(values, cell -> random.nextDouble() <= share ? Double.NaN : values[cell]);
    return derived(new DenseCells(shape, values));
  }

  /** A copy with this value in each missing cell. */
  public Tensor fillMissing(double value) {
    Checks.finite("The value to fill in", value);
    return each(own -> Double.isNaN(own) ? value : own);
  }

  /** A copy with another tensor's cell in each missing one. The other may lack some of our axes. */
  public Tensor fillMissing(Tensor estimate) {
    estimate.axes().forEach(shape::match);
    return combine(estimate, (own, guess) -> Double.isNaN(own) ? guess : own);
  }

  private Tensor each(DoubleUnaryOperator function) {
    Cells source = isSparse() && function.applyAsDouble(0) == 0 ? cells : cells.dense();
    return derived(source.with(Arrays.stream(source.stored()).map(function).toArray()));
  }

  private Tensor derived(Cells changed) {
    return new Tensor(changed, notes);
  }

  @Override
  protected Card card() {
    return TensorViews.card(this, cells);
  }
}
