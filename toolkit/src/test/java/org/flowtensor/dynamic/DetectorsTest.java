package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.Datasets;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class DetectorsTest {
  private static Table readings(double[] time, double[] count) {
    return Table.create(
        Tables.text("detector", time.length, i -> "a"),
        DoubleColumn.create("time", time),
        DoubleColumn.create("count", count),
        DoubleColumn.create("speed", Vectors.filled(time.length, 20)));
  }

  @Test
  void faultsAreMendedAndReported() {
    var data =
        DetectorData.of(
            readings(
                new double[] {300, 0, 600, 600, 900, 900, 1800},
                new double[] {2, 1, 3, 3, 4, 6, 7}));
    assertThat(data.interval()).isEqualTo(300);
    assertThat(data.table().doubleColumn("count").asDoubleArray()).containsExactly(1, 2, 3, 5, 7);
    assertThat(String.join("\n", data.notes()))
        .contains(
            "1 row out of order",
            "1 row repeated exactly",
            "1 stamp repeated with other values",
            "2 intervals missing");
  }

  @Test
  void aNegativeCountNamesItsRow() {
    assertThatThrownBy(() -> DetectorData.of(readings(new double[] {0, 300}, new double[] {5, -1})))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("count is -1");
  }

  @Test
  void theCalibrationGivesThePublishedTable() {
    DetectorData data = Datasets.detectors(Cases.available("qvdf-i10"));
    QueueFit fit = QueueCalibration.of(data).speedLimit(70).fit();
    Map<String, double[]> published =
        Map.of(
            "139",
            new double[] {1.4307, 1.0566, 0.3529, 1.1441, 0.2836, 1.2089, 1709.2},
            "84",
            new double[] {1.3653, 1.1387, 0.2318, 1.6419, 0.2062, 1.8697, 1816.5},
            "78",
            new double[] {1.1273, 1.2163, 0.1072, 2.0995, 0.0735, 2.5536, 1586.6},
            "137",
            new double[] {1.7290, 1.0191, 0.2100, 1.7131, 0.2862, 1.7458, 1380.6});
    published.forEach(
        (id, row) -> {
          QueueVdf found = fit.vdf(id);
          assertThat(
                  new double[] {
                    found.fd(), found.n(), found.fp(), found.s(), found.alpha(), found.beta()
                  })
              .as(id)
              .containsExactly(Arrays.copyOf(row, 6), within(1e-4));
          assertThat(fit.speedDensity(id).capacity()).isCloseTo(row[6], within(0.1));
        });
    assertThat(QueueCalibration.of(data).speedLimit(70).smoothing(1).fit().vdf("84").fp())
        .isCloseTo(0.9403, within(1e-4));
  }

  /** A slow patch travels upstream at 15 km/h. */
  private static double wave(double position, double time) {
    return 15 + 10 * Math.tanh((1500 - position - time * 15 / 3.6) / 200);
  }

  private static Table probes(long seed, int count) {
    var random = new SplittableRandom(seed);
    double[] x = Vectors.of(count, i -> random.nextDouble(1500));
    double[] t = Vectors.of(count, i -> random.nextDouble(300));
    return Table.create(
        Tables.text("vehicle", count, i -> "v" + i % 12),
        DoubleColumn.create("time", t),
        DoubleColumn.create("position", x),
        Tables.numbers("speed", count, i -> wave(x[i], t[i])));
  }

  @Test
  void aPlantedFrontIsFoundBetweenTheProbes() {
    TrafficState state = StateEstimation.of(0, 1500).probes(probes(1, 200)).tuned().solve();
    assertThat(state.converged()).isTrue();
    assertThat(state.speedError(probes(2, 500))).isLessThan(1);
    assertThatThrownBy(state::flow).hasMessageContaining("add loops");
  }

  @Test
  void steadyTrafficIsConservedBetweenLoops() {
    Table loops =
        Table.create(
            Tables.text("detector", 20, i -> "d" + i / 10),
            Tables.numbers("time", 20, i -> 60 * (i % 10)),
            Tables.numbers("position", 20, i -> i < 10 ? 0 : 1000),
            Tables.numbers("count", 20, i -> 30),
            Tables.numbers("speed", 20, i -> i < 10 ? 25 : 20));
    TrafficState state = StateEstimation.of(0, 1000).loops(DetectorData.of(loops)).solve();
    assertThat(state.count(500, 120, 300)).isCloseTo(150, withinPercentage(1));
    assertThat(state.speedAt(500, 300)).isBetween(20.0, 25.0);
  }

  private static Table readings(String detector, String... times) {
    double[] ones = Vectors.filled(times.length, 1);
    return Table.create(
        "",
        Tables.text("detector", times.length, i -> detector),
        StringColumn.create("time", times),
        DoubleColumn.create("count", ones),
        DoubleColumn.create("speed", ones));
  }

  @Test
  void offsetsAreHonouredAndIntervalsMustAgree() {
    assertThat(
            DetectorData.of(
                    readings(
                        "a",
                        "2020-06-01T08:00:00-07:00",
                        "2020-06-01T20:35:00+05:30",
                        "2020-06-01T15:10:00Z"))
                .table()
                .doubleColumn("time")
                .difference()
                .get(2))
        .isEqualTo(300);
    Table mixed =
        readings("a", "8:00", "8:01", "8:02", "8:03", "8:04")
            .append(readings("b", "8:00", "8:02", "8:04", "8:06"));
    assertThatThrownBy(() -> DetectorData.of(mixed))
        .hasMessageContaining("Detector b reports every 120 s");
  }
}
