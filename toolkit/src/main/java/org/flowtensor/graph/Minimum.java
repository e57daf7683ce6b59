package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Where a {@link Minimizer} ended. Check {@link #converged()}. Immutable. */
public final class Minimum extends AbstractSolution {
  private static final int MOST_ENTRIES_SHOWN = 6;

  private final String method;
  private final Evaluation evaluation;
  final List<Parameter> parameters;

  /**
   * Whether it was loaded from a file, so that it knows other graphs' parameters by their names.
   */
  private final boolean loaded;

  /** Each row of Adam's moments, by parameter. */
  final List<Map<Parameter, double[]>> moments;

  private final @Nullable Supplier<Uncertainty> uncertainty;

  final Outcome best;
  final double[] lossOfStart;
  final List<StopReason> reasonOfStart;
  final int starts;

  /** Where one search ended. */
  record Outcome(
      Run run,
      Evaluation evaluation,
      double[][] moments,
      boolean atKink,
      Map<Constraint, double[]> multipliers) {
    boolean converged() {
      return run.reason() == StopReason.CONVERGED;
    }

    double loss() {
      return evaluation.value();
    }
  }

  /**
   * The best outcome comes first. A start that ran out of time might have been better, so the whole
   * then has too.
   */
  Minimum(List<Outcome> outcomes, SearchSettings settings, double seconds) {
    super(
        new Run(
            outcomes.stream()
                .map(each -> each.run.reason())
                .filter(StopReason.TIME_LIMIT::equals)
                .findFirst()
                .orElse(outcomes.get(0).run.reason()),
            seconds,
            outcomes.get(0).run.measures(),
            outcomes.get(0).run.rows()));
    best = outcomes.get(0);
    method = settings.optimizer == null ? "Levenberg–Marquardt" : settings.optimizer.toString();
    evaluation = best.evaluation;
    parameters = settings.whole().parameters();
    moments = Stream.of(best.moments).map(row -> FlatLoss.split(parameters, row)).toList();
    Expr residuals = settings.residuals;
    uncertainty =
        residuals == null || !settings.constraints.isEmpty()
            ? null
            : Lazy.of(() -> new Uncertainty(evaluation, residuals, parameters));
    lossOfStart = outcomes.stream().mapToDouble(Outcome::loss).toArray();
    reasonOfStart = outcomes.stream().map(each -> each.run.reason()).toList();
    starts = settings.starts;
    loaded = false;
  }

  /** A minimum from a file. The evaluation is of a stand-in with the loss's value and gradient. */
  Minimum(
      String method,
      Outcome best,
      double[] lossOfStart,
      List<StopReason> reasonOfStart,
      int starts) {
    super(best.run);
    this.method = method;
    this.best = best;
    this.lossOfStart = lossOfStart;
    this.reasonOfStart = reasonOfStart;
    this.starts = starts;
    evaluation = best.evaluation;
    parameters = evaluation.root().parameters();
    moments = Stream.of(best.moments).map(row -> FlatLoss.split(parameters, row)).toList();
    uncertainty = null;
    loaded = true;
  }

  Run run() {
    return runOf(this);
  }

  /** An evaluation that knows this node's parameters. */
  Evaluation knowing(Expr node) {
    if (!loaded) {
      return evaluation;
    }
    Map<Parameter, double[]> values = new HashMap<>();
    node.parameters().forEach(each -> values.put(each, evaluation.value(own(each))));
    return new Evaluation(node, values);
  }

  /** For a loaded minimum, its parameter of the same name. */
  private Parameter own(Parameter other) {
    if (!loaded) {
      return other;
    }
    Parameter own = named(other.name());
    if (own.size() != other.size()
        || (own.shape != null
            && other.shape != null
            && !own.shape.axes().equals(other.shape.axes()))) {
      throw new InputException(
          "The saved parameter '"
              + own.name()
              + "' has other axes, labels or another size than this one. Start yours from"
              + " value(name) instead.");
    }
    return own;
  }

  private Parameter named(String name) {
    List<Parameter> found = parameters.stream().filter(each -> each.name().equals(name)).toList();
    if (found.size() > 1) {
      throw new InputException("Two parameters are named '" + name + "'; give each its own name.");
    }
    return found.stream()
        .findFirst()
        .orElseThrow(
            () -> Checks.unknown("parameter", name, parameters.stream().map(Expr::name).toList()));
  }

  /**
   * The value of the parameter of this name: on its axes, or for a plain vector along {@code
   * entry}.
   *
   * @throws InputException unless exactly one parameter has that name
   */
  public Tensor value(String name) {
    Parameter own = named(name);
    return Tensor.of(
        evaluation.value(own),
        own.shape == null ? List.of(Axis.of("entry", own.size())) : own.shape.axes());
  }

  /**
   * A row for each {@code row} of each {@code constraint}, counted from 0 as given, with its {@code
   * multiplier}.
   */
  public Table multipliers() {
    List<double[]> all = List.copyOf(best.multipliers.values());
    return Table.create(
        "multipliers",
        IntColumn.create(
            "constraint",
            IntStream.range(0, all.size())
                .flatMap(k -> Arrays.stream(all.get(k)).mapToInt(row -> k))),
        IntColumn.create("row", all.stream().flatMapToInt(own -> IntStream.range(0, own.length))),
        DoubleColumn.create("multiplier", Vectors.joined(all)));
  }

  /**
   * For each row of a constraint, what the loss would fall by if its bound were one unit looser; or
   * for an equality, one unit higher.
   *
   * @throws InputException unless this very constraint was given to {@link Minimizer#subjectTo};
   *     always for a loaded minimum
   */
  public double[] multipliers(Constraint constraint) {
    double[] own = best.multipliers.get(constraint);
    if (own == null) {
      throw new InputException(
          loaded
              ? "A loaded minimum knows its constraints by their order; call multipliers()."
              : "This minimum was not subject to that constraint. Pass the very one that was given"
                  + " to subjectTo.");
    }
    return own.clone();
  }

  /** The same on the axes of the constrained tensor; for a plain vector, along {@code row}. */
  public Tensor multiplierTensor(Constraint constraint) {
    return Tensor.of(
        multipliers(constraint),
        constraint.excess instanceof TensorExpr tensor
            ? tensor.axes()
            : List.of(Axis.of("row", constraint.excess.size())));
  }

  /**
   * A row for each start at which the loss was defined, the best first: its last {@code loss} and
   * its {@code stop_reason}.
   */
  public Table starts() {
    return Table.create(
        "starts",
        DoubleColumn.create("loss", lossOfStart),
        Tables.text("stop_reason", lossOfStart.length, k -> reasonOfStart.get(k).name()));
  }

  /** Puts this run's moments into those of a run over some parameters, as far as both have them. */
  void restore(List<Parameter> others, double[][] rows) {
    for (int row = 0; row < Math.min(rows.length, moments.size()); row++) {
      Map<Parameter, double[]> known = moments.get(row);
      double[] all =
          Vectors.joined(
              others.stream()
                  .map(each -> known.getOrDefault(own(each), new double[each.size()]))
                  .toList());
      System.arraycopy(all, 0, rows[row], 0, all.length);
    }
  }

  @Override
  public String method() {
    return method;
  }

  /** The loss where the search ended; after least squares, the sum of the squared residuals. */
  public double value() {
    return evaluation.value();
  }

  /** The value of a parameter, or of any expression of the parameters. */
  public double[] value(Expr node) {
    return knowing(node).value(node);
  }

  /** The value of any tensor of the parameters. */
  public Tensor value(TensorExpr node) {
    return knowing(node).value(node);
  }

  /** A model whose factors were fitted, in its own form. */
  public <M> M value(FactorParameter<M> model) {
    return knowing(model).value(model);
  }

  /**
   * After least squares: the standard error of each entry of a parameter, or of any expression of
   * the parameters, by the delta method. It is infinite where the data cannot identify the entry.
   *
   * <p>The residuals must be independent, and in units of their standard deviations; if those were
   * unknown, multiply by {@link #residualDeviation}. Bounds do not narrow an error. Where residuals
   * × parameters exceeds ten million, the errors of a node of over 100 entries come from 100 draws,
   * and are themselves off by about 7%.
   *
   * @throws InputException unless the minimum is of {@link Minimizer#leastSquares}
   */
  public double[] standardError(Expr node) {
    return uncertainty().standardError(node);
  }

  /**
   * The same on a tensor's axes. A cell that the data cannot identify is missing, and a note says
   * so.
   */
  public Tensor standardError(TensorExpr node) {
    Tensor error =
        Tensor.of(
            Arrays.stream(standardError((Expr) node))
                .map(each -> Double.isFinite(each) ? each : Double.NaN)
                .toArray(),
            node.axes());
    List<String> notes = new ArrayList<>();
    if (error.missingCount() > 0) {
      notes.add(
          "The data cannot identify "
              + Text.count(error.missingCount(), "cell")
              + ", whose errors are missing. Not identified: "
              + String.join("; ", unidentified())
              + ".");
    }
    if (!converged()) {
      notes.add("The fit did not converge, so these errors are not those of a minimum.");
    }
    int freedom = uncertainty().degreesOfFreedom();
    if (freedom > 0 && value() > freedom + 5 * Math.sqrt(2.0 * freedom)) {
      notes.add(
          "The residuals are "
              + Text.number(Text.rounded(residualDeviation(), 3))
              + " times as large as their deviations allow, so these errors are too small.");
    }
    return error.addNotes(notes);
  }

  /**
   * After least squares: the entries that can change together without moving any residual, in a
   * line for each parameter. It is empty if the data identify all. The free scaling between the
   * factors of a CP or Tucker model is left out.
   */
  public List<String> unidentified() {
    return uncertainty().unidentified();
  }

  /**
   * After least squares: the root of the loss per degree of freedom. It is near 1 if the model and
   * the deviations are right.
   *
   * @throws InputException if the fit leaves no degree of freedom
   */
  public double residualDeviation() {
    int freedom = uncertainty().degreesOfFreedom();
    if (freedom <= 0) {
      throw new InputException(
          "The parameters can meet every residual, so the fit tells nothing of their size. Add"
              + " data.");
    }
    return Math.sqrt(value() / freedom);
  }

  /**
   * After least squares: the graph at parameters drawn from the estimate's normal distribution, and
   * clipped to their bounds. Use them to carry the uncertainty through any result, on the graph or
   * not. A node is computed when it is asked for.
   *
   * @throws InputException if the data leave some parameter {@link #unidentified}
   */
  public List<Evaluation> draws(int count, long seed) {
    return uncertainty().draws(Checks.atLeast("The number of draws", count, 1), seed);
  }

  private Uncertainty uncertainty() {
    if (uncertainty == null) {
      throw new InputException(
          loaded
              ? "A loaded minimum has no graph. Solve again with warmStart(it), and ask that"
                  + " result."
              : "Errors need the residuals, and this is the minimum of a loss, or under"
                  + " constraints. Fit with Minimizer.leastSquares(residuals).");
    }
    return uncertainty.get();
  }

  /** The graph at this point. A loaded minimum has none, and throws {@link InputException}. */
  public Evaluation evaluation() {
    if (loaded) {
      throw new InputException(
          "A loaded minimum has no graph. Use value(node), or solve again with warmStart(it).");
    }
    return evaluation;
  }

  /**
   * A row for each entry of each parameter: {@code parameter}, {@code entry}, {@code start}, {@code
   * value}, {@code gradient}, and a tensor's {@code labels}.
   */
  public Table table() {
    Table table =
        Table.create(
            "parameters",
            StringColumn.create("parameter"),
            IntColumn.create("entry"),
            DoubleColumn.create("start"),
            DoubleColumn.create("value"),
            DoubleColumn.create("gradient"),
            StringColumn.create("labels"));
    for (Parameter each : parameters) {
      table.append(
          Table.create(
              Tables.text("parameter", each.size(), i -> each.name()),
              IntColumn.indexColumn("entry", each.size(), 0),
              DoubleColumn.create("start", each.start),
              DoubleColumn.create("value", value(each)),
              DoubleColumn.create(
                  "gradient",
                  new Tape(evaluation, evaluation.root(), List.of(each))
                      .transposeTimes(new double[] {1})),
              Tables.text(
                  "labels", each.size(), i -> each.shape == null ? "" : each.shape.label(i))));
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
            .row(finished.measures().get(0), finished.last());
    if (starts > 1) {
      long alike =
          Arrays.stream(lossOfStart)
              .filter(loss -> Math.abs(loss - value()) <= Starts.SAME * Math.abs(value()))
              .count();
      card.row("starts that reached it", alike + " of " + starts);
    }
    parameters.forEach(
        each -> card.row(each.toString(), Text.numbers(value(each), MOST_ENTRIES_SHOWN)));
    if (converged() && (best.atKink || starts > 1)) {
      card.row("optimum", best.atKink ? "local, at a kink" : "the best local one found");
    }
    return card;
  }
}
