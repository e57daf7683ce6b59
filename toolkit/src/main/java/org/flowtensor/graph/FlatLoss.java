package org.flowtensor.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.jspecify.annotations.Nullable;

/** A loss as a function of one long vector. Each evaluation warm-starts from the one before. */
final class FlatLoss {
  private final List<Parameter> parameters;
  private final double[] start;
  private Evaluation last;
  private double[] lastPoint;
  private @Nullable InputException undefined;
  private int evaluationsSinceUndefined;

  FlatLoss(Expr loss, @Nullable Evaluation from) {
    parameters = loss.parameters();
    if (parameters.isEmpty()) {
      throw new InputException(
          loss
              + " depends on no parameter, so there is nothing to change. Build it from"
              + " Parameter.of.");
    }
    last = from == null ? loss.evaluate() : from.of(loss);
    lastPoint = flatten(last::value);
    start = lastPoint;
  }

  double[] start() {
    return start.clone();
  }

  BoundedProblem problem() {
    return new BoundedProblem(
        this::point, flatten(parameter -> parameter.lower), flatten(parameter -> parameter.upper));
  }

  private BoundedProblem.Point point(double[] x) {
    try {
      Evaluation there = at(x);
      var point = new BoundedProblem.Point(x, there.value(), flatten(there::gradient));
      evaluationsSinceUndefined++;
      return point;
    } catch (InputException e) {
      undefined = e;
      evaluationsSinceUndefined = 0;
      throw e;
    }
  }

  Evaluation at(double[] x) {
    if (!Arrays.equals(x, lastPoint)) {
      Map<Parameter, double[]> values = new HashMap<>();
      int from = 0;
      for (Parameter parameter : parameters) {
        values.put(parameter, Arrays.copyOfRange(x, from, from + parameter.size()));
        from += parameter.size();
      }
      last = last.with(values);
      lastPoint = x;
    }
    return last;
  }

  /**
   * A search that ends pressed against points where the loss is undefined has found no minimum; the
   * user should hear where.
   */
  void rethrowIfAgainstUndefined() {
    if (undefined != null && evaluationsSinceUndefined <= 2) {
      throw undefined;
    }
  }

  private double[] flatten(Function<Parameter, double[]> part) {
    return parameters.stream().map(part).flatMapToDouble(Arrays::stream).toArray();
  }
}
