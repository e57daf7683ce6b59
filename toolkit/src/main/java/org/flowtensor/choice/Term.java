package org.flowtensor.choice;

import java.util.stream.Stream;

/**
 * A node of a log-likelihood's formula or of its derivatives. Made by {@link Terms}, which makes
 * equal nodes the same object.
 */
final class Term {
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
    EXP,
    LOG,
    /** The input to a constant power. */
    POWER,
    /** 1 where the input is positive, else 0. */
    STEP,
    /** Inputs go two by two: an exponent, and whether it counts. */
    LOG_SUM,
    /** One exponent's share of a LOG_SUM, which computes it. */
    SHARE
  }

  /** Its position among all terms, which is after its inputs'. */
  final int id;

  final Kind kind;

  /** The constant, the power, or the position of the parameter, column, draw or share. */
  final double number;

  final Term[] inputs;

  /** What it depends on. */
  final int varies;

  Term(int id, Kind kind, double number, Term[] inputs) {
    this.id = id;
    this.kind = kind;
    this.number = number;
    this.inputs = inputs;
    int own =
        switch (kind) {
          case PARAMETER -> BY_PARAMETER;
          case COLUMN -> BY_ROW;
          case DRAW -> BY_DRAW;
          default -> 0;
        };
    varies = Stream.of(inputs).mapToInt(input -> input.varies).reduce(own, (a, b) -> a | b);
  }

  boolean is(double constant) {
    return kind == Kind.CONSTANT && number == constant;
  }

  boolean variesBy(int what) {
    return (varies & what) != 0;
  }
}
