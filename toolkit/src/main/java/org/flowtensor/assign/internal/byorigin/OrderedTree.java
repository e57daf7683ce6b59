package org.flowtensor.assign.internal.byorigin;

import java.util.Arrays;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;
import org.jspecify.annotations.Nullable;

/** A shortest-path tree with its arcs in order. One instance is one thread's scratch space. */
final class OrderedTree {
  final ShortestPathTree tree;

  private final Problem problem;
  private final RoutingGraph graph;
  private final boolean[] placed;
  private final int[] buffer;
  private final int[] next;

  /** By vertex, the span of its descendants in preorder. */
  private final int[] first;

  private final int[] size;

  OrderedTree(Problem problem) {
    this.problem = problem;
    graph = problem.pairs.topology.routing;
    tree = new ShortestPathTree(graph);
    placed = new boolean[graph.vertices];
    buffer = new int[graph.vertices + 1];
    next = new int[graph.vertices];
    first = new int[graph.vertices];
    size = new int[graph.vertices];
  }

  /**
   * Searches from a block's origin, and sets its pairs' least costs. Each arc returned follows the
   * one that leads to it.
   */
  int[] grow(int block, double[] arcCost, @Nullable TreeFlows before, double[] leastCost) {
    PairIndex pairs = problem.pairs;
    int origin = pairs.origin[pairs.first(block)];
    int root = graph.source[origin];
    int[] order =
        before == null
            ? tree.grow(origin, arcCost)
            : tree.regrow(origin, arcCost, inner(root, before.tree()));
    for (int pair = pairs.first(block); pair < pairs.end(block); pair++) {
      leastCost[pair] = problem.requireFinite(pair, tree.costTo(pairs.destination[pair]));
    }
    Arrays.fill(placed, false);
    placed[root] = true;
    first[root] = 0;
    int count = 0;
    for (int v : order) {
      count = place(v, count);
    }
    for (int v = 0; v < placed.length; v++) {
      count = !placed[v] && tree.distance[v] < Double.POSITIVE_INFINITY ? place(v, count) : count;
    }
    next[root] = 1;
    return Arrays.copyOf(buffer, count);
  }

  /** The root, and the vertices that have arcs to scan. */
  private int[] inner(int root, int[] arcs) {
    int count = 0;
    buffer[count++] = root;
    for (int arc : arcs) {
      int v = graph.head[arc];
      buffer[count] = v;
      count += graph.firstArc[v] < graph.firstArc[v + 1] ? 1 : 0;
    }
    return Arrays.copyOf(buffer, count);
  }

  /** Lists the arc into a vertex, after those of its ancestors. */
  private int place(int vertex, int count) {
    int end = count;
    for (int v = vertex; !placed[v]; v = graph.tail[tree.via[v]]) {
      placed[v] = true;
      next[end++] = tree.via[v];
    }
    for (int k = count; k < end; k++) {
      buffer[k] = next[end - 1 - (k - count)];
    }
    return end;
  }

  /** Prepares {@link #leadsTo}, given what {@link #grow} has just returned. */
  void number(int[] arcs) {
    Arrays.fill(size, 1);
    for (int k = arcs.length - 1; k >= 0; k--) {
      size[graph.tail[arcs[k]]] += size[graph.head[arcs[k]]];
    }
    for (int arc : arcs) {
      int v = graph.head[arc];
      first[v] = next[graph.tail[arc]];
      next[graph.tail[arc]] += size[v];
      next[v] = first[v] + 1;
    }
  }

  /** Whether the tree's way to a vertex passes another. */
  boolean leadsTo(int ancestor, int vertex) {
    return Integer.compareUnsigned(first[vertex] - first[ancestor], size[ancestor]) < 0;
  }
}
