package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.chain.internal.PathTolls;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** {@code route_assignment.csv}, in the columns of Path4GMNS. Those of TAPLite are read too. */
public final class RouteFiles {
  private final Scenario scenario;
  private final TextTable table;
  private final List<Link> links;
  private final Map<String, List<Integer>> byId = new HashMap<>();
  private final Map<String, List<Integer>> byStart = new HashMap<>();

  private RouteFiles(Scenario scenario, TextTable table) {
    this.scenario = scenario;
    this.table = table;
    links = scenario.network().links();
    for (int a = 0; a < links.size(); a++) {
      byId.computeIfAbsent(links.get(a).id(), id -> new ArrayList<>()).add(a);
      byStart.computeIfAbsent(links.get(a).from(), id -> new ArrayList<>()).add(a);
    }
  }

  public static Table table(FlowChain chain) {
    Network network = chain.scenario().network();
    network.links().stream()
        .filter(link -> (link.id() + link.from() + link.to()).contains(";"))
        .findFirst()
        .ifPresent(
            link -> {
              throw new InputException(
                  "An id of "
                      + link
                      + " holds a semicolon, which separates the ids of a route. Rename it.");
            });
    Table paths = chain.paths();
    int count = paths.rowCount();
    double[] length = network.links().stream().mapToDouble(Link::length).toArray();
    String[] points = network.nodes().stream().map(Shapes::point).toArray(String[]::new);
    Topology topology = Topology.of(network);
    return Table.create(
            "route_assignment",
            IntColumn.indexColumn("agent_id", count, 1),
            paths.column("o_zone_id"),
            paths.column("d_zone_id"),
            paths.column("path_id"),
            paths.column("class").setName("agent_type"),
            Tables.text("demand_period", count, p -> "AM"),
            paths.column("volume"),
            DoubleColumn.create("toll", PathTolls.of(chain)),
            paths.column("travel_time"),
            DoubleColumn.create("distance", chain.matrixA().times(length)),
            paths.column("node_sequence"),
            paths.column("link_sequence"),
            Tables.text(
                "geometry",
                count,
                p -> {
                  int[] path = chain.matrixA().columnsOf(p);
                  return Shapes.line(
                      IntStream.concat(
                              Arrays.stream(path).limit(1).map(a -> topology.tail[a]),
                              Arrays.stream(path).map(a -> topology.head[a]))
                          .mapToObj(node -> points[node])
                          .toList());
                }))
        .addColumns(
            Conventions.inUnits(
                network, "distance_km", "distance_mile", chain.matrixA().times(length)));
  }

  public static FlowChain read(Scenario scenario, Path file) {
    List<String> notes = new ArrayList<>();
    return new RouteFiles(scenario, TextTable.read(file, notes, DemandFiles.originColumn()))
        .chain(notes);
  }

