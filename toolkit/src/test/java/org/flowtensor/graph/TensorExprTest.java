package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.TensorChecks.assertClose;
import static org.flowtensor.TensorChecks.assertSlopes;
import static org.flowtensor.TensorChecks.random;

import java.util.List;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.TuckerTensor;
import org.junit.jupiter.api.Test;

class TensorExprTest {
  private static final Axis A = Axis.of("a", "p", "q");
  private static final Axis B = Axis.range("b", 1, 4);
  private static final Axis C = Axis.of("c", 3);
  private static final Axis D = Axis.of("d", "x", "y", "z");
  private static final Axis HALF = Axis.of("half", 2);

  /** One operation on the graph, and the same on plain tensors. x is a × b × c, and y is b × d. */
  private record Pair(
      String name, BinaryOperator<TensorExpr> graph, BinaryOperator<Tensor> plain) {}

  private static final List<Pair> OPERATIONS =
      List.of(
          new Pair("plus", TensorExpr::plus, Tensor::plus),
          new Pair("minus", TensorExpr::minus, Tensor::minus),
          new Pair("times", TensorExpr::times, Tensor::times),
          new Pair("over", TensorExpr::over, Tensor::over),
          new Pair("max", TensorExpr::max, (x, y) -> x.combine(y, Math::max)),
          new Pair("min", TensorExpr::min, (x, y) -> x.combine(y, Math::min)),
          new Pair("pow", TensorExpr::pow, (x, y) -> x.combine(y, Math::pow)),
          new Pair("contract", (x, y) -> x.contract(y, "b"), (x, y) -> x.contract(y, "b")),
          new Pair("outer", (x, y) -> x.contract(y.sum("b")), (x, y) -> x.contract(y.sum("b"))),
          new Pair(
              "inner",
              (x, y) -> x.contract(x.times(y), "c", "a", "b"),
              (x, y) -> x.contract(x.times(y), "c", "a", "b")),
          new Pair("modeProduct", (x, y) -> x.modeProduct("b", y), (x, y) -> x.modeProduct("b", y)),
          one(
              "numbers",
              x -> x.times(2).plus(1).over(3).minus(4).negate(),
              x -> x.map(v -> 4 - (2 * v + 1) / 3)),
          one("select", x -> x.select("b", 3), x -> x.select("b", 3)),
          one("select some", x -> x.select("b", List.of(4, 1)), x -> x.select("b", List.of(4, 1))),
          one("slice", x -> x.slice("c", 1, 3), x -> x.slice("c", 1, 3)),
          one(
              "at",
              x -> x.reorder("a", "b", "c").at("q", 2, 0),
              x -> Tensor.of(new double[] {x.reorder("a", "b", "c").at("q", 2, 0)})),
          one("sum", x -> x.sum("c", "a"), x -> x.sum("c", "a")),
          one("sumTo", x -> x.sumTo("c", "a"), x -> x.sumTo("c", "a")),
          one("mean", x -> x.mean("b"), x -> x.mean("b")),
          one("total", TensorExpr::total, x -> Tensor.of(new double[] {x.total()})),
          one("norm", TensorExpr::norm, x -> Tensor.of(new double[] {x.norm()})),
          one("reorder", x -> x.reorder("c", "a", "b"), x -> x.reorder("c", "a", "b")),
          one("withNames", x -> x.withNames("i", "j", "k"), x -> x.withNames("i", "j", "k")),
          one("withAxis", x -> x.withAxis("c", D), x -> x.withAxis("c", D)),
          one(
              "split",
              x -> x.split("b", HALF, HALF.named("rest")),
              x -> x.split("b", HALF, HALF.named("rest"))),
          one("merge", x -> x.merge("m", "c", "a"), x -> x.merge("m", "c", "a")),
          one(
              "softmax",
              x -> x.softmax("b"),
              x -> x.map(Math::exp).over(x.map(Math::exp).sum("b"))),
          one("logSumExp", x -> x.logSumExp("b"), x -> x.map(Math::exp).sum("b").map(Math::log)),
          cellwise("map", x -> x.map(Math::sin, Math::cos), Math::sin),
          cellwise("square", TensorExpr::square, v -> v * v),
          cellwise("sqrt", TensorExpr::sqrt, Math::sqrt),
          cellwise("abs", x -> x.minus(1).abs(), v -> Math.abs(v - 1)),
          cellwise("exp", TensorExpr::exp, Math::exp),
          cellwise("log", TensorExpr::log, Math::log),
          cellwise("power", x -> x.pow(2.5), v -> Math.pow(v, 2.5)),
          cellwise("tanh", TensorExpr::tanh, Math::tanh),
          cellwise("logistic", TensorExpr::logistic, v -> 1 / (1 + Math.exp(-v))),
          cellwise("softplus", TensorExpr::softplus, v -> Math.log1p(Math.exp(v))));

