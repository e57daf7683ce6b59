package org.flowtensor.assign.internal;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Measures the cheapest path between every two zones. */
public final class Skims {
  private Skims() {}

  public static Table of(Problem problem, double[] linkTime) {
    Network network = problem.scenario.network();
    List<Zone> zones = network.zones();
    Memory.require(
        "A table of skims for " + Text.count(zones.size(), "zone"),
        100.0 * zones.size() * zones.size() * problem.carUnits.length,
        "odPairs() has the pairs with trips.");
    double[][] cost = problem.searchable().classCosts(linkTime);
    double[] length = problem.links.stream().mapToDouble(Link::length).toArray();

    var keys =
        List.of(
            StringColumn.create("o_zone_id"),
            StringColumn.create("d_zone_id"),
            StringColumn.create("class"));
    var values =
        Stream.of("travel_time", "distance", "toll", "cost").map(DoubleColumn::create).toList();
    RoutingGraph graph = problem.pairs.topology.routing;
    var tree = new ShortestPathTree(graph);
    for (int k = 0; k < cost.length; k++) {
      double[] arcCost = graph.arcCosts(cost[k]);
      List<double[]> byLink = List.of(linkTime, length, problem.tolls(k), cost[k]);
      for (int o = 0; o < zones.size(); o++) {
        Workers.checkInterrupt();
        tree.grow(o, arcCost);
        for (int d = 0; d < zones.size(); d++) {
          if (o != d && Double.isFinite(tree.costTo(d))) {
            keys.get(0).append(zones.get(o).id());
            keys.get(1).append(zones.get(d).id());
            keys.get(2).append(problem.scenario.classes().get(k).name());
            int[] path = tree.pathTo(d);
            for (int v = 0; v < values.size(); v++) {
              values.get(v).append(PathStore.along(path, byLink.get(v)));
            }
          }
        }
      }
    }
    Table table = Table.create("skims");
    keys.forEach(table::addColumns);
    values.forEach(table::addColumns);
    return table;
  }
}
