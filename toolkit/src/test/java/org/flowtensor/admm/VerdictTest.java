package org.flowtensor.admm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NoFeasibleSolutionException;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.flowtensor.TensorChecks;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class VerdictTest {
  @ParameterizedTest
  @CsvSource({"false, 300", "true, 60"})
  void unitsChangeNoVerdict(boolean onGraph, int count) {
    int solved = 0;
    for (int seed = 1000; seed < 1000 + count; seed++) {
      ScaledProblem problem = ScaledProblem.of(seed, 6, onGraph);
      AdmmSolution found = Admm.of(problem.couplings().toArray(Coupling[]::new)).threads(1).solve();
      assertThat(found.stopReason())
          .as("seed " + seed)
          .isIn(StopReason.CONVERGED, StopReason.ITERATION_LIMIT);
      if (found.converged()) {
        assertThat(problem.error(found)).as("seed " + seed).isLessThan(1e-4);
        solved++;
      }
    }
    assertThat(solved).isGreaterThanOrEqualTo((int) (0.95 * count));
  }

  /** Hinges under random rows, some of which cannot all hold, against the simplex method. */
  @Property(tries = 100, seed = "1")
  void scaledHingesAgreeWithTheSimplexMethod(@ForAll long seed) {
    var random = new Random(seed);
    int size = 4;
    double[][] rows =
        Stream.generate(() -> Vectors.of(size, j -> random.nextGaussian()))
            .limit(6)
            .toArray(double[][]::new);
    double[] right = Vectors.of(rows.length, r -> random.nextGaussian() + 0.5);
    double[] slope = Vectors.of(size, j -> 0.5 + random.nextDouble());
    double[] unit = Vectors.of(size, j -> Math.pow(10, 12 * random.nextDouble() - 6));
    double[] rowUnit = Vectors.of(rows.length, r -> Math.pow(10, 12 * random.nextDouble() - 6));
    Block x = Block.l1("x", Vectors.product(slope, unit));
    double[][] scaled =
        IntStream.range(0, rows.length)
            .mapToObj(r -> Vectors.scaled(rows[r], j -> rowUnit[r] * unit[j]))
            .toArray(double[][]::new);
    AdmmSolution found =
        Admm.of(Coupling.named("rows").plus(x, scaled).atMost(Vectors.product(right, rowUnit)))
            .solve();
    List<LinearConstraint> split =
        IntStream.range(0, rows.length)
            .mapToObj(
                r ->
                    new LinearConstraint(
                        Vectors.of(2 * size, j -> j < size ? rows[r][j] : -rows[r][j - size]),
                        Relationship.LEQ,
                        right[r]))
            .toList();
    try {
      double least =
          new SimplexSolver()
              .optimize(
                  new LinearObjectiveFunction(Vectors.joined(List.of(slope, slope)), 0),
                  new LinearConstraintSet(split),
                  new NonNegativeConstraint(true))
              .getValue();
      assertThat(found.stopReason()).isIn(StopReason.CONVERGED, StopReason.ITERATION_LIMIT);
      assertThat(found.converged() ? found.objective() : least)
          .isCloseTo(least, within(1e-3 * (1 + least)));
    } catch (NoFeasibleSolutionException none) {
      assertThat(found.stopReason()).isIn(StopReason.INFEASIBLE, StopReason.ITERATION_LIMIT);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1, 10, 100, 1e6})
  void aRowsUnitChangesNoAnswer(double unit) {
    Block x = Block.linear("x", -3, -5);
    AdmmSolution found =
        Admm.of(
                Coupling.named("c")
                    .plus(x, new double[][] {{1, 0}, {0, 2}, {3 * unit, 2 * unit}})
                    .atMost(4, 12, 18 * unit))
            .solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.value(x)).containsExactly(new double[] {2, 6}, within(1e-4));
    assertThat(found.iterations()).isLessThan(300);
  }

  @Test
  void anL1TermIsSoftThresholded() {
    var x = Parameter.of("x", 0, 0);
    var z = Parameter.of("z", 0, 0);
    Block fit = Block.minimising("fit", x.minus(3, 0.5).square().sum().times(0.5), x);
    for (Block l1 : List.of(Block.minimising("l1", z.abs().sum(), z), Block.l1("l1", 1, 1))) {
      AdmmSolution found = Admm.of(Coupling.agree(fit, l1)).solve();
      assertThat(found.converged()).isTrue();
      assertThat(found.value(l1)).containsExactly(new double[] {2, 0}, within(1e-5));
      assertThat(found.objective()).isCloseTo(2.625, within(1e-5));
    }
  }

  @Test
  void aStalledUpdateIsNotSolved() {
    var x = Parameter.of("x", 0);
    Expr wrong =
        Expr.of(
            "wrong",
            1,
            (inputs, earlier) ->
                Operation.step(inputs[0].clone(), List.of(adjoint -> new double[] {-adjoint[0]})),
            x);
    Block stuck = Block.minimising("stuck", wrong.minus(3).square(), x);
    AdmmSolution found =
        Admm.of(Coupling.agree(stuck, Block.bounded("free", new double[] {-9}, 9)))
            .maxIterations(50)
            .solve();
    assertThat(found.converged()).isFalse();
    assertThat(found.toString()).contains("was not solved");
  }

  @Test
  void theNuclearNormShrinksSingularValues() {
    Axis rows = Axis.of("row", 4);
    Axis columns = Axis.of("column", 3);
    Tensor data = TensorChecks.random(new Random(1), rows, columns).reorder("row", "column");
    TensorParameter x = Parameter.of("x", data.reorder("column", "row"));
    Block low = Block.nuclearNorm("low", 0.4, rows, columns);
    AdmmSolution found =
        Admm.of(Coupling.agree(Block.minimising("fit", x.squaredError(data).over(2), x), low))
            .tolerance(1e-8)
            .solve();
    Function<Tensor, double[]> singular =
        matrix ->
            new SingularValueDecomposition(
                    MatrixUtils.createRealMatrix(
                        rows.labels().stream()
                            .map(row -> matrix.select("row", row).values())
                            .toArray(double[][]::new)))
                .getSingularValues();
    assertThat(found.converged()).isTrue();
    assertThat(singular.apply(found.valueTensor(low)))
        .containsExactly(
            Arrays.stream(singular.apply(data)).map(each -> Math.max(0, each - 0.4)).toArray(),
            within(1e-6));
  }

  @Test
  void residualsAreSharesFromTheFirstIterationOn() {
    double[] wish = {70, 50, 30};
    Coupling fleet = Coupling.named("fleet");
    for (int k = 0; k < 3; k++) {
      Parameter n = Parameter.of("n" + k, 0).atLeast(0);
      fleet =
          fleet.plus(Block.minimising("depot " + k, n.minus(wish[k]).square().times(1 << k), n), 1);
    }
    AdmmSolution found = Admm.of(fleet.atMost(100)).fixedRho(30).solve();
    assertThat(found.converged()).isTrue();
    Table trace = found.trace().dropRange(1);
    assertThat(
            Math.max(
                trace.doubleColumn("dual_residual").max(),
                trace.doubleColumn("primal_residual").max()))
        .isLessThanOrEqualTo(1);
  }
}
