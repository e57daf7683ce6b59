package org.flowtensor.internal;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.UnaryOperator;

/**
 * A parsed formula.
 *
 * @param kind "number", "name", "text", or an operator or function
 * @param word the name or the text
 */
public record Formula(String kind, double number, String word, List<Formula> arguments) {
  public static final String NUMBER = "number";
  public static final String NAME = "name";
  public static final String TEXT = "text";

  /** The operators and functions whose value is 0 or 1. */
  public static final Set<String> TESTS =
      Set.of("==", "!=", "<", "<=", ">", ">=", "&&", "||", "!", "missing");

  public static Formula parse(String text) {
    return new FormulaReader(text).read();
  }

  public static Formula of(double number) {
    return new Formula(NUMBER, number, "", List.of());
  }

  public static Formula named(String name) {
    return new Formula(NAME, 0, name, List.of());
  }

  public static Formula of(String kind, Formula... arguments) {
    return new Formula(kind, 0, "", List.of(arguments));
  }

  public boolean isName() {
    return kind.equals(NAME);
  }

  /** The names that it uses, in order of appearance. */
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>();
    collect(names);
    return names;
  }

  private void collect(Set<String> names) {
    if (isName()) {
      names.add(word);
    }
    arguments.forEach(argument -> argument.collect(names));
  }

  /** The formula with each name replaced. */
  public Formula replace(UnaryOperator<Formula> ofName) {
    return isName()
        ? ofName.apply(this)
        : new Formula(kind, number, word, arguments.stream().map(a -> a.replace(ofName)).toList());
  }

  /** Its operator or function applied to values. NaN stands for a value that is missing. */
  public DoubleBinaryOperator operator() {
    return switch (kind) {
      case "+" -> Double::sum;
      case "-" -> (a, b) -> a - b;
      case "*" -> (a, b) -> a * b;
      case "/" -> (a, b) -> a / b;
      case "^" -> Math::pow;
      case "min" -> Math::min;
      case "max" -> Math::max;
      case "exp" -> (a, b) -> Math.exp(a);
      case "log" -> (a, b) -> Math.log(a);
      case "sqrt" -> (a, b) -> Math.sqrt(a);
      case "abs" -> (a, b) -> Math.abs(a);
      case "missing" -> (a, b) -> Double.isNaN(a) ? 1 : 0;
      case "!" -> (a, b) -> truth(a == 0, a, b);
      case "==" -> (a, b) -> truth(a == b, a, b);
      case "!=" -> (a, b) -> truth(a != b, a, b);
      case "<" -> (a, b) -> truth(a < b, a, b);
      case "<=" -> (a, b) -> truth(a <= b, a, b);
      case ">" -> (a, b) -> truth(a > b, a, b);
      case ">=" -> (a, b) -> truth(a >= b, a, b);
      case "&&" -> (a, b) -> a == 0 || b == 0 ? 0 : truth(true, a, b);
      case "||" -> (a, b) -> Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : truth(false, a, b);
      default -> throw new IllegalStateException(kind + " is no operator.");
    };
  }

  private static double truth(boolean holds, double a, double b) {
    return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : holds ? 1 : 0;
  }
}
