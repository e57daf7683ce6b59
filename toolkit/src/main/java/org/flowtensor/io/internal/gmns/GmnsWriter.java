package org.flowtensor.io.internal.gmns;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Zone;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Writes a scenario as GMNS, in the columns of Path4GMNS, with {@link GmnsExtras} beside them. */
public final class GmnsWriter {
  private GmnsWriter() {}

  public static void write(Scenario scenario, Path folder) {
    if (Files.isDirectory(folder) && !GmnsReader.isOurs(folder)) {
      TextFile.matching(
              folder, Pattern.compile("(?i)(link|node|config|class|settings|demand(_\\d+)?)\\.csv"))
          .stream()
          .findFirst()
          .ifPresent(
              file -> {
                throw new InputException(
                    file
                        + " is part of a network that FlowTensor did not write, and would be lost"
                        + " or misread. Name another folder.");
              });
    }
    Table nodes = nodes(scenario.network());
    Table links = links(scenario);

    ResultFiles.writeCsv(GmnsExtras.config(scenario), folder.resolve("config.csv"));
    ResultFiles.writeCsv(GmnsExtras.classes(scenario), folder.resolve(GmnsExtras.CLASSES));
    ResultFiles.writeDemand(scenario, folder);
    ResultFiles.writeCsv(nodes, folder.resolve("node.csv"));
    ResultFiles.writeCsv(links, folder.resolve("link.csv"));
  }

  private static Table nodes(Network network) {
    Map<String, String> zoneOf = new HashMap<>();
    for (Zone zone : network.zones()) {
      for (String node : zone.nodes()) {
        String other = zoneOf.put(node, zone.id());
        if (other != null) {
          throw new InputException(
              "Node "
                  + node
                  + " is in zones "
                  + other
                  + " and "
                  + zone.id()
                  + ", but GMNS gives a node one zone. Give each zone a node of its own.");
        }
      }
    }
    List<Node> nodes = network.nodes();
    int count = nodes.size();
    return Table.create(
        "node",
        Tables.text("node_id", count, i -> nodes.get(i).id()),
        Tables.text("zone_id", count, i -> zoneOf.getOrDefault(nodes.get(i).id(), "")),
        Tables.text(
            "node_type", count, i -> network.isCentroid(nodes.get(i).id()) ? "centroid" : ""),
        Tables.numbers("x_coord", count, i -> nodes.get(i).x()),
        Tables.numbers("y_coord", count, i -> nodes.get(i).y()));
  }

  private static Table links(Scenario scenario) {
    Network network = scenario.network();
    List<Link> links =
        network.links().stream().map(link -> Conventions.asBpr(link, "GMNS")).toList();
    int count = links.size();
    Table table = network.keys();
    if (table.column("link_id").countUnique() < count) {
      // Other tools drop a row whose id they have seen.
      table.column("link_id").setName("original_link_id");
      table.insertColumn(0, IntColumn.indexColumn("link_id", count, 1));
    }
    table.addColumns(
        Tables.text("directed", count, a -> "1"),
        Tables.text("name", count, a -> links.get(a).name()),
        Tables.text("facility_type", count, a -> links.get(a).type()),
        Tables.text("lanes", count, a -> "1"));
    BiConsumer<String, ToDoubleFunction<Link>> add =
        (name, value) ->
            table.addColumns(Tables.numbers(name, count, a -> value.applyAsDouble(links.get(a))));
    add.accept("length", Link::length);
    add.accept("free_speed", link -> Conventions.speed(link.length(), link.freeFlowTime()));
    add.accept("capacity", Link::capacity);
    add.accept("toll", Link::toll);
    add.accept("VDF_fftt1", Link::freeFlowTime);
    add.accept("VDF_cap1", Link::capacity);
    add.accept("VDF_alpha1", link -> link.function().alpha());
    add.accept("VDF_beta1", link -> link.function().beta());
    add.accept("preload", Link::preload);
    return table.addColumns(
        StringColumn.create("barred_classes", barred(scenario)),
        Tables.text("geometry", count, a -> links.get(a).geometry()));
  }

  private static List<String> barred(Scenario scenario) {
    Map<List<String>, String> seen = new HashMap<>();
    List<String> cells = new ArrayList<>();
    for (Link link : scenario.network().links()) {
      String own = GmnsExtras.barred(scenario, link);
      if (!seen.computeIfAbsent(GmnsExtras.key(link), key -> own).equals(own)) {
        throw new InputException(
            "A class may use "
                + link
                + " but not its twin of the same id. Give the two different ids.");
      }
      cells.add(own);
    }
    return cells;
  }
}
