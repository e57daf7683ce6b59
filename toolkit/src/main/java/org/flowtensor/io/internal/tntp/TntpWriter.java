package org.flowtensor.io.internal.tntp;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.network.internal.TurnRules;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Writes a scenario as TNTP. That format numbers the nodes from 1, centroids first and then other
 * zones; a zone of several nodes gets a centroid of its own, joined to them at no cost.
 */
public final class TntpWriter {
  private final Scenario scenario;
  private final Network network;
  private final Map<String, Integer> nodeNumber = new HashMap<>();
  private final Map<String, Integer> zoneNumber = new HashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private final List<Link> links = new ArrayList<>();
  private final Table ids =
      Table.create(
          "ids",
          IntColumn.create("number"),
          StringColumn.create("node_id"),
          StringColumn.create("zone_id"));
  private final int firstThrough;
  private final int zones;

  private TntpWriter(Scenario scenario) {
    this.scenario = scenario;
    network = scenario.network();
    Map<String, String> zoneAt = new HashMap<>();
    List<Zone> areas = new ArrayList<>();
    for (Zone zone : network.zones()) {
      if (zone.nodes().size() > 1 || zoneAt.putIfAbsent(zone.nodes().get(0), zone.id()) != null) {
        areas.add(zone);
      }
    }
    List<Node> sorted =
        network.nodes().stream().sorted(Comparator.comparing(Node::id, Ids.ORDER)).toList();
    Consumer<Node> number =
        node -> nodeNumber.put(node.id(), add(node, node.id(), zoneAt.getOrDefault(node.id(), "")));
    sorted.stream().filter(node -> network.isCentroid(node.id())).forEach(number);
    areas.forEach(
        zone -> add(network.nodes().get(network.indexOfNode(zone.nodes().get(0))), "", zone.id()));
    firstThrough = nodes.size() + 1;
    sorted.stream()
        .filter(node -> !network.isCentroid(node.id()) && zoneAt.containsKey(node.id()))
        .forEach(number);
    scenario.classes().stream()
        .flatMap(c -> c.demand().zones().stream())
        .filter(zone -> !zoneNumber.containsKey(zone))
        .forEach(unknown -> add(Node.of(unknown), "", unknown));
    zones = nodes.size();
    sorted.stream().filter(node -> !nodeNumber.containsKey(node.id())).forEach(number);
    network.links().forEach(link -> links.add(Conventions.asBpr(link, "TNTP")));
    areas.forEach(this::connect);
  }

  public static Path write(Scenario scenario, Path folder) {
    return AtomicFiles.together(folder, () -> writeAll(scenario, folder));
  }

  private static Path writeAll(Scenario scenario, Path folder) {
    requireExpressible(scenario);
    var writer = new TntpWriter(scenario);
    String stem = scenario.name().replaceAll("[^A-Za-z0-9]+", "-").replaceAll("^-|-$", "");
    String start = (stem.isEmpty() ? "scenario" : stem) + "_";
    int classes = scenario.classes().size();
    List<Path> trips =
        IntStream.range(0, classes)
            .mapToObj(
                k ->
                    folder.resolve(
                        start
                            + "trips"
                            + (classes > 1 ? String.format(Locale.ROOT, "_%02d", k + 1) : "")
                            + ".tntp"))
            .toList();
    if (Files.isDirectory(folder)) {
      TextFile.matching(folder, Pattern.compile("(?i)" + start + "trips.*\\.(tntp|txt)")).stream()
          .filter(file -> !trips.contains(file))
          .findFirst()
          .ifPresent(
              stale -> {
                throw new InputException(
                    stale + " would be read as one more class. Remove it, or name another folder.");
              });
    }
    for (int k = 0; k < classes; k++) {
      text(trips.get(k), writer.trips(scenario.classes().get(k)));
    }
    text(folder.resolve(start + "node.tntp"), writer.coordinates());
    ResultFiles.writeCsv(writer.ids, folder.resolve(start + "ids.csv"));
    Path file = folder.resolve(start + "net.tntp");
    text(file, writer.network());
    return file;
  }

  private static void requireExpressible(Scenario scenario) {
    TurnRules.requireNone(scenario.network(), "TNTP");
    for (Link link : scenario.network().links()) {
      if (link.preload() > 0
          || link.toll() < 0
          || !scenario.classes().stream()
              .allMatch(c -> c.mayUse(link) && c.carUnits() == 1 && c.toll(link) == link.toll())) {
        throw new InputException(
            "TNTP has no place for preloads, subsidies, tolls by class, bars or car units, and one"
                + " of them applies on "
                + link
                + ". Write GMNS instead.");
      }
    }
  }

