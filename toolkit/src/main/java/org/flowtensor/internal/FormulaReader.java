package org.flowtensor.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.flowtensor.InputException;

/**
 * Parses a {@link Formula} by recursive descent, with Java's precedence and {@code ^} for power.
 */
final class FormulaReader {
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\s*((?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|[\\p{L}_][\\p{L}\\d_.]*"
              + "|`[^`]+`|'[^']*'|[=!<>]=|&&|\\|\\||\\S|$)");
  private static final List<Set<String>> LEVELS =
      List.of(
          Set.of("||"),
          Set.of("&&"),
          Set.of("==", "!=", "<", "<=", ">", ">="),
          Set.of("+", "-"),
          Set.of("*", "/"));
  private static final int COMPARISONS = 2;
  private static final Map<String, Integer> FUNCTIONS =
      Map.of("exp", 1, "log", 1, "sqrt", 1, "abs", 1, "missing", 1, "min", 2, "max", 2);
  private static final int DEEPEST = 100;

  private final String text;
  private final Matcher matcher;
  private String token = "";
  private int depth;

  FormulaReader(String text) {
    this.text = text;
    matcher = TOKEN.matcher(text);
  }

  Formula read() {
    advance();
    Formula whole = level(0);
    if (!token.isEmpty()) {
      throw expected(token.equals("=") ? "==" : "an operator");
    }
    return whole;
  }

  private String advance() {
    String passed = token;
    token = matcher.find() ? matcher.group(1) : "";
    return passed;
  }

  private Formula level(int level) {
    if (level == LEVELS.size()) {
      return signed();
    }
    Formula left = level(level + 1);
    for (int count = 0; LEVELS.get(level).contains(token); count++) {
      if (level == COMPARISONS && count > 0) {
        throw expected("&& between two comparisons");
      }
      left = Formula.of(advance(), left, level(level + 1));
    }
    return left;
  }

  private Formula signed() {
    if (++depth > DEEPEST) {
      throw expected("at most " + DEEPEST + " levels of brackets");
    }
    Formula result =
        switch (token) {
          case "-", "+" -> Formula.of(advance(), Formula.of(0), signed());
          case "!" -> Formula.of(advance(), signed());
          default -> {
            Formula base = atom();
            yield token.equals("^") ? Formula.of(advance(), base, signed()) : base;
          }
        };
    depth--;
    return result;
  }

  private Formula atom() {
    char first = token.isEmpty() ? ' ' : token.charAt(0);
    if (first == '(') {
      advance();
      Formula inner = level(0);
      pass(")");
      return inner;
    }
    if ((first == '`' || first == '\'') && token.length() > 1) {
      String inner = token.substring(1, token.length() - 1);
      advance();
      return first == '`' ? Formula.named(inner) : new Formula(Formula.TEXT, 0, inner, List.of());
    }
    if (Character.isDigit(first) || (first == '.' && token.length() > 1)) {
      return Formula.of(Double.parseDouble(advance()));
    }
    if (!Character.isLetter(first) && first != '_') {
      throw expected("a name or a number");
    }
    String name = advance();
    return token.equals("(") ? call(name) : Formula.named(name);
  }

  private Formula call(String name) {
    Integer count = FUNCTIONS.get(name);
    if (count == null) {
      throw Checks.unknown("function", name, new TreeSet<>(FUNCTIONS.keySet()));
    }
    var arguments = new Formula[count];
    for (int k = 0; k < count; k++) {
      pass(k == 0 ? "(" : ",");
      arguments[k] = level(0);
    }
    pass(")");
    return Formula.of(name, arguments);
  }

  private void pass(String wanted) {
    if (!token.equals(wanted)) {
      throw expected("'" + wanted + "'");
    }
    advance();
  }

  private InputException expected(String what) {
    return new InputException(
        "Formula \""
            + text
            + "\", "
            + (token.isEmpty()
                ? "at its end"
                : "at '" + token + "' (character " + (matcher.start(1) + 1) + ")")
            + ": expected "
            + what
            + ".");
  }
}
