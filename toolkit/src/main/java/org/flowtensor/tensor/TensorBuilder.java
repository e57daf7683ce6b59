package org.flowtensor.tensor;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * Builds a tensor: first its axes, then its cells. Immutable. Cells that are given twice add up,
 * and those that are not given are zero.
 */
public final class TensorBuilder {
  private final Shape shape;
  private final @Nullable Batch last;

  /** Cells that were given together, and those before them. */
  record Batch(int[][] index, double[] values, @Nullable Batch earlier) {}

  TensorBuilder(List<Axis> axes, @Nullable Batch last) {
    this.shape = new Shape(axes);
    this.last = last;
  }

  /** Adds an axis whose labels are 0, 1, 2 and so on. */
  public TensorBuilder axis(String name, int size) {
    return axis(Axis.of(name, size));
  }

  /** Adds an axis with these labels. */
  public TensorBuilder axis(String name, String... labels) {
    return axis(Axis.of(name, labels));
  }

  /**
   * Adds an axis after those given so far.
   *
   * @throws InputException if cells have been added already, or its name is taken
   */
  public TensorBuilder axis(Axis axis) {
    if (last != null) {
      throw new InputException(
          "Axis '" + axis.name() + "' comes after some cells; give all axes first.");
    }
    return new TensorBuilder(Stream.concat(shape.axes().stream(), Stream.of(axis)).toList(), null);
  }

  /**
   * Adds to the cell with these labels, one for each axis. NaN makes it missing.
   *
   * @throws InputException if a label is unknown, or their number is not that of the axes
   */
  public TensorBuilder add(double value, Object... labels) {
    return addAll(
        Arrays.stream(positions(shape, labels)).mapToObj(i -> new int[] {i}).toArray(int[][]::new),
        new double[] {value});
  }

  /**
   * Adds {@code values[k]} to the cell at {@code indices[0][k], indices[1][k], …}.
   *
   * @param indices for each axis, each cell's position, counted from 0
   * @throws InputException if the lengths do not match, or a position is outside its axis
   */
  public TensorBuilder addAll(int[][] indices, double[] values) {
    Checks.size("indices", indices.length, shape.order(), "axes");
    for (int n = 0; n < indices.length; n++) {
      Axis axis = shape.axes().get(n);
      Checks.size(
          "The indices of '" + axis.name() + "'", indices[n].length, values.length, "values");
      Arrays.stream(indices[n]).filter(i -> i < 0 || i >= axis.size()).forEach(axis::label);
    }
    return new TensorBuilder(
        shape.axes(),
        new Batch(
            Stream.of(indices).map(int[]::clone).toArray(int[][]::new), values.clone(), last));
  }

  /** The tensor of the cells given: sparse, unless it is small or a quarter full. */
  public Tensor build() {
    if (last != null && last.earlier == null) {
      return new Tensor(SparseCells.of(shape, last.index, last.values).compact(), List.of());
    }
    Deque<Batch> batches = new ArrayDeque<>();
    for (Batch batch = last; batch != null; batch = batch.earlier) {
      batches.addFirst(batch);
    }
    int[][] index =
        IntStream.range(0, shape.order())
            .mapToObj(
                n ->
                    batches.stream().flatMapToInt(batch -> Arrays.stream(batch.index[n])).toArray())
            .toArray(int[][]::new);
    double[] values =
        batches.stream().flatMapToDouble(batch -> Arrays.stream(batch.values)).toArray();
    return new Tensor(SparseCells.of(shape, index, values).compact(), List.of());
  }

  /** The dense tensor of a function of each cell's positions, plus any cells given. */
  public Tensor build(ToDoubleFunction<int[]> cell) {
    double[] values = last == null ? new double[shape.denseCells()] : build().values();
    int[] sizes = shape.sizes();
    int[] index = new int[sizes.length];
    for (int at = 0; at < values.length; at++) {
      values[at] += cell.applyAsDouble(index.clone());
      DenseCells.advance(index, sizes);
    }
    return new Tensor(new DenseCells(shape, values), List.of());
  }

  static int[] positions(Shape shape, Object... labels) {
    Checks.size(
        "The list of labels",
        labels.length,
        shape.order(),
        "axes (" + String.join(", ", shape.names()) + ")");
    return IntStream.range(0, labels.length)
        .map(n -> shape.axes().get(n).indexOf(Shape.labelOf(labels[n])))
        .toArray();
  }
}
