package org.flowtensor.graph;

import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.ConjugateGradient;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.optimize.internal.Slopes;

/**
 * A {@link Covariance} that never forms the Jacobian. Each entry of a short node costs one linear
 * solve, and is exact. A longer node takes its variances from draws, which cost one solve each.
 */
final class IterativeCovariance extends Covariance {
  /** A standard error from this many draws is itself off by about 7%. */
  static final int DRAWS = 100;

  private static final double TOLERANCE = 1e-5;
  private static final int MOST_ITERATIONS = 5000;

  private final LinearMap jacobian;
  private final int rows;
  private final Supplier<List<double[]>> draws =
      Lazy.of(
          () -> {
            var random = new SplittableRandom(1);
            return Stream.generate(() -> solve(noise(random), 1e-4)).limit(DRAWS).toList();
          });

  IterativeCovariance(Slopes slopes, List<Parameter> parameters, Evaluation at) {
    super(slopes.probedLengths(), parameters, at);
    jacobian = LinearMap.diagonal(j -> unit[j]).then(slopes.map());
    rows = slopes.rows();
  }

  /** The least solution of {@code Jᵀ J x = right}, which must have one. */
  private double[] solve(double[] right, double tolerance) {
    ConjugateGradient.Result found =
        ConjugateGradient.solve(
            x -> jacobian.transposeTimes(jacobian.times(x)),
            Vectors.filled(unit.length, 1),
            right,
            tolerance,
            MOST_ITERATIONS);
    if (!(found.residual() <= 10 * tolerance)) {
      throw new InputException(
          "The covariance of this fit is too large to form, and too ill-conditioned to solve for"
              + " (residual "
              + Text.number(found.residual())
              + "). Add a prior as further residuals, or fix some parameters.");
    }
    return found.x();
  }

  private double[] noise(RandomGenerator random) {
    return jacobian.transposeTimes(Vectors.of(rows, i -> random.nextGaussian()));
  }

  @Override
  double[] unseenPart(double[] change) {
    return without(
        gauge,
        Vectors.difference(change, solve(jacobian.transposeTimes(jacobian.times(change)), 1e-11)));
  }

  @Override
  double[] scaledDraw(RandomGenerator random) {
    return solve(noise(random), 1e-4);
  }

  @Override
  double[] variances(Slopes node) {
    double[] variance = new double[node.rows()];
    if (node.rows() > DRAWS) {
      for (double[] draw : draws.get()) {
        double[] change = node.map().times(Vectors.product(unit, draw));
        Vectors.add(variance, 1.0 / DRAWS, Vectors.product(change, change));
      }
      return variance;
    }
    BitSet unknown = unidentified(node.map()::times);
    for (int i = unknown.nextClearBit(0); i < variance.length; i = unknown.nextClearBit(i + 1)) {
      double[] seed = new double[variance.length];
      seed[i] = 1;
      double[] slope = without(gauge, Vectors.product(unit, node.map().transposeTimes(seed)));
      variance[i] = Vectors.dot(slope, solve(slope, TOLERANCE));
    }
    return variance;
  }

  @Override
  OptionalInt rank() {
    return OptionalInt.empty();
  }
}
