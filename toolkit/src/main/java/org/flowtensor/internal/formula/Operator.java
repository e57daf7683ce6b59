package org.flowtensor.internal.formula;

/** The operators and functions of formulas. Their slopes are in {@link Partials}. */
public enum Operator {
  /** The only one that takes any number of arguments. */
  PLUS("+", 2),
  NEGATE("-", 1),
  TIMES("*", 2),
  OVER("/", 2),
  POWER("^", 2),
  EXP("exp", 1),
  LOG("log", 1),
  SQRT("sqrt", 1),
  ABS("abs", 1),
  MIN("min", 2),
  MAX("max", 2),
  // From here on, the value is 0 or 1.
  MISSING("missing", 1),
  NOT("!", 1),
  EQUAL("==", 2),
  UNEQUAL("!=", 2),
  LESS("<", 2),
  AT_MOST("<=", 2),
  GREATER(">", 2),
  AT_LEAST(">=", 2),
  AND("&&", 2),
  OR("||", 2);

  final String symbol;
  final int arity;

  Operator(String symbol, int arity) {
    this.symbol = symbol;
    this.arity = arity;
  }

  /** Whether its value is 0 or 1, so that it has no slope. */
  public boolean isTest() {
    return compareTo(MISSING) >= 0;
  }

  /** Its value; {@code b} is {@code a} if it takes one argument. NaN is a missing value. */
  public double apply(double a, double b) {
    return switch (this) {
      case PLUS -> a + b;
      case NEGATE -> -a;
      case TIMES -> product(a, b);
      case OVER -> a / b;
      case POWER -> b == 2 ? a * a : b == -1 ? 1 / a : Math.pow(a, b);
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case SQRT -> Math.sqrt(a);
      case ABS -> Math.abs(a);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case MISSING -> Double.isNaN(a) ? 1 : 0;
      case NOT -> truth(a == 0, a, b);
      case EQUAL -> truth(a == b, a, b);
      case UNEQUAL -> truth(a != b, a, b);
      case LESS -> truth(a < b, a, b);
      case AT_MOST -> truth(a <= b, a, b);
      case GREATER -> truth(a > b, a, b);
      case AT_LEAST -> truth(a >= b, a, b);
      case AND -> a == 0 || b == 0 ? 0 : truth(true, a, b);
      case OR -> Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : truth(false, a, b);
    };
  }

  /** Here 0 × ∞ is 0, which gives the right limits at zero, as in {@code x * log(x)}. */
  static double product(double a, double b) {
    double product = a * b;
    return Double.isNaN(product) && !Double.isNaN(a) && !Double.isNaN(b) ? 0 : product;
  }

  private static double truth(boolean holds, double a, double b) {
    return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : holds ? 1 : 0;
  }

  @Override
  public String toString() {
    return symbol;
  }
}
