package org.flowtensor.network.internal;

import java.util.Arrays;

/**
 * The cheapest paths from one zone to all others. One instance is one thread's scratch space.
 *
 * <p>{@link #grow} is Dijkstra's method. {@link #regrow} scans the vertices once in the order that
 * an earlier search found, and corrects on the spot any label that turns out to have been scanned
 * too early. It is exact for any such order, and costs about one pass over the arcs when costs have
 * changed little. Costs must not be negative.
 */
public final class ShortestPathTree {
  /** A search that corrects more than one in this many vertices sorts them again. */
  private static final int RESORT_AT = 16;

  private final RoutingGraph graph;
  public final double[] distance;
  public final int[] via;
  private final boolean[] scanned;
  private final int[] buffer;
  private final VertexHeap heap;
  int root;

  public ShortestPathTree(RoutingGraph graph) {
    this.graph = graph;
    distance = new double[graph.vertices];
    via = new int[graph.vertices];
    scanned = new boolean[graph.vertices];
    buffer = new int[graph.vertices];
    heap = new VertexHeap(graph.vertices);
  }

  /** Searches from a zone. Returns the order of the vertices, for {@link #regrow}. */
  public int[] grow(int zone, double[] arcCost) {
    reset(zone);
    int[] firstArc = graph.firstArc;
    int[] head = graph.head;
    int count = 0;
    heap.offer(root, 0);
    while (!heap.isEmpty()) {
      int u = heap.poll();
      buffer[count++] = u;
      double here = distance[u];
      for (int arc = firstArc[u], end = firstArc[u + 1]; arc < end; arc++) {
        int v = head[arc];
        double through = here + arcCost[arc];
        if (through < distance[v]) {
          distance[v] = through;
          via[v] = arc;
          if (firstArc[v] < firstArc[v + 1]) {
            heap.offer(v, through);
          }
        }
      }
    }
    return Arrays.copyOf(buffer, count);
  }

  /**
   * Searches again from the same zone, with the same links barred. Returns the order to use next
   * time; the one given is not changed.
   */
  public int[] regrow(int zone, double[] arcCost, int[] order) {
    reset(zone);
    Arrays.fill(scanned, false);
    int corrections = 0;
    for (int u : order) {
      scanned[u] = true;
      scan(u, arcCost);
      while (!heap.isEmpty()) {
        scan(heap.poll(), arcCost);
        if (++corrections > 2 * order.length) {
          heap.clear();
          return grow(zone, arcCost);
        }
      }
    }
    return corrections > order.length / RESORT_AT ? sortedByDistance(order) : order;
  }

  /**
   * Searches over these arcs only, once each and in this order. The tree is the true one only if no
   * arc of the network then reaches its head more cheaply.
   */
  void retrace(int zone, double[] arcCost, int[] arcs) {
    reset(zone);
    for (int arc : arcs) {
      int v = graph.head[arc];
      double through = distance[graph.tail[arc]] + arcCost[arc];
      if (through < distance[v]) {
        distance[v] = through;
        via[v] = arc;
      }
    }
  }

  private void scan(int u, double[] arcCost) {
    double here = distance[u];
    int[] head = graph.head;
    for (int arc = graph.firstArc[u], end = graph.firstArc[u + 1]; arc < end; arc++) {
      int v = head[arc];
      double through = here + arcCost[arc];
      if (through < distance[v]) {
        distance[v] = through;
        via[v] = arc;
        if (scanned[v]) {
          heap.offer(v, through);
        }
      }
    }
  }

  /** A stable bucket sort: nearly exact, which is all that {@link #regrow} needs. */
  private int[] sortedByDistance(int[] order) {
    double farthest = Double.MIN_NORMAL;
    for (int v : order) {
      farthest = Math.max(farthest, distance[v]);
    }
    int buckets = 2 * order.length;
    int[] start = new int[buckets + 2];
    for (int i = 0; i < order.length; i++) {
      buffer[i] = (int) (distance[order[i]] / farthest * buckets);
      start[buffer[i] + 1]++;
    }
    for (int b = 0; b < buckets; b++) {
      start[b + 1] += start[b];
    }
    int[] sorted = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      sorted[start[buffer[i]]++] = order[i];
    }
    return sorted;
  }

  private void reset(int zone) {
    root = graph.source[zone];
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    distance[root] = 0;
  }

  /** The cost of reaching a zone, summed from the origin on; infinite if there is no path. */
  public double costTo(int zone) {
    return distance[graph.sink[zone]];
  }

  /** The links of the cheapest path to a zone that can be reached. */
  public int[] pathTo(int zone) {
    return between(root, graph.sink[zone]);
  }

  int parent(int vertex) {
    return graph.tail[via[vertex]];
  }

  /** The tree's links from a vertex down to one of its descendants. */
  int[] between(int ancestor, int vertex) {
    int at = buffer.length;
    for (int v = vertex; v != ancestor; v = parent(v)) {
      int link = graph.link[via[v]];
      if (link != RoutingGraph.NO_LINK) {
        buffer[--at] = link;
      }
    }
    return Arrays.copyOfRange(buffer, at, buffer.length);
  }
}
