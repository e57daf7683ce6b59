package org.flowtensor.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.io.ScenarioReader;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.Zone;
import tech.tablesaw.api.Row;

/** How solving and reading grow with the size of a city. */
final class ScaleBenchmark {
  private ScaleBenchmark() {}

  /** The megabytes that are still in use after a collection. */
  private static double held() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }

  static void solving() {
    System.out.println(
        "| scenario | links | OD pairs | seconds to 1e-4 | iterations to 1e-8 | seconds | MB held"
            + " |\n"
            + "|---|---|---|---|---|---|---|");
    Assignment.of(SyntheticCity.ofSize(24).generate()).solve();
    for (int size : new int[] {24, 42, 76}) {
      solve("synthetic city, size " + size, () -> SyntheticCity.ofSize(size).generate());
    }
    solve("chicago-regional", RegionBenchmark::chicago);
  }

  private static void solve(String name, Supplier<Scenario> maker) {
    double before = held();
    Scenario scenario = maker.get();
    Equilibrium result = Assignment.of(scenario).gap(1e-8).solve();
    double memory = held() - before;
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %,d | %.1f | %s | %.1f | %.0f |%n",
        name,
        scenario.network().links().size(),
        scenario.pairs().size(),
        result
            .trace()
            .doubleColumn("seconds")
            .where(result.trace().doubleColumn("gap").isLessThan(1e-4))
            .get(0),
        result.converged() ? result.iterations() : "NOT converged",
        result.solveSeconds(),
        memory);
  }

  /** Copies of berlin-center side by side, with their ids kept apart. */
  private static Scenario copies(Scenario one, int count) {
    List<Node> nodes = new ArrayList<>();
    List<Link> links = new ArrayList<>();
    List<Zone> zones = new ArrayList<>();
    Set<String> centroids = new HashSet<>();
    List<String> origins = new ArrayList<>();
    List<String> destinations = new ArrayList<>();
    DoubleStream.Builder trips = DoubleStream.builder();
    for (int copy = 0; copy < count; copy++) {
      long shift = 100_000L * copy;
      UnaryOperator<String> id = own -> Long.toString(Long.parseLong(own) + shift);
      one.network()
          .nodes()
          .forEach(node -> nodes.add(new Node(id.apply(node.id()), node.x(), node.y())));
      one.network()
          .links()
          .forEach(
              link ->
                  links.add(
                      Link.of(id.apply(link.from()), id.apply(link.to()))
                          .freeFlowTime(link.freeFlowTime())
                          .capacity(link.capacity())
                          .length(link.length())
                          .function(link.function())));
      one.network().zones().forEach(zone -> zones.add(Zone.at(id.apply(zone.id()))));
      zones.forEach(zone -> centroids.add(zone.id()));
      for (Row row : one.demand().table()) {
        origins.add(id.apply(row.getString(0)));
        destinations.add(id.apply(row.getString(1)));
        trips.add(row.getDouble(2));
      }
    }
    return Scenario.of(
        "copies",
        Network.of(nodes, links, zones, centroids),
        Demand.of(origins, destinations, trips.build().toArray()));
  }

  static void reading() throws IOException {
    Scenario berlin = Datasets.scenario("berlin-center");
    System.out.println(
        "| copies of berlin-center | format | seconds | MB allocated | MB held |\n"
            + "|---|---|---|---|---|");
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (String format : List.of("GMNS", "TNTP")) {
      for (int count : new int[] {1, 3, 10}) {
        Path folder = Peer.scratch();
        BiConsumer<Scenario, Path> write =
            format.equals("GMNS") ? ScenarioFiles::writeGmns : ScenarioFiles::writeTntp;
        write.accept(copies(berlin, count), folder);
        Timing seconds = Timing.of(3, () -> ScenarioFiles.read(folder));
        double before = held();
        long allocated = threads.getCurrentThreadAllocatedBytes();
        Scenario read = ScenarioFiles.read(folder);
        allocated = threads.getCurrentThreadAllocatedBytes() - allocated;
        System.out.printf(
            Locale.ROOT,
            "| %d | %s | %s | %.0f | %.0f |%n",
            count,
            format,
            seconds,
            allocated / 1e6,
            held() - before);
        Scoreboard.agree("The trips read", read.trips(), count * berlin.trips(), 1e-9);
      }
    }
  }

  /** Hands our files to other tools, and checks what they make of them. */
  static void exchange(Peer peer) throws IOException, InterruptedException {
    Scenario city = Datasets.scenario("sioux-falls");
    Equilibrium ue = Assignment.of(city).solve();
    double[] solved = peer.onGmns(city, "path4gmns", "100");
    Path folder = Peer.scratch();
    ResultFiles.writeDemandOmx(city, folder.resolve("demand.omx"));
    TensorFiles.write(TensorFiles.read(folder.resolve("demand.omx")), folder.resolve("demand.npz"));
    double[] opened = peer.run(folder, "traffic.py", "arrays");
    if (solved.length == 0 || opened.length == 0) {
      System.out.println("Path4GMNS or openmatrix is absent or failed.");
      return;
    }
    Scoreboard.agree(
        "Path4GMNS's objective",
        solved[0],
        ue.objective(),
        solved[2] * ue.totalTime() / ue.objective());
    Scoreboard.agree("openmatrix's sum", opened[0], city.trips(), 0);
    Scoreboard.agree("openmatrix's cell", opened[1], city.demand().trips("4", "11"), 0);
    Scoreboard.agree("NumPy's sum", opened[2], city.trips(), 0);
    System.out.printf(
        Locale.ROOT,
        "Path4GMNS is %.1e above our objective at its gap of %.1e; openmatrix and NumPy read our"
            + " trips.%n",
        solved[0] / ue.objective() - 1,
        solved[2]);
  }

  /** gmns-lima to a gap of 1e-10, with its turns read in each way. */
  static void turns() {
    ScenarioReader lima = ScenarioReader.of(Datasets.folder("gmns-lima"));
    Scenario free = lima.ignore("movement.csv").read();
    Scenario listed = lima.listedTurnsOnly().read();
    Map<String, Scenario> ways = new LinkedHashMap<>();
    ways.put("without movement.csv", free);
    ways.put("with it", lima.read());
    ways.put("listed turns only", listed);
    ways.put("those, and no U-turns", listed.withoutUTurns());
    ways.values().forEach(city -> Timing.of(10, () -> Assignment.of(city).solve()));
    double plain = Timing.of(21, () -> Assignment.of(free).solve()).median();
    System.out.println("| turns | seconds | over the time without |");
    ways.forEach(
        (name, city) -> {
          Timing time = Timing.of(21, () -> Assignment.of(city).solve());
          System.out.printf(Locale.ROOT, "| %s | %s | %.2f |%n", name, time, time.median() / plain);
        });
  }
}
