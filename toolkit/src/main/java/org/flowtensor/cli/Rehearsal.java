package org.flowtensor.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.network.SyntheticCity;

/**
 * A typical run, made once after each build so that the launcher can save the classes that it
 * loads.
 */
public final class Rehearsal {
  private Rehearsal() {}

  /** Assigns a city from files, and draws it from a script. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createTempDirectory("ftt");
    var quiet = new PrintWriter(Writer.nullWriter());
    String place = folder.toString();
    try {
      ScenarioFiles.writeTntp(SyntheticCity.ofSize(16).generate(), folder);
      Main.run(quiet, quiet, "assign", place, "--json", "--out", place);
      Main.run(quiet, quiet, "assign", "paper-example", "--gap", "1e-12", "--out", place);
      Main.run(quiet, quiet, "data");
      Path script =
          Files.writeString(
              folder.resolve("map.jsh"),
              """
              var ue = Assignment.of(Datasets.scenario("paper-example")).solve();

              ue

              ue.links()

              Plots.map(ue)
              """);
      Main.run(quiet, quiet, "run", script.toString());
    } finally {
      try (Stream<Path> files = Files.list(folder)) {
        files.forEach(file -> file.toFile().delete());
      }
      Files.delete(folder);
    }
    System.exit(Main.DONE);
  }
}
