package org.flowtensor.internal.formula;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link Formula}, with Java's precedence and {@code ^} for power. It keeps its open
 * operators on a stack (Dijkstra's shunting yard), so brackets may nest to any depth.
 */
final class FormulaParser {
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\G\\p{javaWhitespace}*((?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|[\\p{L}_][\\p{L}\\d_.]*"
              + "|`[^`]+`|'[^']*'|[=!<>]=|&&|\\|\\||\\S|$)");
  private static final Map<String, Operator> BY_SYMBOL =
      Stream.of(Operator.values()).collect(Collectors.toMap(each -> each.symbol, each -> each));
  private static final List<String> FUNCTIONS =
      BY_SYMBOL.keySet().stream().filter(symbol -> symbol.matches("\\w+")).sorted().toList();

  /** How tightly operators bind. A bracket, which only its end closes, binds least. */
  private enum Level {
    BRACKET,
    OR,
    AND,
    COMPARISON,
    SUM,
    PRODUCT,
    SIGN,
    POWER
  }

  /** An operator that awaits its last argument; null for a plain bracket. */
  private record Open(@Nullable Operator operator, Level level, List<Formula> arguments) {}

  private final String text;
  private final List<String> variables;
  private final Matcher matcher;
  private final Deque<Open> open = new ArrayDeque<>();
  private String token = "";
  private int start;

  /** If any {@code variables} are given, they are the only names allowed. */
  FormulaParser(String text, List<String> variables) {
    this.text = text;
    this.variables = variables;
    matcher = TOKEN.matcher(text);
  }

  Formula read() {
    advance();
    Formula last = operand();
    while (true) {
      Level level = levelOf(token);
      last = closeAbove(level, last);
      if (level != Level.BRACKET) {
        infix(level, last);
        last = operand();
      } else if (!open.isEmpty()) {
        last = inBracket(last);
      } else if (token.isEmpty()) {
        return last;
      } else {
        throw expected(token.equals("=") ? "==" : "an operator");
      }
    }
  }

  private static Level levelOf(String infix) {
    return switch (infix) {
      case "||" -> Level.OR;
      case "&&" -> Level.AND;
      case "==", "!=", "<", "<=", ">", ">=" -> Level.COMPARISON;
      case "+", "-" -> Level.SUM;
      case "*", "/" -> Level.PRODUCT;
      case "^" -> Level.POWER;
      default -> Level.BRACKET;
    };
  }

  private Formula closeAbove(Level level, Formula last) {
    Formula closed = last;
    while (!open.isEmpty() && open.element().level.compareTo(level) > 0) {
      closed = close(closed);
    }
    return closed;
  }

  private Formula close(Formula last) {
    Open top = open.pop();
    top.arguments.add(last);
    return top.operator == null ? last : new Formula.Call(top.operator, top.arguments);
  }

  /** A run of sums becomes one call. A power groups from the right, all else from the left. */
  private void infix(Level level, Formula left) {
    boolean follows = !open.isEmpty() && open.element().level == level && level != Level.POWER;
    if (follows && level == Level.COMPARISON) {
      throw expected("&& between two comparisons");
    }
    if (follows && level == Level.SUM) {
      open.element().arguments.add(left);
    } else {
      push(
          level == Level.SUM ? Operator.PLUS : BY_SYMBOL.get(token),
          level,
          follows ? close(left) : left);
    }
    // In a - b * c the sign goes to b, which gives the same number.
    if (!token.equals("-")) {
      advance();
    }
  }

  /** After an argument, a comma or the bracket's end must come. */
  private Formula inBracket(Formula last) {
    Open top = open.element();
    if (top.operator != null && top.arguments.size() + 1 < top.operator.arity) {
      pass(",");
      top.arguments.add(last);
      return operand();
    }
    pass(")");
    return close(last);
  }

  /** Opens all signs, brackets and functions up to a number, a name or text, and returns that. */
  private Formula operand() {
    while (true) {
      char first = token.isEmpty() ? ' ' : token.charAt(0);
      int at = start;
      if (token.equals("-") || token.equals("!")) {
        push(BY_SYMBOL.get(advance()), Level.SIGN);
      } else if (token.equals("+")) {
        advance();
      } else if (token.equals("(")) {
        advance();
        push(null, Level.BRACKET);
      } else if (first == '`' && token.length() > 1) {
        return name(unquoted(advance()), at);
      } else if (first == '\'' && token.length() > 1 && variables.isEmpty()) {
        return new Formula.Quoted(unquoted(advance()));
      } else if ((first >= '0' && first <= '9') || (first == '.' && token.length() > 1)) {
        return Formula.of(Double.parseDouble(advance()));
      } else if (Character.isLetter(first) || first == '_') {
        String word = advance();
        if (!token.equals("(")) {
          return name(word, at);
        }
        if (!FUNCTIONS.contains(word)) {
          throw error(
              at, "there is no function '" + word + "'; use " + String.join(", ", FUNCTIONS));
        }
        advance();
        push(BY_SYMBOL.get(word), Level.BRACKET);
      } else {
        throw expected("a number, a name or '('");
      }
    }
  }

  private Formula name(String word, int at) {
    if (!variables.isEmpty() && !variables.contains(word)) {
      throw error(at, "'" + word + "' is unknown; use " + String.join(", ", variables));
    }
    return Formula.named(word);
  }

  private static String unquoted(String quoted) {
    return quoted.substring(1, quoted.length() - 1);
  }

  private void push(@Nullable Operator operator, Level level, Formula... arguments) {
    open.push(new Open(operator, level, new ArrayList<>(List.of(arguments))));
  }

  private String advance() {
    String passed = token;
    boolean found = matcher.find();
    token = found ? matcher.group(1) : "";
    start = found ? matcher.start(1) : text.length();
    return passed;
  }

  private void pass(String wanted) {
    if (!token.equals(wanted)) {
      throw expected("'" + wanted + "'");
    }
    advance();
  }

  private InputException expected(String what) {
    return error(
        start,
        "expected " + what + ", but " + (token.isEmpty() ? "it ends" : "found '" + token + "'"));
  }

  /** A long formula is shown only around the place. */
  private InputException error(int at, String cause) {
    int from = Math.max(0, at - 100);
    int to = Math.min(text.length(), at + 100);
    String shown =
        (from > 0 ? "…" : "") + text.substring(from, to) + (to < text.length() ? "…" : "");
    return new InputException(
        "Formula \"" + shown + "\", character " + (at + 1) + ": " + cause + ".");
  }
}
