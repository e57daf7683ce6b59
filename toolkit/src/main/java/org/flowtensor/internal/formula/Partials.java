package org.flowtensor.internal.formula;

import java.util.ArrayList;
import java.util.List;

/**
 * The slopes of one term by its own inputs.
 *
 * <p>At kinks and at zero they are those of the graph's {@code Expr}: at a tie, {@code min} and
 * {@code max} follow their second argument; {@code abs} has the slope 0 at 0; and {@code 0^b} does
 * not change with b.
 */
record Partials(Terms terms) {
  /** The slope of a term by one of its inputs. */
  record Partial(Term input, Term slope) {}

  /** Those by the inputs that depend on a parameter. */
  List<Partial> of(Term term) {
    List<Partial> partials = new ArrayList<>();
    for (int k = 0; k < term.inputs.length && !term.operator.isTest(); k++) {
      if (term.inputs[k].variesBy(Term.BY_PARAMETER)) {
        Term slope =
            switch (term.kind) {
              case SUM, CHAIN -> term.inputs[k ^ 1];
              case CALL -> ofCall(term, k);
              case LOG_SUM -> terms.of(Term.Kind.SHARE, k >> 1, term);
              default -> throw new IllegalStateException(term.kind + " has no derivative.");
            };
        partials.add(new Partial(term.inputs[k], slope));
      }
    }
    return partials;
  }

  private Term ofCall(Term term, int input) {
    Term a = term.first();
    Term b = term.last();
    Term zero = terms.constant(0);
    return switch (term.operator) {
      case OVER -> input == 0 ? terms.power(b, -1) : times(-1, over(term, b));
      case POWER -> input == 0 ? times(b, lowered(a, b, 1)) : times(term, logOfBase(a));
      case EXP -> term;
      case LOG -> terms.power(a, -1);
      case SQRT -> times(0.5, terms.power(term, -1));
      case ABS ->
          terms.minus(terms.call(Operator.GREATER, a, zero), terms.call(Operator.LESS, a, zero));
      case MIN -> terms.call(input == 0 ? Operator.LESS : Operator.AT_LEAST, a, b);
      case MAX -> terms.call(input == 0 ? Operator.GREATER : Operator.AT_MOST, a, b);
      default -> throw new IllegalStateException(term.operator + " has no derivative.");
    };
  }

  /** The second derivative of a CALL by two of its inputs, of which i is not the later. */
  Term second(Term term, int i, int j) {
    Term a = term.first();
    Term b = term.last();
    return switch (term.operator) {
      case OVER ->
          j == 0
              ? terms.constant(0)
              : times(
                  i == 0 ? terms.constant(-1) : times(2, term), terms.power(terms.power(b, -1), 2));
      case POWER -> {
        if (j == 0) {
          yield times(times(b, less(b, 1)), lowered(a, b, 2));
        }
        Term log = logOfBase(a);
        yield i == 0
            ? times(
                lowered(a, b, 1),
                terms.plus(times(b, log), terms.call(Operator.UNEQUAL, a, terms.constant(0))))
            : times(times(term, log), log);
      }
      case EXP -> term;
      case LOG -> times(-1, terms.power(terms.power(a, -1), 2));
      case SQRT -> times(-0.25, terms.power(term, -3));
      default -> terms.constant(0);
    };
  }

  private Term lowered(Term base, Term exponent, int by) {
    return terms.call(Operator.POWER, base, less(exponent, by));
  }

  private Term less(Term a, int by) {
    return terms.call(Operator.PLUS, a, terms.constant(-by));
  }

  /** The logarithm, but 0 at 0. */
  private Term logOfBase(Term a) {
    return terms.call(
        Operator.LOG,
        terms.call(Operator.PLUS, a, terms.call(Operator.EQUAL, a, terms.constant(0))));
  }

  private Term over(Term a, Term b) {
    return terms.call(Operator.OVER, a, b);
  }

  private Term times(Term a, Term b) {
    return terms.times(a, b);
  }

  private Term times(double factor, Term a) {
    return terms.times(terms.constant(factor), a);
  }
}
