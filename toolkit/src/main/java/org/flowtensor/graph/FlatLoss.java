package org.flowtensor.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.LevenbergMarquardt;
import org.flowtensor.optimize.internal.Slopes;
import org.jspecify.annotations.Nullable;

/** A loss as a function of one long vector. Each evaluation warm-starts from the one before. */
final class FlatLoss {
  private final List<Parameter> parameters;

  private final double[] start;

  /** The optimizer's variables are the parameters times this. */
  private final double[] scale;

  private Evaluation last;
  private double[] lastPoint;

  /** Where the last Jacobian was taken. Trials start from there, and not from one that failed. */
  private Evaluation standing;

  private double @Nullable [] standingPoint;
  private @Nullable InputException undefined;
  private int evaluationsSinceUndefined;

  /**
   * With {@code residuals}, each variable is scaled by how far it moves them, and by {@code least}
   * at least.
   */
  FlatLoss(Expr loss, @Nullable Expr residuals, double least, @Nullable Evaluation from) {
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
            : scale(new Tape(last, residuals, parameters).probedLengths(), least);
    lastPoint = Vectors.product(values, scale);
    start = lastPoint;
    standing = last;
  }

  /**
   * A scale is a power of 2, so that bounds are met exactly. A variable that moves nothing gets a
   * middling one.
   */
  private static double[] scale(double[] lengths, double least) {
    double middle =
        least > 0
            ? least
            : Math.exp(
                Arrays.stream(lengths).filter(each -> each > 0).map(Math::log).average().orElse(0));
    return Vectors.of(
        lengths.length,
        i ->
            Math.scalb(
                1.0,
                Math.getExponent(
                    Math.sqrt(2) * (lengths[i] > 0 ? Math.max(least, lengths[i]) : middle))));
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
    return watched(
        () -> {
          Evaluation there = at(x);
          return new BoundedProblem.Point(x, there.value(), unscaled(flatten(there::gradient)));
        });
  }

  /** Another loss of the same parameters, or of some of them. */
  BoundedProblem.Point pointOf(Expr part, double[] x) {
    if (!parameters.containsAll(part.parameters())) {
      throw new InputException(
          "The loss of a batch has a parameter that the whole loss lacks. Make all parameters and"
              + " layers once, outside the function.");
    }
    Evaluation there = last.deferred(split(parameters, unscaled(x))).of(part);
    return new BoundedProblem.Point(
        x,
        there.value(),
        unscaled(new Tape(there, part, parameters).transposeTimes(new double[] {1})));
  }

  /** The residuals whose squares sum to the loss. The variables must not be scaled. */
  LevenbergMarquardt.Residuals residuals(Expr node) {
    return new LevenbergMarquardt.Residuals() {
      @Override
      public double[] at(double[] x) {
        if (standingPoint != null && !Arrays.equals(x, lastPoint)) {
          last = standing;
          lastPoint = standingPoint;
        }
        return watched(() -> FlatLoss.this.at(x).value(node));
      }

      @Override
      public Slopes slopes(double[] x) {
        standing = FlatLoss.this.at(x);
        standingPoint = x;
        return new Tape(standing, node, parameters);
      }
    };
  }

  private <T> T watched(Supplier<T> evaluation) {
    try {
      T result = evaluation.get();
      evaluationsSinceUndefined++;
      return result;
    } catch (InputException e) {
      undefined = e;
      evaluationsSinceUndefined = 0;
      throw e;
    }
  }

  /** A vector over all the parameters, cut into theirs. */
  static Map<Parameter, double[]> split(List<Parameter> parameters, double[] all) {
    Map<Parameter, double[]> parts = new HashMap<>();
    int from = 0;
    for (Parameter parameter : parameters) {
      parts.put(parameter, Arrays.copyOfRange(all, from, from + parameter.size()));
      from += parameter.size();
    }
    return parts;
  }

  Evaluation at(double[] x) {
    if (standingPoint != null && Arrays.equals(x, standingPoint)) {
      last = standing;
      lastPoint = x;
    } else if (!Arrays.equals(x, lastPoint)) {
      last = last.with(split(parameters, unscaled(x)));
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
    return Vectors.joined(parameters.stream().map(part).toList());
  }
}
