package org.flowtensor.network.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * A network as forward-star arrays, shaped so that a search needs no special cases.
 *
 * <p>A centroid is split in two: one vertex keeps the links that arrive, another those that leave,
 * so no path can pass through. A zone of several nodes gets a source and a sink joined to them by
 * free arcs.
 */
public final class RoutingGraph {
  /** The link of an arc that only joins a zone to one of its nodes. */
  static final int NO_LINK = -1;

  final int vertices;
  final int[] firstArc;
  final int[] tail;
  final int[] head;
  final int[] link;
  final int[] source;
  final int[] sink;

  RoutingGraph(int[] linkTail, int[] linkHead, boolean[] centroid, int[][] zoneNodes) {
    int count = centroid.length;
    int[] exit = new int[count];
    for (int node = 0; node < exit.length; node++) {
      exit[node] = centroid[node] ? count++ : node;
    }
    List<int[]> arcs = new ArrayList<>();
    for (int a = 0; a < linkTail.length; a++) {
      arcs.add(new int[] {exit[linkTail[a]], linkHead[a], a});
    }
    source = new int[zoneNodes.length];
    sink = new int[source.length];
    for (int zone = 0; zone < source.length; zone++) {
      int[] members = zoneNodes[zone];
      source[zone] = members.length == 1 ? exit[members[0]] : count++;
      sink[zone] = members.length == 1 ? members[0] : count++;
      for (int m = 0; members.length > 1 && m < members.length; m++) {
        arcs.add(new int[] {source[zone], exit[members[m]], NO_LINK});
        arcs.add(new int[] {members[m], sink[zone], NO_LINK});
      }
    }
    vertices = count;
    firstArc = new int[count + 1];
    arcs.forEach(arc -> firstArc[arc[0] + 1]++);
    for (int v = 0; v < count; v++) {
      firstArc[v + 1] += firstArc[v];
    }
    tail = new int[arcs.size()];
    head = new int[arcs.size()];
    link = new int[arcs.size()];
    int[] next = firstArc.clone();
    for (int[] arc : arcs) {
      int at = next[arc[0]]++;
      tail[at] = arc[0];
      head[at] = arc[1];
      link[at] = arc[2];
    }
  }

  /** Costs by link, laid out by arc for a search. An infinite cost bars a link. */
  public double[] arcCosts(double[] linkCost) {
    return Vectors.of(link.length, arc -> link[arc] == NO_LINK ? 0 : linkCost[link[arc]]);
  }

  /** Whether the other graph has the same arcs and zones in the same order. */
  boolean sameShape(RoutingGraph other) {
    return Arrays.equals(firstArc, other.firstArc)
        && Arrays.equals(head, other.head)
        && Arrays.equals(link, other.link)
        && Arrays.equals(source, other.source)
        && Arrays.equals(sink, other.sink);
  }

  /**
   * Whether flow could move among these links alone: they form a ring, in whatever directions. A
   * link and its reverse do so only if both are free, and neither ends in a dead end.
   */
  public boolean hasRing(BitSet links, IntPredicate isFree) {
    int[] parent = IntStream.range(0, vertices).toArray();
    IntUnaryOperator root =
        start -> {
          int v = start;
          while (parent[v] != v) {
            parent[v] = parent[parent[v]];
            v = parent[v];
          }
          return v;
        };
    Set<Long> single = new HashSet<>();
    for (int arc = 0; arc < link.length; arc++) {
      if (link[arc] == NO_LINK || links.get(link[arc])) {
        int u = tail[arc];
        int v = head[arc];
        if (single.remove((long) v * vertices + u)) {
          if (link[arc] != NO_LINK
              && isFree.test(link[arc])
              && firstArc[u + 1] > firstArc[u] + 1
              && firstArc[v + 1] > firstArc[v] + 1) {
            return true;
          }
        } else if (root.applyAsInt(u) == root.applyAsInt(v)) {
          return true;
        } else {
          single.add((long) u * vertices + v);
          parent[root.applyAsInt(u)] = root.applyAsInt(v);
        }
      }
    }
    return false;
  }
}
