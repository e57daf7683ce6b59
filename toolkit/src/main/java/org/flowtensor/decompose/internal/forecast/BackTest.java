package org.flowtensor.decompose.internal.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Forecasts the last steps of known series from an origin that moves on by the horizon, with a
 * regression fitted to the earlier steps alone, and with two seasonal baselines.
 */
public final class BackTest {
  public static final List<String> METHODS =
      List.of("seasonal regression", "last season", "mean of earlier seasons");

  /** With fewer errors at a lead, its interval comes from those of all leads. */
  private static final int ENOUGH = 200;

  private final double[] squares = new double[METHODS.size()];
  private final double[] sizes = new double[METHODS.size()];
  private final double[] typical;
  private final double[][] errors;
  private int cells;

  /** Only values that pass {@code scored} count. */
  public BackTest(double[][] series, int steps, int[] seasons, int leads, DoublePredicate scored) {
    int known = series[0].length;
    int end = known - steps;
    var model = new SeasonalRegression(series, end, seasons, Math.min(leads, steps));
    typical =
        Vectors.of(
            series.length,
            s ->
                Arrays.stream(series[s])
                    .filter(Double::isFinite)
                    .map(Math::abs)
                    .average()
                    .orElse(0));
    List<DoubleStream.Builder> found = Stream.generate(DoubleStream::builder).limit(leads).toList();
    for (int s = 0; s < series.length; s++) {
      Workers.checkInterrupt();
      for (int t = end; t < known; t++) {
        int lead = (t - end) % leads;
        if (!Double.isNaN(series[s][t]) && scored.test(series[s][t])) {
          double[] earlier = earlier(series[s], t - lead, t, seasons);
          double[] guess = {
            model.forecast(s, t - lead, lead),
            earlier.length == 0 ? 0 : earlier[0],
            Arrays.stream(earlier).average().orElse(0)
          };
          for (int k = 0; k < guess.length; k++) {
            squares[k] += Math.pow(series[s][t] - guess[k], 2);
            sizes[k] += Math.abs(series[s][t] - guess[k]);
          }
          cells++;
          if (typical[s] > 0) {
            found.get(lead).add((series[s][t] - guess[0]) / scale(s, guess[0]));
          }
        }
      }
    }
    double[][] own =
        found.stream().map(each -> each.build().sorted().toArray()).toArray(double[][]::new);
    double[] pooled = Stream.of(own).flatMapToDouble(Arrays::stream).sorted().toArray();
    errors =
        Stream.of(own).map(each -> each.length < ENOUGH ? pooled : each).toArray(double[][]::new);
  }

  /**
   * The values before an origin at a step's phase, the latest first, by the longest season that has
   * any.
   */
  private static double[] earlier(double[] values, int origin, int t, int[] seasons) {
    for (int k = seasons.length - 1; k >= 0; k--) {
      int season = seasons[k];
      double[] found =
          IntStream.iterate(t - season, u -> u >= 0, u -> u - season)
              .filter(u -> u < origin)
              .mapToDouble(u -> values[u])
              .filter(Double::isFinite)
              .toArray();
      if (found.length > 0) {
        return found;
      }
    }
    return new double[0];
  }

  /** Errors are taken to grow with the root of the forecast, as those of counts do. */
  private double scale(int s, double forecast) {
    return Math.sqrt(Math.abs(forecast) + 0.1 * typical[s]);
  }

  /** The value that this share of outcomes stays below. */
  public double quantile(int s, int lead, double forecast, double share) {
    double[] own = errors[lead];
    return own.length == 0
        ? forecast
        : forecast + scale(s, forecast) * own[(int) Math.round(share * (own.length - 1))];
  }

  public int cells() {
    return cells;
  }

  public double rmse(int method) {
    return Math.sqrt(squares[method] / cells);
  }

  public double mae(int method) {
    return sizes[method] / cells;
  }
}
