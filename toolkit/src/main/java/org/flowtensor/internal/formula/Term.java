package org.flowtensor.internal.formula;

/**
 * A node of a formula's graph or of its derivatives. Made by {@link Terms}, which makes equal nodes
 * the same object.
 */
public final class Term {
  static final int BY_ROW = 1;
  static final int BY_DRAW = 2;
  static final int BY_PARAMETER = 4;

  enum Kind {
    CONSTANT,
    PARAMETER,
    COLUMN,
    DRAW,
    /** The sum of the products of the inputs, taken two by two. */
    SUM,
    /** A SUM of the chain rule: where one slope is 0, the other need not even exist. */
    CHAIN,
    /** The {@link #operator} applied to one or two inputs. */
    CALL,
    /** Inputs go two by two: an exponent, and whether it counts. */
    LOG_SUM,
    /** One exponent's share of a LOG_SUM, which computes it. */
    SHARE
  }

  /** Its position among all terms, which is after its inputs'. */
  final int id;

  final Kind kind;

  /** Of a CALL; for other kinds it means nothing. */
  final Operator operator;

  /** The constant, or the position of the parameter, column, draw or share. */
  final double number;

  final Term[] inputs;

  /** What it depends on. */
  final int varies;

  Term(int id, Kind kind, Operator operator, double number, Term[] inputs) {
    this.id = id;
    this.kind = kind;
    this.operator = operator;
    this.number = number;
    this.inputs = inputs;
    int own =
        switch (kind) {
          case PARAMETER -> BY_PARAMETER;
          case COLUMN -> BY_ROW;
          case DRAW -> BY_DRAW;
          default -> 0;
        };
    for (Term input : inputs) {
      own |= input.varies;
    }
    varies = own;
  }

  boolean is(double constant) {
    return kind == Kind.CONSTANT && number == constant;
  }

  boolean variesBy(int what) {
    return (varies & what) != 0;
  }

  public boolean isConstant() {
    return varies == 0;
  }

  Term first() {
    return inputs[0];
  }

  Term last() {
    return inputs[inputs.length - 1];
  }

  /** One product of a SUM or a CHAIN. */
  static double product(Kind kind, double a, double b) {
    return kind == Kind.CHAIN && (a == 0 || b == 0) ? 0 : Operator.product(a, b);
  }

  /** The value of a CALL. A quotient is a product with a reciprocal, so 0 / 0 is 0 × ∞. */
  static double call(Operator operator, double a, double b) {
    return operator == Operator.OVER && a == 0 && b == 0 ? 0 : operator.apply(a, b);
  }
}
