package org.flowtensor.optimize.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.Optimizer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One contract for every optimizer. */
class DescentTest {
  private static final List<Optimizer> ALL =
      List.of(Optimizer.lbfgsb(), Optimizer.projectedGradient(), Optimizer.adam(0.02));

  private static double[] run(
      Optimizer method, BoundedProblem problem, double[] start, int iterations) {
    Descent descent = Descent.start(method, problem, start);
    for (int i = 0; i < iterations && descent.step(); i++) {
      double[] x = descent.point().x();
      assertThat(IntStream.range(0, x.length))
          .allMatch(j -> x[j] >= problem.lower()[j] && x[j] <= problem.upper()[j]);
    }
    return descent.point().x();
  }

  /**
   * The minimum is planted: the gradient there is 0 on free variables, and presses the others
   * against a bound.
   */
  @Property(seed = "1", tries = 40)
  void findsThePlantedMinimumOfABoxedQuadratic(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 25) int size) {
    var random = new SplittableRandom(seed);
    double[][] rows =
        Stream.generate(() -> random.doubles(size, -1, 1).toArray())
            .limit(3L * size)
            .toArray(double[][]::new);
    double[] best = Vectors.of(size, i -> Math.max(0, Math.min(1, random.nextDouble(-0.7, 1.7))));
    double[] press = Vectors.of(size, i -> best[i] == 0 ? 1 : best[i] == 1 ? -1 : 0);
    var problem =
        new BoundedProblem(
            x -> {
              double[] off = Vectors.difference(x, best);
              double[] gradient = Vectors.total(press, off);
              Stream.of(rows).forEach(row -> Vectors.add(gradient, Vectors.dot(row, off), row));
              return new BoundedProblem.Point(
                  x, 1 + Vectors.dot(Vectors.total(gradient, press), off) / 2, gradient);
            },
            new double[size],
            Vectors.filled(size, 1));
    double[] start = random.doubles(size).toArray();
    assertThat(run(ALL.get(0), problem, start, 40)).containsExactly(best, within(1e-8));
    assertThat(run(ALL.get(1), problem, start, 200)).containsExactly(best, within(1e-8));
    assertThat(run(ALL.get(2), problem, start, 600)).containsExactly(best, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"Infinity, 1, 1", "0.5, 0.5, 0.25"})
  void lbfgsSolvesRosenbrockInFewIterations(double upper, double x, double y) {
    var problem =
        new BoundedProblem(
            p -> {
              double valley = p[1] - p[0] * p[0];
              return new BoundedProblem.Point(
                  p,
                  100 * valley * valley + Math.pow(1 - p[0], 2),
                  new double[] {-400 * p[0] * valley - 2 * (1 - p[0]), 200 * valley});
            },
            Vectors.filled(2, Double.NEGATIVE_INFINITY),
            new double[] {upper, Double.POSITIVE_INFINITY});
    assertThat(run(Optimizer.lbfgsb(), problem, new double[] {-1.2, 1}, 55))
        .containsExactly(new double[] {x, y}, within(1e-7));
  }
}
