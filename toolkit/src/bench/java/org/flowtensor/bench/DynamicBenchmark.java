package org.flowtensor.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.dynamic.DetectorData;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.dynamic.DynamicEquilibrium;
import org.flowtensor.dynamic.DynamicFlows;
import org.flowtensor.dynamic.StateEstimation;
import org.flowtensor.dynamic.TrafficState;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

/** The time axis: loading against the horizon, the dynamic gap, and state estimation. */
final class DynamicBenchmark {
  private DynamicBenchmark() {}

  static void loading(Peer peer) throws IOException, InterruptedException {
    Scenario chicago = Datasets.scenario("chicago-sketch");
    FlowChain routes = Assignment.of(chicago).gap(1e-4).solve().chain();
    System.out.println(
        "| queues | minutes | seconds | seconds an hour | arrived | gridlocked links |");
    for (String queues : List.of("point", "spillback")) {
      for (int minutes : new int[] {60, 120, 240}) {
        // The hourly demand leaves at half its rate until the clock stops.
        var run =
            DynamicAssignment.of(chicago).departures(minutes, minutes / 120.0).horizon(minutes);
        DynamicFlows[] flows = new DynamicFlows[1];
        double seconds =
            Timing.seconds(
                () -> flows[0] = (queues.equals("point") ? run.pointQueues() : run).load(routes));
        System.out.printf(
            Locale.ROOT,
            "| %s | %d | %.1f | %.1f | %.0f | %d |%n",
            queues,
            minutes,
            seconds,
            seconds * 60 / minutes,
            flows[0].account().arrived(),
            flows[0].gridlock().size());
      }
    }
    double[] theirs = peer.onGmns(chicago, "dtalite", "2");
    System.out.println(
        theirs.length == 0
            ? "DTALite is absent or failed."
            : String.format(
                Locale.ROOT,
                "DTALite takes %.1f s for %,.0f vehicles over 120 minutes, and marks %,.0f loaded.",
                theirs[1],
                theirs[0],
                theirs[2]));
  }

  static void equilibrium() {
    System.out.println("| queues | share of the trips | iterations | gap | seconds |");
    for (String queues : List.of("point", "spillback")) {
      for (double share : new double[] {0.5, 1}) {
        var run =
            DynamicAssignment.of(Datasets.scenario("sioux-falls").scaleDemand(share))
                .departures(15, 0.2, 0.3, 0.3, 0.2)
                .gap(1e-3)
                .timeLimit(Duration.ofSeconds(20));
        DynamicEquilibrium found = (queues.equals("point") ? run.pointQueues() : run).solve();
        System.out.printf(
            Locale.ROOT,
            "| %s | %s | %d | %.4f | %.1f |%n",
            queues,
            share,
            found.iterations(),
            found.gap(),
            found.solveSeconds());
      }
    }
  }

  static void state() {
    DetectorData loops = Datasets.detectors("mobile-century");
    Table gps = Datasets.table("mobile-century");
    var road = StateEstimation.of(0, 5000).ramps(1754, 2188, 2800, 3202, 3427, 4602);
    StateEstimation withLoops = road.loops(loops);
    System.out.println("| split | RMSE | to beat |");
    score(
        "A", withLoops.probes(trips(gps, id -> id % 5 != 0)), trips(gps, id -> id % 5 == 0), 3.064);
    score(
        "B",
        withLoops.probes(trips(gps, id -> id % 10 == 1)),
        trips(gps, id -> id % 10 != 1),
        3.865);
    score("C", withLoops, gps, 6.314);
    Table readings = loops.table();
    var errors = new SummaryStatistics();
    for (String hidden : loops.detectors().subList(1, loops.detectors().size() - 1)) {
      TrafficState state = road.loops(loops.without(hidden)).tuned().solve();
      for (Row row : readings.where(readings.stringColumn("detector").isEqualTo(hidden))) {
        errors.addValue(
            state.count(row.getDouble("position"), row.getDouble("time"), loops.interval())
                - row.getDouble("count"));
      }
    }
    System.out.printf(Locale.ROOT, "| flow | %.1f | 54.4 |%n", errors.getQuadraticMean());
  }

  private static Table trips(Table gps, IntPredicate kept) {
    return gps.rows(
        IntStream.range(0, gps.rowCount())
            .filter(row -> kept.test(Integer.parseInt(gps.getString(row, "vehicle"))))
            .toArray());
  }

  private static void score(String split, StateEstimation training, Table test, double baseline) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %.3f | %.3f |%n",
        split,
        training.tuned().solve().speedError(test),
        baseline);
  }
}
