package org.flowtensor.bench;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.estimate.Observation;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticDemand;

/** Slopes and OD estimation at the size of a region, each in cold solves. All run once. */
final class RegionBenchmark {
  /** The estimation stops after so many cold solves' time, if it has not converged. */
  private static final int MOST_SOLVES = 5;

  private RegionBenchmark() {}

  /** The region's own trip table has about 1.36 million trips. */
  static Scenario chicago() {
    return SyntheticDemand.of(Datasets.scenario("chicago-regional"))
        .existingZones()
        .destinations(1130)
        .trips(1.36e6)
        .generate();
  }

  static void run() {
    Scenario truth = chicago();
    Equilibrium cold = Assignment.of(truth).gap(1e-12).solve();
    System.out.println(cold);
    report("all slopes", Timing.seconds(cold::sensitivity), cold);
    double[] flow = cold.assignment().solverPaths().solve().linkFlow();
    var random = new Random(1);
    Scenario prior = Cases.distorted(truth, random);
    List<Link> links = truth.network().links();
    OdEstimate estimate =
        OdEstimation.of(prior)
            .observe(
                random
                    .ints(0, flow.length)
                    .distinct()
                    .limit(flow.length / 10)
                    .mapToObj(a -> Observation.count(Links.id(links.get(a).id()), flow[a]))
                    .toList())
            .timeLimit(Duration.ofSeconds(Math.round(MOST_SOLVES * cold.solveSeconds())))
            .solve();
    System.out.println(estimate);
    report("OD estimation", estimate.solveSeconds(), cold);
  }

  private static void report(String work, double seconds, Equilibrium cold) {
    System.out.printf(
        Locale.ROOT,
        "%s: %.1f s, or %.2f cold solves to 1e-12%n",
        work,
        seconds,
        seconds / cold.solveSeconds());
  }
}
