package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.optimize.Optimizer;
import org.junit.jupiter.api.Test;

class MinimizerTest {
  private final Parameter x = Parameter.of("x", 5, 5, 5).atLeast(0);
  private final Parameter y = Parameter.of("y", 0);
  private final Expr loss = x.minus(1, -2, 3).square().sum().plus(y.minus(x.sum()).square());

  @Test
  void everyOptimizerFindsTheBoundedMinimum() {
    for (Optimizer method :
        List.of(Optimizer.lbfgsb(), Optimizer.projectedGradient(), Optimizer.adam(0.1))) {
      Minimum found = Minimizer.of(loss).optimizer(method).maxIterations(5000).solve();
      assertThat(found.converged()).as(method.toString()).isTrue();
      assertThat(found.table().doubleColumn("value").asDoubleArray())
          .containsExactly(new double[] {1, 0, 3, 4}, within(1e-6));
      assertThat(found.value()).isCloseTo(4, within(1e-10));
    }
  }

  @Test
  void theScaleOfTheLossDoesNotMatter() {
    for (double scale : new double[] {1e-14, 1e14}) {
      assertThat(Minimizer.of(loss.times(scale)).solve().value(y)[0]).isCloseTo(4, within(1e-5));
    }
  }

  @Test
  void itBacksAwayFromWhereTheLossIsUndefined() {
    var z = Parameter.of("z", 0.5);
    assertThat(Minimizer.of(z.times(100).minus(z.log())).solve().value(z)[0])
        .isCloseTo(0.01, within(1e-9));
  }

  @Test
  void aLossThatTurnsNanNamesTheNode() {
    for (Optimizer method :
        List.of(Optimizer.lbfgsb(), Optimizer.projectedGradient(), Optimizer.adam(0.3))) {
      assertThatThrownBy(
              Minimizer.of(Parameter.of("z", 1).sqrt().named("root")).optimizer(method)::solve)
          .as(method.toString())
          .isInstanceOf(InputException.class)
          .hasMessageContaining("'root'");
    }
  }

  @Test
  void aRunThatFallsShortSaysSo() {
    assertThat(Minimizer.of(loss).maxIterations(1).solve().toString()).contains("NOT converged");
    assertThat(Minimizer.of(y.negate()).maxIterations(20).solve().converged()).isFalse();
  }

  @Test
  void aKinkFromWhichNothingDescendsIsALocalOptimum() {
    Minimizer kinked = Minimizer.of(y.minus(Math.PI).max(y.minus(Math.PI).times(-2)).plus(1));
    assertThat(kinked.solve().toString()).contains(": converged", "local, at a kink");
    assertThat(kinked.solve().value(y)[0]).isCloseTo(Math.PI, within(1e-9));
    assertThat(kinked.minImprovement(1e-9).solve().converged()).isTrue();
    assertThat(kinked.minImprovement(1e-9).solve().value(y)[0]).isCloseTo(Math.PI, within(1e-6));
  }

  @Test
  void aFarMinimumIsFoundAndAWrongGradientIsNoConvergence() {
    assertThat(Minimizer.of(y.minus(3e8).square()).solve().value(y)[0])
        .isCloseTo(3e8, within(1e-3));
    Expr wrong =
        Expr.of(
            "wrong",
            1,
            (in, earlier) ->
                Operation.step(
                    new double[] {in[0][0] + 1}, List.of(adjoint -> new double[] {-adjoint[0]})),
            y);
    assertThat(Minimizer.of(wrong).minImprovement(0.01).solve().converged()).isFalse();
  }
}
