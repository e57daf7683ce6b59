package org.flowtensor.decompose.internal.forecast;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Forecasts each series' departure from its seasonal mean, by one least-squares fit for each lead
 * over all series. The inputs are smoothed forms of that mean, the latest departures, the latest
 * levels of this series and of all, and the departures at the same phase of earlier short seasons.
 *
 * <p>Means and coefficients come from the steps before {@code end}. A forecast also uses the values
 * before its own origin, and none after.
 */
public final class SeasonalRegression {
  private static final int INPUTS = 20;
  private static final int ROWS_IN_ALL = 2_000_000;
  private static final int LEAST_ROWS = 20_000;

  private final double[][] series;
  private final int shortest;
  private final int longest;
  private final double floor;
  private final double[][] daily;
  private final double[][] usual;
  private final double[] allDaily;
  private final double[] allUsual;

  /** Running sums of the departures, and of the means' sizes. The last row is of all series. */
  private final double[][] departed;

  private final double[][] expected;
  private final double[][] coefficients;

  /** {@code seasons} rise. */
  public SeasonalRegression(double[][] series, int end, int[] seasons, int leads) {
    this.series = series;
    shortest = seasons[0];
    longest = seasons[seasons.length - 1];
    int known = series[0].length;
    int length = known + leads + 3;
    floor =
        Stream.of(series)
                .flatMapToDouble(own -> Arrays.stream(own, 0, end))
                .anyMatch(value -> value < 0)
            ? Double.NEGATIVE_INFINITY
            : 0;
    daily =
        Seasons.means(
            series,
            end,
            length,
            shortest,
            Vectors.filled(end, 1),
            Seasons.levels(series, end, length));
    double[] weights = Seasons.weights(series, end, shortest, daily);
    double[][] means = daily;
    for (int season : seasons) {
      means = Seasons.means(series, end, length, season, weights, means);
    }
    usual = means;
    allDaily = Vectors.total(daily);
    allUsual = Vectors.total(usual);
    departed = new double[series.length + 1][known + 1];
    expected = new double[series.length + 1][known + 1];
    for (int s = 0; s < series.length; s++) {
      for (int t = 0; t < known; t++) {
        boolean gap = Double.isNaN(series[s][t]);
        departed[s][t + 1] = departed[s][t] + (gap ? 0 : series[s][t] - usual[s][t]);
        expected[s][t + 1] = expected[s][t] + (gap ? 0 : Math.abs(usual[s][t]));
      }
      Vectors.add(departed[series.length], 1, departed[s]);
      Vectors.add(expected[series.length], 1, expected[s]);
    }
    coefficients = new double[leads][];
    Workers.forEach(
        Workers.available(),
        leads,
        (worker, lead) ->
            coefficients[lead] = fit(end, lead, Math.max(LEAST_ROWS, ROWS_IN_ALL / leads)));
  }

  private double[] fit(int end, int lead, int rows) {
    double[][] gram = new double[INPUTS][INPUTS];
    double[] right = new double[INPUTS];
    double[] x = new double[INPUTS];
    long origins = Math.max(0, end - lead - 1);
    long all = origins * series.length;
    var random = new SplittableRandom(lead);
    for (int row = 0; row < Math.min(rows, all); row++) {
      long pick = all <= rows ? row : row * all / rows + random.nextLong(all / rows);
      int s = (int) (pick / origins);
      int origin = 1 + (int) (pick % origins);
      double target = series[s][origin + lead] - usual[s][origin + lead];
      inputs(s, origin, origin + lead, x);
      for (int i = 0; i < INPUTS && !Double.isNaN(target); i++) {
        right[i] += x[i] * target;
        for (int j = 0; j < INPUTS; j++) {
          gram[i][j] += x[i] * x[j];
        }
      }
    }
    // A ridge worth a few rows for each input keeps a short history from being fitted exactly.
    for (int i = 0; i < INPUTS; i++) {
      gram[i][i] *= 1 + (double) INPUTS / Math.max(1, Math.min(rows, all));
    }
    return new SingularValueDecomposition(MatrixUtils.createRealMatrix(gram))
        .getSolver()
        .solve(MatrixUtils.createRealVector(right))
        .toArray();
  }

  private void inputs(int s, int origin, int t, double[] x) {
    double mean = usual[s][t];
    double near = 0;
    double nearDaily = 0;
    int reach = Math.min(2, (shortest - 1) / 2);
    for (int u = Math.max(0, t - reach); u <= t + reach; u++) {
      near += usual[s][u];
      nearDaily += daily[s][u];
    }
    x[0] = mean;
    x[1] = reach == 0 ? 0 : (usual[s][t - 1] + usual[s][t + 1]) / 2 - mean;
    x[2] = longest == shortest ? 0 : daily[s][t] - mean;
    x[3] = longest == shortest ? 0 : daily[s][t] * (1 + ratio(near - nearDaily, nearDaily)) - mean;
    x[4] =
        longest == shortest
            ? 0
            : daily[s][t] * (1 + ratio(allUsual[t] - allDaily[t], allDaily[t])) - mean;
    for (int k = 0; k < 3; k++) {
      x[5 + k] = departure(s, origin - 1 - k, t);
      x[8 + k] = mean * level(s, origin, t, k == 0 ? 3 : k == 1 ? shortest / 6 : shortest - 1);
    }
    x[11] = mean * level(series.length, origin, t, 1);
    x[12] = mean * level(series.length, origin, t, shortest / 6);
    x[13] = mean * level(s, origin, t, longest - 1);
    int first = (t - origin) / shortest + 1;
    for (int k = 0; k < 6; k++) {
      x[14 + k] = departure(s, t - (first + k) * shortest, t);
    }
  }

  /** A step whole seasons before the target has the target in its mean, so it is no input. */
  private double departure(int s, int u, int target) {
    return u < 0 || (target - u) % longest == 0 || Double.isNaN(series[s][u])
        ? 0
        : series[s][u] - usual[s][u];
  }

  /**
   * The relative departure over the last steps, back to one that lies whole seasons before the
   * target.
   */
  private double level(int s, int origin, int target, int steps) {
    int from = Math.max(0, origin - Math.min(steps, longest - 1 - (target - origin) % longest));
    return ratio(departed[s][origin] - departed[s][from], expected[s][origin] - expected[s][from]);
  }

  private static double ratio(double part, double whole) {
    return whole > 0 ? Math.max(-1, Math.min(1, part / whole)) : 0;
  }

  /** A series at step {@code origin + lead}, from its values before the origin. */
  public double forecast(int s, int origin, int lead) {
    double[] x = new double[INPUTS];
    inputs(s, origin, origin + lead, x);
    return Math.max(floor, usual[s][origin + lead] + Vectors.dot(x, coefficients[lead]));
  }

  /** 0 if no value was negative; else there is no bound. */
  public double floor() {
    return floor;
  }
}