  private static Pair one(
      String name, UnaryOperator<TensorExpr> graph, UnaryOperator<Tensor> plain) {
    return new Pair(name, (x, y) -> graph.apply(x), (x, y) -> plain.apply(x));
  }

  private static Pair cellwise(
      String name, UnaryOperator<TensorExpr> graph, DoubleUnaryOperator plain) {
    return one(name, graph, x -> x.map(plain));
  }

  @Property(tries = 15, seed = "1")
  void everyOperationAgreesWithTensorAndWithDifferences(@ForAll long seed) {
    var random = new Random(seed);
    for (Pair each : OPERATIONS) {
      TensorParameter x = Parameter.of("x", random(random, A, B, C));
      TensorParameter y = Parameter.of("y", random(random, B, D));
      TensorExpr node = each.graph.apply(x, y);
      Tensor expected = each.plain.apply(x.value(), y.value());
      assertThat(node.axes()).as(each.name).isEqualTo(expected.axes());
      assertClose(node.value(), expected, 1e-13);
      assertSlopes(node, x, 1e-7, 1e-5);
      if (node.parameters().size() > 1) {
        assertSlopes(node, y, 1e-7, 1e-5);
      }
      var tape = new Tape(node.evaluate(), node, List.of(x, y));
      double[] change = random.doubles(tape.columns()).toArray();
      double[] adjoint = random.doubles(tape.rows()).toArray();
      assertThat(Vectors.dot(adjoint, tape.times(change)))
          .as(each.name)
          .isCloseTo(Vectors.dot(change, tape.transposeTimes(adjoint)), within(1e-10));
    }
  }

  @Property(tries = 20, seed = "2")
  void tensorsBroadcastOverTheUnionOfTheirAxes(@ForAll long seed) {
    var random = new Random(seed);
    Tensor x = random(random, A, B);
    Tensor y = random(random, B, D);
    Tensor expected =
        Tensor.builder(A, B, D)
            .build(i -> x.reorder("a", "b").get(i[0], i[1]) - y.reorder("b", "d").get(i[1], i[2]));
    assertClose(x.minus(y), expected, 0);
    assertClose(x.sparse().minus(y.sparse()), expected, 0);
  }

  @Property(tries = 20, seed = "3")
  void residualsSkipGapsAndPairByName(@ForAll long seed) {
    var random = new Random(seed);
    TensorParameter x = Parameter.of("x", random(random, A, B));
    Tensor data = random(random, A, B, D).hideAtRandom(0.4, seed);
    Tensor deviation = random(random, D, A);
    Tensor standard = data.minus(x.value()).over(deviation).fillMissing(0);
    Expr residuals = x.residuals(data, deviation);
    assertThat(residuals.size()).isEqualTo(24 - data.missingCount());
    Evaluation at = residuals.square().sum().evaluate();
    assertThat(at.value()).isCloseTo(Math.pow(standard.norm(), 2), within(1e-12));
    assertClose(at.gradient(x), standard.over(deviation).sum("d").times(-2), 1e-12);
  }

