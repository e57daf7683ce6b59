package org.flowtensor.internal.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;

/** Makes {@link Term}s. It folds constants, and never makes the same term twice. */
public final class Terms {
  private record Key(Term.Kind kind, Operator operator, double number, List<Term> inputs) {}

  final List<Term> all = new ArrayList<>();
  final List<double[]> columns = new ArrayList<>();
  private final Map<Key, Term> known = new HashMap<>();

  Term of(Term.Kind kind, double number, Term... inputs) {
    return of(kind, Operator.PLUS, number, inputs);
  }

  private Term of(Term.Kind kind, Operator operator, double number, Term... inputs) {
    return known.computeIfAbsent(
        new Key(kind, operator, number + 0.0, List.of(inputs)),
        key -> {
          all.add(new Term(all.size(), kind, operator, key.number, inputs));
          return all.get(all.size() - 1);
        });
  }

  public Term constant(double value) {
    return of(Term.Kind.CONSTANT, value);
  }

  /** One of the values by which terms are differentiated. */
  public Term parameter(int position) {
    return of(Term.Kind.PARAMETER, position);
  }

  /** A random term, which has a value for each draw. */
  public Term draw(int position) {
    return of(Term.Kind.DRAW, position);
  }

  /** A finite value for each row. */
  public Term column(double[] values) {
    if (values.length > 0 && Arrays.stream(values).allMatch(value -> value == values[0])) {
      return constant(values[0]);
    }
    columns.add(values);
    return of(Term.Kind.COLUMN, columns.size() - 1);
  }

  /** The sum of the products of the factors, taken two by two. */
  public Term sum(List<Term> factors) {
    return sum(Term.Kind.SUM, factors);
  }

  /** The same for adjoints and slopes: see {@link Term.Kind#CHAIN}. */
  Term chain(List<Term> factors) {
    return sum(Term.Kind.CHAIN, factors);
  }

  private Term sum(Term.Kind kind, List<Term> factors) {
    List<Term> kept = new ArrayList<>();
    double fixed = 0;
    for (int k = 0; k < factors.size(); k += 2) {
      Term a = factors.get(k);
      Term b = factors.get(k + 1);
      fixed += a.isConstant() && b.isConstant() ? Term.product(kind, a.number, b.number) : 0;
      if (!a.is(0) && !b.is(0)) {
        kept.addAll(b.isConstant() ? List.of(b, a) : List.of(a, b));
      }
    }
    if (kept.stream().allMatch(Term::isConstant)) {
      return constant(fixed);
    }
    return kept.size() == 2 && kept.get(0).is(1)
        ? kept.get(1)
        : of(kind, 0, kept.toArray(Term[]::new));
  }

  /** One sum of the products of both. Use it for a few terms; a formula's sums stay as written. */
  public Term plus(Term a, Term b) {
    return total(List.of(a, b), Integer.MAX_VALUE);
  }

  /** A part that is a sum of at most so many products gives those to the total. */
  private Term total(List<Term> parts, int products) {
    return sum(
        parts.stream()
            .flatMap(
                part ->
                    part.kind == Term.Kind.SUM && part.inputs.length / 2 <= products
                        ? Stream.of(part.inputs)
                        : Stream.of(constant(1), part))
            .toList());
  }

  public Term minus(Term a, Term b) {
    return plus(a, times(constant(-1), b));
  }

  public Term times(Term a, Term b) {
    return sum(List.of(a, b));
  }

  public Term power(Term a, double exponent) {
    return call(Operator.POWER, a, constant(exponent));
  }

  public Term call(Operator operator, Term... inputs) {
    return call(operator, List.of(inputs));
  }

  public Term call(Operator operator, List<Term> inputs) {
    Term a = inputs.get(0);
    Term b = inputs.get(inputs.size() - 1);
    if (operator == Operator.PLUS) {
      return total(inputs, 1);
    }
    if (a.isConstant() && b.isConstant()) {
      return constant(Term.call(operator, a.number, b.number));
    }
    if (operator == Operator.TIMES || operator == Operator.NEGATE) {
      return times(a, operator == Operator.TIMES ? b : constant(-1));
    }
    if (operator == Operator.POWER && (b.is(0) || b.is(1))) {
      return b.is(0) ? constant(1) : a;
    }
    return operator == Operator.OVER && (a.is(0) || b.is(1))
        ? a
        : of(Term.Kind.CALL, operator, 0, inputs.toArray(Term[]::new));
  }

  /** The logarithm of a sum of exponentials. Its shares have the ids that follow its own. */
  public Term logSum(List<Term> exponentsAndFlags) {
    Term[] inputs = exponentsAndFlags.toArray(Term[]::new);
    if (Stream.of(inputs).allMatch(Term::isConstant)) {
      double[] exponents =
          Vectors.of(
              inputs.length / 2,
              j -> inputs[2 * j + 1].is(0) ? Double.NEGATIVE_INFINITY : inputs[2 * j].number);
      return constant(Vectors.logSumExp(exponents, new int[exponents.length], 1)[0]);
    }
    Term sum = of(Term.Kind.LOG_SUM, 0, inputs);
    IntStream.range(0, inputs.length / 2).forEach(j -> of(Term.Kind.SHARE, j, sum));
    return sum;
  }

  /** The ids of these terms and of all that they are computed from. */
  BitSet needed(List<Term> roots) {
    var needed = new BitSet();
    roots.forEach(term -> needed.set(term.id));
    for (int id = needed.length() - 1; id >= 0; id = needed.previousSetBit(id - 1)) {
      for (Term input : all.get(id).inputs) {
        needed.set(input.id);
      }
    }
    return needed;
  }
}
