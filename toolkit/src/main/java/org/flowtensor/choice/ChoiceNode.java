package org.flowtensor.choice;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.choice.internal.model.Response;
import org.flowtensor.choice.internal.model.Sample;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.jspecify.annotations.Nullable;

/**
 * A choice model as a node of the graph: its probabilities and log-sum follow columns that are
 * expressions, such as the times at an equilibrium. Each output has an entry for each case.
 * Immutable.
 */
public final class ChoiceNode {
  private final Specification model;
  private final Choices choices;
  private final List<String> columns;
  private final Sample sample;
  private final Expr packed;

  ChoiceNode(Specification model, Choices choices, Map<String, Expr> given) {
    this.model = model;
    this.choices = choices;
    var sorted = new TreeMap<>(given);
    columns = List.copyOf(sorted.keySet());
    if (!choices.data.layout().isWide()) {
      throw new InputException(
          "A node needs a wide table; give each alternative's attribute a column, such as"
              + " cost_car.");
    }
    int rows = choices.data.table().rowCount();
    sorted.forEach(
        (name, value) ->
            Checks.size(
                name + " " + FlatInputs.unlabelled("The column " + name, value),
                value.size(),
                rows,
                "rows of the table"));
    sample =
        sample(
            Collections.nCopies(columns.size(), Vectors.filled(rows, 1)).toArray(double[][]::new));
    packed =
        Expr.of(
            "choice",
            (sample.available.length + 1) * sample.size(),
            this::apply,
            sorted.values().toArray(Expr[]::new));
  }

  /** The names of the alternatives, as {@link #probability} takes them. */
  public List<String> alternatives() {
    return sample.names();
  }

  /** An alternative's probability in each case; 0 where it is not available. */
  public Expr probability(String alternative) {
    return part(sample.indexOf(alternative)).named("P(" + alternative + ")");
  }

  /** Each case's log-sum, the expected maximum utility, in units of utility. */
  public Expr logSum() {
    return part(sample.available.length).named("log-sum");
  }

  private Expr part(int k) {
    return packed.slice(k * sample.size(), (k + 1) * sample.size());
  }

  private Sample sample(double[][] values) {
    Choices changed = choices;
    for (int c = 0; c < values.length; c++) {
      changed = changed.with(columns.get(c), values[c]);
    }
    return new Sample(model, changed.data, true);
  }

  private Operation.Step apply(double[][] inputs, Operation.@Nullable Step earlier) {
    Sample now = sample(inputs);
    var response = new Response(model, now, columns, false);
    List<RowSum.Result> parts =
        IntStream.rangeClosed(0, now.available.length)
            .mapToObj(j -> j < now.available.length ? response.probability(j) : response.logSum())
            .toList();
    return TangentStep.of(
        Vectors.joined(parts.stream().map(RowSum.Result::values).toList()),
        IntStream.range(0, inputs.length)
            .mapToObj(
                c ->
                    LinearMap.gather(
                            () ->
                                IntStream.range(0, packed.size())
                                    .map(at -> now.cases.row(at % now.size()))
                                    .toArray(),
                            inputs[c].length)
                        .then(
                            LinearMap.diagonal(
                                at -> parts.get(at / now.size()).slopes()[c][at % now.size()])))
            .toList());
  }

  @Override
  public String toString() {
    return model.title() + " as a node of the graph";
  }
}
