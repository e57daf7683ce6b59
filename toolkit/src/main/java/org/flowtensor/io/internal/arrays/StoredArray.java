package org.flowtensor.io.internal.arrays;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * One array of a NumPy or MATLAB file: numbers in row-major order, or text.
 *
 * @param whole whether the numbers are to be written as integers
 * @param positions for a sparse array, each axis's index of each number; else empty
 */
public record StoredArray(
    int[] shape, double[] numbers, List<String> text, boolean whole, int[][] positions) {
  StoredArray(int[] shape, double[] numbers, List<String> text, boolean whole) {
    this(shape, numbers, text, whole, new int[0][]);
  }

  static StoredArray ofCells(int[] shape, int[][] positions, double[] numbers) {
    return new StoredArray(shape, numbers, List.of(), false, positions);
  }

  /** The numbers as a tensor whose axes have no names. Entries for one cell add up. */
  public Tensor toTensor() {
    if (positions.length > 0) {
      return Tensor.builder(Shape.unnamed(shape).toArray(Axis[]::new))
          .addAll(positions, numbers)
          .build();
    }
    if (numbers.length == 0) {
      throw new InputException("the array holds no numbers. Save one that does.");
    }
    return Tensor.of(numbers, Shape.unnamed(shape));
  }

  public static StoredArray of(double[] numbers, int... shape) {
    return new StoredArray(shape, numbers, List.of(), false);
  }

  static StoredArray ofIntegers(IntStream numbers, int... shape) {
    return new StoredArray(shape, numbers.asDoubleStream().toArray(), List.of(), true);
  }

  static StoredArray ofText(List<String> text) {
    return new StoredArray(new int[] {text.size()}, new double[0], text, false);
  }

  static StoredArray ofText(String text) {
    return new StoredArray(new int[0], new double[0], List.of(text), false);
  }

  /** From numbers whose first index runs fastest. */
  static StoredArray ofColumnMajor(double[] numbers, int[] shape) {
    return of(numbers, reversed(shape)).transposed();
  }

  /** The array with its axes in reverse order. */
  StoredArray transposed() {
    if (shape.length < 2 || numbers.length == 0) {
      return new StoredArray(reversed(shape), numbers, text, whole);
    }
    double[] moved = numbers;
    int run = 1;
    for (int n = 0; n < shape.length - 1; n++) {
      moved = BareTensor.swap(moved, shape[n], numbers.length / shape[n] / run, run);
      run *= shape[n];
    }
    return new StoredArray(reversed(shape), moved, text, whole);
  }

  private static int[] reversed(int[] shape) {
    return IntStream.range(0, shape.length).map(n -> shape[shape.length - 1 - n]).toArray();
  }

  /** The number of cells of a shape that a file claims, once it is sure that they fit in memory. */
  public static int cells(String what, double... shape) {
    return Memory.doubles(
        what
            + " of "
            + Arrays.stream(shape).mapToObj(Text::number).collect(Collectors.joining(" × ")),
        Arrays.stream(shape).reduce(1, (a, b) -> a * b),
        "Save a part of it, or save it as a sparse .tns file.");
  }

  boolean isText() {
    return positions.length == 0 && numbers.length == 0 && (!text.isEmpty() || !whole);
  }
}
