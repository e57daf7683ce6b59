package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import org.flowtensor.ChildJvm;

/**
 * Runs scripts as {@code ftt run} does. They write to the working folder, so they need a process of
 * their own; they share it, since starting one costs more than most scripts.
 */
final class ScriptRunner implements AutoCloseable {
  private static final String ENDED = "The script ended with code ";

  private final Process child;

  ScriptRunner(Path folder, Map<String, String> environment) throws IOException {
    ProcessBuilder command =
        ChildJvm.of(
            ChildJvm.CLASS_PATH,
            "-Djava.awt.headless=true",
            "-Dfile.encoding=UTF-8",
            // A script ends before the optimising compiler could repay its work.
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            ScriptRunner.class.getName());
    command.environment().putAll(environment);
    child = command.directory(folder.toFile()).start();
  }

  /** The child: runs the script that each line of its input names. */
  public static void main(String[] arguments) throws IOException {
    var out = new PrintWriter(System.out, true);
    var names = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String name = names.readLine(); name != null; name = names.readLine()) {
      int code = Main.run(out, out, "run", name);
      out.printf("%n%s%d%n", ENDED, code);
    }
  }

  /** What a script prints. It must end well. */
  String run(Path script) throws IOException {
    child.outputWriter(StandardCharsets.UTF_8).append(script.toString()).append('\n').flush();
    BufferedReader lines = child.inputReader(StandardCharsets.UTF_8);
    var output = new StringBuilder();
    String line = lines.readLine();
    while (line != null && !line.startsWith(ENDED)) {
      output.append(line).append('\n');
      line = lines.readLine();
    }
    assertThat(line).as("%s:%n%s", script, output).isEqualTo(ENDED + Main.DONE);
    return output.toString();
  }

  @Override
  public void close() {
    child.destroyForcibly().onExit().join();
  }
}
