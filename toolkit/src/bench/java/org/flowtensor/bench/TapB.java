package org.flowtensor.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.Datasets;

/** One build of the C solver TAP-B, run on a public TNTP set with its default settings. */
record TapB(Path executable) {
  private static final Pattern ITERATION =
      Pattern.compile("gap ([-\\d.]+), obj ([\\d.]+), time ([\\d.]+)");
  private static final int MOST_SECONDS = 900;

  /** The seconds of its iterations, as it reports them, and of its whole process. */
  record Seconds(double solve, double process) {}

  /** Takes every {@code --tap-b EXECUTABLE} out of the arguments. */
  static List<TapB> from(List<String> arguments) {
    List<TapB> builds = new ArrayList<>();
    for (int at = arguments.indexOf("--tap-b");
        at >= 0 && at + 1 < arguments.size();
        at = arguments.indexOf("--tap-b")) {
      arguments.remove(at);
      Path file = Path.of(arguments.remove(at)).toAbsolutePath();
      if (!Files.isExecutable(file)) {
        throw new InputException(file + " is no executable; name TAP-B's bin/tap.");
      }
      builds.add(new TapB(file));
    }
    return builds;
  }

  /** Solves to a gap, and checks the objective against ours. */
  Seconds run(String set, double gap, double objective) throws IOException, InterruptedException {
    Path folder = Peer.scratch();
    Files.copy(file(set, "_net."), folder.resolve("net.txt"));
    Files.copy(file(set, "_trips."), folder.resolve("trips.txt"));
    Files.writeString(
        folder.resolve("run.txt"),
        String.join(
            "\n",
            "<NETWORK FILE> net.txt",
            "<TRIPS FILE> trips.txt",
            "<FILE PATH> ./",
            "<CONVERGENCE GAP> " + gap,
            "<MAX RUN TIME> " + MOST_SECONDS,
            "<NUMBER OF THREADS> " + Workers.available(),
            ""));
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(executable.toString(), "run.txt")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String log = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    var last = ITERATION.matcher(log).results().reduce((earlier, later) -> later);
    if (process.waitFor() != 0 || last.isEmpty() || Double.parseDouble(last.get().group(1)) > gap) {
      throw new IllegalStateException(
          executable + " did not reach the gap on " + set + ":\n" + log);
    }
    Scoreboard.agree(
        "TAP-B's objective",
        Double.parseDouble(last.get().group(2)),
        objective,
        Math.max(1e-10, 10 * gap));
    return new Seconds(Double.parseDouble(last.get().group(3)), (System.nanoTime() - start) * 1e-9);
  }

  private static Path file(String set, String part) throws IOException {
    try (Stream<Path> files = Files.list(Datasets.folder(set))) {
      return files
          .filter(file -> file.getFileName().toString().contains(part))
          .findFirst()
          .orElseThrow();
    }
  }
}
