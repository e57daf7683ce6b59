package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.TensorChecks;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class ConstraintsAndKinksTest {
  /** Problem 71 of Hock and Schittkowski (1981). */
  @Test
  void aPublishedProblemHasItsMinimumAndMultipliersAreItsSlopes() {
    var x = Parameter.of("x", 1, 5, 5, 1).between(1, 5);
    Minimizer plain =
        Minimizer.of(x.gather(0).times(x.gather(3)).times(x.slice(0, 3).sum()).plus(x.gather(2)));
    DoubleFunction<Constraint> product = least -> Constraint.atLeast(x.log().sum().exp(), least);
    DoubleFunction<Constraint> length = value -> Constraint.equalTo(x.square().sum(), value);
    Constraint first = product.apply(25);
    Constraint second = length.apply(40);
    Minimum found = plain.subjectTo(first, second).solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.value()).isCloseTo(17.0140173, within(1e-6));
    assertThat(found.multipliers(first)[0])
        .isCloseTo(
            (found.value() - plain.subjectTo(product.apply(24.99), second).solve().value()) / 0.01,
            within(1e-3));
    assertThat(found.multipliers(second)[0])
        .isCloseTo(
            (found.value() - plain.subjectTo(first, length.apply(40.01)).solve().value()) / 0.01,
            within(1e-3));
  }

  @Property(tries = 20, seed = "1")
  void aProjectionOntoABudgetHasItsClosedFormInAnyUnit(@ForAll long seed) {
    var random = new Random(seed);
    Axis period = Axis.of("period", 3);
    Tensor wish = TensorChecks.random(random, Axis.of("line", 4), period);
    Tensor unit = Tensor.builder(period).build(cell -> Math.pow(10, random.nextInt(13) - 6));
    TensorParameter x = Parameter.of("x", wish.times(0));
    Constraint budget = Constraint.atMost(x.sum("line").times(unit), unit.times(4));
    Tensor cut = wish.sum("line").map(total -> Math.max(0, total - 4) / 4);
    for (Minimizer each :
        List.of(Minimizer.of(x.squaredError(wish)), Minimizer.leastSquares(x.residuals(wish, 1)))) {
      Minimum found = each.subjectTo(budget).solve();
      assertThat(found.converged()).isTrue();
      TensorChecks.assertClose(found.value(x), wish.minus(cut), 1e-6);
      assertThat(found.multiplierTensor(budget).times(unit).values())
          .containsExactly(cut.times(2).values(), within(1e-5));
    }
  }

  @Test
  void constraintsThatCannotHoldAreInfeasible() {
    var x = Parameter.of("x", 0.3, 0.2);
    Minimum found =
        Minimizer.of(x.sum())
            .subjectTo(Constraint.atMost(x.square().sum(), 1), Constraint.atLeast(x.sum(), 3))
            .solve();
    assertThat(found.stopReason()).isEqualTo(StopReason.INFEASIBLE);
  }

  @Property(tries = 20, seed = "2")
  void manyKinksAtOnceAreMetExactly(@ForAll long seed) {
    var random = new Random(seed);
    double[] wish = Vectors.of(1 + random.nextInt(12), j -> 2 * random.nextGaussian());
    var x = Parameter.of("x", Vectors.of(wish.length, j -> random.nextInt(2))).atLeast(-1);
    Minimum found = Minimizer.of(x.minus(wish).square().sum().over(2).plus(x.abs().sum())).solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.value(x))
        .containsExactly(
            Vectors.of(
                wish.length,
                j -> Math.max(-1, Math.signum(wish[j]) * Math.max(0, Math.abs(wish[j]) - 1))),
            within(1e-4));
  }

  @Test
  void aRidgeThatNoAxisDescendsIsFollowed() {
    var x = Parameter.of("x", 0, 0);
    Minimum found =
        Minimizer.of(x.dot(Expr.constant(1, -1)).abs().times(50).plus(x.sum().minus(6).square()))
            .solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.value(x)).containsExactly(new double[] {3, 3}, within(1e-4));
  }

  @Test
  void startsFindTheDeeperWell() {
    var x = Parameter.of("x", 1).between(-3, 3);
    Minimizer wells = Minimizer.of(x.square().minus(1).square().plus(x.times(0.3)).plus(1));
    assertThat(wells.solve().value(x)[0]).isPositive();
    Minimum found = wells.starts(6).solve();
    assertThat(found.value(x)[0]).isNegative();
    assertThat(found.starts().rowCount()).isEqualTo(6);
    assertThat(found.toString()).contains("of 6", "local");
  }

  @Test
  void aMapWithNoFixedPointHasNone() {
    List<UnaryOperator<Expr>> maps =
        List.of(
            x -> x.plus(1).plus(x.negate().exp()), x -> x.plus(x.negate().exp()), x -> x.plus(1));
    for (UnaryOperator<Expr> map : maps) {
      assertThat(FixedPoint.of(new double[] {0}, map).solve().converged()).isFalse();
      assertThatThrownBy(() -> FixedPoint.of(new double[] {0}, map).node().evaluate())
          .hasMessageContaining("not reached");
    }
    assertThat(FixedPoint.of(new double[] {1e12}, x -> x.plus(1)).solve().converged()).isFalse();
    assertThat(FixedPoint.of(new double[] {0}, x -> x.times(0.99999).plus(1)).solve().value()[0])
        .isCloseTo(1e5, within(0.1));
  }

  @Test
  void theNoiseOfInnerSolvesIsNoWrongGradient() {
    Scenario city = Cases.publicData("sioux-falls");
    Equilibrium ue = Assignment.of(city).gap(1e-12).solve();
    double[] trips = city.pairs().trips();
    int[] at = {
      city.network().indexOf(Links.fromTo(6, 8)), city.network().indexOf(Links.fromTo(16, 10))
    };
    Expr tolls = Parameter.of("toll", 1, 1).sumByGroup(at, 76);
    EquilibriumNode node = ue.node().with(LinkAttribute.TOLL, tolls);
    Expr q =
        FixedPoint.of(
                trips,
                x -> node.withDemand(x).odCost().minus(ue.odCost()).times(-0.05).exp().times(trips))
            .node();
    GradientCheck.Result check =
        GradientCheck.of(
                q.sum()
                    .over(0.05)
                    .plus(node.withDemand(q).linkFlow().dot(tolls))
                    .minus(city.trips() / 0.05))
            .run();
    assertThat(check.table().doubleColumn("gradient").get(1)).isCloseTo(8862.97, within(0.01));
    assertThat(check.largestError()).as("%s", check).isLessThan(1e-4);
  }

  @Test
  void aLossThatOutrunsThePenaltyIsHeldToTheConstraint() {
    for (double most : new double[] {1000, Double.POSITIVE_INFINITY}) {
      var x = Parameter.of("x", 1, 1, 1).between(0, most);
      Minimizer volume = Minimizer.of(x.gather(0).times(x.gather(1)).times(x.gather(2)).negate());
      for (Constraint budget :
          List.of(Constraint.atMost(x.sum(), 30), Constraint.equalTo(x.sum(), 30))) {
        Minimum found = volume.subjectTo(budget).solve();
        assertThat(found.converged()).isTrue();
        assertThat(found.value(x)).containsExactly(new double[] {10, 10, 10}, within(1e-5));
        assertThat(found.multipliers(budget)[0]).isCloseTo(100, within(1e-3));
      }
    }
    var p = Parameter.of("p", 0);
    assertThat(
            Minimizer.of(p.exp().negate()).subjectTo(Constraint.atMost(p, 2)).solve().value(p)[0])
        .isCloseTo(2, within(1e-6));
  }
}
