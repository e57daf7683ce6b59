package org.flowtensor.admm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.flowtensor.LinearProgram;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdmmTest {
  private static final double[] FREE_BELOW = {Double.NEGATIVE_INFINITY};
  private static final double[] FREE_ABOVE = {Double.POSITIVE_INFINITY};

  /** ½ (x - wish)², less a constant. */
  private static Block near(String name, double... wish) {
    return Block.quadratic(
        name, new double[] {1}, Vectors.scaled(wish, j -> -1), FREE_BELOW, FREE_ABOVE);
  }

  private static double[][] matrix(SplittableRandom random, int rows, int columns, double least) {
    return Stream.generate(() -> random.doubles(columns, least, 1).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  private static double[][] columns(double[][] matrix, int from, int to) {
    return Stream.of(matrix).map(row -> Arrays.copyOfRange(row, from, to)).toArray(double[][]::new);
  }

  @Test
  void oneIterationIsEquations38To40() {
    Block x = near("x", 4);
    Block z = near("z", 0);
    AdmmSolution one = Admm.of(Coupling.agree(x, z)).fixedRho(3).maxIterations(1).solve();
    assertThat(one.value(x)).containsExactly(1);
    assertThat(one.value(z)).containsExactly(0.75);
    assertThat(one.prices(Coupling.agree(x, z))).containsExactly(0.75);
    assertThat(one.stopReason()).isEqualTo(StopReason.ITERATION_LIMIT);
  }

  /**
   * The most of a positive value under A x ≤ b, in one to three blocks. The prices solve the dual
   * program.
   */
  @Property(tries = 40, seed = "8")
  void linearProgramsAgreeWithTheSimplexMethod(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int parts) {
    var random = new SplittableRandom(seed);
    int rows = random.nextInt(2, 5);
    double[][] a = matrix(random, rows, 3 * parts, 0.05);
    double[] b = random.doubles(rows, 1, 5).toArray();
    double[] cost = random.doubles(3L * parts, -3, -0.1).toArray();
    var primal = new LinearProgram(cost);
    var dual = new LinearProgram(b);
    IntStream.range(0, rows).forEach(row -> primal.atMost(a[row], b[row]));
    IntStream.range(0, cost.length)
        .forEach(j -> dual.atMost(Vectors.of(rows, row -> -a[row][j]), cost[j]));
    Coupling coupling = Coupling.named("stock");
    for (int k = 0; k < parts; k++) {
      coupling =
          coupling.plus(
              Block.linear("part " + k, Arrays.copyOfRange(cost, 3 * k, 3 * k + 3)),
              columns(a, 3 * k, 3 * k + 3));
    }
    AdmmSolution result =
        Admm.of(coupling.atMost(b)).tolerance(1e-9).maxIterations(200_000).threads(1).solve();
    assertThat(result.converged()).isTrue();
    assertThat(result.objective()).isCloseTo(primal.solve().orElseThrow().getValue(), within(1e-6));
    assertThat(result.prices(coupling))
        .containsExactly(dual.solve().orElseThrow().getPoint(), within(1e-5));
  }

  /** The first block is on the graph, with a private variable; the others are closed forms. */
  @Property(tries = 20, seed = "9")
  void quadraticProgramsAgreeWithTheirKktSystem(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 3) int parts, @ForAll boolean relaxed) {
    var random = new SplittableRandom(seed);
    int n = 3 * parts;
    double[][] a = matrix(random, 2, n, -1);
    double[] b = random.doubles(2, -2, 2).toArray();
    double[] wish = random.doubles(n, -3, 3).toArray();
    RealMatrix kkt = MatrixUtils.createRealMatrix(n + 2, n + 2);
    IntStream.range(0, n).forEach(j -> kkt.setEntry(j, j, 1));
    kkt.setSubMatrix(a, n, 0);
    kkt.setSubMatrix(MatrixUtils.createRealMatrix(a).transpose().getData(), 0, n);
    double[] exact =
        new LUDecomposition(kkt).getSolver().solve(new ArrayRealVector(wish, b)).toArray();
    Parameter x = Parameter.of("x", new double[3]);
    Parameter hidden = Parameter.of("hidden", 0);
    Block first =
        Block.minimising(
            "graph",
            x.minus(Arrays.copyOf(wish, 3))
                .square()
                .sum()
                .over(2)
                .plus(hidden.minus(x.sum()).square()),
            x);
    Coupling coupling = Coupling.named("sum").plus(first, columns(a, 0, 3));
    for (int k = 1; k < parts; k++) {
      coupling =
          coupling.plus(
              near("part " + k, Arrays.copyOfRange(wish, 3 * k, 3 * k + 3)),
              columns(a, 3 * k, 3 * k + 3));
    }
    Admm admm =
        Admm.of(coupling.equalTo(b).scaledBy(1, 3)).relaxation(relaxed ? 1.6 : 1).tolerance(1e-8);
    AdmmSolution result = admm.threads(1).solve();
    assertThat(result.converged()).isTrue();
    assertThat(result.value(first)).containsExactly(Arrays.copyOf(exact, 3), within(1e-5));
    assertThat(result.prices(coupling))
        .containsExactly(Arrays.copyOfRange(exact, n, n + 2), within(1e-5));
    assertThat(result.minimum(first).value(hidden)[0])
        .isCloseTo(exact[0] + exact[1] + exact[2], within(1e-5));
    assertThat(admm.threads(3).solve().prices(coupling)).containsExactly(result.prices(coupling));
    assertThat(admm.tolerance(1e-6).warmStart(result).solve().iterations()).isOne();
  }

  /** Two groups of two; one column serves both at 7, the others one each at 4 and 2. */
  @ParameterizedTest
  @CsvSource({"10, 0, 2, 2, 12, -2, 0", "1, 1, 1, 1, 13, -3, 1"})
  void columnsUnderRoadCapacity(
      double room,
      double both,
      double first,
      double second,
      double cost,
      double price,
      double toll) {
    Block columns = Block.linear("columns", 7, 4, 2);
    Coupling served =
        Coupling.named("groups").plus(columns, new double[][] {{1, 1, 0}, {1, 0, 1}}).equalTo(2);
    Coupling roads = Coupling.named("roads").plus(columns, 1).atMost(10, 10, room);
    AdmmSolution result = Admm.of(served, roads).fixedRho(1).tolerance(1e-10).solve();
    assertThat(result.value(columns))
        .containsExactly(new double[] {both, first, second}, within(1e-8));
    assertThat(result.objective()).isCloseTo(cost, within(1e-7));
    assertThat(result.prices().doubleColumn("price").asDoubleArray())
        .containsExactly(new double[] {-4, price, 0, 0, toll}, within(1e-7));
  }

  @Test
  void thePapersThreeCouplings() {
    Block riders = near("riders", 100, 10).labelled(List.of("in", "out"));
    Block buses = near("buses", 1, 1);
    AdmmSolution seats = Admm.of(Coupling.seats(riders, buses, 20)).tolerance(1e-10).solve();
    assertThat(seats.prices().stringColumn("label").asList()).containsExactly("in", "out");
    assertThat(seats.prices().doubleColumn("price").asDoubleArray())
        .containsExactly(new double[] {80 / 401.0, 0}, within(1e-7));
    Block feeder = near("feeder", 9);
    Block trunk = near("trunk", 7);
    assertThat(Admm.of(Coupling.inStep(feeder, trunk, 2)).tolerance(1e-10).solve().value(trunk)[0])
        .isCloseTo(5, within(1e-8));
    Coupling road =
        Coupling.roadSpace(List.of(feeder, trunk, near("bikes", 4)), new double[] {1, 2, 1}, 15);
    assertThat(Admm.of(road).tolerance(1e-10).solve().prices(road)[0])
        .isCloseTo((27 - 15) / 6.0, within(1e-8));
    assertThat(Admm.of(road.atMost(100)).solve().converged()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void runsWithNoSolutionSayWhich(boolean fixed) {
    UnaryOperator<Admm> penalty = admm -> fixed ? admm.fixedRho(1) : admm;
    Block low =
        Block.quadratic(
            "low", new double[] {1}, new double[] {0}, new double[] {0}, new double[] {1});
    Block high =
        Block.quadratic(
            "high", new double[] {1}, new double[] {0}, new double[] {2}, new double[] {3});
    assertThat(penalty.apply(Admm.of(Coupling.agree(low, high))).solve().stopReason())
        .isEqualTo(StopReason.INFEASIBLE);
    assertThat(penalty.apply(Admm.of(Coupling.seats(high, low, 1.5))).solve().toString())
        .contains("INFEASIBLE");
    assertThat(
            penalty
                .apply(Admm.of(Coupling.agree(Block.linear("gain", -2), Block.linear("cost", 1))))
                .solve()
                .stopReason())
        .isEqualTo(StopReason.DIVERGED);
    Block broken =
        Block.of(
            "broken",
            1,
            (centre, weight, earlier) -> Block.Answer.of(new double[] {Double.NaN}, 0));
    assertThat(penalty.apply(Admm.of(Coupling.agree(low, broken))).solve().stopReason())
        .isEqualTo(StopReason.DIVERGED);
    // This one repeats its step for 2,000 iterations at a fixed ρ, and has a solution.
    Block dear =
        Block.quadratic(
            "dear", new double[] {0}, new double[] {2000}, new double[] {1}, new double[] {5});
    assertThat(penalty.apply(Admm.of(Coupling.agree(dear, high))).solve().converged()).isTrue();
  }

  @Test
  void badInputIsNamedBeforeAnyIteration() {
    Block two = near("two", 1, 2);
    assertThatThrownBy(() -> Coupling.agree(two, near("three", 1, 2, 3)))
        .hasMessageContaining("block 'three' is 3 × 3; it must be 2 × 3");
    assertThatThrownBy(() -> Coupling.named("c").plus(two, 1).atMost(1, 2, 3))
        .hasMessageContaining("right side of coupling 'c' has 3");
    assertThatThrownBy(() -> Admm.of(Coupling.named("c").plus(two, 1)))
        .hasMessageContaining("no right side");
    assertThatThrownBy(() -> Admm.of(Coupling.agree(two, near("z", 0, 0))).rho(0))
        .hasMessageContaining("rho is 0");
    assertThatThrownBy(() -> Coupling.seats(two, near("z", 0, 0), -4))
        .hasMessageContaining("seats is -4");
    assertThatThrownBy(() -> Admm.of(Coupling.agree(two, near("two", 0, 0))))
        .hasMessageContaining("Two blocks are named");
  }

  @Test
  void zeroPricesZeroSolutionsAndFarBoundsAreNoTrouble() {
    for (double other : new double[] {1, -1}) {
      AdmmSolution result = Admm.of(Coupling.agree(near("a", 1), near("b", other))).solve();
      assertThat(result.converged()).isTrue();
      assertThat(result.iterations()).isLessThan(100);
    }
    Function<Double, Block> box =
        cost ->
            Block.quadratic(
                "at " + cost,
                new double[] {0},
                new double[] {cost},
                new double[] {0},
                new double[] {3e7});
    assertThat(Admm.of(Coupling.agree(box.apply(-1.0), box.apply(0.5))).solve().objective())
        .isCloseTo(-1.5e7, withinPercentage(1e-3));
  }

  @Test
  void labelsPairInAnyOrder() {
    Block riders = near("riders", new double[] {100, 10}).labelled(List.of("A", "B"));
    Block buses = Block.linear("buses", 0.2, 0.2).labelled(List.of("B", "A"));
    assertThat(Admm.of(Coupling.seats(riders, buses, 20)).solve().value("buses").at("A"))
        .isCloseTo(99.99 / 20, within(1e-4));
  }
}