  private int add(Node place, String nodeId, String zoneId) {
    nodes.add(place);
    ids.intColumn("number").append(nodes.size());
    ids.stringColumn("node_id").append(nodeId);
    ids.stringColumn("zone_id").append(zoneId);
    if (!zoneId.isEmpty()) {
      zoneNumber.put(zoneId, nodes.size());
    }
    return nodes.size();
  }

  private void connect(Zone area) {
    String centroid = "\0" + area.id();
    nodeNumber.put(centroid, zoneNumber.getOrDefault(area.id(), 0));
    for (String member : area.nodes()) {
      if (network.isCentroid(member)) {
        throw new InputException(
            "Zone "
                + area.id()
                + " is an area that holds centroid "
                + member
                + ", which TNTP cannot say. Write GMNS instead.");
      }
      Link connector = Conventions.asBpr(Link.of(centroid, member).freeFlowTime(0), "TNTP");
      Collections.addAll(links, connector, connector.reversed());
    }
  }

  private StringBuilder network() {
    var out = new StringBuilder();
    tag(out, "NUMBER OF ZONES", zones);
    tag(out, "NUMBER OF NODES", nodes.size());
    tag(out, "FIRST THRU NODE", firstThrough);
    tag(out, "NUMBER OF LINKS", links.size());
    tag(out, "TOLL FACTOR", scenario.tollWeight());
    tag(out, "DISTANCE FACTOR", scenario.distanceWeight());
    out.append("<END OF METADATA>\n\n");
    Conventions.provenance(scenario)
        .forEach(note -> out.append("~ ").append(note.replaceAll("\\s", " ")).append('\n'));
    String unit = Scenery.stated(scenario.network()).lengthUnit();
    out.append(unit.isEmpty() || unit.equals("km") ? "" : "~ length (" + unit + ")\n");
    out.append(
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll"
            + "\tlink_type\t;\n");
    for (Link link : links) {
      row(
          out,
          nodeNumber.getOrDefault(link.from(), 0),
          nodeNumber.getOrDefault(link.to(), 0),
          link.capacity(),
          link.length(),
          link.freeFlowTime(),
          link.function().alpha(),
          link.function().beta(),
          0,
          link.toll(),
          link.type().matches("\\d{1,9}") ? Integer.parseInt(link.type()) : 1);
    }
    return out;
  }

  private StringBuilder coordinates() {
    var out = new StringBuilder("node\tx\ty\t;\n");
    IntStream.range(0, nodes.size())
        .filter(i -> nodes.get(i).hasCoordinates())
        .forEach(i -> row(out, i + 1, nodes.get(i).x(), nodes.get(i).y()));
    return out;
  }

  private StringBuilder trips(UserClass travellers) {
    var out = new StringBuilder();
    tag(out, "NUMBER OF ZONES", zones);
    tag(out, "TOTAL OD FLOW", travellers.demand().total());
    if (scenario.tollWeight(travellers) != scenario.tollWeight()) {
      tag(out, "TOLL FACTOR", scenario.tollWeight(travellers));
    }
    if (scenario.distanceWeight(travellers) != scenario.distanceWeight()) {
      tag(out, "DISTANCE FACTOR", scenario.distanceWeight(travellers));
    }
    out.append("<END OF METADATA>\n");
    int origin = 0;
    int onLine = 0;
    for (Row row : travellers.demand().table()) {
      int from = zoneNumber.getOrDefault(row.getString(0), 0);
      if (from != origin) {
        out.append("\n\nOrigin ").append(from);
        origin = from;
        onLine = 0;
      }
      out.append(onLine++ % 5 == 0 ? "\n " : " ")
          .append(zoneNumber.get(row.getString(1)))
          .append(" : ")
          .append(Text.exact(row.getDouble(2)))
          .append(';');
    }
    return out.append('\n');
  }

  private static void tag(StringBuilder out, String name, double value) {
    out.append('<').append(name).append("> ").append(Text.exact(value)).append('\n');
  }

  private static void row(StringBuilder out, double... values) {
    Arrays.stream(values).forEach(value -> out.append('\t').append(Text.exact(value)));
    out.append("\t;\n");
  }

  private static void text(Path file, StringBuilder text) {
    AtomicFiles.write(file, out -> out.write(text.toString().getBytes(StandardCharsets.UTF_8)));
  }
}
