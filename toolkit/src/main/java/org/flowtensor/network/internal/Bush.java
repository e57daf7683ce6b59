package org.flowtensor.network.internal;

import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * An acyclic set of arcs from one origin. The arcs into a vertex stand together, after those into
 * their tails. A <em>merge</em> is a vertex with several of them.
 */
public final class Bush {
  private final RoutingGraph graph;
  private final int origin;
  private final int[] arcs;

  /** The positions of the arcs into merges, and the flow that was known on each. */
  public final int[] merging;

  public final double[] knownFlow;

  Bush(RoutingGraph graph, int origin, int[] arcs, double[] flowByArc) {
    this.graph = graph;
    this.origin = origin;
    this.arcs = arcs;
    merging =
        IntStream.range(0, arcs.length)
            .filter(
                k ->
                    (k > 0 && head(k - 1) == head(k))
                        || (k + 1 < arcs.length && head(k + 1) == head(k)))
            .toArray();
    knownFlow = Vectors.of(merging.length, m -> flowByArc[arcs[merging[m]]]);
  }

  public int size() {
    return arcs.length;
  }

  /** The length of an array by vertex. */
  public int vertices() {
    return graph.vertices;
  }

  public int root() {
    return graph.source[origin];
  }

  /** The vertex at which a zone is reached. */
  public int sink(int zone) {
    return graph.sink[zone];
  }

  public int tail(int position) {
    return graph.tail[arcs[position]];
  }

  public int head(int position) {
    return graph.head[arcs[position]];
  }

  /** Negative for an arc that only joins a zone to one of its nodes. */
  public int link(int position) {
    return graph.link[arcs[position]];
  }

  /** The position after the last arc that has the same head as this one. */
  public int end(int position) {
    int end = position + 1;
    while (end < arcs.length && head(end) == head(position)) {
      end++;
    }
    return end;
  }
}
