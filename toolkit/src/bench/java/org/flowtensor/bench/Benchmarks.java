package org.flowtensor.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Workers;

/**
 * {@code ftt bench NAME [ARGUMENT…]}: runs one benchmark and prints its table. They need the public
 * data.
 */
public final class Benchmarks {
  private static final String USAGE =
      """
      Usage: ftt bench equilibrium [--tap-b EXECUTABLE] [SET...]
             ftt bench slopes [SET]
             ftt bench estimation [SET]
             ftt bench decompositions [SEED]
             ftt bench sparse
             ftt bench choice [--python EXECUTABLE]
             ftt bench fresno
             ftt bench dynamic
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
        case "equilibrium" -> EquilibriumBenchmark.run(rest);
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
          DynamicBenchmark.loading();
          DynamicBenchmark.equilibrium();
        }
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
}
