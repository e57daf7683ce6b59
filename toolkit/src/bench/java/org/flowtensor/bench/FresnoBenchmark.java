package org.flowtensor.bench;

import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.estimate.BehaviourEstimation;
import org.flowtensor.estimate.CrossValidation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/** Fits Fresno, and scores it in sample and on held-out detectors beside simpler models. */
final class FresnoBenchmark {
  private FresnoBenchmark() {}

  static void run() {
    FlowChain paths = Datasets.paths("fresno");
    Table links = Datasets.table("fresno");
    BehaviourEstimation usual =
        BehaviourEstimation.of(paths)
            .observe(Datasets.observations("fresno"))
            .liked("median_inc", Checks.numbers(links, "median_inc"));
    for (String name : List.of("tt_sd", "incidents", "bus_stops", "intersections")) {
      usual = usual.disliked(name, Checks.numbers(links, name));
    }
    System.out.println("Default priors\n" + usual.solve());
    CrossValidation folds = usual.crossValidate(5);
    System.out.println(folds);
    Table seen = folds.observations();
    odFitted(
        paths,
        links,
        Checks.numbers(seen.where(seen.stringColumn("kind").isEqualTo("count")), "fold"));
    BehaviourEstimation loose = usual.priorDeviation(0.3, Math.sqrt(10)).linkConstants(0.3);
    System.out.println("Loose priors\n" + loose.solve() + "\n" + loose.crossValidate(5));
  }

  /** The baseline that fits demand alone at frozen shares, on the same folds. */
  private static void odFitted(FlowChain paths, Table links, double[] fold) {
    Scenario prior =
        paths
            .scenario()
            .withValues(LinkAttribute.FREE_FLOW_TIME, Checks.numbers(links, "tf_inrix"));
    FlowChain frozen = Assignment.of(prior).logit(1).paths(paths).solve().chain();
    int[] counted = links.column("count").isNotMissing().toArray();
    double[] count = Vectors.gather(Checks.numbers(links, "count"), counted);
    IntFunction<double[]> without =
        k -> {
          double[] used = Vectors.of(count.length, i -> fold[i] == k ? 0 : 1);
          double[] flow = Vectors.product(used, Vectors.gather(frozen.linkFlow(), counted));
          var u = Parameter.of("u", new double[frozen.odFlow().length]).between(-15, 15);
          Expr modelled =
              frozen
                  .graph()
                  .withDemand(
                      u.exp()
                          .times(frozen.odFlow())
                          .times(Vectors.dot(flow, count) / Vectors.dot(flow, flow)))
                  .linkFlow()
                  .gather(counted);
          Expr misfit =
              modelled.minus(count).times(used).over(StatUtils.mean(count)).square().sum();
          return Minimizer.of(misfit.plus(u.square().sum().times(0.001)))
              .tolerance(1e-5)
              .solve()
              .value(modelled);
        };
    List<double[]> fits = IntStream.range(0, 5).mapToObj(without).toList();
    score("in sample", without.apply(-1), count);
    score("held out", Vectors.of(count.length, i -> fits.get((int) fold[i])[i]), count);
  }

  private static void score(String name, double[] modelled, double[] count) {
    double[] error = Vectors.difference(modelled, count);
    double[] percent = Vectors.of(error.length, i -> 100 * Math.abs(error[i]) / count[i]);
    System.out.printf(
        Locale.ROOT,
        "OD fitted at frozen shares, %s: MAPE %.2f, MdAPE %.2f, RMSE %.1f%n",
        name,
        StatUtils.mean(percent),
        StatUtils.percentile(percent, 50),
        Vectors.norm(error) / Math.sqrt(error.length));
  }
}
