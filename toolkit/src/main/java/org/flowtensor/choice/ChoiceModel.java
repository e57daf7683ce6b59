package org.flowtensor.choice;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.optimize.ProgressListener;

/**
 * A logit model: multinomial, nested, mixed, or with latent variables. It is immutable: each
 * setting returns a new model.
 *
 * <pre>{@code
 * ChoiceModel.of("asc_car", "b_time", "b_cost")
 *     .alternative("bus", "b_time * bus_time + b_cost * fare")
 *     .alternative("car", "asc_car + b_time * car_time + b_cost * fuel")
 *     .available("car", "cars > 0")
 *     .fit(Choices.wide(survey, "mode"))
 * }</pre>
 *
 * <p>A formula may use parameters, columns, numbers, {@code + - * / ^}, {@code exp}, {@code log},
 * {@code sqrt}, {@code abs}, {@code min} and {@code max}. On columns it may also use comparisons,
 * {@code && || !} and {@code missing(column)}, which give 1 or 0. Text goes in 'single quotes', and
 * an odd column name in `backticks`.
 *
 * <p>Without nests, {@code P(j) = exp(V_j) / Σ_k exp(V_k)} over the available alternatives with
 * utilities V. A nest enters that with the utility {@code λ ln Σ exp(V_j / λ)}, and splits its
 * share by a logit in {@code V_j / λ}. The fit is maximum likelihood by Newton's method, with the
 * exact Hessian, until the Newton decrement is under the {@link #tolerance}. It gives the same bits
 * on any number of threads.
 */
public final class ChoiceModel {
  private final Specification model;

  ChoiceModel(Specification model) {
    this.model = model;
  }

  /**
   * A model with these parameters, which start at 0.
   *
   * @throws InputException if a name is declared twice
   */
  public static ChoiceModel of(String... parameters) {
    return new ChoiceModel(new Specification()).parameters(parameters);
  }

  /**
   * Adds parameters, which start at 0.
   *
   * @throws InputException if a name is declared twice
   */
  public ChoiceModel parameters(String... names) {
    return with(
        s ->
            Stream.of(names)
                .forEach(
                    name ->
                        s.parameters =
                            Lists.plus(s.parameters, fresh(s, name), Coefficient.of(name, 0))));
  }

  /**
   * Sets a parameter's starting value for the fit; 0 by default, and 1 for one that {@link #nest}
   * declares.
   *
   * @throws InputException if the parameter is unknown, or the value is outside its bounds
   */
  public ChoiceModel start(String parameter, double value) {
    return change(
        parameter,
        old -> {
          if (value < old.lower() || value > old.upper()) {
            throw new InputException(
                parameter
                    + " cannot start at "
                    + Text.exact(value)
                    + ", outside its bounds; widen them first.");
          }
          return new Coefficient(parameter, value, old.lower(), old.upper());
        });
  }

  /**
   * Keeps a parameter within bounds, which may be infinite. Its start moves inside them.
   *
   * @throws InputException if the parameter is unknown
   */
  public ChoiceModel bound(String parameter, double lower, double upper) {
    return change(parameter, old -> old.between(lower, upper));
  }

  /**
   * Holds a parameter at a value, so that it is not estimated.
   *
   * @throws InputException if the parameter is unknown
   */
  public ChoiceModel fix(String parameter, double value) {
    return change(parameter, old -> old.fixedAt(value));
  }

  /**
   * Adds an alternative that the table calls by its name.
   *
   * @throws InputException if its name or code is taken, or the utility cannot be parsed
   */
  public ChoiceModel alternative(String name, String utility) {
    return add(new Specification.Alternative(Ids.of(name), Ids.of(name), Formula.parse(utility)));
  }

  /**
   * Adds an alternative that the table calls by a number.
   *
   * @throws InputException if its name or code is taken, or the utility cannot be parsed
   */
  public ChoiceModel alternative(long code, String name, String utility) {
    return add(
        new Specification.Alternative(Ids.of(name), Long.toString(code), Formula.parse(utility)));
  }

  /** Adds to every alternative's utility. With a long table, no alternative need then be listed. */
  public ChoiceModel commonUtility(String formula) {
    return with(s -> s.common = s.common.plus(Formula.parse(formula)));
  }

  /** Offers an alternative only where a column or formula is not 0. */
  public ChoiceModel available(String alternative, String condition) {
    return with(
        s -> s.availability = Lists.plus(s.availability, alternative, Formula.parse(condition)));
  }

  /**
   * Names a formula, for use in others: a derived column, a random coefficient, a latent variable.
   *
   * @throws InputException if the name is taken, or the formula cannot be parsed
   */
  public ChoiceModel define(String name, String formula) {
    return with(
        s -> s.definitions = Lists.plus(s.definitions, fresh(s, name), Formula.parse(formula)));
  }

  /**
   * Puts alternatives in a nest.
   *
   * @param coefficient the log-sum coefficient λ, as a formula such as {@code "1 / mu"}; a new name
   *     becomes a parameter that starts at 1 and stays between 0.01 and 1
   * @throws InputException if there are fewer than two, or one is in a nest already
   */
  public ChoiceModel nest(String coefficient, String... alternatives) {
    Checks.atLeast("The number of alternatives in a nest", alternatives.length, 2);
    Set<String> taken = new HashSet<>();
    model.nests.forEach(nest -> taken.addAll(nest.members()));
    for (String alternative : alternatives) {
      if (!taken.add(alternative)) {
        throw new InputException(
            alternative + " is in a nest already; an alternative can be in one only.");
      }
    }
    Formula lambda = Formula.parse(coefficient);
    return with(
        s -> {
          if (lambda instanceof Formula.Name name && !s.declares(name.word())) {
            s.parameters =
                Lists.plus(s.parameters, name.word(), new Coefficient(name.word(), 1, 0.01, 1));
          }
          s.nests = Lists.plus(s.nests, new Specification.Nest(lambda, List.of(alternatives)));
        });
  }

