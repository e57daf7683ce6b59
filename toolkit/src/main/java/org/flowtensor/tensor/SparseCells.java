package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;

/**
 * The cells that are not zero, each once, in row-major order.
 *
 * @param index for each mode, each cell's position
 */
record SparseCells(Shape shape, int[][] index, double[] stored) implements Cells {
  private static final int DIGIT_BITS = 16;

  /**
   * Sorts cells in linear time, adds up those that repeat, and drops zeros. The arrays are only
   * read.
   */
  static SparseCells of(Shape shape, int[][] index, double[] values) {
    Memory.require(
        "A sparse tensor of " + Text.count(values.length, "cell"),
        values.length * (16.0 + 4 * index.length),
        "Use fewer cells.");
    int[] order = IntStream.range(0, values.length).toArray();
    if (!IntStream.range(1, values.length).allMatch(k -> compare(index, k - 1, k) <= 0)) {
      for (int n = index.length - 1; n >= 0; n--) {
        for (int shift = 0;
            shift < Integer.SIZE && (shape.axes().get(n).size() - 1) >>> shift > 0;
            shift += DIGIT_BITS) {
          order = byDigit(order, index[n], shift);
        }
      }
    }
    double[] sums = new double[values.length];
    int count = 0;
    int next = 0;
    while (next < order.length) {
      int first = order[next];
      double sum = values[order[next++]];
      while (next < order.length && compare(index, first, order[next]) == 0) {
        sum += values[order[next++]];
      }
      if (sum != 0) {
        order[count] = first;
        sums[count++] = sum;
      }
    }
    return new SparseCells(
        shape,
        gather(index, order, count),
        count == sums.length ? sums : Arrays.copyOf(sums, count));
  }

  private static int[][] gather(int[][] index, int[] entries, int count) {
    return Stream.of(index)
        .map(mode -> Arrays.stream(entries, 0, count).map(entry -> mode[entry]).toArray())
        .toArray(int[][]::new);
  }

  private static int compare(int[][] index, int a, int b) {
    for (int[] mode : index) {
      if (mode[a] != mode[b]) {
        return Integer.compare(mode[a], mode[b]);
      }
    }
    return 0;
  }

  private static int[] byDigit(int[] order, int[] key, int shift) {
    int mask = (1 << DIGIT_BITS) - 1;
    int[] start = new int[mask + 2];
    for (int value : key) {
      start[((value >>> shift) & mask) + 1]++;
    }
    for (int digit = 0; digit <= mask; digit++) {
      start[digit + 1] += start[digit];
    }
    int[] sorted = new int[order.length];
    for (int entry : order) {
      sorted[start[(key[entry] >>> shift) & mask]++] = entry;
    }
    return sorted;
  }

  @Override
  public int[] indexOf(int entry) {
    return Stream.of(index).mapToInt(mode -> mode[entry]).toArray();
  }

  @Override
  public double get(int[] wanted) {
    int low = 0;
    int high = stored.length - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = Arrays.compare(indexOf(middle), wanted);
      if (order == 0) {
        return stored[middle];
      }
      low = order < 0 ? middle + 1 : low;
      high = order > 0 ? middle - 1 : high;
    }
    return 0;
  }

  @Override
  public DenseCells dense() {
    double[] values = new double[shape.denseCells()];
    int[] strides = shape.strides();
    for (int entry = 0; entry < stored.length; entry++) {
      int position = 0;
      for (int n = 0; n < index.length; n++) {
        position += strides[n] * index[n][entry];
      }
      values[position] = stored[entry];
    }
    return new DenseCells(shape, values);
  }

  @Override
  public SparseCells sparse() {
    return this;
  }

  /** Dense if that takes little more room. */
  Cells compact() {
    return shape.cells() <= Math.max(4096, 4.0 * stored.length) ? dense() : this;
  }

  @Override
  public Cells with(double[] values) {
    return of(shape, index, values);
  }

  /** The two shapes may differ only within one run of axes, of no more cells than an int counts. */
  @Override
  public Cells reshape(Shape other) {
    int[] from = shape.sizes();
    int[] to = other.sizes();
    int head = Arrays.mismatch(from, to);
    if (head < 0) {
      return new SparseCells(other, index, stored);
    }
    int tail = 0;
    while (head + tail < Math.min(from.length, to.length)
        && from[from.length - 1 - tail] == to[to.length - 1 - tail]) {
      tail++;
    }
    int[][] moved = new int[to.length][];
    for (int n = 0; n < to.length; n++) {
      moved[n] =
          n < head
              ? index[n]
              : n >= to.length - tail ? index[n + from.length - to.length] : new int[stored.length];
    }
    for (int entry = 0; entry < stored.length; entry++) {
      int position = 0;
      for (int n = head; n < from.length - tail; n++) {
        position = position * from[n] + index[n][entry];
      }
      for (int n = to.length - tail - 1; n >= head; n--) {
        moved[n][entry] = position % to[n];
        position /= to[n];
      }
    }
    return new SparseCells(other, moved, stored);
  }

  @Override
  public Cells keep(int[] modes) {
    SparseCells kept =
        of(
            shape.pick(modes),
            Arrays.stream(modes).mapToObj(n -> index[n]).toArray(int[][]::new),
            stored);
    return modes.length < index.length ? kept.compact() : kept;
  }

  @Override
  public Cells select(int mode, int[] positions, Axis axis) {
    Map<Integer, Integer> place = new HashMap<>();
    Arrays.stream(positions).forEach(position -> place.put(position, place.size()));
    int[] entries =
        IntStream.range(0, stored.length)
            .filter(entry -> place.containsKey(index[mode][entry]))
            .toArray();
    int[][] chosen = gather(index, entries, entries.length);
    Arrays.setAll(chosen[mode], k -> place.getOrDefault(chosen[mode][k], 0));
    return of(shape.replace(mode, List.of(axis)), chosen, Vectors.gather(stored, entries));
  }
}
