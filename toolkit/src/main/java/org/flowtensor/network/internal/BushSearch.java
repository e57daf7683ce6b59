package org.flowtensor.network.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the bush of an origin: the arcs of all cheapest paths to its destinations, over links that
 * may carry flow. One instance is one thread's scratch space for one class.
 *
 * <p>Arcs that the origin's trips are known to use always count. Within a loop of free links, any
 * other arc counts only if it leads further from the origin in arcs, which keeps the bush acyclic.
 */
public final class BushSearch {
  private static final byte OPEN = 1;
  private static final byte REACHED = 2;
  private static final byte DEAD_END = 3;

  private final RoutingGraph graph;
  private final ShortestPathTree tree;
  private final double[] arcCost;
  private final IntPredicate isOpen;
  private final double tolerance;
  private final int[][] arriving;

  private final BitSet inLoop = new BitSet();
  private final double[] used;
  private final int[] hops;

  /**
   * @param tolerance an arc ties if it reaches its head this little later than the cheapest path
   * @param linkOrder the order in which the links into one vertex are listed
   */
  public BushSearch(
      RoutingGraph graph,
      double[] linkCost,
      IntPredicate isOpen,
      double tolerance,
      Comparator<Integer> linkOrder) {
    this.graph = graph;
    this.isOpen = isOpen;
    this.tolerance = tolerance;
    tree = new ShortestPathTree(graph);
    arcCost = graph.arcCosts(linkCost);
    used = new double[arcCost.length];
    hops = new int[graph.vertices];

    List<List<Integer>> lists =
        Stream.<List<Integer>>generate(ArrayList::new).limit(graph.vertices).toList();
    for (int arc = 0; arc < arcCost.length; arc++) {
      lists.get(graph.head[arc]).add(arc);

      inLoop.set(arc, isFree(arc) && leadsBack(arc));
    }
    Comparator<Integer> order =
        (one, other) ->
            Math.min(graph.link[one], graph.link[other]) < 0
                ? 0
                : linkOrder.compare(graph.link[one], graph.link[other]);
    arriving =
        lists.stream()
            .map(own -> own.stream().sorted(order).mapToInt(arc -> arc).toArray())
            .toArray(int[][]::new);
  }

  private boolean carries(int arc) {
    return graph.link[arc] == RoutingGraph.NO_LINK || isOpen.test(graph.link[arc]);
  }

  private boolean isFree(int arc) {
    return arcCost[arc] <= 8 * tolerance && carries(arc);
  }

  private boolean leadsBack(int first) {
    Set<Integer> seen = new HashSet<>();
    Deque<Integer> waiting = new ArrayDeque<>(List.of(graph.head[first]));
    while (!waiting.isEmpty() && !seen.contains(graph.tail[first])) {
      int u = waiting.pop();
      for (int arc = graph.firstArc[u]; arc < graph.firstArc[u + 1]; arc++) {
        if (isFree(arc) && seen.add(graph.head[arc])) {
          waiting.add(graph.head[arc]);
        }
      }
    }
    return seen.contains(graph.tail[first]);
  }

  /** Notes flow on a path of the origin whose bush is found next. */
  public void use(int origin, int destination, int[] links, double flow) {
    if (links.length > 0) {
      int at = graph.tail[graph.arcOf[links[0]]];
      join(graph.source[origin], at, flow);
      for (int link : links) {
        int arc = graph.arcFrom(at, link);
        used[arc] += flow;
        at = graph.head[arc];
      }
      join(at, graph.sink[destination], flow);
    }
  }

  private void join(int from, int to, double flow) {
    for (int k = 0; from != to && k < arriving[to].length; k++) {
      int arc = arriving[to][k];
      used[arc] += graph.tail[arc] == from && graph.link[arc] == RoutingGraph.NO_LINK ? flow : 0;
    }
  }

  /** The bush, with the flows that were noted; null if those run in a circle. */
  public @Nullable Bush find(int origin, int[] destinations) {
    tree.grow(origin, arcCost);
    if (!inLoop.isEmpty()) {
      countHops();
    }
    byte[] state = new byte[graph.vertices];
    state[tree.root] = REACHED;
    IntStream.Builder arcs = IntStream.builder();
    boolean acyclic = true;
    int[] stack = new int[graph.vertices];
    for (int zone : destinations) {
      acyclic =
          acyclic
              && visit(graph.sink[zone], state, stack, arcs)
              && state[graph.sink[zone]] == REACHED;
    }
    Bush bush = acyclic ? new Bush(graph, origin, arcs.build().toArray(), used) : null;
    Arrays.fill(used, 0);
    return bush;
  }

  private boolean ties(int arc) {
    return used[arc] > 0
        || (tree.distance[graph.tail[arc]] + arcCost[arc] - tree.distance[graph.head[arc]]
                <= tolerance
            && carries(arc));
  }

  private boolean counts(int arc) {
    return ties(arc)
        && (used[arc] > 0 || !inLoop.get(arc) || hops[graph.head[arc]] > hops[graph.tail[arc]]);
  }

  private void countHops() {
    Arrays.fill(hops, Integer.MAX_VALUE);
    int[] queue = new int[graph.vertices];
    queue[0] = tree.root;
    hops[tree.root] = 0;
    for (int next = 0, end = 1; next < end; next++) {
      int u = queue[next];
      for (int arc = graph.firstArc[u]; arc < graph.firstArc[u + 1]; arc++) {
        if (hops[graph.head[arc]] == Integer.MAX_VALUE && ties(arc)) {
          hops[graph.head[arc]] = hops[u] + 1;
          queue[end++] = graph.head[arc];
        }
      }
    }
  }

  /**
   * Goes back from a vertex depth first, and lists each vertex's arcs after those of its tails.
   * False on a circle.
   */
  private boolean visit(int start, byte[] state, int[] stack, IntStream.Builder arcs) {
    int size = state[start] == 0 ? 1 : 0;
    stack[0] = start;
    while (size > 0) {
      int v = stack[size - 1];
      state[v] = OPEN;
      int unseen = -1;
      for (int arc : arriving[v]) {
        if (state[graph.tail[arc]] < REACHED && counts(arc)) {
          unseen = graph.tail[arc];
        }
      }
      if (unseen >= 0) {
        if (state[unseen] == OPEN) {
          return false;
        }
        stack[size++] = unseen;
        continue;
      }
      size--;
      state[v] = DEAD_END;
      for (int arc : arriving[v]) {
        if (state[graph.tail[arc]] == REACHED && counts(arc)) {
          arcs.add(arc);
          state[v] = REACHED;
        }
      }
    }
    return true;
  }
}
