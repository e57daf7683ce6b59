package org.flowtensor.network.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Finds where two routes from an origin are equally cheap. One instance is one thread's scratch
 * space.
 *
 * <p>An arc outside the tree that reaches its head as cheaply as the tree does closes a cycle: one
 * stretch of road that can replace another. These cycles span the differences between all cheapest
 * paths. An origin costs one pass over the arcs.
 */
public final class TiedRoutes {
  /** Costs that differ by less than this share are tied. */
  public static final double TOLERANCE = 1e-10;

  /**
   * An arc is nearly tied if it is dearer than the tree by less than this share of its own cost.
   */
  private static final double NEARLY = 0.1;

  /** Two stretches between the same nodes, and a pair that may take either. */
  public record Tie(int pair, int[] one, int[] other) {}

  private final RoutingGraph graph;

  /** By vertex, a pair with a cheapest path through it; -1 if there is none. */
  private final int[] served;

  private final int[] visited;
  private final int[] tight;
  private int visit;
  private int tightCount;

  public TiedRoutes(RoutingGraph graph) {
    this.graph = graph;
    served = new int[graph.vertices];
    visited = new int[graph.vertices];
    tight = new int[graph.link.length];
  }

  /**
   * Grows a zone's tree along the arcs that {@link #nearlyTied} gave at other costs, and tells
   * whether they sufficed. It takes a third of the time of a search, whose branches are a toss-up.
   */
  public boolean retrace(ShortestPathTree tree, int zone, double[] arcCost, int[] arcs) {
    tree.retrace(zone, arcCost, arcs);
    findTight(tree, arcCost);
    for (int k = 0; k < tightCount; k++) {
      int arc = tight[k];
      if (tree.distance[graph.tail[arc]] + arcCost[arc] < tree.distance[graph.head[arc]]) {
        return false;
      }
    }
    return true;
  }

  /**
   * The arcs of a finished tree and those that nearly tie with it, each after those that lead to
   * it.
   */
  public int[] nearlyTied(ShortestPathTree tree, double[] arcCost) {
    double[] distance = tree.distance;
    int[] awaited = new int[graph.vertices];
    boolean[] chosen = new boolean[tight.length];
    int count = 0;
    for (int arc = 0; arc < chosen.length; arc++) {
      double from = distance[graph.tail[arc]];
      double to = distance[graph.head[arc]];
      // Only arcs that lead farther, and the tree's own, so that they form no cycle.
      chosen[arc] =
          from < Double.POSITIVE_INFINITY
              && graph.head[arc] != tree.root
              && (tree.via[graph.head[arc]] == arc
                  || (from < to && from + arcCost[arc] - to < NEARLY * arcCost[arc]));
      awaited[graph.head[arc]] += chosen[arc] ? 1 : 0;
      count += chosen[arc] ? 1 : 0;
    }
    int[] arcs = new int[count];
    int end = leaving(tree.root, chosen, arcs, 0);
    for (int k = 0; k < end; k++) {
      if (--awaited[graph.head[arcs[k]]] == 0) {
        end = leaving(graph.head[arcs[k]], chosen, arcs, end);
      }
    }
    return arcs;
  }

  private int leaving(int vertex, boolean[] chosen, int[] arcs, int from) {
    int end = from;
    for (int arc = graph.firstArc[vertex]; arc < graph.firstArc[vertex + 1]; arc++) {
      if (chosen[arc]) {
        arcs[end++] = arc;
      }
    }
    return end;
  }

  /**
   * After {@link #retrace} or {@link #findTight}, adds the ties of a block's tree to those known by
   * their fingerprints. Of equal ones, that of the first pair is kept, so the order of the blocks
   * does not matter.
   */
  public void collect(ShortestPathTree tree, PairIndex pairs, int block, Map<Long, Tie> known) {
    int count = tightCount;
    Arrays.fill(served, -1);
    served[tree.root] = pairs.first(block);
    for (int pair = pairs.first(block); pair < pairs.end(block); pair++) {
      serve(tree, graph.sink[pairs.destination[pair]], pair);
    }
    for (int before = -1; count != before; ) {
      before = count;
      count = 0;
      for (int k = 0; k < before; k++) {
        int pair = served[graph.head[tight[k]]];
        if (pair < 0) {
          tight[count++] = tight[k];
        } else {
          serve(tree, graph.tail[tight[k]], pair);
          add(tree, tight[k], pair, pairs.userClass[pair], known);
        }
      }
    }
  }

