package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.internal.Slopes;

/**
 * The covariance {@code (Jᵀ J)⁻¹} of a least-squares estimate, where J is the Jacobian of residuals
 * of unit variance. It exists only along the directions that move the residuals.
 *
 * <p>Each variable is first scaled to a column of length 1, and a model's {@link Gauge} is held
 * still by further rows. Bounds are ignored, unless they are equal. A Jacobian that fits is formed
 * and decomposed; a larger one is only applied, in conjugate gradients.
 */
abstract class Covariance {
  /** Of a node's slope, this share may lie along directions that the data do not see. */
  private static final double UNSEEN = 1e-5;

  private static final double MOST_CELLS = 1e7;
  private static final int PROBES = 4;

  /** By variable, its change for a unit of the scaled one; 0 if it cannot move. */
  final double[] unit;

  /** The gauge's directions in scaled variables, orthonormal. */
  final List<double[]> gauge = new ArrayList<>();

  private final Supplier<List<double[][]>> probes = Lazy.of(this::probe);

  Covariance(double[] lengths, List<Parameter> parameters, Evaluation at) {
    List<double[]> units = new ArrayList<>();
    Map<Parameter, double[]> byParameter = FlatLoss.split(parameters, lengths);
    for (Parameter each : parameters) {
      double[] own = Objects.requireNonNull(byParameter.get(each));
      double longest = Vectors.largest(own);
      // A column far shorter than its fellows is the rounding of a solve, and must not be
      // magnified.
      units.add(
          Vectors.of(
              own.length,
              j ->
                  each.lower[j] == each.upper[j]
                      ? 0
                      : 1 / (own[j] > 1e-10 * longest ? own[j] : longest > 0 ? longest : 1)));
    }
    unit = Vectors.joined(units);
    for (double[] direction : Gauge.directions(parameters, at)) {
      double[] scaled = Vectors.scaled(direction, j -> unit[j] > 0 ? 1 / unit[j] : 0);
      double[] fresh = without(gauge, scaled);
      double length = Vectors.norm(fresh);
      if (length > 1e-8 * Vectors.norm(scaled)) {
        gauge.add(Vectors.scaled(fresh, j -> 1 / length));
      }
    }
  }

  /** A vector less its parts along some orthonormal ones. */
  static double[] without(List<double[]> basis, double[] vector) {
    double[] rest = vector.clone();
    basis.forEach(each -> Vectors.add(rest, -Vectors.dot(each, rest), each));
    return rest;
  }

  static Covariance of(Evaluation at, Expr residuals, List<Parameter> parameters) {
    var slopes = new Tape(at, residuals, parameters);
    return (double) slopes.rows() * slopes.columns() <= MOST_CELLS
        ? new DenseCovariance(slopes.matrix(), parameters, at)
        : new IterativeCovariance(slopes, parameters, at);
  }

  /** The part of a change of the scaled variables that moves no residual. */
  abstract double[] unseenPart(double[] change);

  /** A change of the scaled variables that is normal with this covariance. */
  abstract double[] scaledDraw(RandomGenerator random);

  /** The variance of each of a node's entries, over the directions that the data see. */
  abstract double[] variances(Slopes node);

  /** The number of directions that the data see, if that is known. */
  abstract OptionalInt rank();

  final double[] draw(RandomGenerator random) {
    return Vectors.product(unit, scaledDraw(random));
  }

  /** Random changes, each with its unseen part. */
  private List<double[][]> probe() {
    var random = new SplittableRandom(1);
    return Stream.generate(
            () -> Vectors.of(unit.length, j -> unit[j] > 0 ? random.nextGaussian() : 0))
        .limit(PROBES)
        .map(change -> new double[][] {change, unseenPart(change)})
        .toList();
  }

  /**
   * Which entries of a linear function of the variables move along a direction that the data do not
   * see.
   */
  final BitSet unidentified(UnaryOperator<double[]> function) {
    double[][] largest = null;
    for (double[][] probe : probes.get()) {
      double[][] now =
          Stream.of(probe)
              .map(change -> function.apply(Vectors.product(unit, change)))
              .toArray(double[][]::new);
      largest = largest == null ? new double[2][now[0].length] : largest;
      for (int k = 0; k < 2; k++) {
        for (int i = 0; i < now[k].length; i++) {
          largest[k][i] = Math.max(largest[k][i], Math.abs(now[k][i]));
        }
      }
    }
    double[][] size = Objects.requireNonNull(largest);
    // Where an entry hardly moves at all, both parts are rounding.
    double rounding = 1e-12 * Vectors.largest(size[0]);
    var found = new BitSet();
    IntStream.range(0, size[0].length)
        .filter(i -> size[1][i] > UNSEEN * size[0][i] + rounding)
        .forEach(found::set);
    return found;
  }
}
