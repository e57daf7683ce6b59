package org.flowtensor.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.InputException;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Link functions and utilities have the values and slopes of the graph, at kinks and at zero too.
 */
class FormulaContractTest {
  private static final List<String> NAMES = List.of("u", "v");

  /** Few and round, so that ties and zeros are common. */
  private static final double[] POINTS = {0, 0, 1, 1, 2, -1, 0.5, 3};

  /** One formula, as text and on the graph. */
  private record Both(String text, Expr node) {}

  private static Both random(Random random, int depth, List<Parameter> variables) {
    if (depth == 0 || random.nextInt(8) == 0) {
      int k = random.nextInt(3);
      double number = POINTS[random.nextInt(POINTS.length)];
      return k < 2
          ? new Both(NAMES.get(k), variables.get(k))
          : new Both("(" + number + ")", Expr.constant(number));
    }
    Both a = random(random, depth - 1, variables);
    Both b = random(random, depth - 1, variables);
    Function<String, String> infix = symbol -> "(" + a.text + symbol + b.text + ")";
    return switch (random.nextInt(12)) {
      case 0 -> new Both(infix.apply("+"), a.node.plus(b.node));
      case 1 -> new Both(infix.apply("-"), a.node.minus(b.node));
      case 2 -> new Both(infix.apply("*"), a.node.times(b.node));
      case 3 -> new Both(infix.apply("/"), a.node.over(b.node));
      case 4 -> new Both(infix.apply("^"), a.node.pow(b.node));
      case 5 -> new Both("min" + infix.apply(","), a.node.min(b.node));
      case 6 -> new Both("max" + infix.apply(","), a.node.max(b.node));
      case 7 -> new Both("(-" + a.text + ")", a.node.negate());
      case 8 -> new Both("exp(" + a.text + ")", a.node.exp());
      case 9 -> new Both("log(" + a.text + ")", a.node.log());
      case 10 -> new Both("sqrt(" + a.text + ")", a.node.sqrt());
      default -> new Both("abs(" + a.text + ")", a.node.abs());
    };
  }

  /** The value, both slopes and the three second derivatives, as a likelihood computes them. */
  private static double[] inABatch(String text, double... point) {
    var terms = new Terms();
    // Adding a column's zero makes every term run over the rows.
    Term zero = terms.column(new double[] {0, 1});
    Term root =
        Formula.parse(text)
            .fold(
                call -> true,
                leaf ->
                    leaf instanceof Formula.Name name
                        ? terms.plus(terms.parameter(NAMES.indexOf(name.word())), zero)
                        : terms.constant(((Formula.Constant) leaf).value()),
                (call, inputs) -> terms.call(call.operator, inputs));
    var program = new Program(terms, root, 2);
    var batch = new BatchEvaluator(program, 2, 0);
    IntStream.range(0, 3).forEach(order -> batch.run(order, point, 0, 2));
    double[] result = {
      batch.of(root)[0], batch.of(program.gradient[0])[0], batch.of(program.gradient[1])[0], 0, 0, 0
    };
    for (Derivatives.Outer outer : program.hessian) {
      double[] left = dense(outer.left(), batch);
      double[] right = outer.right() == null ? left : dense(outer.right(), batch);
      double weight = batch.of(outer.weight())[0] * (outer.right() == null ? 0.5 : 1);
      result[3] += weight * 2 * left[0] * right[0];
      result[4] += weight * (left[0] * right[1] + left[1] * right[0]);
      result[5] += weight * 2 * left[1] * right[1];
    }
    return result;
  }

  private static double[] dense(Derivatives.Sparse sparse, BatchEvaluator batch) {
    return Vectors.sumByGroup(
        Vectors.of(sparse.slopes().length, k -> batch.of(sparse.slopes()[k])[0]),
        sparse.parameters(),
        2);
  }

  private static void agree(String what, double found, double wanted) {
    assertThat(found).as(what).isCloseTo(wanted, within(1e-9 * (1 + Math.abs(wanted))));
  }

