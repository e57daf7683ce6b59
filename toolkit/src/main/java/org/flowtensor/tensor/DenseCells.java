package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;

/** Every cell, in row-major order. */
record DenseCells(Shape shape, double[] stored) implements Cells {
  @Override
  public int[] indexOf(int entry) {
    return shape.indexAt(entry);
  }

  @Override
  public double get(int[] index) {
    int position = 0;
    for (int n = 0; n < index.length; n++) {
      position = position * shape.axes().get(n).size() + index[n];
    }
    return stored[position];
  }

  @Override
  public DenseCells dense() {
    return this;
  }

  @Override
  public SparseCells sparse() {
    int count = (int) Arrays.stream(stored).filter(value -> value != 0).count();
    Memory.require(
        "A sparse tensor of " + Text.count(count, "cell"),
        count * (8.0 + 4 * shape.order()),
        "Keep it dense.");
    int[] sizes = shape.sizes();
    int[][] index = new int[sizes.length][count];
    double[] values = new double[count];
    int[] at = new int[sizes.length];
    int entry = 0;
    for (double value : stored) {
      if (value != 0) {
        for (int n = 0; n < at.length; n++) {
          index[n][entry] = at[n];
        }
        values[entry++] = value;
      }
      advance(at, sizes);
    }
    return new SparseCells(shape, index, values);
  }

  /** Moves indices on to the next cell. */
  static void advance(int[] index, int[] sizes) {
    for (int n = index.length - 1; n >= 0 && ++index[n] == sizes[n]; n--) {
      index[n] = 0;
    }
  }

  @Override
  public Cells with(double[] values) {
    return new DenseCells(shape, values);
  }

  @Override
  public Cells reshape(Shape other) {
    return new DenseCells(other, stored);
  }

  @Override
  public Cells keep(int[] modes) {
    Shape kept = shape.pick(modes);
    double[] sums = new double[kept.denseCells()];
    shape.walk(kept, (cell, target) -> sums[target] += stored[cell]);
    return new DenseCells(kept, sums);
  }

  /** These cells repeated along the other axes of a larger shape, which has each of ours. */
  double[] spreadOver(Shape whole) {

    double[] spread = new double[whole.denseCells()];
    whole.walk(shape, (cell, source) -> spread[cell] = stored[source]);
    return spread;
  }

  @Override
  public Cells select(int mode, int[] positions, Axis axis) {
    int[] sizes = shape.sizes();
    int before = Shape.product(sizes, 0, mode);
    int after = Shape.product(sizes, mode + 1, sizes.length);
    Shape chosen = shape.replace(mode, List.of(axis));
    double[] values = new double[chosen.denseCells()];
    for (int b = 0; b < before; b++) {
      for (int k = 0; k < positions.length; k++) {
        System.arraycopy(
            stored,
            (b * sizes[mode] + positions[k]) * after,
            values,
            (b * positions.length + k) * after,
            after);
      }
    }
    return new DenseCells(chosen, values);
  }
}
