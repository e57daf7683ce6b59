package org.flowtensor.bench;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.flowtensor.CountStudy;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;

/**
 * Tensors through the graph: a fit of factors beside L-BFGS-B, and a day of periods beside nodes
 * made by hand.
 */
final class StudyBenchmark {
  /** L-BFGS-B is given this many times as long as Levenberg–Marquardt took. */
  private static final int PATIENCE = 8;

  private static final int PERIODS = 24;

  private StudyBenchmark() {}

  /** Levenberg–Marquardt runs until it converges, and L-BFGS-B until it reaches that loss. */
  static void fit() {
    Function<CountStudy, Expr> residuals =
        study -> study.residuals(Parameter.of("demand", study.start()).nonNegative());
    Expr warming = residuals.apply(CountStudy.of(0));
    Minimizer.leastSquares(warming).maxIterations(10).solve();
    Minimizer.of(warming.square().sum()).maxIterations(200).solve();
    System.out.println(
        "| seed | method | ends | at loss | seconds | seconds to the higher of the two losses |"
            + " over Levenberg–Marquardt's |\n"
            + "|---|---|---|---|---|---|---|");
    for (int seed = 11; seed <= 13; seed++) {
      Expr own = residuals.apply(CountStudy.of(seed));
      Minimum fit = Minimizer.leastSquares(own).solve();
      Duration limit = Duration.ofMillis((long) (1000 * PATIENCE * fit.solveSeconds()));
      Minimum other =
          Minimizer.of(own.square().sum()).maxIterations(1_000_000).timeLimit(limit).solve();
      double loss = Math.max(fit.value(), other.value());
      for (Minimum run : List.of(fit, other)) {
        System.out.printf(
            Locale.ROOT,
            "| %d | %s | %s | %.1f | %.1f | %.1f | %.1f |%n",
            seed,
            run.method(),
            run.stopReason(),
            run.value(),
            run.solveSeconds(),
            secondsTo(loss, run),
            secondsTo(loss, run) / secondsTo(loss, fit));
      }
    }
  }

  private static double secondsTo(double loss, Minimum run) {
    Table trace = run.trace();
    return trace
        .where(trace.doubleColumn("loss").isLessThanOrEqualTo(loss))
        .doubleColumn("seconds")
        .get(0);
  }

  /**
   * A step of a search: each period's level changes by 1%, and the gradient of the total time by
   * all trips follows.
   */
  static void periods(String name) {
    Equilibrium ue = Assignment.of(Datasets.scenario(name)).gap(1e-10).solve();
    double[] levels =
        Vectors.of(PERIODS, hour -> 0.2 + 0.8 * Math.pow(Math.sin(Math.PI * hour / 12), 2));
    double[] trips = ue.scenario().pairs().trips();
    double[][] seconds = new double[2][3];
    double[] slopes = new double[2];
    for (int round = 0; round < 2 * seconds[0].length; round++) {
      double[] scale = {1};
      DoubleSupplier step;
      if (round % 2 == 0) {
        Tensor start = ue.chain().demand().contract(Tensor.of(levels, Axis.of("period", PERIODS)));
        TensorParameter demand = Parameter.of("demand", start);
        Evaluation[] at = {ue.node().withDemand(demand).totalTime().total().evaluate()};
        step = () -> (at[0] = at[0].with(demand, start.times(scale[0]))).gradient(demand).total();
      } else {
        List<Parameter> demands =
            Arrays.stream(levels)
                .mapToObj(level -> Parameter.of("demand", Vectors.scaled(trips, pair -> level)))
                .toList();
        Evaluation[] at =
            demands.stream()
                .map(demand -> ue.node().withDemand(demand).totalTime().evaluate())
                .toArray(Evaluation[]::new);
        step =
            () ->
                Vectors.sum(
                    Vectors.of(
                        PERIODS,
                        p ->
                            Vectors.sum(
                                (at[p] =
                                        at[p].with(
                                            demands.get(p),
                                            Vectors.scaled(trips, pair -> levels[p] * scale[0])))
                                    .gradient(demands.get(p)))));
      }
      int side = round % 2;
      seconds[side][round / 2] =
          Timing.of(
                  2,
                  () -> {
                    scale[0] *= 1.01;
                    slopes[side] = step.getAsDouble();
                  })
              .median();
    }
    Scoreboard.agree("the sum of the gradient", slopes[0], slopes[1], 1e-4);
    Scoreboard.header();
    Scoreboard.row(
        "a gradient over 24 periods of " + name,
        Timing.of(seconds[0]),
        "24 nodes",
        Optional.of(Timing.of(seconds[1])),
        1);
  }
}
