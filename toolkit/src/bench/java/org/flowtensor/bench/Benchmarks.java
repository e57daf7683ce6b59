package org.flowtensor.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.flowtensor.InputException;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.LimitsTest;

/**
 * {@code ftt bench NAME [ARGUMENT…]}: runs one benchmark and prints its table. They need the public
 * data.
 */
public final class Benchmarks {
  private static final String USAGE =
      """
      Usage: ftt bench peers [--python EXECUTABLE] [--tap-b EXECUTABLE]... [--splatt EXECUTABLE] [PART...]
             (a part is small, large, python, dense, completion or sparse)
             ftt bench release CHECKOUT [WORK]
             ftt bench study
             ftt bench periods [SET]
             ftt bench paths [SET]
             ftt bench scale
             ftt bench region
             ftt bench turns
             ftt bench files [--python EXECUTABLE]
             ftt bench slopes [SET]
             ftt bench estimation [SET]
             ftt bench decompositions [SEED]
             ftt bench sparse
             ftt bench choice [--python EXECUTABLE]
             ftt bench fresno
             ftt bench dynamic [--python EXECUTABLE]
             ftt bench queues [--python EXECUTABLE EXAMPLE.py]
             ftt bench departures FILE.mat
             ftt bench state
             ftt bench vehicles [SET]
             ftt bench rotation [SET]
             ftt bench leader [SET...]
             ftt bench loading [SET]\
      """;

  private Benchmarks() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    List<String> rest = new ArrayList<>(List.of(arguments));
    String name = rest.isEmpty() ? "" : rest.remove(0);
    try {
      switch (name) {
        case "peers" -> peers(Peer.from(rest), TapB.from(rest), rest);
        case "release" -> ReleaseBenchmark.run(rest);
        case "study" -> StudyBenchmark.fit();
        case "periods" -> StudyBenchmark.periods(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "paths" -> SlopeBenchmark.likelyPaths(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "turns" -> ScaleBenchmark.turns();
        case "region" -> RegionBenchmark.run();
        case "scale" -> ScaleBenchmark.solving();
        case "files" -> {
          ScaleBenchmark.reading();
          System.out.println(
              "\n| file, in a heap of 256 MB | seconds | outcome |\n|---|---|---|\n"
                  + LimitsTest.inSmallHeap(Peer.scratch()));
          ScaleBenchmark.exchange(Peer.from(rest));
        }
        case "slopes" -> SlopeBenchmark.run(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "estimation" ->
            EstimationBenchmark.run(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "decompositions" ->
            TensorBenchmark.decompositions(rest.isEmpty() ? 1 : Long.parseLong(rest.get(0)));
        case "rotation" ->
            RotationBenchmark.schedules(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "leader" ->
            RotationBenchmark.leader(
                rest.isEmpty() ? List.of("sioux-falls", "anaheim", "chicago-sketch") : rest);
        case "vehicles" -> VehicleBenchmark.run(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        case "choice" -> ChoiceBenchmark.run(Peer.from(rest));
        case "dynamic" -> {
          DynamicBenchmark.loading(Peer.from(rest));
          DynamicBenchmark.equilibrium();
        }
        case "queues" -> QueueBenchmark.gradients(Peer.from(rest), rest);
        case "departures" -> QueueBenchmark.departures(Path.of(String.join(" ", rest)));
        case "state" -> DynamicBenchmark.state();
        case "fresno" -> FresnoBenchmark.run();
        case "sparse" -> TensorBenchmark.sparse();
        case "loading" -> TensorBenchmark.loading(rest.isEmpty() ? "chicago-sketch" : rest.get(0));
        default -> throw new InputException(USAGE);
      }
    } catch (InputException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
    System.out.println(
        Workers.available()
            + " cores, Java "
            + Runtime.version().feature()
            + ", heap limit "
            + (Runtime.getRuntime().maxMemory() >> 20)
            + " MB");
  }

  private static void peers(Peer peer, List<TapB> builds, List<String> parts)
      throws IOException, InterruptedException {
    Optional<String> splatt = Peer.option(parts, "--splatt");
    Scoreboard.header();
    for (String part :
        parts.isEmpty()
            ? List.of("small", "large", "python", "dense", "completion", "sparse")
            : parts) {
      switch (part) {
        case "small" -> EquilibriumBenchmark.small(builds);
        case "large" -> EquilibriumBenchmark.large(builds);
        case "python" -> EquilibriumBenchmark.python(peer);
        case "dense" -> new TensorPeers(peer).dense();
        case "completion" -> new TensorPeers(peer).completion();
        case "sparse" -> new TensorPeers(peer).sparse(splatt);
        default -> throw new InputException(USAGE);
      }
    }
  }
}
