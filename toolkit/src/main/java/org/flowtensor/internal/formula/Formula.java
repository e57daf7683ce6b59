package org.flowtensor.internal.formula;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A parsed formula, whose names stand for nothing yet. Parts may be shared, and every walk visits
 * each once and without recursion, so neither length nor depth has a limit.
 */
public sealed interface Formula {
  /** A number. */
  record Constant(double value) implements Formula {}

  /** A variable, a parameter or a column. */
  record Name(String word) implements Formula {}

  /** Text in quotes, to compare a column with. */
  record Quoted(String text) implements Formula {}

  /** An operator with its arguments. Two calls are equal only if they are one object. */
  final class Call implements Formula {
    public final Operator operator;
    public final List<Formula> arguments;

    Call(Operator operator, List<Formula> arguments) {
      this.operator = operator;
      this.arguments = List.copyOf(arguments);
    }
  }

  static Formula parse(String text) {
    return new FormulaParser(text, List.of()).read();
  }

  static Formula of(double number) {
    return new Constant(number);
  }

  static Formula named(String name) {
    return new Name(name);
  }

  default Formula plus(Formula other) {
    return new Call(Operator.PLUS, List.of(this, other));
  }

  /** The names that it uses, in order of appearance. */
  default Set<String> names() {
    Set<String> names = new LinkedHashSet<>();
    for (Formula part : parts(call -> true)) {
      if (part instanceof Name name) {
        names.add(name.word());
      }
    }
    return names;
  }

  /** The formula with each name replaced. */
  default Formula replace(Function<String, Formula> ofName) {
    return fold(
        call -> true,
        leaf -> leaf instanceof Name name ? ofName.apply(name.word()) : leaf,
        (call, arguments) -> new Call(call.operator, arguments));
  }

  /** A key that formulas written alike share. */
  default Object shape() {
    Map<Object, Integer> ids = new LinkedHashMap<>();
    Function<Object, Integer> id = key -> ids.computeIfAbsent(key, unused -> ids.size());
    fold(call -> true, id::apply, (call, arguments) -> id.apply(List.of(call.operator, arguments)));
    return List.copyOf(ids.keySet());
  }

  /**
   * Computes a result for each part from those of its arguments, and returns the last. A call that
   * is not {@code opened} counts as a leaf. A result is dropped once nothing needs it.
   */
  default <T> T fold(
      Predicate<Call> opened, Function<Formula, T> ofLeaf, BiFunction<Call, List<T>, T> ofCall) {
    Set<Formula> parts = parts(opened);
    Map<Formula, Formula> lastUser = new HashMap<>();
    parts.forEach(part -> inside(part, opened).forEach(argument -> lastUser.put(argument, part)));
    Map<Formula, T> results = new HashMap<>();
    for (Formula part : parts) {
      List<Formula> arguments = inside(part, opened);
      results.put(
          part,
          arguments.isEmpty()
              ? ofLeaf.apply(part)
              : ofCall.apply((Call) part, arguments.stream().map(results::get).toList()));
      arguments.stream().filter(each -> part.equals(lastUser.get(each))).forEach(results::remove);
    }
    return Objects.requireNonNull(results.get(this));
  }

  /** Each part after its arguments. */
  private Set<Formula> parts(Predicate<Call> opened) {
    Set<Formula> done = new LinkedHashSet<>();
    Set<Formula> entered = new HashSet<>();
    Deque<Formula> pending = new ArrayDeque<>(List.of(this));
    while (!pending.isEmpty()) {
      if (entered.add(pending.element())) {
        List<Formula> arguments = inside(pending.element(), opened);
        for (int k = arguments.size() - 1; k >= 0; k--) {
          pending.push(arguments.get(k));
        }
      } else {
        done.add(pending.pop());
      }
    }
    return done;
  }

  private static List<Formula> inside(Formula part, Predicate<Call> opened) {
    return part instanceof Call call && opened.test(call) ? call.arguments : List.of();
  }
}
