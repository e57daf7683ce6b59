package org.flowtensor.admm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;

/**
 * A random convex problem, built around a known solution and prices that meet its optimality
 * conditions. Each row and variable is then given a unit between 1e-6 and 1e6.
 */
record ScaledProblem(
    List<Coupling> couplings,
    List<Block> blocks,
    List<double[]> units,
    double[][] matrix,
    double[] right,
    boolean[] inequality,
    double objective,
    String kind) {
  static ScaledProblem of(long seed, double decades, boolean onGraph) {
    var random = new Random(seed * 0x9E3779B97F4A7C15L);
    int count = 1 + random.nextInt(3);
    int each = 1 + random.nextInt(5);
    boolean agree = count == 2 && random.nextBoolean();
    int size = count * each;
    int rows = agree ? each : 1 + random.nextInt(size + 1);
    double[][] matrix = new double[rows][size];
    double[] prices = new double[rows];
    boolean[] inequality = new boolean[rows];
    double[] x = Vectors.of(size, j -> random.nextInt(3) == 0 ? 0 : 3 * random.nextGaussian());
    double[] right = new double[rows];
    for (int r = 0; r < rows; r++) {
      int row = r;
      int sure = random.nextInt(size);
      Arrays.setAll(
          matrix[r],
          j ->
              agree
                  ? (j == row ? 1 : j == row + each ? -1 : 0)
                  : j == sure || j % rows == row || random.nextBoolean()
                      ? random.nextGaussian()
                      : 0);
      x[agree ? r + each : 0] = x[agree ? r : 0];
      inequality[r] = !agree && (r >= size / 2 || random.nextBoolean());
      boolean slack = inequality[r] && random.nextBoolean();
      prices[r] =
          slack ? 0 : inequality[r] ? 0.1 + Math.abs(random.nextGaussian()) : random.nextGaussian();
      right[r] = Vectors.dot(matrix[r], x) + (slack ? 0.1 + random.nextDouble() : 0);
    }
    DoubleSupplier unit = () -> Math.pow(10, decades * (2 * random.nextDouble() - 1));
    List<Block> blocks = new ArrayList<>();
    List<double[]> units = new ArrayList<>();
    double objective = 0;
    var kind = new StringBuilder(agree ? "agree " : rows + "x" + size + " ");
    for (int i = 0; i < count; i++) {
      int first = i * each;
      double[] own = Arrays.copyOfRange(x, first, first + each);
      double[] slope =
          Vectors.of(each, j -> -Vectors.dot(prices, Vectors.of(rows, r -> matrix[r][first + j])));
      units.add(Vectors.of(each, j -> unit.getAsDouble()));
      int form = random.nextInt(3);
      Part part =
          form == 0
              ? kinked("b" + i, own, slope, units.get(i), random)
              : quadratic("b" + i, own, slope, units.get(i), form - 1, onGraph, random);
      blocks.add(part.block);
      objective += part.objective;
      kind.append("KLQ".charAt(form));
    }
    List<Coupling> couplings = new ArrayList<>();
    for (int r = 0; r < rows; r++) {
      double scale = unit.getAsDouble();
      Coupling coupling = Coupling.named("row " + r);
      for (int i = 0; i < count; i++) {
        double[] own = units.get(i);
        coupling =
            coupling.plus(
                blocks.get(i),
                new double[][] {
                  Vectors.scaled(
                      Arrays.copyOfRange(matrix[r], i * each, (i + 1) * each), j -> scale * own[j])
                });
      }
      couplings.add(
          inequality[r] ? coupling.atMost(scale * right[r]) : coupling.equalTo(scale * right[r]));
    }
    return new ScaledProblem(
        couplings, blocks, units, matrix, right, inequality, objective, kind.toString());
  }

  private record Part(Block block, double objective) {}

  /** A hinge that has this slope at x: at its kink, or beyond it. */
  private static Part kinked(
      String name, double[] x, double[] slope, double[] unit, Random random) {
    double[] beyond =
        Vectors.of(x.length, j -> random.nextBoolean() ? 0 : 0.1 + random.nextDouble());
    double[] steep =
        Vectors.of(x.length, j -> slope[j] == 0 ? 1 : beyond[j] > 0 ? slope[j] : 2 * slope[j]);
    return new Part(
        Block.hinge(
            name,
            Vectors.product(steep, unit),
            Vectors.of(x.length, j -> (x[j] - Math.signum(slope[j]) * beyond[j]) / unit[j])),
        Vectors.dot(Vectors.abs(slope), beyond));
  }

  /** With this slope at x, of which a bound may supply a part. */
  private static Part quadratic(
      String name,
      double[] x,
      double[] slope,
      double[] unit,
      double curved,
      boolean onGraph,
      Random random) {
    double[] curvature = Vectors.of(x.length, j -> curved * (0.2 + random.nextDouble()));
    double[] pressed =
        Vectors.of(x.length, j -> random.nextBoolean() ? 0 : 0.1 + random.nextDouble());
    double[] cost = Vectors.of(x.length, j -> slope[j] + pressed[j] - curvature[j] * x[j]);
    double[] lower =
        Vectors.of(
            x.length, j -> (pressed[j] > 0 ? x[j] : x[j] - 1 - 5 * random.nextDouble()) / unit[j]);
    double[] upper = Vectors.of(x.length, j -> (x[j] + 1 + 5 * random.nextDouble()) / unit[j]);
    double objective =
        Vectors.sum(Vectors.of(x.length, j -> x[j] * (cost[j] + curvature[j] * x[j] / 2)));
    if (onGraph) {
      Parameter y = Parameter.of(name, lower).atLeast(lower).atMost(upper);
      Expr plain = y.times(unit);
      return new Part(
          Block.minimising(name, plain.times(curvature).over(2).plus(cost).dot(plain), y),
          objective);
    }
    return new Part(
        Block.quadratic(
            name,
            Vectors.scaled(curvature, j -> unit[j] * unit[j]),
            Vectors.product(cost, unit),
            lower,
            upper),
        objective);
  }

  /** The worse of the objective's error and any row's, in the problem's own units. */
  double error(AdmmSolution found) {
    double[] x =
        Vectors.joined(
            IntStream.range(0, blocks.size())
                .mapToObj(i -> Vectors.product(found.value(blocks.get(i)), units.get(i)))
                .toList());
    double[] excess =
        Vectors.of(
            right.length,
            r ->
                Math.max(
                    inequality[r] ? 0 : Double.NEGATIVE_INFINITY,
                    Vectors.dot(matrix[r], x) - right[r]));
    return Math.max(
        Vectors.largest(excess),
        Math.abs(found.objective() - objective) / (1 + Math.abs(objective)));
  }
}
