package org.flowtensor.choice;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.choice.internal.model.Response;
import org.flowtensor.choice.internal.model.Sample;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * A model's probabilities, shares and elasticities for some choices. Random terms are averaged over
 * the population, with no regard to what a person chose or answered. Immutable.
 */
public final class ChoicePrediction extends Summarised {
  private final Specification model;
  private final Choices choices;
  private final Sample sample;
  private final double[][] probability;
  private final double[] logSum;

  ChoicePrediction(Specification model, Choices choices) {
    this.model = model;
    this.choices = choices;
    sample = new Sample(model, choices.data, true);
    var response = new Response(model, sample, List.of(), false);
    probability =
        IntStream.range(0, sample.available.length)
            .mapToObj(j -> response.probability(j).values())
            .toArray(double[][]::new);
    logSum = response.logSum().values();
  }

  /** An alternative's probability in each case, in the table's order. */
  public double[] probability(String alternative) {
    return probability[sample.indexOf(alternative)].clone();
  }

  /**
   * Each case's log-sum, the expected maximum utility, in units of utility and in the order of
   * {@link #probability}.
   */
  public double[] logSum() {
    return logSum.clone();
  }

  /** An alternative's probability averaged over all cases with their weights, from 0 to 1. */
  public double share(String alternative) {
    return Vectors.dot(probability[sample.indexOf(alternative)], sample.weights)
        / Vectors.sum(sample.weights);
  }

  /**
   * A row for each case: its {@code row} in a wide table or its id in a long one, then a column of
   * probabilities for each alternative.
   */
  public Table table() {
    int[] rows = IntStream.range(0, sample.size()).map(sample.cases::row).toArray();
    Column<?> key =
        choices.data.layout().isWide()
            ? IntColumn.create("row", rows)
            : sample.cases.column(choices.data.layout().situation()).subset(rows);
    Table table = Table.create("probabilities", key);
    sample.names().forEach(name -> table.addColumns(DoubleColumn.create(name, probability(name))));
    return table;
  }

  /** A row for each {@code alternative}, with its {@code share}. */
  public Table shares() {
    List<String> names = sample.names();
    return Table.create(
        "shares",
        Tables.text("alternative", names.size(), names::get),
        Tables.numbers("share", names.size(), j -> share(names.get(j))));
  }

  /**
   * The percentage by which each alternative's share moves when a column grows by 1% in all cases:
   * a row for each {@code alternative}, and a column for each one named. With a long table, {@code
   * cost_air} means {@code cost} in the rows of {@code air} alone.
   */
  public Table elasticities(String... columns) {
    var response = new Response(model, sample, List.of(columns), true);
    List<RowSum.Result> results =
        IntStream.range(0, probability.length).mapToObj(response::probability).toList();
    Table table = shares().removeColumns("share").setName("elasticities");
    for (int k = 0; k < columns.length; k++) {
      int column = k;
      table.addColumns(
          Tables.numbers(
              columns[k],
              results.size(),
              j ->
                  results.get(j).value() == 0
                      ? 0
                      : results.get(j).gradient()[column] / results.get(j).value()));
    }
    return table;
  }

  /** One entry of {@link #elasticities}. */
  public double elasticity(String alternative, String column) {
    return elasticities(column).doubleColumn(1).getDouble(sample.indexOf(alternative));
  }

  @Override
  protected Card card() {
    return new Card("Prediction by " + model.title().toLowerCase(Locale.ROOT))
        .row("choices", sample.size())
        .table(shares())
        .notes(sample.notes);
  }
}