  /**
   * Adds independent standard normal terms, one value for each person. With {@code z}, a normal
   * coefficient is {@code b + s * z}, and a log-normal one {@code exp(b + s * z)}.
   */
  public ChoiceModel normal(String... names) {
    return with(
        s ->
            Stream.of(names)
                .forEach(name -> s.randomTerms = Lists.plus(s.randomTerms, fresh(s, name))));
  }

  /**
   * Adds a column of answers that measures a latent variable. An answer is normal, with these
   * formulas as its mean and standard deviation.
   */
  public ChoiceModel indicator(String column, String mean, String deviation) {
    var indicator =
        new Specification.Indicator(column, Formula.parse(mean), Formula.parse(deviation));
    return with(s -> s.indicators = Lists.plus(s.indicators, indicator));
  }

  /**
   * The values of an indicator that mean no answer; {@code Double.NaN} stands for an empty cell.
   */
  public ChoiceModel noAnswer(double... codes) {
    return with(s -> s.noAnswer = Arrays.stream(codes).boxed().toList());
  }

  /**
   * Simulates with this many quasi-random draws a person, in place of a {@link #grid}. With two
   * random terms or more the default is 1,000.
   *
   * @throws InputException if the count is under 2
   */
  public ChoiceModel draws(int count) {
    return with(
        s -> {
          s.draws = Checks.atLeast("The number of draws", count, 2);
          s.gridPoints = 0;
        });
  }

  /**
   * Integrates over a single random term on this many points. By default a grid of 201 points or
   * more is used, as many as the data need.
   *
   * @throws InputException if there are fewer than 11 points
   */
  public ChoiceModel grid(int points) {
    return with(
        s -> {
          s.gridPoints = Checks.atLeast("The number of points", points, 11);
          s.draws = 0;
        });
  }

  /** The seed of the draws; 1 by default. */
  public ChoiceModel seed(long seed) {
    return with(s -> s.seed = seed);
  }

  /** The Newton decrement to reach, twice what another step would gain; 1e-10 by default. */
  public ChoiceModel tolerance(double tolerance) {
    return with(s -> s.stop = s.stop.withTarget("The tolerance", tolerance));
  }

  /** The most iterations to make; 200 by default. */
  public ChoiceModel maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** The number of threads; all cores by default. It changes no bit of the result. */
  public ChoiceModel threads(int threads) {
    return with(s -> s.threads = Checks.atLeast("The number of threads", threads, 1));
  }

  /** Who hears of the progress, in place of the default listener. */
  public ChoiceModel progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public ChoiceModel timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * Estimates the parameters. A run that falls short still returns, and says so.
   *
   * @throws InputException naming a faulty row; or the parameters that cannot be identified, or
   *     that grow without end
   */
  public ChoiceFit fit(Choices choices) {
    return ChoiceEstimation.fit(model, choices);
  }

  /**
   * The probabilities, shares, log-sums and elasticities for these choices.
   *
   * @throws InputException if a parameter is not fixed; those of {@link ChoiceFit#model()} all are
   */
  public ChoicePrediction predict(Choices choices) {
    return new ChoicePrediction(fixed(), choices);
  }

  /**
   * The model as a node of the graph. All its parameters must be fixed, as a fit's are.
   *
   * @param columns expressions in place of columns of the table, with an entry for each of its rows
   * @throws InputException if a parameter is free, the table is not wide, or an expression has the
   *     wrong size
   */
  public ChoiceNode node(Choices choices, Map<String, Expr> columns) {
    return new ChoiceNode(fixed(), choices, columns);
  }

  Specification specification() {
    return model;
  }

  private Specification fixed() {
    if (!model.free().isEmpty()) {
      throw new InputException(
          model.free().get(0).name()
              + " has no value yet. Fit the model and take the fit's model(), or fix every"
              + " parameter.");
    }
    return model;
  }

  private ChoiceModel add(Specification.Alternative alternative) {
    for (Specification.Alternative other : model.alternatives) {
      if (other.name().equals(alternative.name()) || other.code().equals(alternative.code())) {
        throw new InputException(
            "Alternative "
                + alternative.name()
                + " has the name or code of an earlier one; give each its own.");
      }
    }
    return with(s -> s.alternatives = Lists.plus(s.alternatives, alternative));
  }

  private static String fresh(Specification model, String name) {
    if (model.declares(name)) {
      throw new InputException("'" + name + "' is declared twice; give each name once.");
    }
    return name;
  }

  private ChoiceModel change(String parameter, UnaryOperator<Coefficient> change) {
    Coefficient old = model.parameters.get(parameter);
    if (old == null) {
      throw Checks.unknown("parameter", parameter, model.parameters.keySet());
    }
    return with(s -> s.parameters = Lists.plus(s.parameters, parameter, change.apply(old)));
  }

  private ChoiceModel with(Consumer<Specification> change) {
    Specification copy = model.copy();
    change.accept(copy);
    return new ChoiceModel(copy);
  }

  @Override
  public String toString() {
    return model.title()
        + " with "
        + Text.count(model.parameters.size(), "parameter")
        + (model.free().isEmpty() ? ", all fixed" : ", not yet fitted; call fit(choices)");
  }
}
