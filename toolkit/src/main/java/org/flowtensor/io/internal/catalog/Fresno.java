package org.flowtensor.io.internal.catalog;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.estimate.Observation;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import org.flowtensor.io.TableFiles;
import org.flowtensor.io.internal.arrays.ArrayArchive;
import org.flowtensor.io.internal.arrays.NpyFormat;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Zone;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Reads the Fresno network, its prior demand and paths, and a day of counts and speeds. */
public final class Fresno {
  public static final String NAME = "fresno";
  public static final String LATER_DAY = "fresno-2020";

  private Fresno() {}

  /**
   * The file's columns, then {@code from_node_id}, {@code to_node_id}, {@code free_flow_time},
   * {@code count}, {@code travel_time} and {@code detector}. Times follow Guarda et al. (2024).
   */
  public static Table links(String name, Path folder) {
    Table links =
        TableFiles.read(
            folder.resolve(
                name.equals(NAME)
                    ? "fresno-link-specific-data.csv"
                    : "2020-10-06-fresno-link-data.csv"));
    int size = links.rowCount();
    TableRows rows = TableRows.all(links);
    double[] usual = rows.values(Formula.parse("60 * length / speed_hist_avg"));
    double[] free = rows.values(Formula.parse("60 * length / speed_ref_avg"));
    double[] posted = Checks.numbers(links, "tf");
    double[] counts = Checks.numbers(links, "counts");
    IntFunction<List<String>> ends = a -> wholeNumbers(links.getString(a, "link_key"));
    return links.addColumns(
        Tables.text("from_node_id", size, a -> ends.apply(a).get(0)),
        Tables.text("to_node_id", size, a -> ends.apply(a).get(1)),
        Tables.numbers("free_flow_time", size, a -> Double.isFinite(free[a]) ? free[a] : posted[a]),
        Tables.numbers("count", size, a -> counts[a] > 0 ? counts[a] : Double.NaN),
        Tables.numbers(
            "travel_time",
            size,
            a ->
                Double.isFinite(usual[a] + free[a]) && free[a] > 0
                    ? Math.max(free[a], usual[a])
                    : Double.NaN),
        detectors(links.stringColumn("pems_ids")));
  }

  private static List<String> wholeNumbers(String text) {
    return Pattern.compile("\\d+").matcher(text).results().map(MatchResult::group).toList();
  }

  /** Stations that serve a link together count as one detector, named after the first. */
  private static StringColumn detectors(StringColumn stations) {
    Map<String, String> detector = new HashMap<>();
    for (String cell : stations) {
      List<String> own = wholeNumbers(cell);
      List<String> joined =
          own.stream().map(id -> detector.computeIfAbsent(id, same -> same)).toList();
      detector.replaceAll((id, group) -> joined.contains(group) ? Collections.min(joined) : group);
    }
    return Tables.text(
        "detector",
        stations.size(),
        a ->
            wholeNumbers(stations.get(a)).stream()
                .map(id -> detector.getOrDefault(id, id))
                .findFirst()
                .orElse(""));
  }

  /** A count may be off by a tenth of the mean count, and a time by a tenth of itself. */
  public static List<Observation> observations(Table links) {
    double[] count = Checks.numbers(links, "count");
    double[] time = Checks.numbers(links, "travel_time");
    double usual = Arrays.stream(count).filter(Double::isFinite).average().orElseThrow();
    List<Observation> all = new ArrayList<>();
    for (int a = 0; a < count.length; a++) {
      Links link =
          Links.fromTo(links.getString(a, "from_node_id"), links.getString(a, "to_node_id"));
      if (!Double.isNaN(count[a])) {
        all.add(
            Observation.count(link, count[a])
                .deviation(usual / 10)
                .detector(links.getString(a, "detector")));
      }
      if (!Double.isNaN(time[a])) {
        all.add(
            Observation.linkTime(link, time[a])
                .deviation(time[a] / 10)
                .detector(Text.exact(links.numberColumn("inrix_id").getDouble(a))));
      }
    }
    return List.copyOf(all);
  }

  public static Scenario scenario(Path folder) {
    Table nodes = TableFiles.read(folder.resolve("fresno-nodes-data.csv"));
    Table table = links(NAME, folder);
    List<Link> links = new ArrayList<>();
    for (int a = 0; a < table.rowCount(); a++) {
      int row = a;
      ToDoubleFunction<String> cell = column -> table.numberColumn(column).getDouble(row);
      boolean road = table.getString(a, "link_type").equals("LWRLK");
      links.add(
          Link.of(table.getString(a, "from_node_id"), table.getString(a, "to_node_id"))
              .type(road ? "road" : "connector")
              .freeFlowTime(cell.applyAsDouble("free_flow_time"))
              .capacity(road ? cell.applyAsDouble("k") : Double.POSITIVE_INFINITY)
              .length(1.609344 * cell.applyAsDouble("length")));
    }
    Demand demand = demand(folder.resolve("Q-sparse-fresno.npz"));
    List<Node> places =
        nodes.stream()
            .map(
                row ->
                    new Node(
                        Integer.toString(row.getInt("key")),
                        row.getNumber("x"),
                        row.getNumber("y")))
            .toList();
    return Scenario.of(
            NAME,
            Network.of(places, links, demand.zones().stream().map(Zone::at).toList(), Set.of()),
            demand)
        .addNotes(
            List.of(
                "Free-flow times follow the reference speeds where those were observed.",
                "Capacities are 1,800 to 2,400 whatever the lanes, as published; half of the counts"
                    + " exceed them."));
  }

  /** From a matrix in compressed sparse columns: a column is a destination. */
  private static Demand demand(Path file) {
    try {
      var arrays = new ArrayArchive(NpyFormat.readArchive(file, name -> true));
      int[] first = arrays.integers("indptr");
      return Demand.of(
          Arrays.stream(arrays.integers("indices")).mapToObj(Integer::toString).toList(),
          IntStream.range(0, first.length - 1)
              .boxed()
              .flatMap(to -> Collections.nCopies(first[to + 1] - first[to], to.toString()).stream())
              .toList(),
          arrays.numbers("data"));
    } catch (IOException e) {
      throw new InputException(
          file + ": cannot be read (" + AtomicFiles.reason(e) + "). Fetch it again.", e);
    }
  }

  /** Each pair's trips are split evenly. */
  public static FlowChain paths(Scenario scenario, Path folder) {
    Map<String, Integer> linkOf = new HashMap<>();
    scenario
        .network()
        .links()
        .forEach(link -> linkOf.put(link.from() + "," + link.to(), linkOf.size()));
    var paths = new PathStore(scenario.pairs().size());
    for (String line :
        TextFile.read(folder.resolve("paths-full-model-fresno.csv"), new ArrayList<>())
            .strip()
            .lines()
            .toList()) {
      String[] nodes = line.split(",", -1);
      paths.add(
          scenario.pairs().indexOf(nodes[0], nodes[nodes.length - 1]),
          IntStream.range(1, nodes.length)
              .map(i -> Objects.requireNonNull(linkOf.get(nodes[i - 1] + "," + nodes[i])))
              .toArray());
    }
    return PathSet.even(paths).chain(scenario);
  }
}
