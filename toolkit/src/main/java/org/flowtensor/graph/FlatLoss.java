package org.flowtensor.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.jspecify.annotations.Nullable;

/** A loss as a function of one long vector. Each evaluation warm-starts from the one before. */
final class FlatLoss {
  private final List<Parameter> parameters;
  private static final int PROBES = 12;

  private final double[] start;

  /** The optimizer's variables are the parameters times this. */
  private final double[] scale;

  private Evaluation last;
  private double[] lastPoint;
  private @Nullable InputException undefined;
  private int evaluationsSinceUndefined;

  FlatLoss(Expr loss, @Nullable Expr residuals, @Nullable Evaluation from) {
    parameters = loss.parameters();
    if (parameters.isEmpty()) {
      throw new InputException(
          loss
              + " depends on no parameter, so there is nothing to change. Build it from"
              + " Parameter.of.");
    }
    last = from == null ? loss.evaluate() : from.of(loss);
    double[] values = flatten(last::value);
    scale =
        residuals == null
            ? Vectors.filled(values.length, 1)
            : scale(last.of(residuals), residuals, values.length);
    lastPoint = Vectors.product(values, scale);
    start = lastPoint;
  }

  /**
   * The length of each column of the residuals' Jacobian, from its products with random signs. It
   * is at least 1, and a power of 2 so that bounds are met exactly.
   */
  private double[] scale(Evaluation at, Expr residuals, int size) {
    var random = new SplittableRandom(1);
    double[] squares = new double[size];
    for (int probe = 0; probe < PROBES; probe++) {
      Map<Expr, double[]> slopes =
          at.pullBack(residuals, Vectors.of(residuals.size(), i -> random.nextBoolean() ? 1 : -1));
      double[] slope = flatten(parameter -> Objects.requireNonNull(slopes.get(parameter)));
      Vectors.add(squares, 1.0 / PROBES, Vectors.product(slope, slope));
    }
    return Vectors.of(
        size, i -> Math.scalb(1.0, Math.getExponent(Math.sqrt(2 * Math.max(1, squares[i])))));
  }

  private double[] unscaled(double[] vector) {
    return Vectors.of(vector.length, i -> vector[i] / scale[i]);
  }

  double[] start() {
    return start.clone();
  }

  BoundedProblem problem() {
    return new BoundedProblem(
        this::point,
        Vectors.product(flatten(parameter -> parameter.lower), scale),
        Vectors.product(flatten(parameter -> parameter.upper), scale));
  }

  private BoundedProblem.Point point(double[] x) {
    try {
      Evaluation there = at(x);
      var point = new BoundedProblem.Point(x, there.value(), unscaled(flatten(there::gradient)));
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
      double[] own = unscaled(x);
      int from = 0;
      for (Parameter parameter : parameters) {
        values.put(parameter, Arrays.copyOfRange(own, from, from + parameter.size()));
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
