package org.flowtensor.assign.internal.byorigin;

import java.util.Arrays;
import java.util.BitSet;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.RoutingGraph;

/**
 * One origin's flows as the share that each arc has in its head's inflow, with the arcs in an order
 * that follows the flow. A vertex with no flow is reached along the tree. One instance is one
 * thread's scratch space.
 */
final class Shares {
  /** What is left of a flow is rounding, if it is under this share of it. */
  private static final double ROUNDING = 1e-11;

  /** The arcs with a share, each before all that lead to it; so many of them; and by arc. */
  final int[] arcs;

  int count;
  final double[] share;
  final double[] flow;

  private final Problem problem;
  private final RoutingGraph graph;
  private final double[] inflow;

  /** By vertex its first arc with a share, and by arc the next into the same vertex; else -1. */
  private final int[] firstIn;

  private final int[] nextIn;
  private final int[] awaited;

  Shares(Problem problem) {
    this.problem = problem;
    graph = problem.pairs.topology.routing;
    arcs = new int[graph.link.length];
    share = new double[arcs.length];
    flow = new double[arcs.length];
    nextIn = new int[arcs.length];
    inflow = new double[graph.vertices];
    firstIn = new int[graph.vertices];
    awaited = new int[graph.vertices];
  }

  /** Takes a block's flows. Returns them without any flow that runs in a loop. */
  TreeFlows set(int block, TreeFlows given) {
    TreeFlows flows = given;
    while (!order(block, flows)) {
      flows = withoutLoop(flows);
    }
    return flows;
  }

  private boolean order(int block, TreeFlows flows) {
    flows.expand(problem, block, inflow);
    Arrays.fill(firstIn, -1);
    Arrays.fill(awaited, 0);
    int[] outside = flows.outside();
    int total = outside.length;
    for (int k = 0; k < outside.length; k++) {
      flow[outside[k]] = flows.flow()[k];
      enter(outside[k]);
    }
    for (int arc : flows.tree()) {
      int v = graph.head[arc];
      flow[arc] = inflow[v];
      share[arc] = 1;
      if (inflow[v] > 0 || firstIn[v] < 0) {
        enter(arc);
        total++;
      }
    }
    for (int arc : outside) {
      double sum = 0;
      for (int in = firstIn[graph.head[arc]]; in >= 0; in = nextIn[in]) {
        sum += flow[in];
      }
      for (int in = firstIn[graph.head[arc]]; in >= 0; in = nextIn[in]) {
        share[in] = flow[in] / sum;
      }
    }
    count = 0;
    for (int v = 0; v < awaited.length; v++) {
      if (awaited[v] == 0) {
        list(v);
      }
    }
    for (int k = 0; k < count; k++) {
      if (--awaited[graph.tail[arcs[k]]] == 0) {
        list(graph.tail[arcs[k]]);
      }
    }
    return count == total;
  }

  private void enter(int arc) {
    nextIn[arc] = firstIn[graph.head[arc]];
    firstIn[graph.head[arc]] = arc;
    awaited[graph.tail[arc]]++;
  }

  private void list(int vertex) {
    for (int in = firstIn[vertex]; in >= 0; in = nextIn[in]) {
      arcs[count++] = in;
    }
  }

  /** Every vertex that is left has an arc to another, so following those leads into a loop. */
  private TreeFlows withoutLoop(TreeFlows flows) {
    int[] onward = new int[awaited.length];
    int v = 0;
    for (int head = 0; head < awaited.length; head++) {
      for (int in = firstIn[head]; awaited[head] > 0 && in >= 0; in = nextIn[in]) {
        v = graph.tail[in];
        onward[v] = in;
      }
    }
    var seen = new BitSet();
    for (; !seen.get(v); v = graph.head[onward[v]]) {
      seen.set(v);
    }
    var loop = new BitSet();
    for (; !loop.get(onward[v]); v = graph.head[onward[v]]) {
      loop.set(onward[v]);
    }
    int[] outside = flows.outside();
    double least = loop.stream().mapToDouble(arc -> flow[arc]).min().orElseThrow();
    // A loop through an empty arc carries only what rounding has left.
    double amount =
        least > 0
            ? least
            : Arrays.stream(outside)
                .filter(loop::get)
                .mapToDouble(arc -> flow[arc])
                .min()
                .orElseThrow();
    return TreeFlows.of(
        flows.tree(), outside, k -> flows.flow()[k] - (loop.get(outside[k]) ? amount : 0));
  }

  /** Carries an amount for each of a block's pairs back to the origin, and adds it up by arc. */
  void spread(int block, double[] byPair, double[] byArc) {
    PairIndex pairs = problem.pairs;
    Arrays.fill(inflow, 0);
    for (int pair = pairs.first(block); pair < pairs.end(block); pair++) {
      inflow[graph.sink[pairs.destination[pair]]] += byPair[pair];
    }
    for (int k = 0; k < count; k++) {
      int arc = arcs[k];
      double amount = share[arc] * inflow[graph.head[arc]];
      byArc[arc] += amount;
      inflow[graph.tail[arc]] += amount;
    }
  }

  /** Its transpose: sets each pair's mean sum of a value by arc. */
  void meanAlong(int block, double[] byArc, double[] byPair) {
    PairIndex pairs = problem.pairs;
    Arrays.fill(inflow, 0);
    for (int k = count - 1; k >= 0; k--) {
      int arc = arcs[k];
      inflow[graph.head[arc]] += share[arc] * (inflow[graph.tail[arc]] + byArc[arc]);
    }
    for (int pair = pairs.first(block); pair < pairs.end(block); pair++) {
      byPair[pair] = inflow[graph.sink[pairs.destination[pair]]];
    }
  }

  /**
   * Splits a block's {@link #flow} into few paths, and uses it up: each takes all it can of the
   * fullest arcs.
   */
  void split(int block, PathFlows into) {
    for (int pair = problem.pairs.first(block); pair < problem.pairs.end(block); pair++) {
      double left = problem.demand[pair];
      do {
        int length = 0;
        double amount = left;
        for (int v = graph.sink[problem.pairs.destination[pair]];
            firstIn[v] >= 0;
            v = graph.tail[arcs[length++]]) {
          int fullest = firstIn[v];
          for (int in = nextIn[fullest]; in >= 0; in = nextIn[in]) {
            fullest = flow[in] > flow[fullest] ? in : fullest;
          }
          arcs[length] = fullest;
          amount =
              nextIn[firstIn[v]] >= 0 && flow[fullest] > 0
                  ? Math.min(amount, flow[fullest])
                  : amount;
        }
        amount = left - amount <= ROUNDING * left ? left : amount;
        take(pair, length, amount, into);
        left -= amount;
      } while (left > 0);
    }
  }

  private void take(int pair, int length, double amount, PathFlows into) {
    int[] links = new int[length];
    int kept = 0;
    for (int k = length - 1; k >= 0; k--) {
      flow[arcs[k]] =
          flow[arcs[k]] - amount <= ROUNDING * flow[arcs[k]] ? 0 : flow[arcs[k]] - amount;
      links[kept] = graph.link[arcs[k]];
      kept += links[kept] == RoutingGraph.NO_LINK ? 0 : 1;
    }
    int[] path = kept == length ? links : Arrays.copyOf(links, kept);
    int known = into.paths.indexOf(pair, path);
    if (known < 0) {
      into.add(pair, path);
      into.flow[pair][into.flow[pair].length - 1] = amount;
    } else {
      into.flow[pair][known] += amount;
    }
  }
}
