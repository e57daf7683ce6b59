package org.flowtensor.coordinate.internal.seats;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.Topology;

/** A network as vehicles see it: they may pass through any node, centroids too. */
final class Arcs {
  final int nodes;
  final int[] tail;
  final int[] head;

  /** See {@link Topology#around}. */
  final int[][] around;

  Arcs(Network network) {
    Topology topology = Topology.of(network);
    nodes = topology.nodes;
    tail = topology.tail;
    head = topology.head;
    around = topology.around();
  }

  /** For each node, what arrives less what leaves. */
  double[] surplus(double[] flow) {
    double[] surplus = new double[nodes];
    for (int a = 0; a < flow.length; a++) {
      surplus[head[a]] += flow[a];
      surplus[tail[a]] -= flow[a];
    }
    return surplus;
  }

  /** A link's cost, plus the price of a vehicle where it starts, less that where it ends. */
  double reduced(double cost, double[] potential, int link) {
    return cost + potential[tail[link]] - potential[head[link]];
  }

  /**
   * The open links that lie on a cycle of open links: the only ones that a vehicle can use and come
   * back.
   */
  BitSet onCycles(IntPredicate open) {
    int[] component = new int[nodes];
    for (int root = 0; root < nodes; root++) {
      if (component[root] == 0) {
        BitSet both = reach(root, component, open, 0);
        both.and(reach(root, component, open, -1));
        int mark = root + 1;
        both.stream().forEach(node -> component[node] = mark);
      }
    }
    var usable = new BitSet();
    IntStream.range(0, tail.length)
        .filter(a -> open.test(a) && component[tail[a]] == component[head[a]])
        .forEach(usable::set);
    return usable;
  }

  /** The unmarked nodes that a root reaches; against the links if {@code flip} is -1. */
  private BitSet reach(int root, int[] component, IntPredicate open, int flip) {
    var seen = new BitSet();
    Deque<Integer> queue = new ArrayDeque<>(List.of(root));
    seen.set(root);
    while (!queue.isEmpty()) {
      for (int entry : around[queue.poll()]) {
        int a = entry ^ flip;
        int next = a < 0 || !open.test(a) ? root : flip == 0 ? head[a] : tail[a];
        if (component[next] == 0 && !seen.get(next)) {
          seen.set(next);
          queue.add(next);
        }
      }
    }
    return seen;
  }
}