  @Property(tries = 10, seed = "4")
  void aModelOfFactorsHasTheCellsOfItsTensor(@ForAll long seed) {
    var random = new Random(seed);
    Function<Axis, Tensor> factor = axis -> random(random, axis, HALF).reorder(axis.name(), "half");
    CpTensor cp =
        CpTensor.of(new double[] {3, 2}, factor.apply(B), factor.apply(A), factor.apply(C));
    Tensor whole = cp.toTensor();
    FactorParameter<CpTensor> unknown = Parameter.of("cp", cp);
    assertThat(unknown.parameters().stream().mapToInt(Expr::size).sum()).isEqualTo(2 * (4 + 2 + 3));
    assertClose(unknown.value(), whole, 1e-13);
    assertClose(unknown.evaluate().value(unknown).toTensor(), whole, 1e-13);
    assertClose(unknown.profile("b").value(), cp.profile("b"), 1e-13);
    assertClose(cp.select("b", 2).toTensor(), whole.select("b", 2), 1e-13);
    assertClose(cp.select("b", List.of(3, 1)).toTensor(), whole.select("b", List.of(3, 1)), 1e-13);
    assertClose(cp.slice("c", 1, 3).toTensor(), whole.slice("c", 1, 3), 1e-13);
    assertClose(cp.sum("a").toTensor(), whole.sum("a"), 1e-13);
    assertClose(cp.sumTo("c", "b").toTensor(), whole.sumTo("c", "b"), 1e-13);
    assertClose(cp.mean("b").times(-2).toTensor(), whole.mean("b").times(-2), 1e-13);
    Tensor matrix = random(random, B, D);
    assertClose(cp.modeProduct("b", matrix).toTensor(), whole.modeProduct("b", matrix), 1e-13);
    assertThat(cp.total()).isCloseTo(whole.total(), within(1e-10));

    Axis rank = Axis.of("rank", 3);
    Tensor core = random(random, HALF, rank);
    Tensor second = random(random, D, rank).reorder("d", "rank");
    Tensor first = factor.apply(B);
    FactorParameter<TuckerTensor> tucker =
        Parameter.of("tucker", TuckerTensor.of(core, first, second));
    Tensor product = first.contract(core, "half").contract(second, "rank");
    assertClose(tucker.value(), product, 1e-13);
    assertClose(tucker.evaluate().value(tucker).toTensor(), product, 1e-13);
  }

  @Test
  void axesAndLabelsThatDoNotPairAreNamed() {
    TensorParameter x = Parameter.of("x", Tensor.builder(A, B).build());
    assertThatThrownBy(() -> x.plus(Tensor.builder(Axis.of("a", "q", "p")).build()))
        .hasMessageContainingAll("'a'", "'p'", "'q'", "select or withAxis");
    assertThatThrownBy(() -> x.residuals(Tensor.builder(A).build(), 1))
        .hasMessageContainingAll("'b'", "Sum or select");
    assertThatThrownBy(() -> x.sum("c")).hasMessageContainingAll("c", "a, b");
    assertThatThrownBy(() -> x.times(new double[8])).hasMessageContaining("goes by position");
    assertThatThrownBy(() -> x.gather(0, 1)).hasMessageContaining("flatten()");
    assertThatThrownBy(() -> x.plus(x.value().hideAtRandom(0.5, 1)))
        .hasMessageContainingAll("missing", "residuals");
  }

  @Test
  void aFixedPointPassesItsGradientToInnerNodes() {
    Expr inner = Parameter.of("a", 1).times(2);
    Expr x = FixedPoint.of(new double[] {1}, v -> v.over(2).plus(inner)).node();
    assertThat(x.plus(inner).evaluate().gradient(inner)[0]).isCloseTo(3, within(1e-8));
  }
}
