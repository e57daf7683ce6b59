package org.flowtensor.optimize.internal;

import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.optimize.StopReason;

/** Stores a run's trace, a column for each measure. */
final class RunCodec implements Codec<Run> {
  @Override
  public void write(Run run, Archive out) {
    out.put("stop_reason", run.reason())
        .put("seconds", run.seconds())
        .put("measures", run.measures());
    IntStream.rangeClosed(0, run.measures().size())
        .forEach(m -> out.putNumbers(column(run.measures(), m), run.rows(), row -> row[m]));
  }

  private static String column(List<String> measures, int m) {
    return "trace." + (m < measures.size() ? Integer.toString(m) : "seconds");
  }

  @Override
  public Run read(Archive in) {
    List<String> measures = in.text("measures");
    int rows = in.numbers("trace.seconds").length;
    if (rows == 0
        || measures.size() < 2
        || measures.stream().distinct().count() < measures.size()) {
      throw in.fault("measures", "names no whole trace");
    }
    List<double[]> columns =
        IntStream.rangeClosed(0, measures.size())
            .mapToObj(m -> in.numbers(column(measures, m), rows))
            .toList();
    return new Run(
        in.constant("stop_reason", StopReason.class),
        in.number("seconds"),
        measures,
        IntStream.range(0, rows)
            .mapToObj(row -> Vectors.of(columns.size(), m -> columns.get(m)[row]))
            .toList());
  }
}
