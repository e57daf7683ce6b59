package org.flowtensor.estimate;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.Table;

/**
 * What a {@link BehaviourEstimation} found. Every score is at its equilibrium. Check {@link
 * #converged()}. Immutable.
 */
public final class BehaviourEstimate extends AbstractSolution {
  static final String TIME = "time";

  final Residuals residuals;
  private final Scenario prior;
  private final Equilibrium equilibrium;
  private final Minimum found;
  private final Map<String, Expr> coefficients;

  BehaviourEstimate(
      Minimum found,
      Scenario prior,
      Equilibrium equilibrium,
      Map<String, Expr> coefficients,
      Residuals residuals) {
    super(
        new Run(
            equilibrium.converged() ? found.stopReason() : equilibrium.stopReason(),
            found.solveSeconds() + equilibrium.solveSeconds(),
            runOf(found).measures(),
            runOf(found).rows()));
    this.found = found;
    this.prior = prior;
    this.equilibrium = equilibrium;
    this.coefficients = coefficients;
    this.residuals = residuals;
  }

  @Override
  public String method() {
    return "through the logit equilibrium";
  }

  /**
   * The logit equilibrium at the estimates. Its scenario has the estimated demand and link
   * parameters, and holds the attributes' utility in its tolls.
   */
  public Equilibrium equilibrium() {
    return equilibrium;
  }

  /**
   * The utility of one unit of an attribute; that of a minute is called "time".
   *
   * @throws org.flowtensor.InputException if the attribute is unknown
   */
  public double coefficient(String attribute) {
    return found.value(node(attribute))[0];
  }

  private Expr node(String attribute) {
    Expr node = coefficients.get(attribute);
    if (node == null) {
      throw Checks.unknown("attribute", attribute, coefficients.keySet());
    }
    return node;
  }

  /**
   * The standard error of a {@link #coefficient}, from the observations' deviations and the priors,
   * with the model taken as linear around the estimate. The first call can take as long as the fit.
   *
   * @throws org.flowtensor.InputException if the attribute is unknown
   */
  public double standardError(String attribute) {
    return found.standardError(node(attribute))[0];
  }

  /**
   * The {@link #coefficients} with a {@code coefficient_std_error} and a {@code minutes_std_error}.
   */
  public Table standardErrors() {
    Expr all = Expr.concat(coefficients.values().toArray(Expr[]::new));
    double[] errors = found.standardError(Expr.concat(all, all.over(node(TIME))));
    int count = coefficients.size();
    return coefficients()
        .insertColumn(2, Tables.numbers("coefficient_std_error", count, k -> errors[k]))
        .addColumns(
            Tables.numbers("minutes_std_error", count, k -> k == 0 ? 0 : errors[count + k]));
  }

  /**
   * A row for each {@code attribute}: its {@code coefficient}, and the {@code minutes} of delay
   * that one unit is felt as.
   */
  public Table coefficients() {
    List<String> names = List.copyOf(coefficients.keySet());
    return Table.create(
        "coefficients",
        Tables.text("attribute", names.size(), names::get),
        Tables.numbers("coefficient", names.size(), k -> coefficient(names.get(k))),
        Tables.numbers(
            "minutes", names.size(), k -> coefficient(names.get(k)) / coefficient(TIME) + 0.0));
  }

  /**
   * A row for each observation: {@code kind}, {@code place}, {@code detector}, {@code observed},
   * {@code modelled}.
   */
  public Table observations() {
    return residuals.table();
  }

  /**
   * A row for each {@code kind} of observation: {@code MAPE} and {@code MdAPE} in percent, and
   * {@code RMSE}.
   */
  public Table errors() {
    return residuals.errors();
  }

  /** The same errors on other observations, such as another day's. */
  public Table errors(List<Observation> others) {
    return new Residuals(
            others, new Measurements(equilibrium.scenario(), others).modelled(equilibrium))
        .errors();
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card("Behaviour on " + prior.name())
        .row(
            "trips",
            Text.number(prior.trips()) + " → " + Text.number(equilibrium.scenario().trips()))
        .row("equilibrium residual", equilibrium.gap())
        .row("solve time (s)", String.format(Locale.ROOT, "%.1f", finished.seconds()))
        .table(coefficients())
        .table(errors())
        .warnings(prior.warnings());
  }
}
