package org.flowtensor.network;

import java.util.List;

/**
 * An arithmetic expression in a link's flow and attributes, which can differentiate itself.
 *
 * <p>A product with a zero factor is zero even if the other is infinite. That gives the right
 * limits at zero flow, as in {@code x^beta * log(x)}.
 */
record Formula(Kind kind, double number, List<Formula> operands) {
  /** The variables, in the order that {@link #at} takes their values. */
  static final List<String> VARIABLES = List.of("x", "t0", "c", "alpha", "beta");

  static final Formula ZERO = constant(0);
  static final Formula ONE = constant(1);

  enum Kind {
    CONSTANT,
    VARIABLE,
    PLUS,
    TIMES,
    DIVIDE,
    POWER,
    EXP,
    LOG,
    IF_POSITIVE
  }

  static Formula constant(double value) {
    return new Formula(Kind.CONSTANT, value, List.of());
  }

  static Formula variable(String name) {
    return new Formula(Kind.VARIABLE, VARIABLES.indexOf(name), List.of());
  }

  static Formula of(Kind kind, Formula... operands) {
    var formula = new Formula(kind, 0, List.of(operands));
    return formula.operands.stream().allMatch(f -> f.kind == Kind.CONSTANT)
        ? constant(formula.at())
        : formula;
  }

  Formula plus(Formula other) {
    return equals(ZERO) ? other : other.equals(ZERO) ? this : of(Kind.PLUS, this, other);
  }

  Formula minus(Formula other) {
    return plus(constant(-1).times(other));
  }

  Formula times(Formula other) {
    if (equals(ZERO) || other.equals(ZERO)) {
      return ZERO;
    }
    return equals(ONE) ? other : other.equals(ONE) ? this : of(Kind.TIMES, this, other);
  }

  Formula over(Formula other) {
    return equals(ZERO) ? ZERO : of(Kind.DIVIDE, this, other);
  }

  Formula power(Formula exponent) {
    return exponent.equals(ONE) ? this : of(Kind.POWER, this, exponent);
  }

  double at(double... values) {
    if (kind == Kind.CONSTANT) {
      return number;
    }
    if (kind == Kind.VARIABLE) {
      return values[(int) number];
    }
    double a = operands.get(0).at(values);
    return switch (kind) {
      case PLUS -> a + operands.get(1).at(values);
      case TIMES -> product(a, operands.get(1).at(values));
      case DIVIDE -> a == 0 ? 0 : a / operands.get(1).at(values);
      case POWER -> Math.pow(a, operands.get(1).at(values));
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      default -> Double.isNaN(a) ? a : operands.get(a > 0 ? 1 : 2).at(values);
    };
  }

  private static double product(double a, double b) {
    return (a == 0 && Double.isInfinite(b)) || (b == 0 && Double.isInfinite(a)) ? 0 : a * b;
  }

  Formula derivative(String name) {
    if (operands.isEmpty()) {
      return equals(variable(name)) ? ONE : ZERO;
    }
    Formula a = operands.get(0);
    Formula b = operands.get(operands.size() - 1);
    Formula da = a.derivative(name);
    Formula db = operands.size() == 1 ? da : b.derivative(name);
    return switch (kind) {
      case PLUS -> da.plus(db);
      case TIMES -> da.times(b).plus(a.times(db));
      case DIVIDE -> da.minus(times(db)).over(b);
      case POWER -> b.times(a.power(b.minus(ONE))).times(da).plus(times(of(Kind.LOG, a)).times(db));
      case EXP -> times(da);
      case LOG -> da.over(a);
      default -> of(Kind.IF_POSITIVE, a, operands.get(1).derivative(name), db);
    };
  }

  boolean uses(String name) {
    return equals(variable(name)) || operands.stream().anyMatch(f -> f.uses(name));
  }
}
