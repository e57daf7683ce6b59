package org.flowtensor.optimize.internal;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.StopReason;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** The record of a finished run. Each row holds the measures, then the seconds. */
public record Run(StopReason reason, double seconds, List<String> measures, List<double[]> rows) {
  public int iterations() {
    return rows.size() - 1;
  }

  /** The final value of the measure that the stop rule watched. */
  public double last() {
    return rows.get(iterations())[0];
  }

  public Table trace() {
    int count = rows.size();
    Table table =
        Table.create(
            "trace",
            IntColumn.indexColumn("iteration", count, 0),
            Tables.numbers("seconds", count, i -> rows.get(i)[measures.size()]));
    for (int m = 0; m < measures.size(); m++) {
      int measure = m;
      table.addColumns(Tables.numbers(measures.get(m), count, i -> rows.get(i)[measure]));
    }
    return table;
  }

  /** A card whose status line says how the run ended. */
  public Card card(String title) {
    String effort = Text.count(iterations(), "iteration");
    String status =
        switch (reason) {
          case CONVERGED -> "converged in " + effort;
          case ITERATION_LIMIT -> "NOT converged: stopped at the limit of " + effort;
          case TIME_LIMIT -> "NOT converged: out of time after " + effort;
          case STALLED -> "NOT converged: no more progress after " + effort;
          case INFEASIBLE -> "INFEASIBLE: found after " + effort;
          case DIVERGED -> "DIVERGED: values grow without bound, after " + effort;
        };
    return new Card(title).status(status, reason == StopReason.CONVERGED);
  }

  /** This run and one that went on from it, as one. */
  public Run then(Run later) {
    int clock = measures.size();
    Stream<double[]> more =
        later.rows.stream()
            .skip(1)
            .map(row -> Vectors.of(row.length, m -> m == clock ? seconds + row[m] : row[m]));
    return new Run(
        later.reason,
        seconds + later.seconds,
        measures,
        Stream.concat(rows.stream(), more).toList());
  }
}
