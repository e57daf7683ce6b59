package org.flowtensor.choice.internal.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.optimize.internal.Curvature;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Newton;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Maximises a log-likelihood by {@link Newton}'s method, and refuses a maximum that is not one
 * point. Stops when the Newton decrement, twice what a further step would gain, is under the
 * target.
 */
public final class MaximumLikelihood {
  public static final StopRule STOP = StopRule.of(1e-10, 200);

  /** With less curvature than this, more steps tell a ridge from a peak. */
  private static final double DOUBTFUL = 1e-4;

  /** How many of the last steps ahead a probe looks. */
  private static final double PROBE = 128;

  /**
   * Where a run ended.
   *
   * @param covariance the inverse Hessian; zero for a parameter that a bound holds, and NaN if the
   *     run ended short of a peak
   */
  public record Peak(Run run, double[] x, double logLikelihood, double[][] covariance) {}

  private final Newton.Objective loss;
  private final List<Coefficient> parameters;
  private final double meanWeight;
  private final Newton newton;

  /** The loss is minus the log-likelihood over the mean weight, whose unit then does not matter. */
  public MaximumLikelihood(
      Newton.Objective loss,
      double meanWeight,
      List<Coefficient> parameters,
      double[] start,
      Supplier<InputException> undefined) {
    this.loss = loss;
    this.meanWeight = meanWeight;
    this.parameters = parameters;
    Newton.Expansion first = loss.at(start, 2);
    if (!first.isFinite()) {
      throw undefined.get();
    }
    double[] moved = offKinks(start, first);
    newton =
        new Newton(
            loss,
            moved,
            Arrays.equals(moved, start) ? first : loss.at(moved, 2),
            parameters.stream().mapToDouble(Coefficient::lower).toArray(),
            parameters.stream().mapToDouble(Coefficient::upper).toArray());
  }

  /**
   * A parameter that starts on a kink, as b = 0 does in {@code min(b, 0)} or {@code abs(b)}, has no
   * slope and no curvature there. It takes a small step to a side on which the loss falls.
   */
  private double[] offKinks(double[] start, Newton.Expansion first) {
    double[] x = start.clone();
    double least = first.value();
    for (int k = 0; k < x.length; k++) {
      if (first.gradient()[k] == 0 && first.hessian()[k][k] == 0) {
        for (double step : new double[] {-1e-3, 1e-3, -1e-6, 1e-6, -1e-9, 1e-9}) {
          x[k] = start[k] + step * Math.max(1, Math.abs(start[k]));
          boolean allowed = x[k] >= parameters.get(k).lower() && x[k] <= parameters.get(k).upper();
          double value = allowed ? loss.at(x, 0).value() : least;
          if (value < least - 1e-14 * Math.abs(least)) {
            least = value;
            break;
          }
          x[k] = start[k];
        }
      }
    }
    return x;
  }

  public static double[] start(List<Coefficient> parameters) {
    return parameters.stream().mapToDouble(Coefficient::start).toArray();
  }

  public static Monitor monitor(String task, StopRule stop) {
    return new Monitor(task, stop, "decrement", "log_likelihood");
  }

  /** A point near the maximum, as a start for a finer loss. */
  public double[] approach() {
    int steps = 0;
    while (steps < 60 && newton.decrement(0) > 0.01 && newton.step()) {
      steps++;
    }
    return newton.point();
  }

  public Peak solve(Monitor monitor, double target) {
    boolean moving = true;
    while (moving
        && monitor.proceed(Math.abs(newton.decrement(target)), -meanWeight * newton.value())) {
      moving = newton.step();
    }
    boolean level = newton.decrement(0) < 1e-5;
    if (level) {
      requireNoSeparation();
      if (newton.curvature().least() < DOUBTFUL && newton.step()) {
        newton.curvature();
        newton.step();
      }
      requireIdentified();
    }
    Curvature curvature = newton.curvature();
    double[][] covariance = curvature.inverse();
    double factor = curvature.least() < Curvature.FLAT ? Double.NaN : 1 / meanWeight;
    Stream.of(covariance).forEach(row -> Arrays.setAll(row, k -> factor * row[k]));
    return new Peak(monitor.run(), newton.point(), -meanWeight * newton.value(), covariance);
  }

  /** At a peak, the likelihood falls both ways along the last step. Under separation, only back. */
  private void requireNoSeparation() {
    double[] step = newton.lastStep();
    double[] x = newton.point();
    DoubleUnaryOperator fall =
        steps ->
            loss.at(newton.moved(Vectors.scaled(step, k -> steps)), 0).value() - newton.value();
    int[] running =
        IntStream.range(0, x.length)
            .filter(
                k ->
                    PROBE * Math.abs(step[k])
                        > 0.5 * Math.abs(x[k] - parameters.get(k).start()) + 1e-12)
            .toArray();
    if (running.length > 0
        && fall.applyAsDouble(PROBE) < 1e-5
        && !(fall.applyAsDouble(-PROBE) < 0.01)) {
      throw new InputException(
          "Perfect separation: the likelihood rises without end as "
              + Arrays.stream(running)
                  .mapToObj(k -> parameters.get(k).name() + (step[k] > 0 ? " → +∞" : " → −∞"))
                  .collect(Collectors.joining(", "))
              + ". Some choices are then predicted with certainty, as when an alternative is never"
              + " or always chosen in a group. Remove, fix or bound "
              + (running.length == 1 ? "that parameter" : "those parameters")
              + ", or add data.");
    }
  }

  private void requireIdentified() {
    int[] flat = newton.curvature().flatVariables();
    if (flat.length > 0) {
      throw new InputException(
          "The data cannot identify "
              + Arrays.stream(flat)
                  .mapToObj(k -> parameters.get(k).name())
                  .collect(Collectors.joining(", "))
              + (flat.length == 1
                  ? ": the likelihood does not change with it. Only differences between utilities"
                      + " count; remove it, or let it differ between alternatives."
                  : ": the likelihood does not change when they move together. Fix or remove one of"
                      + " them, such as one alternative's constant."));
    }
  }

  /** The sandwich {@code H⁻¹ B H⁻¹}, from weighted scores by parameter and independent unit. */
  public static double[][] robust(double[][] covariance, double[][] scores) {
    int size = covariance.length;
    if (size == 0) {
      return covariance;
    }
    var parts = new HessianSum[4];
    long units = scores[0].length;
    Workers.forEach(
        units > 10_000 ? Workers.available() : 1,
        parts.length,
        (worker, p) ->
            parts[p] =
                outer(
                    scores,
                    (int) (units * p / parts.length),
                    (int) (units * (p + 1) / parts.length)));
    var outer = new HessianSum(size, 0);
    Stream.of(parts).forEach(outer::add);
    RealMatrix bread = MatrixUtils.createRealMatrix(covariance);
    return bread.multiply(MatrixUtils.createRealMatrix(outer.matrix(1))).multiply(bread).getData();
  }

  private static HessianSum outer(double[][] scores, int first, int end) {
    try (Dense dense =
        end - first > 5000 && scores.length >= HessianSum.LONG ? Dense.inDouble(1) : null) {
      int width = 256;
      var outer = new HessianSum(scores.length, width, dense);
      int[] every = IntStream.range(0, scores.length).toArray();
      double[][] block = new double[scores.length][width];
      double[] ones = Vectors.filled(width, 1);
      for (int from = first; from < end; from += width) {
        int count = Math.min(width, end - from);
        for (int k = 0; k < scores.length; k++) {
          System.arraycopy(scores[k], from, block[k], 0, count);
        }
        outer.addSquare(ones, every, block, count);
      }
      return outer;
    }
  }
}
