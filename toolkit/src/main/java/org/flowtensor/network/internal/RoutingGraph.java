package org.flowtensor.network.internal;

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
 * free arcs. An arc's {@code link} is a segment; where turns have rules, a link has several arcs.
 */
public final class RoutingGraph {
  /** The link of an arc that only joins a zone to one of its nodes. */
  public static final int NO_LINK = -1;

  public final int vertices;
  public final int[] firstArc;
  public final int[] tail;
  public final int[] head;
  public final int[] link;
  public final int[] source;
  public final int[] sink;

  /** By segment, its first arc: for a link, the one on which a trip may start. */
  final int[] arcOf;

  /** Each arc is its tail, its head and its segment. */
  RoutingGraph(int count, List<int[]> arcs, int[] source, int[] sink, int segments) {
    this.source = source;
    this.sink = sink;
    arcOf = new int[segments];
    Arrays.fill(arcOf, -1);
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
      if (arc[2] != NO_LINK && arcOf[arc[2]] < 0) {
        arcOf[arc[2]] = at;
      }
    }
  }

  /** The arc by which a path at a vertex goes on over a segment. */
  int arcFrom(int vertex, int segment) {
    int arc = tail[arcOf[segment]] == vertex ? arcOf[segment] : firstArc[vertex];
    while (link[arc] != segment) {
      arc++;
    }
    return arc;
  }

  /** Costs by segment, laid out by arc for a search. An infinite cost bars a link. */
  public double[] arcCosts(double[] linkCost) {
    return Vectors.of(link.length, arc -> link[arc] == NO_LINK ? 0 : linkCost[link[arc]]);
  }

  /** Flows by arc, summed by segment. */
  public double[] bySegment(double[] byArc) {
    double[] sums = new double[arcOf.length];
    for (int arc = 0; arc < link.length; arc++) {
      if (link[arc] != NO_LINK) {
        sums[link[arc]] += byArc[arc];
      }
    }
    return sums;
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
