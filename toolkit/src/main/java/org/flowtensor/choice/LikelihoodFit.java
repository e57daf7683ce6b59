package org.flowtensor.choice;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.likelihood.NormalDraws;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.choice.internal.model.ModelTerms;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.formula.Program;
import org.flowtensor.internal.formula.Term;
import org.flowtensor.internal.formula.Terms;
import org.flowtensor.optimize.internal.AbstractSolution;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Parameters estimated by maximum likelihood. Check {@link #converged()}. Immutable. */
public abstract sealed class LikelihoodFit extends AbstractSolution permits ChoiceFit, RouteFit {
  private final Map<String, Coefficient> parameters;
  private final List<String> free;
  private final MaximumLikelihood.Peak peak;
  private final double[][] robust;
  private final double observations;

  LikelihoodFit(
      Map<String, Coefficient> parameters,
      MaximumLikelihood.Peak peak,
      double[][] scores,
      double observations) {
    super(peak.run());
    this.parameters = parameters;
    this.peak = peak;
    this.observations = observations;
    free =
        parameters.values().stream()
            .filter(each -> !each.isFixed())
            .map(Coefficient::name)
            .toList();
    robust = MaximumLikelihood.robust(peak.covariance(), scores);
  }

  @Override
  public final String method() {
    return "Newton";
  }

  /** The log-likelihood at the estimates. */
  public final double logLikelihood() {
    return peak.logLikelihood();
  }

  /** Akaike's criterion, {@code 2 k − 2 LL}, for k parameters that are not fixed. */
  public final double aic() {
    return 2 * free.size() - 2 * logLikelihood();
  }

  /** The Bayesian criterion, {@code k ln n − 2 LL}, for n choices. */
  public final double bic() {
    return free.size() * Math.log(observations) - 2 * logLikelihood();
  }

  /**
   * A parameter's estimate, or the value at which it was fixed.
   *
   * @throws InputException if the parameter is unknown
   */
  public final double value(String parameter) {
    Coefficient known = parameters.get(parameter);
    if (known == null) {
      throw Checks.unknown("parameter", parameter, parameters.keySet());
    }
    return known.isFixed() ? known.start() : peak.x()[free.indexOf(parameter)];
  }

  /**
   * A parameter, or a formula in parameters such as {@code "1 / lambda"}, with errors by the delta
   * method. A parameter that is fixed, or held by a bound, adds no error.
   *
   * @throws InputException if a name is no parameter, or the formula's value is not finite
   */
  public final Estimate estimate(String formula) {
    return estimate(Formula.parse(formula));
  }

  /**
   * The value of time in money an hour, {@code 60 × time / cost}, from the coefficients of minutes
   * and of money. Either may be a formula in parameters.
   */
  public final Estimate valueOfTime(String perMinute, String perMoney) {
    return estimate("60 * (" + perMinute + ") / (" + perMoney + ")");
  }

  private Estimate estimate(Formula formula) {
    var terms = new Terms();
    var program = new Program(terms, term(terms, formula), free.size());
    RowSum.Result at =
        new RowSum(
                program,
                NormalDraws.NONE,
                RowSum.Scale.PLAIN,
                new int[] {0, 1},
                new double[] {1},
                1)
            .total(peak.x(), 1);
    return new Estimate(
        Checks.finite("The formula's value", at.value()),
        error(at.gradient(), peak.covariance()),
        error(at.gradient(), robust));
  }

  private Term term(Terms terms, Formula formula) {
    return formula.fold(
        call -> true,
        leaf -> {
          if (leaf instanceof Formula.Name name) {
            int k = free.indexOf(name.word());
            return k < 0 ? terms.constant(value(name.word())) : terms.parameter(k);
          }
          if (leaf instanceof Formula.Constant constant) {
            return terms.constant(constant.value());
          }
          throw new InputException(
              "A formula in parameters can hold no text in quotes; take it out.");
        },
        (call, inputs) -> ModelTerms.smooth(terms, call.operator, inputs));
  }

  private static double error(double[] slope, double[][] covariance) {
    return Math.sqrt(
        Math.max(
            0,
            Vectors.dot(slope, Vectors.of(slope.length, k -> Vectors.dot(covariance[k], slope)))));
  }

  /**
   * A row for each parameter: {@code parameter}, {@code estimate}, {@code std_error}, {@code t},
   * {@code p}, {@code robust_std_error}, {@code robust_t}, {@code robust_p}, and a {@code note} if
   * it is "fixed" or "at bound" and so has no error. The test is against 0.
   */
  public final Table table() {
    List<String> names = List.copyOf(parameters.keySet());
    int count = names.size();
    double[] value = Vectors.of(count, i -> value(names.get(i)));
    Table table =
        Table.create(
            "estimates",
            Tables.text("parameter", count, names::get),
            DoubleColumn.create("estimate", value));
    for (String kind : List.of("", "robust_")) {
      double[][] covariance = kind.isEmpty() ? peak.covariance() : robust;
      double[] error =
          Vectors.of(
              count,
              i -> {
                int k = free.indexOf(names.get(i));
                return note(names.get(i)).isEmpty() ? Math.sqrt(covariance[k][k]) : Double.NaN;
              });
      table.addColumns(
          DoubleColumn.create(kind + "std_error", error),
          Tables.numbers(kind + "t", count, i -> value[i] / error[i]),
          Tables.numbers(
              kind + "p", count, i -> Erf.erfc(Math.abs(value[i] / error[i]) / Math.sqrt(2))));
    }
    return table.addColumns(Tables.text("note", count, i -> note(names.get(i))));
  }

  private String note(String parameter) {
    int k = free.indexOf(parameter);
    return k < 0 ? "fixed" : peak.covariance()[k][k] == 0 ? "at bound" : "";
  }

  /** The parameters, fixed at their estimates. */
  final Map<String, Coefficient> fixed() {
    Map<String, Coefficient> fixed = new LinkedHashMap<>();
    parameters.forEach((name, each) -> fixed.put(name, each.fixedAt(value(name))));
    return fixed;
  }

  /** Ends a card with what all fits show. */
  final Card summary(Card card) {
    Table shown = Table.create("estimates");
    for (Column<?> column : table().columns()) {
      if (column instanceof DoubleColumn numbers) {
        int digits = column.name().matches("(robust_)?[tp]") ? 3 : 5;
        shown.addColumns(
            Tables.numbers(
                column.name(), column.size(), i -> Text.rounded(numbers.getDouble(i), digits)));
      } else if (column.countMissing() < column.size()) {
        shown.addColumns(column);
      }
    }
    List<String> held = free.stream().filter(name -> !note(name).isEmpty()).toList();
    if (!held.isEmpty()) {
      card.warnings(
          List.of(
              "A bound holds "
                  + String.join(", ", held)
                  + "; the other errors take that as given."));
    }
    if (Stream.of(robust).anyMatch(row -> Double.isNaN(row[0]))) {
      card.warnings(
          List.of("This point is no peak, so there are no errors. Try other starting values."));
    }
    return card.row("AIC", aic()).row("BIC", bic()).table(shown);
  }
}
