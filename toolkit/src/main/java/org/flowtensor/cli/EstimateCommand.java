package org.flowtensor.cli;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.internal.DemandNames;
import org.flowtensor.internal.Lists;
import org.flowtensor.io.ObservationFiles;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.network.Scenario;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt estimate}. */
@Command(
    name = "estimate",
    description =
        "Fits the demand to counts, and writes demand.csv and link_performance.csv; for counts of"
            + " several periods, into a folder for each.",
    sortOptions = false)
final class EstimateCommand implements Callable<Integer> {
  @Mixin ScenarioOptions files = new ScenarioOptions();

  @Option(
      names = "--counts",
      required = true,
      paramLabel = "F",
      description = "A CSV file with from_node_id, to_node_id and count.")
  Path counts = Path.of("");

  @Option(
      names = "--hold-out",
      paramLabel = "SHARE",
      description = "Keep this share of the counts out of the fit, to score it on.")
  double holdOut;

  @Option(names = "--seed", paramLabel = "N", description = "The seed of that draw (default: 1).")
  long seed = 1;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The most iterations to make (default: 200).")
  @Nullable Integer maxIterations;

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    Scenario prior = files.read();
    for (String name : DemandNames.of(prior.classes().size())) {
      files.requireNotAnInput(files.out.resolve(name));
    }
    OdEstimation estimation =
        OdEstimation.of(prior)
            .observe(ObservationFiles.read(counts, prior))
            .holdOut(holdOut)
            .seed(seed);
    OdEstimate result =
        (maxIterations == null ? estimation : estimation.maxIterations(maxIterations)).solve();
    reporter.notes(prior);
    Map<Path, OdEstimate> parts = byFolder(result);
    for (Path folder : parts.keySet()) {
      DemandNames.of(prior.classes().size())
          .forEach(name -> files.requireNotAnInput(folder.resolve(name)));
    }
    var written = new ResultFolder(files.out, reporter);
    written.write(
        () ->
            parts.entrySet().stream()
                .flatMap(
                    part ->
                        Lists.plus(
                            ResultFiles.writeDemand(part.getValue().scenario(), part.getKey()),
                            ResultFiles.writeLinkPerformance(
                                part.getValue().after(), part.getKey()))
                            .stream())
                .toList());
    Map<String, Double> figures =
        new HashMap<>(
            Map.of(
                "trips",
                parts.values().stream().mapToDouble(part -> part.scenario().trips()).sum(),
                "prior_trips",
                parts.size() * prior.trips(),
                "unassigned_trips",
                parts.values().stream().mapToDouble(part -> part.after().unassignedTrips()).sum()));
    BiConsumer<String, Optional<OdEstimate.Score>> add =
        (prefix, score) -> {
          figures.put(
              prefix + "_rmse_before", score.map(OdEstimate.Score::rmseBefore).orElse(Double.NaN));
          figures.put(
              prefix + "_rmse_after", score.map(OdEstimate.Score::rmseAfter).orElse(Double.NaN));
        };
    add.accept("count", result.fitted());
    add.accept("held_out", result.heldOut());
    return reporter.finish(result, figures);
  }

  private Map<Path, OdEstimate> byFolder(OdEstimate result) {
    if (result.periods().size() <= 1) {
      return Map.of(files.out, result);
    }
    Map<Path, OdEstimate> parts = new LinkedHashMap<>();
    ResultFolder.byPeriod(files.out, result.periods())
        .forEach((period, folder) -> parts.put(folder, result.period(period)));
    return parts;
  }
}
