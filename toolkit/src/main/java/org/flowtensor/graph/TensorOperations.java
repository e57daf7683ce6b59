package org.flowtensor.graph;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Nodes that move, sum and multiply the cells of tensors. Building one allocates nothing, so a
 * tensor too large to expand may stand in a graph that never needs its cells.
 */
final class TensorOperations {
  private TensorOperations() {}

  private static TensorExpr linear(String kind, Shape result, LinearMap map, Expr input) {
    return new TensorExpr("", kind, result, TangentStep.linear(map), List.of(input));
  }

  /** The same cells in the same order, under other axes. */
  static TensorExpr reshape(Expr input, Shape shape) {
    return linear("reshape", shape, LinearMap.IDENTITY, input);
  }

  /** A tensor repeated over a shape that has all its axes, in any order. */
  static TensorExpr spread(TensorExpr part, Shape whole) {
    return part.shape.equals(whole)
        ? part
        : linear(
            whole.order() == part.order() ? "reorder" : "repeat",
            whole,
            LinearMap.gather(() -> whole.positionsIn(part.shape), part.size()),
            part);
  }

  /** A tensor summed over the axes that a shape lacks. */
  static TensorExpr sumTo(TensorExpr whole, Shape part) {
    if (part.order() == whole.order()) {
      return spread(whole, part);
    }
    return linear(
        "sum",
        part,
        part.order() == 0
            ? LinearOperations.sum(whole.size())
            : LinearMap.gather(() -> whole.shape.positionsIn(part), (int) part.cells())
                .transposed(),
        whole);
  }

  static TensorExpr select(TensorExpr input, Axis chosen) {
    int mode = input.shape.modeOf(chosen.name());
    Axis all = input.axis(chosen.name());
    int[] position = chosen.labels().stream().mapToInt(all::indexOf).toArray();
    Shape result = input.shape.replace(mode, List.of(chosen));
    Supplier<int[]> cells =
        () -> {
          int after = result.strides()[mode];
          return IntStream.range(0, result.denseCells())
              .map(
                  at ->
                      (at / after / position.length * all.size()
                                  + position[at / after % position.length])
                              * after
                          + at % after)
              .toArray();
        };
    return linear("select", result, LinearMap.gather(cells, input.size()), input);
  }

  static TensorExpr contract(TensorExpr left, TensorExpr right, String... axes) {
    Shape inner = right.shape.pick(axes);
    inner.axes().forEach(left.shape::match);
    Shape rows = left.shape.without(axes);
    Shape columns = right.shape.without(axes);
    return new TensorExpr(
        "",
        "contract",
        joined(rows, columns),
        LinearOperations.product((int) rows.cells(), (int) inner.cells(), (int) columns.cells()),
        List.of(spread(left, joined(rows, inner)), spread(right, joined(inner, columns))));
  }

  private static Shape joined(Shape first, Shape second) {
    return new Shape(Stream.concat(first.axes().stream(), second.axes().stream()).toList());
  }

  /**
   * The product of some tensors, summed over the axes that the result lacks. Each of those is
   * summed as soon as no later tensor has it.
   */
  static TensorExpr sumOfProducts(List<TensorExpr> factors, Predicate<String> isSummed) {
    TensorExpr product = factors.get(0);
    for (int k = 1; k < factors.size(); k++) {
      TensorExpr next = factors.get(k);
      List<TensorExpr> later = factors.subList(k + 1, factors.size());
      List<String> shared = product.shape.names().stream().filter(next.shape::has).toList();
      boolean done =
          shared.stream()
              .allMatch(
                  name ->
                      isSummed.test(name)
                          && later.stream().noneMatch(each -> each.shape.has(name)));
      product = done ? contract(product, next, shared.toArray(String[]::new)) : product.times(next);
    }
    return product.sum(product.shape.names().stream().filter(isSummed).toArray(String[]::new));
  }

  /** An operation by group on the cells that differ only along an axis. */
  static Expr along(TensorExpr input, String axis, Function<Groups, Expr> operation) {
    Shape rest = input.shape.without(axis);
    return operation.apply(
        new Groups(input.flatten(), input.shape.positionsIn(rest), rest.denseCells()));
  }

  /** The model less the data, over the deviation, at each cell that was observed. */
  static Expr residuals(TensorExpr model, Tensor data, Tensor deviation) {
    var shape = new Shape(data.axes());
    for (Axis axis : model.axes()) {
      if (!shape.has(axis.name())) {
        throw new InputException(
            "The model "
                + model
                + " has the axis '"
                + axis.name()
                + "', but the data are "
                + shape
                + ". Sum or select the model over it, or rename the data's axis with withNames.");
      }
      shape.match(axis);
    }
    deviation.axes().forEach(shape::match);
    double[] seen = data.values();
    int[] known =
        IntStream.range(0, seen.length).filter(cell -> !Double.isNaN(seen[cell])).toArray();
    if (known.length == 0) {
      throw new InputException(
          "Every cell of the data for " + model + " is missing; there is nothing to fit.");
    }
    double[] spread = Vectors.gather(data.combine(deviation, (value, own) -> own).values(), known);
    for (int k = 0; k < known.length; k++) {
      if (!(spread[k] > 0)) {
        Checks.positive("The deviation at " + shape.cell(shape.indexAt(known[k])), spread[k]);
      }
    }
    int[] inModel = shape.positionsIn(model.shape);
    return model
        .flatten()
        .gather(Arrays.stream(known).map(cell -> inModel[cell]).toArray())
        .minus(Vectors.gather(seen, known))
        .over(spread)
        .named("residuals");
  }
}
