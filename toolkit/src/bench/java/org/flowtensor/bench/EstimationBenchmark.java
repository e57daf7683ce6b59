package org.flowtensor.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.estimate.Observation;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;

/**
 * Recovers a known demand. The prior is the truth times log-normal factors by origin and
 * destination (σ 0.25) and by cell (σ 0.2); 30% of the links are counted. Each estimate is scored
 * by a cold equilibrium.
 */
final class EstimationBenchmark {
  private EstimationBenchmark() {}

  static void run(String name) {
    Scenario truth = Datasets.scenario(name);
    Assignment cold = Assignment.of(truth).gap(1e-12).progress(ProgressListener.SILENT);
    double[] flow = cold.solve().linkFlow();
    Timing solve = Timing.of(5, cold::solve);
    System.out.println(
        truth.pairs().size() + " unknowns; a cold solve to 1e-12 takes " + solve + " s");
    System.out.println(
        "seed | method | RMSE cut, counted | RMSE cut, others | iterations | seconds | cold"
            + " solves");
    for (int seed = 1; seed <= 3; seed++) {
      var random = new Random(seed);
      Scenario prior = Cases.distorted(truth, random);
      List<Integer> order =
          IntStream.range(0, flow.length).boxed().collect(Collectors.toCollection(ArrayList::new));
      Collections.shuffle(order, random);
      List<Integer> counted = order.subList(0, (int) (0.3 * flow.length));
      List<Integer> others = order.subList(counted.size(), flow.length);
      OdEstimation estimation =
          OdEstimation.of(prior)
              .observe(
                  counted.stream()
                      .map(
                          a ->
                              Observation.count(
                                  Links.id(truth.network().links().get(a).id()), flow[a]))
                      .toList())
              .progress(ProgressListener.SILENT);
      for (OdEstimation method : List.of(estimation, estimation.fixedShares())) {
        OdEstimate estimate = method.solve();
        double[] before = Vectors.difference(estimate.before().linkFlow(), flow);
        double[] after =
            Vectors.difference(cold.scenario(estimate.scenario()).solve().linkFlow(), flow);
        System.out.printf(
            Locale.ROOT,
            "%d | %s | %.1f%% | %.1f%% | %d%s | %.1f | %.1f%n",
            seed,
            estimate.method(),
            cut(before, after, counted),
            cut(before, after, others),
            estimate.iterations(),
            estimate.converged() ? "" : ", not converged",
            estimate.solveSeconds(),
            estimate.solveSeconds() / solve.median());
      }
    }
  }

  private static double cut(double[] before, double[] after, List<Integer> links) {
    return 100
        * (1
            - Math.sqrt(
                links.stream().mapToDouble(a -> after[a] * after[a]).sum()
                    / links.stream().mapToDouble(a -> before[a] * before[a]).sum()));
  }
}
