package org.flowtensor.admm;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * What tells a coupling's rows apart: the axes of tensors, or labels, or only their positions.
 *
 * @param shape null unless a term is a tensor
 * @param labels empty unless there is one for each row
 */
record RowAxes(@Nullable Shape shape, List<String> labels) {
  static final RowAxes POSITIONS = new RowAxes(null, List.of());

  static RowAxes of(Block block) {
    return new RowAxes(block.shape, block.hasLabels ? block.labels() : List.of());
  }

  /**
   * Our axes. A plain vector takes the one axis of the tensor that it meets, and any labels of its
   * own must be that axis's.
   */
  Shape meeting(Shape other, int size, String what) {
    if (shape != null) {
      return shape;
    }
    if (size == 1) {
      return new Shape(List.of());
    }
    if (other.order() != 1) {
      throw new InputException(
          "The "
              + what
              + " goes by position, so it cannot pair with "
              + other
              + ". Give its blocks axes, as with withAxes.");
    }
    Axis axis = other.axes().get(0);
    other.match(
        labels.isEmpty()
            ? (size == axis.size() ? axis : Axis.of(axis.name(), size))
            : Axis.of(axis.name(), labels));
    return other;
  }

  /**
   * The row of each of a block's variables: by label if both have the same ones, and else by
   * position.
   */
  int[] rowsOf(Block block) {
    List<String> own = of(block).labels;
    return !own.isEmpty() && own.size() == labels.size() && Set.copyOf(labels).containsAll(own)
        ? own.stream().mapToInt(Axis.of("row", labels)::indexOf).toArray()
        : IntStream.range(0, block.size()).toArray();
  }

  /** Refuses numbers that go by position where there are several axes. */
  void requireOneAxis(String what) {
    if (shape != null && shape.order() > 1) {
      throw new InputException(
          what + " goes by position, but must pair with " + shape + ". Give it as a Tensor.");
    }
  }

  String label(int row) {
    if (!labels.isEmpty()) {
      return labels.get(row);
    }
    return shape == null || shape.order() == 0 ? Integer.toString(row) : shape.label(row);
  }
}
