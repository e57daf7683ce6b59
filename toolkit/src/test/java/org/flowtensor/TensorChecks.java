package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Checks on tensors and on graphs of them. */
public final class TensorChecks {
  private TensorChecks() {}

  /** Cells between 0.5 and 1.5, with the axes in a random order. */
  public static Tensor random(Random random, Axis... axes) {
    List<Axis> order = new ArrayList<>(List.of(axes));
    Collections.shuffle(order, random);
    return Tensor.builder(order.toArray(Axis[]::new)).build(cell -> 0.5 + random.nextDouble());
  }

  /** The same axes in any order, and the same cells to a share of the largest. */
  public static void assertClose(Tensor actual, Tensor expected, double share) {
    assertThat(actual.axes()).containsExactlyInAnyOrderElementsOf(expected.axes());
    assertThat(
            actual
                .reorder(expected.axes().stream().map(Axis::name).toArray(String[]::new))
                .values())
        .containsExactly(
            expected.values(), within(share * Math.max(1e-3, Vectors.largest(expected.values()))));
  }

  /**
   * Holds the gradient of a random sum of a node's cells, and the Jacobian, against central
   * differences.
   */
  public static void assertSlopes(TensorExpr node, TensorParameter by, double step, double share) {
    var random = new Random(1);
    Tensor weights = random(random, node.axes().toArray(Axis[]::new));
    Evaluation at = node.times(weights).total().evaluate();
    Tensor start = by.value();
    double[] slopes =
        Vectors.of(
            by.size(),
            cell -> {
              Tensor change =
                  Tensor.of(Vectors.of(by.size(), i -> i == cell ? step : 0), by.axes());
              return (at.with(by, start.plus(change)).value()
                      - at.with(by, start.minus(change)).value())
                  / (2 * step);
            });
    assertClose(at.gradient(by), Tensor.of(slopes, by.axes()), share);
    Tensor jacobian = node.evaluate().jacobian(by);
    assertThat(
            jacobian
                .contract(weights, node.axes().stream().map(Axis::name).toArray(String[]::new))
                .values())
        .containsExactly(slopes, within(share * Math.max(1e-3, Vectors.largest(slopes))));
  }
}
