package org.flowtensor.internal.formula;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula in a few variables, evaluated one point at a time. Its derivatives are functions of the
 * same kind, made when first asked for. Safe for many threads.
 */
public final class ScalarFunction {
  private final Terms terms;
  private final List<String> variables;

  /** The terms in the order of computing, and the positions there of each one's inputs. */
  private final Term[] steps;

  private final int[][] inputs;

  /**
   * The values that never change, and the positions of the variables and of the terms to compute.
   */
  private final double[] constants;

  private final int[] given;
  private final int[] computed;
  private final Map<String, ScalarFunction> derivatives = new ConcurrentHashMap<>();

  private ScalarFunction(Terms terms, Term root, List<String> variables) {
    this.terms = terms;
    this.variables = variables;
    int[] ids = terms.needed(List.of(root)).stream().toArray();
    steps = Arrays.stream(ids).mapToObj(terms.all::get).toArray(Term[]::new);
    inputs =
        Stream.of(steps)
            .map(
                step ->
                    Stream.of(step.inputs)
                        .mapToInt(input -> Arrays.binarySearch(ids, input.id))
                        .toArray())
            .toArray(int[][]::new);
    constants = Stream.of(steps).mapToDouble(step -> step.number).toArray();
    given =
        IntStream.range(0, steps.length)
            .filter(k -> steps[k].kind == Term.Kind.PARAMETER)
            .toArray();
    computed =
        IntStream.range(0, steps.length)
            .filter(
                k -> steps[k].kind != Term.Kind.PARAMETER && steps[k].kind != Term.Kind.CONSTANT)
            .toArray();
  }

  public static ScalarFunction parse(String text, List<String> variables) {
    var terms = new Terms();
    Term root =
        new FormulaParser(text, variables)
            .read()
            .fold(
                call -> true,
                leaf ->
                    leaf instanceof Formula.Name name
                        ? terms.parameter(variables.indexOf(name.word()))
                        : terms.constant(((Formula.Constant) leaf).value()),
                (call, arguments) -> terms.call(call.operator, arguments));
    return new ScalarFunction(terms, root, variables);
  }

  /** The value, with the variables in the order given to {@link #parse}. */
  public double at(double... point) {
    double[] values = constants.clone();
    for (int k : given) {
      values[k] = point[(int) values[k]];
    }
    for (int k : computed) {
      Term step = steps[k];
      int[] in = inputs[k];
      values[k] =
          step.kind == Term.Kind.CALL
              ? Term.call(step.operator, values[in[0]], values[in[in.length - 1]])
              : sum(step.kind, in, values);
    }
    return values[values.length - 1];
  }

  private static double sum(Term.Kind kind, int[] factors, double[] values) {
    double sum = 0;
    for (int k = 0; k < factors.length; k += 2) {
      sum += Term.product(kind, values[factors[k]], values[factors[k + 1]]);
    }
    return sum;
  }

  /** The derivative by a name; zero if that is no variable. */
  public ScalarFunction derivative(String name) {
    return derivatives.computeIfAbsent(
        name,
        key -> {
          synchronized (terms) {
            Term slope =
                new Derivatives(terms, steps[steps.length - 1]).by(variables.indexOf(name));
            return new ScalarFunction(terms, slope, variables);
          }
        });
  }

  public boolean uses(String name) {
    return Stream.of(steps)
        .anyMatch(
            step -> step.kind == Term.Kind.PARAMETER && step.number == variables.indexOf(name));
  }

  /** The operations in one evaluation. */
  int size() {
    return Stream.of(inputs).mapToInt(each -> 1 + each.length).sum();
  }
}
