package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Cases;
import org.flowtensor.Tensors;
import org.flowtensor.decompose.internal.forecast.BackTest;
import org.flowtensor.decompose.internal.forecast.SeasonalRegression;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.BooleanColumn;

class ForecastTest {
  @Test
  void identicalDaysGoOn() {
    Tensor week =
        Tensor.builder()
            .axis("day", 6)
            .axis("sensor", 3)
            .axis("hour", 24)
            .build(i -> 50 + i[1] + i[2]);
    PredictedTensor next =
        TensorForecast.of(week.hideAtRandom(0.05, 1), "day", "hour")
            .seasons(24)
            .steps(30)
            .predict();
    assertThat(next.toTensor().values())
        .containsExactly(Vectors.of(90, i -> 50 + i / 30 + i % 30 % 24), within(1e-6));
    assertThat(next.warnings()).isEmpty();
  }

  /**
   * A daily wave and an autoregression of 0.8 with unit shocks, whose best forecast has an RMSE of
   * 1.
   */
  private static double[][] noisy(long seed, int count, int steps) {
    var random = new Random(seed);
    double[][] series = new double[count][steps];
    for (double[] own : series) {
      double noise = 0;
      for (int t = 0; t < steps; t++) {
        noise = 0.8 * noise + random.nextGaussian();
        own[t] = 50 + 10 * Math.sin(Math.PI * t / 6) + noise;
      }
    }
    return series;
  }

  @Test
  void nearsTheBestForecastAndItsIntervalsCover() {
    double[][] series = noisy(1, 1000, 241);
    PredictedTensor next =
        TensorForecast.of(
                Tensor.builder()
                    .axis("sensor", 1000)
                    .axis("time", 240)
                    .build(i -> series[i[0]][i[1]]),
                "time")
            .seasons(12)
            .predict();
    assertThat(next.backTest().doubleColumn("rmse").getDouble(0)).isBetween(0.98, 1.06);
    double[] low = next.quantile(0.05).values();
    double[] high = next.quantile(0.95).values();
    assertThat(
            IntStream.range(0, 1000)
                .filter(s -> low[s] < series[s][240] && series[s][240] < high[s])
                .count())
        .isBetween(870L, 930L);
  }

  @Property(tries = 20, seed = "1")
  void noForecastSeesPastItsOrigin(
      @ForAll @IntRange(min = 48, max = 59) int origin,
      @ForAll @IntRange(min = 0, max = 29) int lead) {
    double[][] series = noisy(origin, 3, 60);
    double before =
        new SeasonalRegression(series, 48, new int[] {12, 24}, 30).forecast(1, origin, lead);
    Stream.of(series).forEach(own -> Arrays.fill(own, origin, 60, -999));
    assertThat(new SeasonalRegression(series, 48, new int[] {12, 24}, 30).forecast(1, origin, lead))
        .isEqualTo(before);
  }

  @Test
  void aStreamFollowsItsTensorAndNamesAnOddSlice() {
    Tensor clean = Tensors.planted(1, 3, 12, 30, 10).toTensor();
    var random = new Random(1);
    double noise = 0.05 * clean.norm() / 60;
    Tensor all =
        Tensor.of(
            Arrays.stream(clean.values())
                .map(value -> value + noise * random.nextGaussian())
                .toArray(),
            clean.axes());
    Tensor past = all.slice("axis_1", 0, 15);
    CpStream stream = CpStream.of(Cp.of(past).rank(3).fit(), past, "axis_1");
    for (int t = 15; t < 30; t++) {
      stream = stream.add("" + t, all.select("axis_1", t).hideAtRandom(0.02, t));
    }
    assertThat(stream.cpTensor().toTensor().minus(all).norm() / all.norm())
        .isLessThan(1.05 * Cp.of(all).rank(3).fit().relativeError());
    Tensor usual = all.select("axis_1", 3);
    Tensor shuffled =
        Tensor.of(Vectors.of(120, cell -> usual.values()[cell * 7 % 120]), usual.axes());
    BooleanColumn odd =
        stream.add("again", usual).add("shuffled", shuffled).slices().booleanColumn("odd");
    assertThat(odd.asList().subList(30, 32)).containsExactly(false, true);
  }

  @Test
  void refusesWhatItCannotForecast() {
    Tensor cells = Tensor.builder().axis("sensor", 2).axis("time", 30).build(i -> i[0]);
    assertThatThrownBy(TensorForecast.of(cells, "time")::predict).hasMessageContaining("seasons(");
    assertThatThrownBy(TensorForecast.of(cells, "time").seasons(24)::predict)
        .hasMessageContaining("longer history");
    assertThatThrownBy(
            TensorForecast.of(cells.hide(value -> value == 0), "time").seasons(5)::predict)
        .hasMessageContaining("no value");
  }

  /** The last week, without its zeros, beside the best figures that transdim publishes. */
  @ParameterizedTest
  @CsvSource({
    "hangzhou-metro, 2700, 108, 2, 30.58",
    "hangzhou-metro, 2700, 108, 4, 32.63",
    "hangzhou-metro, 2700, 108, 6, 33.91",
    "nyc-taxi-od, 1464, 24, 4, 4.991",
    "nyc-taxi-od, 1464, 24, 2, 4.904",
    "nyc-taxi-od, 1464, 24, 6, 5.010"
  })
  void beatsThePublishedForecasts(String name, int steps, int day, int horizon, double published) {
    double[] cells = Datasets.tensor(Cases.available(name)).values();
    double[][] series =
        IntStream.range(0, cells.length / steps)
            .mapToObj(s -> Arrays.copyOfRange(cells, s * steps, (s + 1) * steps))
            .toArray(double[][]::new);
    assertThat(
            new BackTest(series, 7 * day, new int[] {day, 7 * day}, horizon, value -> value != 0)
                .rmse(0))
        .isLessThan(published);
  }
}
