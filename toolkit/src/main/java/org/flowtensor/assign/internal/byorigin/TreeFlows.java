package org.flowtensor.assign.internal.byorigin;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.RoutingGraph;

/**
 * The flows of one class from one origin: a tree, and the flows on a few arcs outside it. The
 * tree's own flows follow from the trips. Nobody may change its arrays.
 *
 * @param tree its arcs, each after the one that leads to it
 */
record TreeFlows(int[] tree, int[] outside, double[] flow) {
  /** Flows under this share of an origin's trips are rounding. */
  static final double DUST = 1e-14;

  /** Keeps those arcs outside the tree that have flow. */
  static TreeFlows of(int[] tree, int[] outside, IntToDoubleFunction flowAt) {
    int[] used =
        IntStream.range(0, outside.length).filter(k -> flowAt.applyAsDouble(k) > 0).toArray();
    return new TreeFlows(
        tree,
        Arrays.stream(used).map(k -> outside[k]).toArray(),
        Vectors.of(used.length, k -> flowAt.applyAsDouble(used[k])));
  }

  /** Sets each vertex's flow on the tree's arc into it. */
  void expand(Problem problem, int block, double[] byVertex) {
    PairIndex pairs = problem.pairs;
    RoutingGraph graph = pairs.topology.routing;
    Arrays.fill(byVertex, 0);
    double trips = 0;
    for (int pair = pairs.first(block); pair < pairs.end(block); pair++) {
      byVertex[graph.sink[pairs.destination[pair]]] += problem.demand[pair];
      trips += problem.demand[pair];
    }
    for (int k = 0; k < outside.length; k++) {
      byVertex[graph.head[outside[k]]] -= flow[k];
      byVertex[graph.tail[outside[k]]] += flow[k];
    }
    double dust = DUST * trips;
    for (int k = tree.length - 1; k >= 0; k--) {
      int v = graph.head[tree[k]];
      double own = byVertex[v] > dust ? byVertex[v] : 0;
      byVertex[v] = own;
      byVertex[graph.tail[tree[k]]] += own;
    }
  }

  /** Adds the flows to those by arc, after {@link #expand}. */
  void addTo(RoutingGraph graph, double[] byVertex, double[] byArc) {
    for (int arc : tree) {
      byArc[arc] += byVertex[graph.head[arc]];
    }
    for (int k = 0; k < outside.length; k++) {
      byArc[outside[k]] += flow[k];
    }
  }
}
