package org.flowtensor.graph;

import java.util.List;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Where a {@link Minimizer} ended. Check {@link #converged()}. Immutable. */
public final class Minimum extends AbstractSolution {
  private static final int MOST_ENTRIES_SHOWN = 6;

  private final String method;
  private final Evaluation evaluation;
  private final List<Parameter> parameters;

  Minimum(Run run, String method, Evaluation evaluation, List<Parameter> parameters) {
    super(run);
    this.method = method;
    this.evaluation = evaluation;
    this.parameters = parameters;
  }

  @Override
  public String method() {
    return method;
  }

  /** The loss. */
  public double value() {
    return evaluation.value();
  }

  /** The value of a parameter, or of any expression of the parameters. */
  public double[] value(Expr node) {
    return evaluation.value(node);
  }

  /** The graph at this point. */
  public Evaluation evaluation() {
    return evaluation;
  }

  /**
   * A row for each entry of each parameter: {@code parameter}, {@code entry}, {@code start}, {@code
   * value}, {@code gradient}.
   */
  public Table table() {
    Table table =
        Table.create(
            "parameters",
            StringColumn.create("parameter"),
            IntColumn.create("entry"),
            DoubleColumn.create("start"),
            DoubleColumn.create("value"),
            DoubleColumn.create("gradient"));
    for (Parameter each : parameters) {
      table.append(
          Table.create(
              Tables.text("parameter", each.size(), i -> each.name()),
              IntColumn.indexColumn("entry", each.size(), 0),
              DoubleColumn.create("start", each.start),
              DoubleColumn.create("value", value(each)),
              DoubleColumn.create("gradient", evaluation.gradient(each))));
    }
    return table;
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("Minimum by " + method)
            .row("loss at the start", finished.rows().get(0)[1])
            .row("loss", value())
            .row("stationarity", finished.last());
    parameters.forEach(
        each -> card.row(each.toString(), Text.numbers(value(each), MOST_ENTRIES_SHOWN)));
    return card;
  }
}
