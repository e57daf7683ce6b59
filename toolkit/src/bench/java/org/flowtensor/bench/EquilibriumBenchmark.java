package org.flowtensor.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Draws;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.ScenarioReader;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;

/** The user equilibrium beside TAP-B, AequilibraE, TensorMobility and Path4GMNS. */
final class EquilibriumBenchmark {
  private static final int RUNS = 5;
  private static final String CHICAGO = "chicago-sketch";

  /** A peer that takes longer than this runs only once. */
  private static final double LONG_SECONDS = 20;

  private EquilibriumBenchmark() {}

  static void small(List<TapB> builds) throws IOException, InterruptedException {
    for (String set : List.of("barcelona", "winnipeg", CHICAGO)) {
      against(builds, set, 1e-12, 3);
    }
    Equilibrium base = Assignment.of(Datasets.scenario(CHICAGO)).gap(1e-12).solve();
    Scoreboard.row(
        "`ftt assign chicago-sketch --gap 1e-12`, whole process",
        command(),
        "TAP-B, whole process",
        fastest(builds, CHICAGO, 1e-12, base.objective(), TapB.Seconds::process),
        1.5);
    again(base);
  }

  static void large(List<TapB> builds) throws IOException, InterruptedException {
    against(builds, "berlin-center", 1e-12, 15);
  }

  private static Equilibrium solved(Assignment assignment) {
    Equilibrium result = assignment.solve();
    if (!result.converged()) {
      throw new IllegalStateException(result.toString());
    }
    return result;
  }

  private static void against(List<TapB> builds, String set, double gap, double target)
      throws IOException, InterruptedException {
    Assignment assignment = Assignment.of(Datasets.scenario(set)).gap(gap);
    Equilibrium first = solved(assignment);
    Timing ours =
        first.solveSeconds() > 2
            ? Timing.of(Vectors.of(3, run -> Timing.seconds(assignment::solve)))
            : Timing.of(RUNS, assignment::solve);
    Scoreboard.row(
        String.format(Locale.ROOT, "UE to 1e%.0f, %s", Math.log10(gap), set),
        ours,
        "TAP-B",
        fastest(builds, set, gap, first.objective(), TapB.Seconds::solve),
        target);
  }

  private static Optional<Timing> fastest(
      List<TapB> builds,
      String set,
      double gap,
      double objective,
      ToDoubleFunction<TapB.Seconds> measure)
      throws IOException, InterruptedException {
    List<Timing> timings = new ArrayList<>();
    for (TapB build : builds) {
      List<TapB.Seconds> runs = new ArrayList<>();
      do {
        runs.add(build.run(set, gap, objective));
      } while (runs.size() < RUNS && runs.get(0).process() < LONG_SECONDS);
      timings.add(Timing.of(runs.stream().mapToDouble(measure).toArray()));
    }
    return timings.stream().min(Comparator.comparingDouble(Timing::median));
  }

  private static Timing command() throws IOException, InterruptedException {
    var command =
        new ProcessBuilder(
                Path.of(System.getProperty("ftt.home"), "ftt").toString(),
                "assign",
                CHICAGO,
                "--gap",
                "1e-12",
                "--out",
                Peer.scratch().toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    double[] seconds = new double[RUNS + 1];
    for (int run = 0; run <= RUNS; run++) {
      long start = System.nanoTime();
      if (command.start().waitFor() != 0) {
        throw new IllegalStateException("ftt assign failed.");
      }
      seconds[run] = (System.nanoTime() - start) * 1e-9;
    }
    return Timing.of(Arrays.copyOfRange(seconds, 1, RUNS + 1));
  }

  /** Each of nine links, drawn by flow, loses a fifth of its capacity in turn. */
  private static void again(Equilibrium base) {
    Scenario city = base.scenario();
    double[] flow = base.linkFlow();
    List<Link> links = city.network().links();
    var draw =
        Draws.inProportion(
            Vectors.of(flow.length, a -> links.get(a).freeFlowTime() > 0 ? flow[a] : 0),
            new SplittableRandom(1));
    double[][] seconds = new double[2][9];
    for (int run = -3; run < 9; run++) {
      Link link = links.get(draw.getAsInt());
      Scenario edited = city.withCapacity(Links.id(link.id()), 0.8 * link.capacity());
      edited.pairs(); // Both solves need them, and whichever came first would pay.
      Equilibrium warm = solved(base.assignment().scenario(edited));
      Equilibrium cold = solved(Assignment.of(edited).gap(1e-12));
      Scoreboard.agree("The warm objective", warm.objective(), cold.objective(), 1e-11);
      seconds[0][Math.max(0, run)] = warm.solveSeconds();
      seconds[1][Math.max(0, run)] = cold.solveSeconds();
    }
    Scoreboard.row(
        "again after one link changes, chicago-sketch",
        Timing.of(seconds[0]),
        "our cold solve",
        Optional.of(Timing.of(seconds[1])),
        3);
  }

  /** The peers get GMNS that we wrote, with time alone as the cost and paths through zones. */
  static void python(Peer peer) throws IOException, InterruptedException {
    Scenario chicago = Datasets.scenario(CHICAGO).withTollWeight(0).withDistanceWeight(0);
    Assignment loose = Assignment.of(chicago).gap(1e-5);
    double[] theirs = peer.onGmns(chicago, "aequilibrae");
    if (theirs.length > 0) {
      Scoreboard.agree("AequilibraE's objective", theirs[0], loose.solve().objective(), 2e-5);
    }
    Scoreboard.row(
        "UE to 1e-5, chicago-sketch",
        Timing.of(RUNS, loose::solve),
        "AequilibraE",
        once(theirs),
        100);

    theirs = peer.onGmns(chicago, "tensormobility");
    if (theirs.length > 0) {
      Scoreboard.agree("TensorMobility's objective", theirs[0], loose.solve().objective(), 2e-4);
    }
    Scoreboard.row(
        "UE to 1e-4, chicago-sketch",
        Timing.of(RUNS, loose.gap(1e-4)::solve),
        "TensorMobility",
        once(theirs),
        100);

    Scenario gmns =
        ScenarioReader.of(Datasets.folder("gmns-chicago-sketch")).allowThroughZones().read();
    Equilibrium exact = solved(Assignment.of(gmns));
    theirs = peer.onGmns(gmns, "path4gmns", "20");
    double reached = theirs.length > 0 ? theirs[0] : exact.objective() * (1 + 1e-4);
    Scoreboard.agree("Path4GMNS's objective", reached, exact.objective(), 1e-3);
    int needed =
        (int)
            exact.trace().doubleColumn("objective").asList().stream()
                .takeWhile(objective -> objective > reached)
                .count();
    Scoreboard.row(
        String.format(
            Locale.ROOT,
            "UE to an objective %.1e too high, gmns-chicago-sketch",
            reached / exact.objective() - 1),
        Timing.of(RUNS, Assignment.of(gmns).maxIterations(needed)::solve),
        "Path4GMNS",
        once(theirs),
        100);
  }

  private static Optional<Timing> once(double[] result) {
    return result.length == 0 ? Optional.empty() : Optional.of(Timing.of(result[1]));
  }
}
