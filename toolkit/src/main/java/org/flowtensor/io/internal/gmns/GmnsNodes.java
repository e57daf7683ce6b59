package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Zone;
import tech.tablesaw.api.Table;

/** The nodes of a GMNS network, and the zones that their {@code zone_id} column means. */
public final class GmnsNodes {
  static final Map<String, String> SPELLINGS =
      Map.of(
          "node_id",
          "id|n|node(id|_no)?",
          "x_coord",
          "x|lon|lng|long(itude)?|easting|xcoord",
          "y_coord",
          "y|lat(itude)?|northing|ycoord",
          "zone_id",
          "zone|taz(_?id)?");

  final Map<String, Node> byId = new LinkedHashMap<>();
  private final Map<String, List<String>> members = new LinkedHashMap<>();
  private final boolean hasZoneColumn;
  private final Set<String> marked = new HashSet<>();

  /** Whether the folder is one that we wrote, which leaves nothing to guess. */
  final boolean ours;

  /** The nodes that links name, where there is no table of nodes. */
  static GmnsNodes ofLinks(TextTable links, boolean ours, List<String> notes) {
    if (ours) {
      throw new InputException(
          links.source() + " has lost its node.csv, which holds the zones; restore it.");
    }
    notes.add("There is no node.csv, so the nodes are those that the links name.");
    List<String> ids =
        IntStream.range(0, links.size())
            .boxed()
            .flatMap(
                row ->
                    Stream.of("from_node_id", "to_node_id")
                        .map(column -> links.id(row, links.required(column))))
            .distinct()
            .toList();
    return new GmnsNodes(
        TextTable.of("link", Table.create(Tables.text("node_id", ids.size(), ids::get))),
        false,
        notes);
  }

  GmnsNodes(TextTable table, boolean ours, List<String> notes) {
    this.ours = ours;
    int type = table.column("node_type");
    int flag = ours ? -1 : table.column("is_centroid");
    int id = table.required("node_id");
    int x = table.column("x_coord");
    int y = table.column("y_coord");
    int zone = table.column("zone_id");
    hasZoneColumn = zone >= 0;
    for (int row = 0; row < table.size(); row++) {
      String node = table.id(row, id);
      double east = table.number(row, x);
      double north = table.number(row, y);
      if (Double.isNaN(east) != Double.isNaN(north)) {
        throw table.error(row, "only one of x_coord and y_coord is given; give both or neither.");
      }
      if (byId.put(node, new Node(node, east, north)) != null) {
        throw table.error(row, "node_id " + node + " is used twice; give each node its own.");
      }
      if (table.text(row, type).equalsIgnoreCase("centroid")
          || table.flag(row, flag).orElse(false)) {
        marked.add(node);
      }
      String zoneId = table.optionalId(row, zone);
      if (!zoneId.isEmpty()) {
        members.computeIfAbsent(zoneId, key -> new ArrayList<>()).add(node);
      }
    }
    if (byId.isEmpty()) {
      throw new InputException(table.source() + " has a header but no nodes; add them.");
    }
    UnusedColumns.report(table, "Node", ".*(centroid|taz|penalt|delay).*", notes);
  }

  /** The network, with the first reading of the zones that fits the zones named in the demand. */
  Network network(
      List<Link> links,
      Set<String> named,
      String firstThrough,
      ReadingOptions options,
      List<String> notes) {
    Map<String, List<String>> zoned = new LinkedHashMap<>(members);
    if (!named.contains("0") && !ours) {
      zoned.remove("0");
    }
    Predicate<String> ownZone = node -> zoned.getOrDefault(node, List.of()).contains(node);
    List<Zone> zones =
        zoned.entrySet().stream().map(zone -> new Zone(zone.getKey(), zone.getValue())).toList();
    Optional<Zone> area = zones.stream().filter(zone -> zone.nodes().size() > 1).findFirst();
    String reading =
        options.zones.isEmpty() ? guess(named, ownZone, area.isPresent()) : options.zones;
    if (reading.equals("node-id")) {
      notes.add(
          hasZoneColumn
              ? "Zones: the demand names node ids."
              : "Zones: there is no zone_id column, so the demand's zones are node ids.");
      zones = byId.keySet().stream().filter(ownZone.or(named::contains)).map(Zone::at).toList();
    } else if (reading.equals("area")) {
      notes.add("Zones: areas; a trip starts and ends at any node of its zone.");
    } else if (area.isPresent()) {
      throw new InputException(
          "Zone "
              + area.get().id()
              + " is on "
              + area.get().nodes().size()
              + " nodes, so it is no centroid. Read the zones as area or node-id.");
    } else {
      notes.add("Zones: each is the one node that has its zone_id.");
    }
    boolean open =
        options.throughZones.orElse(
            reading.equals("area") || !hasZoneColumn || zones.size() == byId.size());
    Set<String> centroids = new HashSet<>(open ? Set.of() : single(zones));
    boolean byNumber =
        byId.containsKey(firstThrough)
            && !firstThrough.equals("0")
            && !ours
            && options.throughZones.isEmpty();
    if (options.throughZones.isEmpty() && (ours || byNumber)) {
      centroids.clear();
    }
    if (options.throughZones.isEmpty() && (ours || marked.size() < byId.size())) {
      centroids.addAll(marked);
    }
    if (byNumber) {
      byId.keySet().stream().takeWhile(node -> !node.equals(firstThrough)).forEach(centroids::add);
    }
    notes.add(
        centroids.isEmpty()
            ? "Paths may pass through every node."
            : byNumber
                ? "Paths may not pass through the nodes listed before node " + firstThrough + "."
                : "Paths may not pass through a zone's node.");
    return Network.of(List.copyOf(byId.values()), links, zones, centroids);
  }

  private String guess(Set<String> named, Predicate<String> ownZone, boolean anyArea) {
    boolean namesNodes = !ours && !named.isEmpty() && byId.keySet().containsAll(named);
    if (namesNodes
        && (!hasZoneColumn
            || (anyArea && 2 * named.stream().filter(ownZone).count() > named.size()))) {
      return "node-id";
    }
    return anyArea ? "area" : "centroid";
  }

  /** The nodes that are a zone by themselves. */
  public static Set<String> single(List<Zone> zones) {
    return zones.stream()
        .filter(zone -> zone.nodes().size() == 1)
        .map(zone -> zone.nodes().get(0))
        .collect(Collectors.toSet());
  }
}
