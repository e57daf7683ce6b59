package org.flowtensor.coordinate.internal.seats;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * The cheapest vehicle flows between bounds that balance at every node, by successive shortest
 * paths (Ahuja, Magnanti and Orlin 1993). No cost may be negative. Whole bounds give whole flows.
 */
final class CheapestCirculation {
  /** A surplus under this share of the greatest flow is rounding. */
  private static final double ROUNDING = 1e-13;

  final double[] flow;

  /** Node prices that prove the flows cheapest. */
  final double[] potential;

  /** False if no flows between the bounds balance. */
  final boolean balanced;

  private final Arcs arcs;
  private final double[] cost;
  private final double[] lower;
  private final double[] upper;
  private final double[] surplus;
  private final double[] distance;
  private final int[] via;
  private final double dust;

  private record Label(double distance, int node) {}

  CheapestCirculation(Arcs arcs, double[] cost, double[] lower, double[] upper) {
    this.arcs = arcs;
    this.cost = cost;
    this.lower = lower;
    this.upper = upper;
    flow = lower.clone();
    potential = new double[arcs.nodes];
    surplus = arcs.surplus(flow);
    distance = Vectors.filled(arcs.nodes, Double.POSITIVE_INFINITY);
    via = new int[arcs.nodes];
    dust = ROUNDING * Vectors.largest(lower);
    for (int node = 0; node < arcs.nodes; node++) {
      Workers.checkInterrupt();
      boolean sent = true;
      while (sent && surplus[node] > dust) {
        sent = send(node);
      }
    }
    balanced =
        Vectors.largest(surplus) <= 1e3 * dust
            && IntStream.range(0, flow.length).allMatch(a -> lower[a] <= upper[a]);
  }

  private double room(int entry) {
    return entry >= 0 ? upper[entry] - flow[entry] : flow[~entry] - lower[~entry];
  }

  private int start(int entry) {
    return entry >= 0 ? arcs.tail[entry] : arcs.head[~entry];
  }

  /** Sends vehicles from a node to the nearest that lacks some; false if none can be reached. */
  private boolean send(int source) {
    var queue =
        new PriorityQueue<>(
            Comparator.comparingDouble(Label::distance).thenComparingInt(Label::node));
    List<Integer> touched = new ArrayList<>(List.of(source));
    distance[source] = 0;
    queue.add(new Label(0, source));
    int sink = -1;
    while (sink < 0 && !queue.isEmpty()) {
      Label label = queue.poll();
      if (surplus[label.node] < 0) {
        sink = label.node;
      } else if (label.distance == distance[label.node]) {
        for (int entry : arcs.around[label.node]) {
          int next = start(~entry);
          double through =
              label.distance
                  + Math.max(
                      0,
                      entry >= 0
                          ? arcs.reduced(cost[entry], potential, entry)
                          : -arcs.reduced(cost[~entry], potential, ~entry));
          if (room(entry) > 0 && through < distance[next]) {
            distance[next] = through;
            via[next] = entry;
            touched.add(next);
            queue.add(new Label(through, next));
          }
        }
      }
    }
    double reached = sink < 0 ? 0 : distance[sink];
    for (int node : touched) {
      potential[node] += Math.min(0, distance[node] - reached);
      distance[node] = Double.POSITIVE_INFINITY;
    }
    if (sink >= 0) {
      push(source, sink);
    }
    return sink >= 0;
  }

  private void push(int source, int sink) {
    double amount = Math.min(surplus[source], -surplus[sink]);
    for (int node = sink; node != source; node = start(via[node])) {
      amount = Math.min(amount, room(via[node]));
    }
    for (int node = sink; node != source; node = start(via[node])) {
      int entry = via[node];
      boolean full = amount == room(entry);
      if (entry >= 0) {
        flow[entry] = full ? upper[entry] : flow[entry] + amount;
      } else {
        flow[~entry] = full ? lower[~entry] : flow[~entry] - amount;
      }
    }
    surplus[source] -= amount;
    surplus[sink] += amount;
  }
}
