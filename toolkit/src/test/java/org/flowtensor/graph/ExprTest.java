package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.junit.jupiter.api.Test;

class ExprTest {
  private static final int[] GROUP = {0, 2, 0, 1, 2, 2};
  private static final SparseMatrix MATRIX =
      SparseMatrix.of(
          6, 6, new int[] {0, 0, 3, 5}, new int[] {1, 4, 3, 0}, new double[] {2, -1, 0.5, 3});

  /** By method name, a use of each operation on a vector of any sign and a positive one. */
  private static final Map<String, BinaryOperator<Expr>> OPERATIONS =
      Map.ofEntries(
          Map.entry("plus", (x, y) -> x.plus(y).plus(2)),
          Map.entry("minus", (x, y) -> x.sum().minus(y).minus(1, 2, 3, 4, 5, 6)),
          Map.entry("times", (x, y) -> x.times(y).times(x).times(y.mean())),
          Map.entry("over", (x, y) -> x.over(y).over(3)),
          Map.entry("pow", (x, y) -> y.pow(x).plus(x.pow(3))),
          Map.entry("max", (x, y) -> x.max(y).plus(x.max(0))),
          Map.entry("min", (x, y) -> x.min(y).plus(x.min(0))),
          Map.entry("negate", (x, y) -> x.negate()),
          Map.entry("square", (x, y) -> x.square()),
          Map.entry("sqrt", (x, y) -> y.sqrt()),
          Map.entry("abs", (x, y) -> x.abs()),
          Map.entry("exp", (x, y) -> x.exp()),
          Map.entry("log", (x, y) -> y.log()),
          Map.entry("tanh", (x, y) -> x.tanh()),
          Map.entry("logistic", (x, y) -> x.logistic()),
          Map.entry("softplus", (x, y) -> x.softplus()),
          Map.entry("sum", (x, y) -> x.sum()),
          Map.entry("mean", (x, y) -> x.mean()),
          Map.entry("dot", Expr::dot),
          Map.entry("gather", (x, y) -> x.gather(5, 0, 0, 2)),
          Map.entry("slice", (x, y) -> x.slice(1, 4)),
          Map.entry("concat", (x, y) -> Expr.concat(x, y.sum(), x)),
          Map.entry("named", (x, y) -> x.named("a").exp().named("b")),
          Map.entry("sumByGroup", (x, y) -> x.sumByGroup(GROUP, 4)),
          Map.entry("minByGroup", (x, y) -> x.minByGroup(GROUP, 3)),
          Map.entry("softmaxByGroup", (x, y) -> x.softmaxByGroup(GROUP, 3)),
          Map.entry("logSumExpByGroup", (x, y) -> x.logSumExpByGroup(GROUP, 3)),
          Map.entry(
              "product",
              (x, y) -> Expr.concat(Expr.product(MATRIX, x), Expr.product(MATRIX.toArray(), y))),
          Map.entry("transposeProduct", (x, y) -> Expr.transposeProduct(MATRIX, x)),
          Map.entry("matrixProduct", (x, y) -> Expr.matrixProduct(x, y.slice(0, 4), 2)));

  private static double[] valueOf(Expr node) {
    return node.evaluate().value(node);
  }

  @Property(seed = "1", tries = 25)
  void everyOperationMatchesFiniteDifferences(@ForAll long seed) {
    var random = new SplittableRandom(seed ^ 0x5DEECE66DL);
    var x = Parameter.of("x", random.doubles(6, -2, 2).toArray());
    var y = Parameter.of("y", random.doubles(6, 0.3, 2).toArray());
    new TreeMap<>(OPERATIONS)
        .forEach(
            (name, operation) -> {
              Expr result = operation.apply(x, y);
              Expr loss = result.times(random.doubles(result.size(), -1, 1).toArray()).sum();
              assertThat(GradientCheck.of(loss).run().largestError()).as(name).isLessThan(1e-6);
            });
  }

