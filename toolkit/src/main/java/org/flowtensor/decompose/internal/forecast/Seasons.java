package org.flowtensor.decompose.internal.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;

/** What many series usually are at each step, by their values before one step. NaN is a gap. */
final class Seasons {
  private Seasons() {}

  /**
   * By series and step, up to {@code length}: the weighted mean of the other steps before {@code
   * end} that lie whole seasons away. Where there is none, it is the fallback's.
   */
  static double[][] means(
      double[][] series, int end, int length, int season, double[] weight, double[][] fallback) {
    double[][] means = new double[series.length][length];
    for (int s = 0; s < series.length; s++) {
      double[] sums = new double[season];
      double[] weights = new double[season];
      int[] counts = new int[season];
      for (int t = 0; t < end; t++) {
        if (!Double.isNaN(series[s][t])) {
          sums[t % season] += weight[t] * series[s][t];
          weights[t % season] += weight[t];
          counts[t % season]++;
        }
      }
      for (int t = 0; t < length; t++) {
        boolean own = t < end && !Double.isNaN(series[s][t]);
        means[s][t] =
            counts[t % season] == (own ? 1 : 0)
                ? fallback[s][t]
                : (sums[t % season] - (own ? weight[t] * series[s][t] : 0))
                    / (weights[t % season] - (own ? weight[t] : 0));
      }
    }
    return means;
  }

  /** Each series' mean before {@code end}, at every step; 0 for one that starts later. */
  static double[][] levels(double[][] series, int end, int length) {
    return Stream.of(series)
        .map(
            own ->
                Vectors.filled(
                    length,
                    Arrays.stream(own, 0, end).filter(Double::isFinite).average().orElse(0)))
        .toArray(double[][]::new);
  }

  /**
   * By step: 1, or less in a season that is further from the usual than most, such as a holiday.
   */
  static double[] weights(double[][] series, int end, int season, double[][] usual) {
    double[] errors =
        Vectors.of(
            (end + season - 1) / season,
            k ->
                IntStream.range(0, series.length)
                    .boxed()
                    .flatMapToDouble(
                        s ->
                            IntStream.range(k * season, Math.min(end, (k + 1) * season))
                                .mapToDouble(t -> series[s][t] - usual[s][t]))
                    .filter(Double::isFinite)
                    .map(error -> error * error)
                    .average()
                    .orElse(0));
    double median = Arrays.stream(errors).sorted().toArray()[errors.length / 2];
    return Vectors.of(
        end,
        t -> errors[t / season] > 2 * median ? Math.max(1e-3, 2 * median / errors[t / season]) : 1);
  }
}