  /** Finds the arcs outside a tree that reach their head as cheaply as it does, or more so. */
  public void findTight(ShortestPathTree tree, double[] arcCost) {
    double[] distance = tree.distance;
    int count = 0;
    for (int arc = 0; arc < tight.length; arc++) {
      int v = graph.head[arc];
      double slack = distance[graph.tail[arc]] + arcCost[arc] - distance[v];
      // Where the tail is not reached, or the arc is barred, the slack is infinite or NaN.
      int isTight = slack <= TOLERANCE * distance[v] ? 1 : 0;
      int isOutside = tree.via[v] != arc ? 1 : 0;
      // No branch, since its outcome would be a toss-up.
      tight[count] = arc;
      count += isTight * isOutside;
    }
    tightCount = count;
  }

  private void serve(ShortestPathTree tree, int vertex, int pair) {
    for (int v = vertex; served[v] < 0; v = tree.parent(v)) {
      served[v] = pair;
    }
  }

  private void add(ShortestPathTree tree, int arc, int pair, int userClass, Map<Long, Tie> known) {
    int head = graph.head[arc];
    int fork = fork(tree, graph.tail[arc], head);
    long difference = fingerprint(graph.link[arc]);
    for (int v = graph.tail[arc]; v != fork; v = tree.parent(v)) {
      difference += fingerprint(graph.link[tree.via[v]]);
    }
    for (int v = head; v != fork; v = tree.parent(v)) {
      difference -= fingerprint(graph.link[tree.via[v]]);
    }
    long key = key(difference, userClass);
    Tie before = known.get(key);
    // A cycle back to the head is a free loop, and no other route.
    if (fork != head && (before == null || pair < before.pair)) {
      int[] toArc = tree.between(fork, graph.tail[arc]);
      int[] over =
          Arrays.copyOf(toArc, toArc.length + (graph.link[arc] == RoutingGraph.NO_LINK ? 0 : 1));
      Arrays.fill(over, toArc.length, over.length, graph.link[arc]);
      known.put(key, new Tie(pair, over, tree.between(fork, head)));
    }
  }

  /**
   * The last vertex that the tree's paths to two others share. Both climb in turn until they meet.
   */
  private int fork(ShortestPathTree tree, int one, int other) {
    visit++;
    int next = one;
    int waiting = other;
    while (visited[next] != visit) {
      visited[next] = visit;
      if (next == tree.root) {
        for (next = waiting; visited[next] != visit; ) {
          next = tree.parent(next);
        }
      } else {
        int climbed = tree.parent(next);
        next = waiting;
        waiting = climbed;
      }
    }
    return next;
  }

  /** Those that several threads have collected. */
  public static SortedMap<Long, Tie> joined(List<Map<Long, Tie>> parts) {
    SortedMap<Long, Tie> all = new TreeMap<>();
    parts.forEach(
        found ->
            found.forEach((key, tie) -> all.merge(key, tie, (a, b) -> a.pair <= b.pair ? a : b)));
    return all;
  }

  /** A word for each link that looks random, so that equal sums mean equal sets of links. */
  public static long fingerprint(int link) {
    long word = (link + 1) * 0x9E3779B97F4A7C15L;
    word = (word ^ (word >>> 30)) * 0xBF58476D1CE4E5B9L;
    word = (word ^ (word >>> 27)) * 0x94D049BB133111EBL;
    return word ^ (word >>> 31);
  }

  /** What a class's two routes are known by, from the difference of their fingerprints. */
  public static long key(long difference, int userClass) {
    return (difference < 0 ? -difference : difference) + userClass;
  }
}
