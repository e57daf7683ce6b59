package org.flowtensor.chain;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.OdPairs;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Lays a chain's paths and matrices out as tables. */
final class ChainTables {
  private static final long MAX_CELLS = 1_000_000;

  private ChainTables() {}

  static Table paths(FlowChain chain) {
    int count = chain.pathCount();
    List<Link> links = chain.scenario().network().links();
    IntFunction<List<Link>> linksOf =
        p -> Arrays.stream(chain.matrixA().columnsOf(p)).mapToObj(links::get).toList();
    Table table = Table.create("paths", IntColumn.indexColumn("path_id", count, 1));
    Table pairs = chain.scenario().pairs().table();
    int[] pair = chain.pairOfPath();
    for (String name : List.of("o_zone_id", "d_zone_id", "class")) {
      StringColumn column = pairs.stringColumn(name);
      table.addColumns(Tables.text(name, count, p -> column.get(pair[p])));
    }
    return table.addColumns(
        DoubleColumn.create("share", chain.shares()),
        DoubleColumn.create("volume", chain.pathFlow()),
        DoubleColumn.create("travel_time", chain.pathTime()),
        Tables.text("node_sequence", count, p -> nodeSequence(linksOf.apply(p))),
        Tables.text(
            "link_sequence",
            count,
            p -> linksOf.apply(p).stream().map(Link::id).collect(Collectors.joining(";"))));
  }

  private static String nodeSequence(List<Link> path) {
    return Stream.concat(path.stream().limit(1).map(Link::from), path.stream().map(Link::to))
        .collect(Collectors.joining(";"));
  }

  static Table incidence(FlowChain chain, Links chosen) {
    Network network = chain.scenario().network();
    int[] columns = network.indicesOf(chosen);
    requireSmall("A", chain.pathCount(), columns.length);
    Table table = Table.create("A", Tables.text("path", chain.pathCount(), p -> "p" + (p + 1)));
    for (int link : columns) {
      String id = network.links().get(link).id();
      table.addColumns(
          Tables.numbers(
              freeName(table, id),
              chain.pathCount(),
              p -> Arrays.stream(chain.matrixA().columnsOf(p)).filter(a -> a == link).count()));
    }
    return table;
  }

  static Table shares(FlowChain chain) {
    OdPairs pairs = chain.scenario().pairs();
    requireSmall("B", pairs.size(), chain.pathCount());
    double[][] dense = chain.matrixB().toArray();
    Table table = Table.create("B", Tables.text("OD pair", pairs.size(), pairs::label));
    IntStream.range(0, chain.pathCount())
        .forEach(
            p ->
                table.addColumns(
                    Tables.numbers("p" + (p + 1), dense.length, pair -> dense[pair][p])));
    return table;
  }

  static Table nodeBalance(FlowChain chain, int pair) {
    int pairs = chain.scenario().pairs().size();
    if (pair < 0 || pair >= pairs) {
      throw new InputException(
          "There is no OD pair at position " + pair + "; find one with pairs().indexOf.");
    }
    Map<String, double[]> outAndIn = new LinkedHashMap<>();
    double[] flow = chain.pathFlow();
    for (int p : chain.matrixB().columnsOf(pair)) {
      for (int a : chain.matrixA().columnsOf(p)) {
        Link link = chain.scenario().network().links().get(a);
        outAndIn.computeIfAbsent(link.from(), node -> new double[2])[0] += flow[p];
        outAndIn.computeIfAbsent(link.to(), node -> new double[2])[1] += flow[p];
      }
    }
    List<double[]> rows = List.copyOf(outAndIn.values());
    return Table.create(
        "node balance",
        StringColumn.create("node_id", List.copyOf(outAndIn.keySet())),
        Tables.numbers("outflow", rows.size(), i -> rows.get(i)[0]),
        Tables.numbers("inflow", rows.size(), i -> rows.get(i)[1]),
        Tables.numbers("net_outflow", rows.size(), i -> rows.get(i)[0] - rows.get(i)[1]));
  }

  /** Link ids may repeat, but the names of columns may not. */
  static String freeName(Table table, String name) {
    return table.containsColumn(name) ? name + " #" + table.columnCount() : name;
  }

  static void requireSmall(String what, int rows, int columns) {
    if ((long) rows * columns > MAX_CELLS) {
      throw new InputException(
          what
              + " would be a table of "
              + rows
              + " × "
              + columns
              + " cells; the limit is "
              + Text.number(MAX_CELLS)
              + ". Work with its products.");
    }
  }
}
