package org.flowtensor.choice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;

/** Makes {@link Term}s. It folds constants, and never makes the same term twice. */
final class Terms {
  private record Key(Term.Kind kind, double number, List<Term> inputs) {}

  final List<Term> all = new ArrayList<>();
  final List<double[]> columns = new ArrayList<>();
  private final Map<Key, Term> known = new HashMap<>();

  Term of(Term.Kind kind, double number, Term... inputs) {
    return known.computeIfAbsent(
        new Key(kind, number + 0.0, List.of(inputs)),
        key -> {
          all.add(new Term(all.size(), kind, number, inputs));
          return all.get(all.size() - 1);
        });
  }

  Term constant(double value) {
    return of(Term.Kind.CONSTANT, value);
  }

  /** A value for each row. */
  Term column(double[] values) {
    if (values.length > 0 && Arrays.stream(values).allMatch(value -> value == values[0])) {
      return constant(values[0]);
    }
    columns.add(values);
    return of(Term.Kind.COLUMN, columns.size() - 1);
  }

  /** The sum of the products of the factors, taken two by two. */
  Term sum(List<Term> factors) {
    List<Term> kept = new ArrayList<>();
    double fixed = 0;
    for (int k = 0; k < factors.size(); k += 2) {
      Term a = factors.get(k);
      Term b = factors.get(k + 1);
      if (a.varies == 0 && b.varies == 0) {
        fixed += a.number * b.number;
      } else if (!a.is(0) && !b.is(0)) {
        kept.addAll(b.varies == 0 ? List.of(b, a) : List.of(a, b));
      }
    }
    if (kept.isEmpty()) {
      return constant(fixed);
    }
    if (fixed != 0) {
      kept.addAll(List.of(constant(fixed), constant(1)));
    }
    return kept.size() == 2 && kept.get(0).is(1)
        ? kept.get(1)
        : of(Term.Kind.SUM, 0, kept.toArray(Term[]::new));
  }

  Term plus(Term a, Term b) {
    return sum(
        Stream.of(a, b)
            .flatMap(t -> t.kind == Term.Kind.SUM ? Stream.of(t.inputs) : Stream.of(constant(1), t))
            .toList());
  }

  Term minus(Term a, Term b) {
    return plus(a, times(constant(-1), b));
  }

  Term times(Term a, Term b) {
    return sum(List.of(a, b));
  }

  Term power(Term a, double exponent) {
    if (a.varies == 0 || exponent == 0) {
      return constant(Math.pow(a.number, exponent));
    }
    return exponent == 1 ? a : of(Term.Kind.POWER, exponent, a);
  }

  Term exp(Term a) {
    return a.varies == 0 ? constant(Math.exp(a.number)) : of(Term.Kind.EXP, 0, a);
  }

  Term log(Term a) {
    return a.varies == 0 ? constant(Math.log(a.number)) : of(Term.Kind.LOG, 0, a);
  }

  Term max(Term a, Term b) {
    Term lead = minus(a, b);
    return lead.varies == 0
        ? (lead.number > 0 ? a : b)
        : plus(b, times(of(Term.Kind.STEP, 0, lead), lead));
  }

  /** The logarithm of a sum of exponentials. Its shares have the ids that follow its own. */
  Term logSum(List<Term> exponentsAndFlags) {
    Term[] inputs = exponentsAndFlags.toArray(Term[]::new);
    if (Stream.of(inputs).allMatch(input -> input.varies == 0)) {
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

  /** A formula's operator or function applied to terms; {@code b} is {@code a} if it takes one. */
  Term apply(String operator, Term a, Term b) {
    return switch (operator) {
      case "+" -> plus(a, b);
      case "-" -> minus(a, b);
      case "*" -> times(a, b);
      case "/" -> times(a, power(b, -1));
      case "^" -> b.varies == 0 ? power(a, b.number) : exp(times(b, log(a)));
      case "exp" -> exp(a);
      case "log" -> log(a);
      case "sqrt" -> power(a, 0.5);
      case "abs" -> max(a, times(constant(-1), a));
      case "max" -> max(a, b);
      case "min" -> minus(plus(a, b), max(a, b));
      default ->
          throw new InputException(
              "'"
                  + operator
                  + "' is applied to a parameter or a random term, which leaves nothing to follow"
                  + " uphill. Apply it to columns and numbers only.");
    };
  }
}