  @Property(tries = 3000, seed = "1", maxDiscardRatio = 3)
  void bothEvaluatorsAgreeWithTheGraph(@ForAll long seed) {
    var random = new Random(seed);
    double[] point = Vectors.of(2, k -> POINTS[random.nextInt(POINTS.length)]);
    List<Parameter> variables = List.of(Parameter.of("u", point[0]), Parameter.of("v", point[1]));
    Both formula = random(random, 3, variables);
    double[] wanted = {};
    try {
      Evaluation at =
          formula.node.plus(variables.get(0).plus(variables.get(1)).times(0)).evaluate();
      wanted =
          new double[] {
            at.value(), at.gradient(variables.get(0))[0], at.gradient(variables.get(1))[0]
          };
    } catch (InputException notFinite) {
      Assume.that(false);
    }
    var function = ScalarFunction.parse(formula.text, NAMES);
    double[] scalar = {
      function.at(point), function.derivative("u").at(point), function.derivative("v").at(point)
    };
    double[] batch = inABatch(formula.text, point);
    for (int k = 0; k < wanted.length; k++) {
      String what = formula.text + " at " + Arrays.toString(point) + ", entry " + k;
      agree(what, scalar[k], wanted[k]);
      agree(what, batch[k], wanted[k]);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "u / v",
        "u ^ v",
        "u ^ u / u",
        "sqrt(u * v)",
        "log(u + v * v)",
        "exp(u - v)",
        "max(u * u, v) * abs(-v)"
      })
  void secondDerivativesAreDifferencesOfSlopes(String text) {
    double[] exact = inABatch(text, 1.7, 0.6);
    var function = ScalarFunction.parse(text, NAMES);
    for (int k = 0; k < 3; k++) {
      ScalarFunction slope = function.derivative(k < 2 ? "u" : "v");
      double du = k == 0 ? 1e-5 : 0;
      double dv = 1e-5 - du;
      double difference = (slope.at(1.7 + du, 0.6 + dv) - slope.at(1.7 - du, 0.6 - dv)) / 2e-5;
      assertThat(exact[3 + k]).isCloseTo(difference, within(1e-8));
      agree(text, slope.derivative(k == 0 ? "u" : "v").at(1.7, 0.6), exact[3 + k]);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-u^2; -9",
        "2^-u*16; 2",
        "2^u^2; 512",
        "u - v - 1; 0",
        "u - v * 2 + 1; 0",
        "12 / u / v; 2",
        "u - -v; 5",
        "+u - (v - 1); 2",
        "u > v && !(v > u) || 0; 1",
        "u - 1 == v; 1",
        "(u > v) * (u - v); 1",
        "(u - 3) * log(u - 3); 0",
        "(u - 3) / (v - 2); 0",
        "min(u, 1e20); 3",
        "max(-1e20, u); 3",
        "u * log(-v) * (u - 3); NaN"
      })
  void precedenceAndLimits(String text, double value) {
    assertThat(new double[] {ScalarFunction.parse(text, NAMES).at(3, 2), inABatch(text, 3, 2)[0]})
        .containsExactly(value, value);
  }

  @Test
  void aBranchNotTakenHasNoSlopeEvenWhereItsOwnIsUndefined() {
    assertThat(ScalarFunction.parse("max(0, u^v)", NAMES).derivative("v").at(-2, 3)).isZero();
    assertThat(inABatch("max(0, u^v)", -2, 3)[2]).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"max(%s, # * u)", "%s + # * u", "(%s) * (u + #)", "u / (# + %s)", "(%s)^(u / #)"})
  void theSecondDerivativeGrowsAsTheFormulaDoes(String pattern) {
    IntUnaryOperator size =
        pieces -> {
          String text = "u";
          for (int k = 2; k < pieces + 2; k++) {
            text = pattern.replace("#", "" + k).formatted(text);
          }
          return ScalarFunction.parse("exp(" + text + ")", NAMES)
              .derivative("u")
              .derivative("u")
              .size();
        };
    assertThat(size.applyAsInt(2000)).isBetween(2000, 21 * size.applyAsInt(100));
  }

  @Test
  void depthHasNoLimit() {
    String text = "abs(-(".repeat(20_000) + "u" + "))".repeat(20_000);
    assertThat(ScalarFunction.parse(text, NAMES).derivative("u").at(-2, 0)).isEqualTo(-1);
    assertThat(inABatch(text, -2, 0)).startsWith(2, -1);
  }
}
