package org.flowtensor.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.optimize.ProgressListener;

/**
 * Times the user equilibrium to a gap of 1e-12, in turn with TAP-B if its executable is given.
 * TAP-B's time is the one that it reports itself, without reading files. The two objectives must
 * agree.
 */
final class EquilibriumBenchmark {
  private static final int RUNS = 3;
  private static final Pattern ITERATION =
      Pattern.compile("gap ([-\\d.]+), obj ([\\d.]+), time ([\\d.]+)");

  private EquilibriumBenchmark() {}

  static void run(List<String> arguments) throws IOException, InterruptedException {
    Path peer = null;
    if (arguments.size() > 1 && arguments.get(0).equals("--tap-b")) {
      peer = Path.of(arguments.get(1)).toAbsolutePath();
      arguments.subList(0, 2).clear();
      if (!Files.isExecutable(peer)) {
        throw new InputException(peer + " is no executable; name TAP-B's bin/tap.");
      }
    }
    System.out.println(
        "set | first solve, s | warm, all cores, s | warm, 1 thread, s | TAP-B, s | TAP-B / all"
            + " cores");
    for (String name :
        arguments.isEmpty() ? List.of("chicago-sketch", "berlin-center") : arguments) {
      Assignment assignment =
          Assignment.of(Datasets.scenario(name)).gap(1e-12).progress(ProgressListener.SILENT);
      Equilibrium first = assignment.solve();
      if (!first.converged()) {
        throw new IllegalStateException(first.toString());
      }
      double[][] seconds = new double[3][RUNS];
      for (int run = 0; run < RUNS; run++) {
        seconds[0][run] = assignment.solve().solveSeconds();
        seconds[1][run] = assignment.threads(1).solve().solveSeconds();
        seconds[2][run] =
            peer == null ? Double.NaN : tapB(peer, Datasets.folder(name), first.objective());
      }
      String theirs =
          peer == null
              ? "not given | -"
              : Timing.of(seconds[2])
                  + " | "
                  + Timing.of(Vectors.of(RUNS, run -> seconds[2][run] / seconds[0][run]));
      System.out.printf(
          Locale.ROOT,
          "%s | %.3g | %s | %s | %s%n",
          name,
          first.solveSeconds(),
          Timing.of(seconds[0]),
          Timing.of(seconds[1]),
          theirs);
    }
  }

  private static double tapB(Path peer, Path data, double objective)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("tap-b");
    try {
      Files.copy(file(data, "_net."), folder.resolve("net.txt"));
      Files.copy(file(data, "_trips."), folder.resolve("trips.txt"));
      Files.writeString(
          folder.resolve("run.txt"),
          "<NETWORK FILE> net.txt\n"
              + "<TRIPS FILE> trips.txt\n"
              + "<FILE PATH> ./\n"
              + "<CONVERGENCE GAP> 1e-12\n"
              + "<MAX RUN TIME> 900\n");
      Process process =
          new ProcessBuilder(peer.toString(), "run.txt")
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
      String log = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      var last = ITERATION.matcher(log).results().reduce((earlier, later) -> later);
      if (process.waitFor() != 0
          || last.isEmpty()
          || Double.parseDouble(last.get().group(1)) > 1e-12
          || Math.abs(Double.parseDouble(last.get().group(2)) / objective - 1) > 1e-10) {
        throw new IllegalStateException(
            "TAP-B did not reach our objective of " + objective + ":\n" + log);
      }
      return Double.parseDouble(last.get().group(3));
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  private static Path file(Path folder, String part) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().contains(part))
          .findFirst()
          .orElseThrow(() -> new InputException(folder + " is no TNTP set; TAP-B reads no other."));
    }
  }
}