  @Test
  void noOperationIsLeftUnchecked() {
    assertThat(
            Stream.of(Expr.class.getMethods())
                .filter(method -> method.getReturnType() == Expr.class)
                .map(method -> method.getName())
                .filter(name -> !OPERATIONS.containsKey(name)))
        .containsOnly("of", "constant");
  }

  @Test
  void valuesAreAsDefinedAndDoNotOverflow() {
    assertThat(
            valueOf(
                Expr.matrixProduct(Expr.constant(1, 2, 3, 4, 5, 6), Expr.constant(1, 0, 2, 1), 2)))
        .containsExactly(5, 2, 11, 4, 17, 6);
    assertThat(valueOf(Expr.constant(0, -0.5, -1).plus(5000).softmaxByGroup(new int[3], 1)))
        .containsExactly(new double[] {0.506480, 0.307196, 0.186324}, within(1e-6));
    assertThat(valueOf(Expr.constant(1000, 1000).logSumExpByGroup(new int[2], 1)))
        .containsExactly(1000 + Math.log(2));
    assertThat(valueOf(Expr.constant(-1000, 1000).softplus())).containsExactly(0, 1000);
    assertThat(valueOf(Expr.constant(-1000, 1000).logistic())).containsExactly(0, 1);
  }

  @Test
  void theCheckerCatchesAWrongGradientAndRespectsBounds() {
    var x = Parameter.of("x", 0, 3).atLeast(0);
    Expr wrong =
        Expr.of(
            "twice",
            2,
            (in, earlier) ->
                Operation.step(Vectors.total(in[0], in[0]), List.of(adjoint -> adjoint)),
            x);
    assertThat(GradientCheck.of(wrong.sum()).run().largestError()).isCloseTo(0.5, within(1e-6));
    assertThat(GradientCheck.of(x.pow(2.5).sum()).run().largestError()).isLessThan(1e-7);
  }

  @Test
  void anEvaluationGivesInnerAdjointsAndLeavesEarlierOnesAlone() {
    var x = Parameter.of("x", 1, 2);
    Expr fixed = Expr.constant(3, 4);
    Expr inner = x.times(fixed);
    Evaluation first = inner.square().sum().evaluate();
    assertThat(first.with(x, 0, 1).value()).isEqualTo(16);
    assertThat(first.gradient(inner)).containsExactly(6, 16);
    assertThat(first.gradient(fixed)).containsExactly(6, 32);
    assertThat(first.gradient(x)).containsExactly(18, 64);
  }

  @Test
  void aDeepGraphNeedsNoDeepStack() {
    var x = Parameter.of("x", 1);
    Expr sum =
        Stream.iterate((Expr) x, each -> each.plus(x)).skip(20_000).findFirst().orElseThrow();
    assertThat(sum.evaluate().gradient(x)).containsExactly(20_001);
  }

  @Test
  void errorsNameTheNode() {
    var x = Parameter.of("flow", 1, -1, 0);
    assertThatThrownBy(() -> x.plus(1, 2))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("'flow'", "3 and 2");
    assertThatThrownBy(() -> x.log().sum().evaluate())
        .hasMessageContainingAll("'log(flow)'", "NaN at entry 1");
    assertThatThrownBy(() -> x.abs().sqrt().named("root").sum().evaluate().gradient(x))
        .hasMessageContainingAll("'root'", "entry 2");
    assertThatThrownBy(() -> x.gather(3)).hasMessageContaining("no position 3");
    assertThatThrownBy(() -> Expr.product(MATRIX, x))
        .hasMessageContainingAll("'flow' has 3 entries", "6");
    assertThatThrownBy(() -> Minimizer.of(x).solve()).hasMessageContaining("sum()");
    assertThatThrownBy(() -> x.atLeast(0)).hasMessageContaining("Entry 1 of parameter 'flow'");
  }

  @Test
  void aNameDoesNotSplitANodesAdjoint() {
    Expr y = Parameter.of("x", 1).exp();
    assertThat(y.named("y").square().plus(y).evaluate().gradient(y)[0])
        .isCloseTo(2 * Math.E + 1, within(1e-12));
  }
}
