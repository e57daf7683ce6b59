package org.flowtensor.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.network.Scenario;

/** Another tool's program, run in a Python that the user has set up outside the checkout. */
record Peer(String python) {
  /** Takes {@code --python EXECUTABLE} out of the arguments. */
  static Peer from(List<String> arguments) {
    return new Peer(option(arguments, "--python").orElse(""));
  }

  /** Takes an option and its value out of the arguments. */
  static Optional<String> option(List<String> arguments, String name) {
    int at = arguments.indexOf(name);
    if (at < 0 || at + 1 == arguments.size()) {
      return Optional.empty();
    }
    arguments.remove(at);
    return Optional.of(arguments.remove(at));
  }

  /**
   * Runs a script of {@code src/bench/python} in a folder. Returns the numbers of its "result"
   * line; none if the peer is absent or fails, which it says.
   */
  double[] run(Path folder, String script, String... arguments)
      throws IOException, InterruptedException {
    if (python.isEmpty()) {
      return new double[0];
    }
    List<String> command =
        new ArrayList<>(
            List.of(python, Path.of(System.getProperty("ftt.bench"), script).toString()));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    List<String> lines =
        new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
            .lines()
            .toList();
    String last = lines.stream().filter(line -> line.startsWith("result ")).findFirst().orElse("");
    if (process.waitFor() != 0 || last.isEmpty()) {
      System.err.println(
          script + " failed: " + (lines.isEmpty() ? "" : lines.get(lines.size() - 1)));
      return new double[0];
    }
    return Stream.of(last.split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
  }

  /** Runs a tool of {@code traffic.py} on a scenario, written as GMNS. */
  double[] onGmns(Scenario scenario, String... arguments) throws IOException, InterruptedException {
    Path folder = scratch();
    ScenarioFiles.writeGmns(scenario, folder);
    return run(folder, "traffic.py", arguments);
  }

  /** A folder for one benchmark's files, which is emptied when the JVM ends. */
  static Path scratch() throws IOException {
    Path folder = Files.createTempDirectory("ftt-bench");
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  try (Stream<Path> files = Files.walk(folder)) {
                    files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
                  } catch (IOException e) {
                    System.err.println("Could not remove " + folder);
                  }
                }));
    return folder;
  }
}
