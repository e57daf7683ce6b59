package org.flowtensor.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.flowtensor.internal.Checks;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.network.Scenario;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt convert}. */
@Command(
    name = "convert",
    description = "Says how a scenario is read, and writes it in another format.",
    sortOptions = false)
final class ConvertCommand implements Callable<Integer> {
  @Mixin ScenarioOptions files = new ScenarioOptions();

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      description =
          "gmns, taplite, tntp, or omx for the demand alone. Without it nothing is written.")
  String format = "";

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    Scenario scenario = files.read();
    Path matrices = files.out.resolve("demand.omx");
    switch (format) {
      case "" -> {}
      case "gmns" -> ScenarioFiles.writeGmns(scenario, files.apartFromScenario());
      case "taplite" -> ScenarioFiles.writeTapLite(scenario, files.apartFromScenario());
      case "tntp" -> ScenarioFiles.writeTntp(scenario, files.apartFromScenario());
      case "omx" -> {
        files.requireNotAnInput(matrices);
        ResultFiles.writeDemandOmx(scenario, matrices);
      }
      default -> throw Checks.unknown("format", format, List.of("gmns", "taplite", "tntp", "omx"));
    }
    reporter.say(scenario);
    if (!format.isEmpty()) {
      reporter.say("Wrote " + (format.equals("omx") ? matrices : files.out.toAbsolutePath()));
    }
    reporter.printJson(
        new TreeMap<>(
            Map.of(
                "links",
                scenario.network().links().size(),
                "nodes",
                scenario.network().nodes().size(),
                "zones",
                scenario.network().zones().size(),
                "trips",
                scenario.trips(),
                "unassigned_trips",
                scenario.pairs().unassignedTrips(),
                "notes",
                scenario.notes())));
    return Main.DONE;
  }
}
