package org.flowtensor.chain.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The table of link results, the same from a chain and from an equilibrium. */
public final class LinkTable {
  private LinkTable() {}

  public static Table of(
      Scenario scenario, double[] flow, double[] time, IntFunction<double[]> classFlow) {
    Network network = scenario.network();
    double[] capacity = network.values(LinkAttribute.CAPACITY);
    Table table =
        network
            .keys()
            .addColumns(
                DoubleColumn.create("volume", flow),
                DoubleColumn.create("travel_time", time),
                DoubleColumn.create("free_flow_time", network.values(LinkAttribute.FREE_FLOW_TIME)),
                DoubleColumn.create("capacity", capacity),
                Tables.numbers(
                    "VOC",
                    flow.length,
                    a -> (flow[a] + scenario.network().links().get(a).preload()) / capacity[a]));
    List<UserClass> classes = scenario.classes();
    if (classes.size() > 1 || classes.get(0).carUnits() != 1) {
      for (int k = 0; k < classes.size(); k++) {
        table.addColumns(
            DoubleColumn.create("volume_" + classes.get(k).name(), classFlow.apply(k)));
      }
    }
    if (network.links().stream().anyMatch(link -> !link.name().isEmpty())) {
      table.addColumns(Tables.text("name", flow.length, a -> network.links().get(a).name()));
    }
    return table;
  }

  /**
   * The links as an axis of a tensor, labelled by id. A repeated id, as on a two-way link, gets
   * "#2" and so on.
   */
  public static Axis axis(Network network) {
    Map<String, Integer> seen = new HashMap<>();
    List<String> labels = new ArrayList<>();
    for (Link link : network.links()) {
      int count = seen.merge(link.id(), 1, Integer::sum);
      labels.add(count == 1 ? link.id() : link.id() + "#" + count);
    }
    return Axis.of("link", labels);
  }
}
