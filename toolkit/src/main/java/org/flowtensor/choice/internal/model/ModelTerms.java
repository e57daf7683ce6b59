package org.flowtensor.choice.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.formula.Operator;
import org.flowtensor.internal.formula.Term;
import org.flowtensor.internal.formula.Terms;
import org.flowtensor.internal.table.TableRows;

/**
 * A model's formulas on a sample, as {@link Term}s: probabilities, the log-sum and the likelihood.
 */
public final class ModelTerms {
  public final Terms terms = new Terms();

  /** The expected greatest utility. */
  final Term logSum;

  private final Specification model;
  private final Sample sample;
  private final List<String> parameters;
  private final List<String> shifted;
  private final boolean relative;
  private final Set<String> used = new HashSet<>();
  private final Map<Object, Term> columns = new HashMap<>();

  /** By alternative, the logarithm of its probability plus the log-sum. */
  private final Term[] scores;

  /**
   * Each {@code shifted} column gains a parameter of its own, after the model's, which is added to
   * it; or, if {@code relative}, is the share by which it grows.
   */
  public ModelTerms(Specification model, Sample sample, List<String> shifted, boolean relative) {
    this.model = model;
    this.sample = sample;
    this.shifted = shifted;
    this.relative = relative;
    parameters = model.free().stream().map(Coefficient::name).toList();
    scores = new Term[sample.alternatives.size()];
    for (int j = 0; j < scores.length; j++) {
      Specification.Alternative each = sample.alternatives.get(j);
      var place =
          new Place(
              sample.rows.get(j),
              sample.available[j],
              each.name(),
              "the utility of " + each.name());
      scores[j] = terms.plus(place.of(model.common), place.of(each.utility()));
    }
    model.availability.keySet().forEach(sample::indexOf);
    List<Term> top = new ArrayList<>();
    var nested = new BitSet();
    for (Specification.Nest nest : model.nests) {
      int[] members = nest.members().stream().mapToInt(sample::indexOf).toArray();
      Arrays.stream(members).forEach(nested::set);
      top.addAll(nest(nest, members));
    }
    for (int j = nested.nextClearBit(0); j < scores.length; j = nested.nextClearBit(j + 1)) {
      top.addAll(List.of(scores[j], terms.column(sample.available[j])));
    }
    logSum = terms.logSum(top);
    for (String column : shifted) {
      if (!used.contains(column)) {
        throw new InputException(
            "No utility varies with the column '"
                + column
                + "'. Name one that a utility uses outside a comparison.");
      }
    }
  }

  /**
   * Returns the nest's utility and availability. An empty nest is computed whole, and not counted.
   */
  private List<Term> nest(Specification.Nest nest, int[] members) {
    double[] options =
        Vectors.total(
            Arrays.stream(members).mapToObj(j -> sample.available[j]).toArray(double[][]::new));
    Term lambda =
        new Place(sample.cases, options, "", "a nest's coefficient").of(nest.coefficient());
    List<Term> inside = new ArrayList<>();
    for (int j : members) {
      scores[j] = terms.times(scores[j], terms.power(lambda, -1));
      inside.add(scores[j]);
      inside.add(
          terms.column(
              Vectors.of(options.length, n -> options[n] == 0 ? 1 : sample.available[j][n])));
    }
    Term inclusive = terms.logSum(inside);
    Term lift = terms.times(terms.minus(lambda, terms.constant(1)), inclusive);
    for (int j : members) {
      scores[j] = terms.sum(List.of(terms.constant(1), scores[j], terms.constant(1), lift));
    }
    return List.of(terms.times(lambda, inclusive), terms.column(options));
  }

  Term probability(int j) {
    Term available = terms.column(sample.available[j]);
    // The inner factor keeps an unavailable alternative's exponent from overflowing.
    return terms.times(
        available,
        terms.call(Operator.EXP, terms.times(available, terms.minus(scores[j], logSum))));
  }

  /** The logarithm of the chosen alternative's probability. */
  public Term logChoice() {
    List<Term> factors = new ArrayList<>(List.of(terms.constant(-1), logSum));
    for (int j = 0; j < scores.length; j++) {
      int alternative = j;
      factors.add(
          terms.column(Vectors.of(sample.size(), n -> sample.chosen[n] == alternative ? 1 : 0)));
      factors.add(scores[j]);
    }
    return terms.sum(factors);
  }

  /** That of the choice and of the answers, which count once for each person. */
  public Term logLikelihood() {
    Term total = logChoice();
    for (Specification.Indicator indicator : model.indicators) {
      double[] answer = sample.cases.values(Formula.named(indicator.column()));
      double[] given = new double[answer.length];
      for (int p = 0; p < sample.people(); p++) {
        int n = sample.firstCase[p];
        given[n] = model.noAnswer.contains(answer[n]) ? 0 : 1;
      }
      var place = new Place(sample.cases, given, "", "the indicator " + indicator.column());
      Term deviation = place.of(indicator.deviation());
      Term residual =
          terms.times(
              terms.minus(place.of(Formula.named(indicator.column())), place.of(indicator.mean())),
              terms.power(deviation, -1));
      Term deviance =
          terms.sum(
              List.of(
                  terms.constant(1), terms.power(residual, 2),
                  terms.constant(1), terms.call(Operator.LOG, terms.power(deviation, 2)),
                  terms.constant(1), terms.constant(Math.log(2 * Math.PI))));
      total =
          terms.plus(total, terms.times(terms.column(Vectors.scaled(given, n -> -0.5)), deviance));
    }
    return total;
  }

