package org.flowtensor.bench;

import java.util.Iterator;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.io.Datasets;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.optimize.ProgressListener;

/**
 * Times all slopes of total time against a cold solve, and the chain's forward and backward pass
 * against its bare sparse products.
 */
final class SlopeBenchmark {
  private SlopeBenchmark() {}

  /** A fresh result each time, since it keeps what it has found. */
  static void likelyPaths(String name) {
    Assignment tight = Assignment.of(Datasets.scenario(name)).gap(1e-12);
    Timing cold = Timing.of(5, tight::solve);
    Iterator<Equilibrium> fresh = Stream.generate(tight::solve).limit(10).toList().iterator();
    Timing listed = Timing.of(5, () -> fresh.next().chain());
    System.out.printf(
        Locale.ROOT,
        "most likely paths of %s, listed: %s s; one cold solve: %s s; ratio %.2f%n",
        name,
        listed,
        cold,
        listed.median() / cold.median());
  }

  static void run(String name) {
    Assignment assignment =
        Assignment.of(Datasets.scenario(name)).gap(1e-12).progress(ProgressListener.SILENT);
    Equilibrium ue = assignment.solve();
    compare(
        "all slopes",
        Timing.of(7, ue::sensitivity),
        "one cold solve",
        Timing.of(5, assignment::solve));

    FlowChain chain = ue.chain();
    double[] trips = chain.odFlow();
    var demand = Parameter.of("demand", trips);
    Evaluation start = chain.graph().withDemand(demand).odTime().square().sum().evaluate();
    SparseMatrix a = chain.matrixA();
    SparseMatrix b = chain.matrixB();
    UnaryOperator<double[]> fourProducts =
        x -> b.times(a.times(a.transposeTimes(b.transposeTimes(x))));
    double[] sink = new double[1];
    Timing pass = Timing.of(101, () -> sink[0] += start.with(demand, trips).gradient(demand)[0]);
    Timing bare = Timing.of(101, () -> sink[0] += fourProducts.apply(fourProducts.apply(trips))[0]);
    compare("forward and backward", pass, "its eight sparse products", bare);
    Checks.finite("The sum of results", sink[0]);
  }

  private static void compare(String what, Timing ours, String yardstick, Timing theirs) {
    System.out.printf(
        Locale.ROOT,
        "%s: %s s; %s: %s s; ratio %.2f%n",
        what,
        ours,
        yardstick,
        theirs,
        ours.median() / theirs.median());
  }
}
