package org.flowtensor.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code ftt run}. */
@Command(name = "run", description = "Runs a script of notebook cells, with the kernel's imports.")
final class RunCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE.jsh",
      description = "Java statements and expressions, as in a notebook.")
  Path file = Path.of("");

  @Override
  public Integer call() {
    String source;
    try {
      source = Files.readString(file).replace("\uFEFF", "");
    } catch (IOException e) {
      throw new InputException(
          file + ": cannot be read as UTF-8 text (" + AtomicFiles.reason(e) + "). Check the path.",
          e);
    }
    try (var script = new Script()) {
      script.run(file.toString(), source);
      return Main.DONE;
    } catch (Script.Failure e) {
      System.err.println(e.getMessage());
      return Main.FAILED;
    }
  }
}
