package org.flowtensor.network;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.flowtensor.InputException;

/** Reads a {@link Formula} by recursive descent. */
final class FormulaParser {
  private static final int MAX_LENGTH = 1000;
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
  private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

  private final String text;
  private int at;

  private FormulaParser(String text) {
    this.text = text;
  }

  static Formula parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new InputException(
          "The formula has " + text.length() + " characters; shorten it to " + MAX_LENGTH + ".");
    }
    var parser = new FormulaParser(text);
    Formula formula = parser.sum();
    if (parser.at < text.length()) {
      throw parser.error("expected one of + - * / ^");
    }
    return formula;
  }

  private Formula sum() {
    Formula sum = product();
    while (true) {
      if (take('+')) {
        sum = sum.plus(product());
      } else if (take('-')) {
        sum = sum.minus(product());
      } else {
        return sum;
      }
    }
  }

  private Formula product() {
    Formula product = power();
    while (true) {
      if (take('*')) {
        product = product.times(power());
      } else if (take('/')) {
        product = product.over(power());
      } else {
        return product;
      }
    }
  }

  private Formula power() {
    if (take('-')) {
      return Formula.ZERO.minus(power());
    }
    Formula base = atom();
    return take('^') ? base.power(power()) : base;
  }

  private Formula atom() {
    if (take('(')) {
      return closedBy(')');
    }
    Matcher number = NUMBER.matcher(text).region(at, text.length());
    if (number.lookingAt()) {
      at = number.end();
      return Formula.constant(Double.parseDouble(number.group()));
    }
    Matcher name = NAME.matcher(text).region(at, text.length());
    if (!name.lookingAt()) {
      throw error("expected a number, a name or '('");
    }
    at = name.end();
    if (Formula.VARIABLES.contains(name.group())) {
      return Formula.variable(name.group());
    }
    return switch (name.group()) {
      case "exp" -> Formula.of(Formula.Kind.EXP, argument(')'));
      case "log" -> Formula.of(Formula.Kind.LOG, argument(')'));
      case "sqrt" -> argument(')').power(Formula.constant(0.5));
      case "max", "min" -> {
        Formula a = argument(',');
        Formula b = closedBy(')');
        yield Formula.of(
            Formula.Kind.IF_POSITIVE, name.group().equals("max") ? a.minus(b) : b.minus(a), a, b);
      }
      default -> {
        at = name.start();
        throw error(
            "'"
                + name.group()
                + "' is unknown; use x, t0, c, alpha, beta, exp, log, sqrt, min or max");
      }
    };
  }

  private Formula argument(char end) {
    expect('(');
    return closedBy(end);
  }

  private Formula closedBy(char end) {
    Formula inner = sum();
    expect(end);
    return inner;
  }

  private void expect(char symbol) {
    if (!take(symbol)) {
      throw error("expected '" + symbol + "'");
    }
  }

  private boolean take(char symbol) {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    boolean found = at < text.length() && text.charAt(at) == symbol;
    at += found ? 1 : 0;
    return found;
  }

  private InputException error(String cause) {
    return new InputException(
        "Formula \"" + text + "\", character " + (at + 1) + ": " + cause + ".");
  }
}
