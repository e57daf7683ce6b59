package org.flowtensor.network.internal;

import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * Tells which zones a path joins.
 *
 * <p>Two searches from one busy vertex settle most pairs: they connect if the origin reaches it and
 * it reaches the destination. Only the rest cost a search from their origin, so ask origin by
 * origin.
 */
public final class Reachability {
  private final RoutingGraph graph;
  private final boolean[] open;
  private final boolean[] toHub;
  private final boolean[] fromHub;
  private int searched = -1;
  private boolean[] fromOrigin = {};

  public Reachability(RoutingGraph graph, IntPredicate mayUseLink) {
    this.graph = graph;
    open = new boolean[graph.link.length];
    int[] firstIn = new int[graph.vertices + 1];
    for (int arc = 0; arc < open.length; arc++) {
      open[arc] = graph.link[arc] == RoutingGraph.NO_LINK || mayUseLink.test(graph.link[arc]);
      firstIn[graph.head[arc] + 1]++;
    }
    int hub = 0;
    int busiest = 0;
    for (int v = 0; v < graph.vertices; v++) {
      int degree = Math.min(firstIn[v + 1], graph.firstArc[v + 1] - graph.firstArc[v]);
      hub = degree > busiest ? v : hub;
      busiest = Math.max(busiest, degree);
      firstIn[v + 1] += firstIn[v];
    }
    int[] arriving = new int[open.length];
    int[] next = firstIn.clone();
    for (int arc = 0; arc < open.length; arc++) {
      arriving[next[graph.head[arc]]++] = arc;
    }
    toHub = search(hub, firstIn, at -> arriving[at], graph.tail);
    fromHub = search(hub, graph.firstArc, at -> at, graph.head);
  }

  public boolean connects(int originZone, int destinationZone) {
    int source = graph.source[originZone];
    int sink = graph.sink[destinationZone];
    if (toHub[source] && fromHub[sink]) {
      return true;
    }
    if (searched != source) {
      searched = source;
      fromOrigin = search(source, graph.firstArc, at -> at, graph.head);
    }
    return fromOrigin[sink];
  }

  private boolean[] search(int start, int[] first, IntUnaryOperator arcAt, int[] farEnd) {
    boolean[] seen = new boolean[graph.vertices + 1];
    int[] queue = new int[graph.vertices + 1];
    int size = graph.vertices == 0 ? 0 : 1;
    queue[0] = start;
    seen[start] = true;
    for (int done = 0; done < size; done++) {
      for (int at = first[queue[done]]; at < first[queue[done] + 1]; at++) {
        int arc = arcAt.applyAsInt(at);
        if (open[arc] && !seen[farEnd[arc]]) {
          seen[farEnd[arc]] = true;
          queue[size++] = farEnd[arc];
        }
      }
    }
    return seen;
  }
}
