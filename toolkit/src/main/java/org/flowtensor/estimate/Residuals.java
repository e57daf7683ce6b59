package org.flowtensor.estimate;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** Observations beside what a model gives for them. */
record Residuals(List<Observation> observations, double[] modelled) {
  /**
   * A row for each: {@code kind}, {@code place}, {@code detector}, {@code observed}, {@code
   * modelled}.
   */
  Table table() {
    int count = observations.size();
    return Table.create(
        "observations",
        Tables.text("kind", count, i -> observations.get(i).kindName()),
        Tables.text("place", count, i -> observations.get(i).place()),
        Tables.text("detector", count, i -> observations.get(i).origin.detector()),
        Tables.numbers("observed", count, i -> observations.get(i).value),
        DoubleColumn.create("modelled", modelled));
  }

  /** A row for each kind. The percentages leave out observed zeros. */
  Table errors() {
    List<String> kinds =
        observations.stream().map(Observation::kindName).distinct().sorted().toList();
    List<int[]> rows =
        kinds.stream()
            .map(
                kind ->
                    IntStream.range(0, modelled.length)
                        .filter(i -> observations.get(i).kindName().equals(kind))
                        .toArray())
            .toList();
    int count = kinds.size();
    return Table.create(
        "errors",
        Tables.text("kind", count, kinds::get),
        IntColumn.create("observations", rows.stream().mapToInt(own -> own.length)),
        Tables.numbers("MAPE", count, k -> StatUtils.mean(percentages(rows.get(k)))),
        Tables.numbers("MdAPE", count, k -> StatUtils.percentile(percentages(rows.get(k)), 50)),
        Tables.numbers(
            "RMSE",
            count,
            k ->
                Vectors.norm(Arrays.stream(rows.get(k)).mapToDouble(this::error).toArray())
                    / Math.sqrt(rows.get(k).length)));
  }

  private double error(int row) {
    return observations.get(row).error(modelled[row]);
  }

  private double[] percentages(int[] rows) {
    return Arrays.stream(rows)
        .filter(row -> observations.get(row).value > 0)
        .mapToDouble(row -> 100 * Math.abs(error(row)) / observations.get(row).value)
        .toArray();
  }
}
