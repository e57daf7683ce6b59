package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.optimize.internal.Slopes;

/** A {@link Covariance} from the singular vectors of the Jacobian. */
final class DenseCovariance extends Covariance {
  /** A singular value under this share of the greatest counts as 0. */
  private static final double FLAT = 1e-8;

  /** The directions that the data or the gauge settle, at length 1. */
  private final List<double[]> seen = new ArrayList<>();

  /** Independent changes whose covariances sum to the whole. */
  private final List<double[]> roots = new ArrayList<>();

  private final int rank;

  DenseCovariance(Matrix jacobian, List<Parameter> parameters, Evaluation at) {
    super(Slopes.lengths(jacobian), parameters, at);
    List<double[]> rows = new ArrayList<>(gauge);
    IntStream.range(0, jacobian.rows())
        .forEach(i -> rows.add(Vectors.product(jacobian.rows(i, i + 1).toArray(), unit)));
    Spectrum spectrum =
        Spectrum.bySvd(Matrix.of(Vectors.joined(rows), rows.size(), unit.length).transposed());
    double[] squares = spectrum.squares();

    for (int k = 0; k < squares.length && squares[k] > FLAT * FLAT * squares[0]; k++) {
      double[] direction = spectrum.vectors().columns(k, k + 1).toArray();
      double deviation = 1 / Math.sqrt(squares[k]);
      seen.add(direction);
      roots.add(without(gauge, Vectors.scaled(direction, j -> deviation)));
    }
    rank = seen.size() - gauge.size();
  }

  @Override
  double[] unseenPart(double[] change) {
    return without(seen, change);
  }

  @Override
  double[] scaledDraw(RandomGenerator random) {
    double[] change = new double[unit.length];
    roots.forEach(root -> Vectors.add(change, random.nextGaussian(), root));
    return change;
  }

  @Override
  double[] variances(Slopes node) {
    LinearMap slopes = node.rows() < roots.size() ? LinearMap.of(node.matrix()) : node.map();
    double[] variance = new double[node.rows()];
    for (double[] root : roots) {
      Workers.checkInterrupt();
      double[] change = slopes.times(Vectors.product(unit, root));
      Vectors.add(variance, 1, Vectors.product(change, change));
    }
    return variance;
  }

  @Override
  OptionalInt rank() {
    return OptionalInt.of(rank);
  }
}
