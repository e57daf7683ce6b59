package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.internal.Shape;

/**
 * The changes of a model's factors that leave the model as it is. In CP form, one factor's column
 * may grow while another's shrinks; in Tucker form, a factor's columns may mix while the core
 * undoes that. No data can settle them, and no user needs to hear so.
 *
 * @param model tells one model's factors from those of another of the same name
 */
record Gauge(Object model, String name, Form form, List<String> innerAxes) {
  enum Form {
    CP,
    TUCKER
  }

  /** The first-order changes, each as a vector over all the parameters, one after another. */
  static List<double[]> directions(List<Parameter> parameters, Evaluation at) {
    List<double[]> directions = new ArrayList<>();
    parameters.stream()
        .map(parameter -> parameter.gauge)
        .filter(Objects::nonNull)
        .distinct()
        .forEach(
            gauge -> gauge.innerAxes.forEach(axis -> gauge.add(axis, parameters, at, directions)));
    return directions;
  }

  private void add(
      String axis, List<Parameter> parameters, Evaluation at, List<double[]> directions) {
    List<Parameter> sharing =
        parameters.stream()
            .filter(each -> equals(each.gauge) && each.shape != null && each.shape.has(axis))
            .toList();
    for (Parameter other : sharing.subList(Math.min(1, sharing.size()), sharing.size())) {
      int rank = Objects.requireNonNull(other.shape).pick(axis).denseCells();
      for (int pair = 0; pair < rank * rank; pair++) {
        int i = pair / rank;
        int j = pair % rank;
        if (form == Form.TUCKER || i == j) {
          directions.add(
              Vectors.joined(
                  parameters.stream()
                      .map(
                          each ->
                              each.equals(sharing.get(0))
                                  ? moved(each, at, axis, i, j, 1)
                                  : each.equals(other)
                                      ? moved(each, at, axis, j, i, -1)
                                      : new double[each.size()])
                      .toList()));
        }
      }
    }
  }

  /** A multiple of a factor's slice at one position of an axis, put at another; zeros elsewhere. */
  private static double[] moved(
      Parameter factor, Evaluation at, String axis, int from, int to, double sign) {
    Shape shape = Objects.requireNonNull(factor.shape);
    int[] position = shape.positionsIn(shape.pick(axis));
    int offset = (from - to) * shape.strides()[shape.modeOf(axis)];
    double[] values = at.value(factor);
    return Vectors.of(
        values.length, cell -> position[cell] == to ? sign * values[cell + offset] : 0);
  }

  /**
   * Takes out of a change of a CP factor the part that only scales its columns, and returns by what
   * share each of them grows.
   */
  static double[] takeOutScale(Parameter factor, double[] values, double[] change) {
    int rank = Objects.requireNonNull(factor.shape).sizes()[1];
    int[] column = IntStream.range(0, values.length).map(cell -> cell % rank).toArray();
    double[] size =
        Vectors.sumByGroup(Vectors.of(values.length, cell -> Math.abs(values[cell])), column, rank);
    double[] growth =
        Vectors.sumByGroup(Vectors.scaled(change, cell -> Math.signum(values[cell])), column, rank);
    double[] share = Vectors.of(rank, r -> size[r] > 0 ? growth[r] / size[r] : 0);
    Arrays.setAll(change, cell -> change[cell] - share[column[cell]] * values[cell]);
    return share;
  }
}