  /** Fails if a parameter or random term is in no formula. */
  public void requireAllUsed() {
    List<String> idle =
        Stream.concat(parameters.stream(), model.randomTerms.stream())
            .filter(name -> !used.contains(name))
            .toList();
    if (!idle.isEmpty()) {
      throw new InputException(
          "No formula uses " + String.join(", ", idle) + ". Use or remove each of them.");
    }
  }

  /** An operator applied to terms. A test of a parameter is refused, since it has no slope. */
  public static Term smooth(Terms terms, Operator operator, List<Term> inputs) {
    if (operator.isTest() && !inputs.stream().allMatch(Term::isConstant)) {
      throw new InputException(
          "'"
              + operator
              + "' is applied to a parameter or a random term, which leaves nothing to follow"
              + " uphill. Apply it to columns and numbers only.");
    }
    return terms.call(operator, inputs);
  }

  /** What a part of a formula moves with; each takes in those before it. */
  private enum Dependence {
    DATA,
    SHIFTED_COLUMN,
    PARAMETER
  }

  /** Where a formula stands: the rows that it reads, and the cases in which it counts. */
  private final class Place {
    private final TableRows rows;
    private final double[] counts;
    private final String alternative;
    private final String purpose;
    private final boolean always;

    Place(TableRows rows, double[] counts, String alternative, String purpose) {
      this.rows = rows;
      this.counts = counts;
      this.alternative = alternative;
      this.purpose = purpose;
      always = Arrays.stream(counts).allMatch(flag -> flag != 0);
    }

    Term of(Formula formula) {
      for (String name : formula.names()) {
        if (model.declares(name) && rows.has(name)) {
          throw new InputException(
              "'" + name + "' is both a column and a name in the model; rename the latter.");
        }
      }
      Formula whole = model.expand(formula);
      for (String name : whole.names()) {
        try {
          if (!model.declares(name)) {
            rows.column(name);
          }
        } catch (InputException e) {
          throw new InputException(
              "In "
                  + purpose
                  + ", '"
                  + name
                  + "' is no parameter and no column. Declare it, or correct it. "
                  + e.getMessage(),
              e);
        }
      }
      return term(whole);
    }

    /** Each greatest part that depends on data alone becomes one column. */
    private Term term(Formula formula) {
      Set<Formula> moving = new HashSet<>();
      formula.<Dependence>fold(
          call -> true,
          this::dependence,
          (call, arguments) -> {
            Dependence most = Collections.max(arguments);
            if (most == Dependence.DATA
                || (most == Dependence.SHIFTED_COLUMN && call.operator.isTest())) {
              return Dependence.DATA;
            }
            moving.add(call);
            return most;
          });
      return formula.fold(
          moving::contains,
          part -> part instanceof Formula.Name name ? leaf(name) : data(part),
          (call, inputs) -> smooth(terms, call.operator, inputs));
    }

    private Dependence dependence(Formula leaf) {
      if (!(leaf instanceof Formula.Name name)) {
        return Dependence.DATA;
      }
      if (model.declares(name.word())) {
        return Dependence.PARAMETER;
      }
      return shiftsOf(name.word()).isEmpty() ? Dependence.DATA : Dependence.SHIFTED_COLUMN;
    }

    private List<String> shiftsOf(String name) {
      return shifted.stream()
          .filter(
              column ->
                  column.equalsIgnoreCase(rows.column(name).name())
                      || column.equals(name + "_" + alternative))
          .toList();
    }

    private Term leaf(Formula.Name formula) {
      String name = formula.word();
      if (model.declares(name)) {
        used.add(name);
        return parameters.contains(name)
            ? terms.parameter(parameters.indexOf(name))
            : terms.draw(model.randomTerms.indexOf(name));
      }
      Term column = data(formula);
      Term moved = column;
      for (String key : shiftsOf(name)) {
        used.add(key);
        Term shift = terms.parameter(parameters.size() + shifted.indexOf(key));
        moved = terms.plus(moved, relative ? terms.times(shift, column) : shift);
      }
      return moved;
    }

    /** Where the formula does not count, it takes a value from a case where it does. */
    private Term data(Formula formula) {
      if (formula instanceof Formula.Constant constant) {
        return terms.constant(constant.value());
      }
      Object key =
          List.of(
              formula.replace(name -> Formula.named(rows.column(name).name())).shape(),
              always && sample.isWide() ? "" : this);
      return columns.computeIfAbsent(
          key,
          unused -> {
            double[] values = rows.finite(formula, n -> counts[n] != 0, purpose);
            double sound =
                IntStream.range(0, values.length)
                    .filter(n -> counts[n] != 0)
                    .mapToDouble(n -> values[n])
                    .findFirst()
                    .orElse(1);
            for (int n = 0; !always && n < values.length; n++) {
              values[n] = counts[n] == 0 ? sound : values[n];
            }
            return terms.column(values);
          });
    }
  }
}
