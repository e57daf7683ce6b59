package org.flowtensor.estimate;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Scenario;

/**
 * The covariance of an estimated demand's relative errors, with the model taken as linear.
 *
 * <p>With C that of the {@link DemandFactors} and A the slopes of the standardised observations, it
 * is {@code C − C Aᵀ (I + A C Aᵀ)⁻¹ A C}. That costs one adjoint for each observation, and
 * observations² × pairs operations.
 */
final class DemandCovariance {
  private final double[] trips;
  private final int[] origin;
  private final int[] destination;
  private final int zones;
  private final double zoneDeviation;
  private final double cellDeviation;

  /** L, where {@code L Lᵀ = I + A C Aᵀ}; and the rows of {@code L⁻¹ A}. */
  private final double[][] root;

  private final double[][] slopes;

  /** {@code jacobian} is that of the standardised observations by the estimate's trips. */
  DemandCovariance(
      Scenario estimate, double[] jacobian, double zoneDeviation, double cellDeviation) {
    this.zoneDeviation = zoneDeviation;
    this.cellDeviation = cellDeviation;
    trips = estimate.pairs().trips();
    origin = estimate.pairs().origins();
    destination = estimate.pairs().destinations();
    zones = estimate.network().zones().size();
    int count = jacobian.length / trips.length;
    Memory.require(
        "The covariance of the demand",
        8.0 * count * (trips.length + 3.0 * count),
        "Use fewer observations or OD pairs.");
    slopes =
        IntStream.range(0, count)
            .mapToObj(i -> Vectors.scaled(trips, pair -> jacobian[i * trips.length + pair]))
            .toArray(double[][]::new);
    double[][] gram = new double[count][count];
    Workers.forEach(
        Workers.available(),
        count,
        (worker, i) -> {
          double[] spread = priorTimes(slopes[i]);
          for (int j = 0; j <= i; j++) {
            gram[i][j] = Vectors.dot(spread, slopes[j]) + (i == j ? 1 : 0);
            gram[j][i] = gram[i][j];
          }
        });
    root = new CholeskyDecomposition(MatrixUtils.createRealMatrix(gram)).getL().getData();
    for (int i = 0; i < count; i++) {
      Workers.checkInterrupt();
      for (int j = 0; j < i; j++) {
        Vectors.add(slopes[i], -root[i][j], slopes[j]);
      }
      double pivot = root[i][i];
      slopes[i] = Vectors.scaled(slopes[i], pair -> 1 / pivot);
    }
  }

  private double[] priorTimes(double[] x) {
    double all = Vectors.sum(x);
    double[] from = Vectors.sumByGroup(x, origin, zones);
    double[] to = Vectors.sumByGroup(x, destination, zones);
    return Vectors.of(
        x.length,
        pair ->
            zoneDeviation * zoneDeviation * (all + from[origin[pair]] + to[destination[pair]])
                + cellDeviation * cellDeviation * x[pair]);
  }

  /** By pair, in trips. */
  double[] standardError() {
    double[] variance =
        Vectors.filled(
            trips.length, 3 * zoneDeviation * zoneDeviation + cellDeviation * cellDeviation);
    for (double[] row : slopes) {
      double[] learned = priorTimes(row);
      Vectors.add(variance, -1, Vectors.product(learned, learned));
    }
    return Vectors.scaled(trips, pair -> Math.sqrt(Math.max(0, variance[pair])));
  }

  /**
   * A draw from the prior, corrected as if the observations had been drawn too. Trips under 0
   * become 0.
   */
  double[] draw(RandomGenerator random) {
    double[] byZone = Vectors.of(2 * zones + 1, z -> zoneDeviation * random.nextGaussian());
    double[] error =
        Vectors.of(
            trips.length,
            pair ->
                byZone[2 * zones]
                    + byZone[origin[pair]]
                    + byZone[zones + destination[pair]]
                    + cellDeviation * random.nextGaussian());
    double[] noise = new double[root.length];
    double[] correction = new double[trips.length];
    for (int i = 0; i < noise.length; i++) {
      noise[i] = (random.nextGaussian() - Vectors.dot(root[i], noise)) / root[i][i];
      Vectors.add(correction, Vectors.dot(slopes[i], error) + noise[i], slopes[i]);
    }
    Vectors.add(error, -1, priorTimes(correction));
    return Vectors.scaled(trips, pair -> Math.max(0, 1 + error[pair]));
  }
}
