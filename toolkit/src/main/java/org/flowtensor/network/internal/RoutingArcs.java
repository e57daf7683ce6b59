package org.flowtensor.network.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Lays out the vertices and arcs of a {@link RoutingGraph}.
 *
 * <p>A link whose turns are all free ends in its node's vertex. Any other ends in a vertex of its
 * own, which has an arc for each link that may follow; links with the same rules share one. A turn
 * with a penalty is an arc before that. So only the junctions with rules cost a search anything.
 */
final class RoutingArcs {
  private final Topology topology;
  private final List<int[]> arcs = new ArrayList<>();

  /** By node, the vertex that its links leave; by link, the vertex where it ends. */
  private final int[] exit;

  private final int[] end;

  /** By node, its further vertices. */
  private final Map<Integer, List<Integer>> further = new HashMap<>();

  private int vertices;

  RoutingArcs(Topology topology, boolean withTurns) {
    this.topology = topology;
    vertices = topology.nodes;
    exit = new int[vertices];
    for (int node = 0; node < exit.length; node++) {
      exit[node] = topology.centroid[node] ? vertices++ : node;
    }
    end = topology.head.clone();
    List<int[]> onward = withTurns ? splitJunctions() : List.of();
    for (int a = 0; a < end.length; a++) {
      arcs.add(new int[] {exit[topology.tail[a]], end[a], a});
    }
    Map<Integer, Integer> before = new HashMap<>();
    for (int[] turn : onward) {
      int link = turn[1];
      if (turn[2] >= 0 && before.putIfAbsent(link, vertices) == null) {
        arcs.add(new int[] {vertices++, end[link], link});
      }
      arcs.add(
          turn[2] >= 0
              ? new int[] {turn[0], before.getOrDefault(link, 0), turn[2]}
              : new int[] {turn[0], end[link], link});
    }
  }

  /**
   * Gives links with rules their vertices. Returns each vertex, a link that may follow, and the
   * turn's segment.
   */
  private List<int[]> splitJunctions() {
    int[][] around = topology.around();
    List<int[]> onward = new ArrayList<>();
    for (int node = 0; node < around.length; node++) {
      int[] out = Arrays.stream(around[node]).filter(a -> a >= 0).toArray();
      Map<List<Integer>, Integer> alike = new HashMap<>();
      for (int arriving : around[node]) {
        List<Integer> rules =
            arriving >= 0 || topology.centroid[node]
                ? List.of()
                : Arrays.stream(out).mapToObj(b -> topology.turn(~arriving, b)).toList();
        if (rules.stream().allMatch(rule -> rule == TurnRules.FREE)) {
          continue;
        }
        if (alike.putIfAbsent(rules, vertices) == null) {
          for (int k = 0; k < out.length; k++) {
            if (rules.get(k) != TurnRules.BANNED) {
              onward.add(new int[] {vertices, out[k], rules.get(k)});
            }
          }
          further.computeIfAbsent(node, key -> new ArrayList<>()).add(vertices++);
        }
        end[~arriving] = alike.getOrDefault(rules, 0);
      }
    }
    return onward;
  }

  /** Call it once. */
  RoutingGraph graph() {
    int[] source = new int[topology.zoneNodes.length];
    int[] sink = new int[source.length];
    for (int zone = 0; zone < source.length; zone++) {
      int[] members = topology.zoneNodes[zone];
      boolean oneEnd = members.length == 1 && !further.containsKey(members[0]);
      source[zone] = members.length == 1 ? exit[members[0]] : vertices++;
      sink[zone] = oneEnd ? members[0] : vertices++;
      for (int m = 0; !oneEnd && m < members.length; m++) {
        if (members.length > 1) {
          arcs.add(new int[] {source[zone], exit[members[m]], RoutingGraph.NO_LINK});
        }
        arcs.add(new int[] {members[m], sink[zone], RoutingGraph.NO_LINK});
        for (int vertex : further.getOrDefault(members[m], List.of())) {
          arcs.add(new int[] {vertex, sink[zone], RoutingGraph.NO_LINK});
        }
      }
    }
    return new RoutingGraph(vertices, arcs, source, sink, topology.segments);
  }
}
