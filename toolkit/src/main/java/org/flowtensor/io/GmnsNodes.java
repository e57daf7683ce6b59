package org.flowtensor.io;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.flowtensor.InputException;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Zone;

/** The nodes of a GMNS network, and the zones that their {@code zone_id} column means. */
final class GmnsNodes {
  final Map<String, Node> byId = new LinkedHashMap<>();
  private final Map<String, List<String>> members = new LinkedHashMap<>();
  private final boolean hasZoneColumn;

  GmnsNodes(TextTable table) {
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
      String zoneId = table.optionalId(row, zone);
      if (!zoneId.isEmpty()) {
        members.computeIfAbsent(zoneId, key -> new ArrayList<>()).add(node);
      }
    }
    if (byId.isEmpty()) {
      throw new InputException(table.source() + " has a header but no nodes; add them.");
    }
  }

  /** The network, with the first reading of the zones that fits the zones named in the demand. */
  Network network(List<Link> links, Set<String> named, List<String> notes) {
    Map<String, List<String>> zoned = new LinkedHashMap<>(members);
    if (!named.contains("0")) {
      zoned.remove("0");
    }
    Predicate<String> ownZone = node -> zoned.getOrDefault(node, List.of()).contains(node);
    boolean namesNodes = !named.isEmpty() && byId.keySet().containsAll(named);
    List<Zone> zones =
        zoned.entrySet().stream().map(zone -> new Zone(zone.getKey(), zone.getValue())).toList();
    boolean blocked = true;
    if (!hasZoneColumn && namesNodes) {
      notes.add("Zones: there is no zone_id column, so the demand's zones are node ids.");
      zones = named.stream().map(Zone::at).toList();
      blocked = false;
    } else if (zones.stream().allMatch(zone -> zone.nodes().size() == 1)) {
      notes.add("Zones: each is the one node that has its zone_id.");
    } else if (namesNodes && 2 * named.stream().filter(ownZone).count() > named.size()) {
      notes.add("Zones: the demand names node ids.");
      zones = byId.keySet().stream().filter(ownZone.or(named::contains)).map(Zone::at).toList();
    } else {
      notes.add("Zones: areas; a trip starts and ends at any node of its zone.");
      blocked = false;
    }
    blocked &= zones.size() < byId.size();
    notes.add(
        blocked
            ? "Paths may not pass through a zone's node."
            : "Paths may pass through every node.");
    Set<String> centroids =
        blocked
            ? zones.stream().map(zone -> zone.nodes().get(0)).collect(Collectors.toSet())
            : Set.of();
    return Network.of(List.copyOf(byId.values()), links, zones, centroids);
  }
}
