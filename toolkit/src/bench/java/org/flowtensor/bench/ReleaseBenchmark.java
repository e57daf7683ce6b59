package org.flowtensor.bench;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.flowtensor.ChildJvm;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.Solver;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;

/**
 * This checkout beside another, such as a release. Each piece of work runs in a JVM of its own, on
 * the two jars in turn, and their answers must agree.
 */
final class ReleaseBenchmark {
  private static final int ROUNDS = 3;
  private static final List<String> WORK =
      List.of(
          "ue sioux-falls",
          "ue barcelona",
          "ue winnipeg",
          "ue chicago-sketch",
          "ue berlin-center",
          "so chicago-sketch",
          "conical chicago-sketch",
          "logit anaheim",
          "frank-wolfe chicago-sketch",
          "step-1e-10 chicago-sketch",
          "step-1e-12 chicago-sketch");

  private ReleaseBenchmark() {}

  static void run(List<String> arguments) throws IOException, InterruptedException {
    if (arguments.isEmpty() || !Files.exists(Path.of(arguments.get(0), "toolkit/target/built"))) {
      throw new InputException("Name another checkout, in which ./ftt has run once.");
    }
    String theirs;
    try (Stream<Path> files = Files.list(Path.of(arguments.get(0), "toolkit/target"))) {
      theirs =
          files
              .map(Path::toString)
              .filter(name -> name.matches(".*\\d\\.jar"))
              .findFirst()
              .orElseThrow();
    }
    Scoreboard.header();
    for (String work : WORK) {
      if (work.startsWith(arguments.size() > 1 ? arguments.get(1) : "")) {
        compare(work, theirs + File.pathSeparator + ChildJvm.CLASS_PATH);
      }
    }
  }

  private static void compare(String work, String theirs) throws IOException, InterruptedException {
    double[][] seconds = new double[2][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      double[] old = child(theirs, work);
      double[] now = child(ChildJvm.CLASS_PATH, work);
      Scoreboard.agree(work, old[1], now[1], work.startsWith("step") ? 1e-3 : 1e-5);
      seconds[0][round] = old[0];
      seconds[1][round] = now[0];
    }
    Scoreboard.row(
        work,
        Timing.of(seconds[1]),
        "the other",
        Optional.of(Timing.of(seconds[0])),
        work.startsWith("step") ? 2 : 1);
  }

  private static double[] child(String classPath, String work)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.removeIf(option -> option.contains("SharedArchiveFile"));
    command.add(ReleaseBenchmark.class.getName());
    command.addAll(List.of(work.split(" ")));
    Process process = ChildJvm.of(classPath, command.toArray(String[]::new)).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IllegalStateException(output);
    }
    return Stream.of(output.strip().split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  /** The child, which may use the public API alone. It prints its seconds and its answer. */
  public static void main(String[] arguments) {
    Scenario city = Datasets.scenario(arguments[1]);
    Assignment tight = Assignment.of(city).gap(1e-12);
    switch (arguments[0]) {
      case "ue" -> solve(tight);
      case "so" -> solve(tight.systemOptimum());
      case "conical" ->
          solve(
              tight.scenario(
                  city.edit(Links.all(), link -> link.function(PerformanceFunction.conical(4)))));
      case "logit" -> solve(tight.logit(0.5));
      case "frank-wolfe" -> solve(tight.solver(Solver.BICONJUGATE_FRANK_WOLFE).gap(1e-4));
      default ->
          steps(tight.gap(Double.parseDouble(arguments[0].substring("step-".length()))).solve());
    }
  }

  /** The median of the later half of as many solves as fit into six seconds, and two at least. */
  private static void solve(Assignment assignment) {
    List<Double> seconds = new ArrayList<>();
    double objective = 0;
    for (long end = System.nanoTime() + 6_000_000_000L;
        seconds.size() < 2 || System.nanoTime() < end; ) {
      long start = System.nanoTime();
      objective = assignment.solve().objective();
      seconds.add((System.nanoTime() - start) * 1e-9);
    }
    double[] later = seconds.stream().skip(seconds.size() / 2).mapToDouble(each -> each).toArray();
    System.out.println(Timing.of(later).median() + " " + objective);
  }

  /**
   * The mean over 30 links, drawn by flow, of which each gains 1% in turn; after 30 to warm up. The
   * answer is the sum of the changes in total time: near a kink, the gap does not settle a slope.
   */
  private static void steps(Equilibrium ue) {
    double[] given = ue.scenario().network().values(LinkAttribute.CAPACITY);
    double[] flow = ue.linkFlow();
    double[] time = ue.scenario().network().values(LinkAttribute.FREE_FLOW_TIME);
    int[] byChance = new int[60];
    var random = new SplittableRandom(1);
    double most = Arrays.stream(flow).max().orElseThrow();
    Arrays.setAll(
        byChance,
        k ->
            random
                .ints(0, flow.length)
                .filter(a -> time[a] > 0 && random.nextDouble(most) < flow[a])
                .findFirst()
                .orElseThrow());
    var capacity = Parameter.of("capacity", given);
    Evaluation base = ue.node().with(LinkAttribute.CAPACITY, capacity).totalTime().evaluate();
    double[] seconds = new double[byChance.length];
    double[] totals = new double[1];
    for (int k = 0; k < seconds.length; k++) {
      int link = byChance[k];
      double[] changed = given.clone();
      changed[link] *= 1.01;
      seconds[k] =
          Timing.seconds(
              () -> {
                Evaluation step = base.with(capacity, changed);
                step.gradient(capacity);
                totals[0] += step.value() - base.value();
              });
    }
    System.out.println(Arrays.stream(seconds).skip(30).average().orElseThrow() + " " + totals[0]);
  }
}
