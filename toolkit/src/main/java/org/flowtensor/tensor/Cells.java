package org.flowtensor.tensor;

import org.flowtensor.tensor.internal.Shape;

/**
 * The numbers of a tensor, in one of two layouts. NaN marks a missing cell. Nothing changes them.
 */
sealed interface Cells permits DenseCells, SparseCells {
  Shape shape();

  /** The cells that are stored, in row-major order. */
  double[] stored();

  /** The indices of one stored cell. */
  int[] indexOf(int entry);

  double get(int[] index);

  DenseCells dense();

  SparseCells sparse();

  /** The same stored cells with other values. */
  Cells with(double[] values);

  /** The same cells in the same order, under other axes. */
  Cells reshape(Shape other);

  /** Only these modes, in this order, with the others summed. */
  Cells keep(int[] modes);

  /** Only these positions of a mode, in this order. */
  Cells select(int mode, int[] positions, Axis axis);
}