  private FlowChain chain(List<String> notes) {
    int linkColumn = table.column("link_sequence", "link_ids");
    int nodeColumn =
        linkColumn < 0
            ? table.required("node_sequence", "node_ids", "link_sequence")
            : table.column("node_sequence", "node_ids");
    int volume = table.column("volume");
    var check = new PathCheck(scenario);
    List<Integer> closed = new ArrayList<>();
    Map<Integer, Map<List<Integer>, Double>> flows = new HashMap<>();
    for (int row = 0; row < table.size(); row++) {
      int pair = pair(row);
      List<Integer> path = path(row, sequence(row, nodeColumn), sequence(row, linkColumn));
      if (path.isEmpty()) {
        closed.add(row);
        continue;
      }
      String fault = check.fault(pair, array(path));
      if (fault != null) {
        throw table.error(row, "the path " + fault + "; correct or remove it.");
      }
      double trips = table.amount(row, volume);
      flows
          .computeIfAbsent(pair, key -> new LinkedHashMap<>())
          .merge(path, Double.isNaN(trips) ? 0 : trips, Double::sum);
    }
    if (flows.isEmpty()) {
      throw new InputException(
          table.source()
              + " has no path on the open links of "
              + scenario.name()
              + ". Read it with the network that it is for.");
    }
    if (!closed.isEmpty()) {
      notes.add(
          "Left out, for a link that is closed or unknown: "
              + Text.count(closed.size(), "path")
              + ", the first at "
              + table.place(closed.get(0))
              + ".");
    }
    int lacking = scenario.pairs().size() - flows.size();
    double[] freeFlow = scenario.network().values(LinkAttribute.FREE_FLOW_TIME);
    PathSet quickest = PathSet.cheapest(scenario, userClass -> freeFlow);
    var paths = PathStore.copyOf(quickest.paths());
    double[][] shares = quickest.shares().clone();
    flows.forEach(
        (pair, own) -> {
          double total = own.values().stream().mapToDouble(each -> each).sum();
          paths.set(pair, own.keySet().stream().map(RouteFiles::array).toList());
          shares[pair] =
              own.values().stream()
                  .mapToDouble(each -> total > 0 ? each / total : 1.0 / own.size())
                  .toArray();
        });
    if (lacking > 0) {
      notes.add(
          table.source()
              + " has no path for "
              + Text.count(lacking, "OD pair")
              + "; each got its quickest at free flow.");
    }
    return new PathSet(paths, shares).chain(notes.isEmpty() ? scenario : scenario.addNotes(notes));
  }

  private int pair(int row) {
    String userClass =
        scenario.classes().size() == 1
            ? scenario.classes().get(0).name()
            : table.text(row, table.required("agent_type", "mode", "class"));
    String from = table.id(row, table.required(DemandFiles.originColumn()));
    String to = table.id(row, table.required(DemandFiles.destinationColumn()));
    try {
      return scenario.pairs().indexOf(userClass, from, to);
    } catch (InputException e) {
      throw table.error(
          row, e.getMessage() + " Read the routes with the scenario that they are for.");
    }
  }

  private List<String> sequence(int row, int column) {
    return Stream.of(table.text(row, column).split(";", -1))
        .filter(id -> !id.isBlank())
        .map(Ids::of)
        .toList();
  }

  /**
   * Ids may repeat and links may be parallel, so each sequence settles what the other leaves open.
   * Empty if a link is absent.
   */
  private List<Integer> path(int row, List<String> nodes, List<String> ids) {
    int steps = ids.isEmpty() ? nodes.size() - 1 : ids.size();
    if (steps < 1 || (!nodes.isEmpty() && nodes.size() != steps + 1)) {
      throw table.error(
          row,
          "the path has "
              + Text.count(nodes.size(), "node")
              + " and "
              + Text.count(ids.size(), "link")
              + "; it needs one node more than links. Complete it.");
    }
    List<Integer> path = new ArrayList<>();
    for (int i = 0; i < steps; i++) {
      String from = !nodes.isEmpty() ? nodes.get(i) : i > 0 ? links.get(path.get(i - 1)).to() : "";
      String to = nodes.isEmpty() ? "" : nodes.get(i + 1);
      List<Integer> fits =
          (ids.isEmpty()
                  ? byStart.getOrDefault(from, List.of())
                  : byId.getOrDefault(ids.get(i), List.of()))
              .stream()
                  .filter(
                      a ->
                          (from.isEmpty() || links.get(a).from().equals(from))
                              && (to.isEmpty() || links.get(a).to().equals(to)))
                  .toList();
      if (fits.isEmpty()) {
        return List.of();
      }
      if (fits.size() > 1) {
        throw table.error(
            row,
            "the network has several links"
                + (ids.isEmpty() ? "" : " with id " + ids.get(i))
                + (from.isEmpty() ? "" : " from node " + from)
                + (to.isEmpty() ? "" : " to node " + to)
                + ". Give both node_sequence and link_sequence.");
      }
      path.add(fits.get(0));
    }
    return path;
  }

  private static int[] array(List<Integer> path) {
    return path.stream().mapToInt(a -> a).toArray();
  }
}
