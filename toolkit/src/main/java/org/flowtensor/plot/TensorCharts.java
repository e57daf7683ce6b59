package org.flowtensor.plot;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Turns tensors of one or two axes into charts. */
final class TensorCharts {
  static final int MOST_LINES = 8;

  private TensorCharts() {}

  /** The cells as a matrix, with one column if there is one axis. */
  static Matrix matrix(Tensor tensor, int leastOrder, String figure) {
    if (tensor.order() < leastOrder || tensor.order() > 2) {
      throw new InputException(
          figure
              + " needs "
              + (leastOrder == 2 ? "two axes" : "one axis or two")
              + ", but the tensor is "
              + new org.flowtensor.tensor.internal.Shape(tensor.axes())
              + ". Use select, sum or sumTo first.");
    }
    return Matrix.of(
        tensor.values(), tensor.shape()[0], tensor.order() == 2 ? tensor.shape()[1] : 1);
  }

  /** A label as a legend shows it: a bare number gets its axis's name. */
  static String title(Axis axis, int position) {
    return axis.label(position).matches("-?\\d+(\\.\\d+)?")
        ? Theme.label(axis.name()) + " " + axis.label(position)
        : axis.label(position);
  }

  /** Labels, if they are rising numbers. */
  static Optional<double[]> numbers(List<String> labels) {
    double[] values =
        labels.stream()
            .map(label -> label.matches("-?\\d{1,3}(,\\d{3})+") ? label.replace(",", "") : label)
            .mapToDouble(
                label ->
                    label.matches("-?\\d+(\\.\\d+)?(E-?\\d+)?")
                        ? Double.parseDouble(label)
                        : Double.NaN)
            .toArray();
    return Optional.of(values)
        .filter(
            all ->
                all.length > 0
                    && !Double.isNaN(all[0])
                    && IntStream.range(1, all.length).allMatch(i -> all[i] > all[i - 1]));
  }

  /** A series along the first axis for each label of the second. */
  static Chart chart(ChartData.Kind kind, Tensor tensor) {
    Matrix cells = matrix(tensor, 1, "A chart");
    if (cells.columns() > MOST_LINES) {
      throw new InputException(
          "The second axis would make "
              + cells.columns()
              + " series, and "
              + MOST_LINES
              + " can be told apart. Select some, reorder the axes, or use Plots.heatMap.");
    }
    Axis along = tensor.axes().get(0);
    boolean bars = kind == ChartData.Kind.BARS;
    Optional<double[]> measured = bars ? Optional.empty() : numbers(along.labels());
    double[] x = measured.orElseGet(() -> Vectors.of(along.size(), i -> i));
    List<ChartData.Series> series =
        IntStream.range(0, cells.columns())
            .mapToObj(
                k ->
                    ChartData.Series.of(
                        tensor.order() == 1 ? "value" : title(tensor.axes().get(1), k),
                        x,
                        cells.columns(k, k + 1).toArray()))
            .toList();

    return Chart.of(
        kind,
        series,
        ChartData.Dimension.of(
            Theme.label(along.name()), measured.isEmpty() ? along.labels() : List.of()),
        "value");
  }
}
