package org.flowtensor.network;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.flowtensor.InputException;

/**
 * Lays zones on a grid over a network. Each has a centroid, joined both ways to the nearest nodes
 * of its cell that can reach and be reached from the rest.
 *
 * @param network the network with those zones in place of its own
 * @param size the number of such nodes in each zone, in order of zone
 */
record ZoneGrid(Network network, double[] size) {
  private static final int CONNECTORS = 3;
  private static final int SEEDS = 16;

  static ZoneGrid over(Network roads, int cells) {
    List<Node> core = core(roads);
    if (core.size() < 2) {
      throw new InputException(
          "A grid of zones needs nodes that have coordinates, and reach each other without crossing"
              + " a centroid. Give them x_coord and y_coord, allow paths through zones, or use"
              + " existingZones().");
    }
    ToIntFunction<Node> column = position(core, Node::x, cells);
    ToIntFunction<Node> row = position(core, Node::y, cells);
    Map<Long, List<Node>> members =
        core.stream()
            .collect(
                Collectors.groupingBy(
                    node -> (long) row.applyAsInt(node) * cells + column.applyAsInt(node),
                    TreeMap::new,
                    Collectors.toList()));
    List<Node> nodes = new ArrayList<>(roads.nodes());
    Set<String> taken = nodes.stream().map(Node::id).collect(Collectors.toSet());
    List<Link> links = new ArrayList<>(roads.links());
    List<Zone> zones = new ArrayList<>();
    Set<String> centroids =
        taken.stream().filter(roads::isCentroid).collect(Collectors.toCollection(HashSet::new));
    long next = nodes.size();
    for (List<Node> own : members.values()) {
      do {
        next++;
      } while (taken.contains(Long.toString(next)));
      var centre =
          new Node(
              Long.toString(next),
              own.stream().mapToDouble(Node::x).average().orElseThrow(),
              own.stream().mapToDouble(Node::y).average().orElseThrow());
      nodes.add(centre);
      centroids.add(centre.id());
      zones.add(new Zone(Integer.toString(zones.size() + 1), List.of(centre.id())));
      own.stream()
          .sorted(
              Comparator.comparingDouble(
                  node -> Math.hypot(node.x() - centre.x(), node.y() - centre.y())))
          .limit(CONNECTORS)
          .map(node -> Link.of(centre.id(), node.id()).freeFlowTime(0).type("connector"))
          .forEach(link -> Collections.addAll(links, link, link.reversed()));
    }
    return new ZoneGrid(
        Network.of(nodes, links, zones, centroids).after(roads),
        members.values().stream().mapToDouble(List::size).toArray());
  }

  private static ToIntFunction<Node> position(
      List<Node> nodes, ToDoubleFunction<Node> coordinate, int cells) {
    var range = nodes.stream().mapToDouble(coordinate).summaryStatistics();
    return node ->
        Math.min(
            cells - 1,
            (int)
                (cells
                    * (coordinate.applyAsDouble(node) - range.getMin())
                    / (range.getMax() - range.getMin())));
  }

  /** The nodes with coordinates of the largest strongly connected part that a few seeds find. */
  private static List<Node> core(Network roads) {
    List<Link> open =
        roads.links().stream()
            .filter(link -> !roads.isCentroid(link.from()) && !roads.isCentroid(link.to()))
            .toList();
    Map<String, List<Link>> leaving = open.stream().collect(Collectors.groupingBy(Link::from));
    Map<String, List<Link>> entering = open.stream().collect(Collectors.groupingBy(Link::to));
    Set<String> largest = new HashSet<>();
    for (int seed = 0;
        seed < SEEDS && !open.isEmpty() && 2 * largest.size() < roads.nodes().size();
        seed++) {
      String start = open.get((int) ((long) seed * open.size() / SEEDS)).from();
      Set<String> part = reached(start, leaving, Link::to);
      part.retainAll(reached(start, entering, Link::from));
      if (part.size() > largest.size()) {
        largest.clear();
        largest.addAll(part);
      }
    }
    return roads.nodes().stream()
        .filter(node -> node.hasCoordinates() && largest.contains(node.id()))
        .toList();
  }

  private static Set<String> reached(
      String start, Map<String, List<Link>> links, Function<Link, String> end) {
    Set<String> seen = new HashSet<>(Set.of(start));
    Deque<String> waiting = new ArrayDeque<>(seen);
    while (!waiting.isEmpty()) {
      links.getOrDefault(waiting.poll(), List.of()).stream()
          .map(end)
          .filter(seen::add)
          .forEach(waiting::add);
    }
    return seen;
  }
}
