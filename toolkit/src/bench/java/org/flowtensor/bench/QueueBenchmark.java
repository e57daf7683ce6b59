package org.flowtensor.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.dynamic.DynamicFlows;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.network.Scenario;

/** Gradients through queues, and the choice of departure times. */
final class QueueBenchmark {
  private QueueBenchmark() {}

  /** With the path of UNsim's example06b_chicago_calibrated.py, that example runs beside UNsim. */
  static void gradients(Peer peer, List<String> example) throws IOException, InterruptedException {
    System.out.println(
        "| loading | seconds | with the gradient by all departures | loadings | total time |");
    Scenario sioux = Datasets.scenario("sioux-falls").scaleDemand(0.4);
    row(
        "sioux-falls, spillback",
        DynamicAssignment.of(sioux).step(0.25),
        Assignment.of(sioux).solve().chain());
    Scenario chicago = Datasets.scenario("chicago-sketch").scaleDemand(0.5);
    row(
        "chicago-sketch, point queues",
        DynamicAssignment.of(chicago).pointQueues().step(0.5).routeInterval(60),
        Assignment.of(chicago).gap(1e-4).solve().chain());
    Path folder = Peer.scratch();
    double[] theirs =
        example.isEmpty()
            ? new double[0]
            : peer.run(folder, "queues.py", Path.of(example.get(0)).toAbsolutePath().toString());
    if (theirs.length == 0) {
      System.out.println("UNsim is absent or failed.");
      return;
    }
    Scenario same = ScenarioFiles.read(folder);
    var run = DynamicAssignment.of(same).step(theirs[2]).routeInterval(60).horizon(theirs[3]);
    long start = System.nanoTime();
    FlowChain routes = Assignment.of(same).gap(1e-4).solve().chain();
    System.out.printf(
        Locale.ROOT,
        "| the static equilibrium that gives our routes | %.2f | | | |%n",
        (System.nanoTime() - start) * 1e-9);
    row("UNsim's Chicago, spillback", run, routes);
    System.out.printf(
        Locale.ROOT,
        "| the same by UNsim, in %.1f GB | %.1f | %.1f | %.1f | %.0f |%n",
        theirs[5],
        theirs[0],
        theirs[1],
        theirs[1] / theirs[0],
        theirs[4]);
  }

  private static void row(String name, DynamicAssignment run, FlowChain routes) {
    DynamicFlows flows = run.load(routes);
    TensorParameter trips = Parameter.of("trips", flows.departures());
    Expr total = flows.node().withDepartures(trips).totalTime();
    Timing loading = Timing.of(3, () -> run.load(routes).totalTime());
    Timing gradient = Timing.of(3, () -> total.evaluate().gradient(trips));
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %.1f | %.0f |%n",
        name,
        loading,
        gradient,
        gradient.median() / loading.median(),
        flows.totalTime());
  }

  /** Han, Eve and Friesz's Sioux Falls, given their Network_planning_parameters.mat. */
  static void departures(Path parameters) {
    Scenario city =
        Datasets.scenario("sioux-falls")
            .withTrips(TensorFiles.read(parameters, "OD_demand").values());
    System.out.println(
        DynamicAssignment.of(city)
            .waveSpeed(1 / 3.0)
            .arriveAt(TensorFiles.read(parameters, "T_A").times(60).values())
            .earlyCost(0.8 / 60)
            .lateCost(1.2 / 60)
            .schedulePower(2)
            .gap(1e-3)
            .solve());
  }
}
