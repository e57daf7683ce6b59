package org.flowtensor.plot;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.internal.Topology;

/**
 * Places the nodes of a network that has no coordinates, so that distances follow hop counts.
 *
 * <p>Pivot MDS (Brandes and Pich 2007), then some rounds of stress majorization against each node's
 * neighbours and the pivots. It costs a breadth-first search per pivot.
 */
final class Layout {
  private static final int PIVOTS = 40;
  private static final int ROUNDS = 60;

  private final List<List<Integer>> neighbours;
  private final int count;
  private final int[] pivot;
  private final double[][] hops;

  private Layout(Network network) {
    count = network.nodes().size();
    Topology topology = Topology.of(network);
    neighbours =
        Stream.of(topology.around())
            .map(
                links ->
                    Arrays.stream(links)
                        .mapToObj(a -> a < 0 ? topology.tail[~a] : topology.head[a])
                        .toList())
            .toList();
    pivot = new int[Math.min(PIVOTS, count)];
    hops = new double[pivot.length][];
  }

  /**
   * Each node's x and y. A few nodes without coordinates among many with them go between their
   * neighbours.
   */
  static double[][] of(Network network) {
    var layout = new Layout(network);
    double[][] given =
        network.nodes().stream()
            .map(node -> new double[] {node.x(), node.y()})
            .toArray(double[][]::new);
    return isGeographic(network) ? layout.fillGaps(given) : layout.fromHops();
  }

  /** Whether the nodes' own coordinates can carry a map. */
  static boolean isGeographic(Network network) {
    List<Node> placed = network.nodes().stream().filter(Node::hasCoordinates).toList();
    return 2 * placed.size() > network.nodes().size()
        && placed.stream()
            .anyMatch(node -> node.x() != placed.get(0).x() || node.y() != placed.get(0).y());
  }

  private double[][] fillGaps(double[][] place) {
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int v = 0; v < count; v++) {
        List<double[]> near =
            Double.isNaN(place[v][0])
                ? neighbours.get(v).stream()
                    .map(u -> place[u])
                    .filter(p -> !Double.isNaN(p[0]))
                    .toList()
                : List.of();
        if (!near.isEmpty()) {
          place[v] =
              Vectors.of(2, axis -> near.stream().mapToDouble(p -> p[axis]).sum() / near.size());
          changed = true;
        }
      }
    }
    return place;
  }

  private double[][] fromHops() {
    double[] nearest = Vectors.filled(count, Double.POSITIVE_INFINITY);
    for (int p = 0; p < pivot.length; p++) {
      for (int v = 0; v < count; v++) {
        pivot[p] = nearest[v] > nearest[pivot[p]] ? v : pivot[p];
      }
      hops[p] = hopsFrom(pivot[p]);
      for (int v = 0; v < count; v++) {
        nearest[v] = Math.min(nearest[v], hops[p][v]);
      }
    }
    double[][] place = project();
    for (int round = 0; round < ROUNDS; round++) {
      for (int v = 0; v < count; v++) {
        relax(v, place);
      }
    }
    return place;
  }

  private double[] hopsFrom(int start) {
    double[] distance = Vectors.filled(count, -1);
    Deque<Integer> queue = new ArrayDeque<>(List.of(start));
    distance[start] = 0;
    while (!queue.isEmpty()) {
      int u = queue.remove();
      for (int v : neighbours.get(u)) {
        if (distance[v] < 0) {
          distance[v] = distance[u] + 1;
          queue.add(v);
        }
      }
    }
    double beyond = Vectors.largest(distance) + 1;
    return Vectors.of(count, v -> distance[v] < 0 ? beyond : distance[v]);
  }

  private double[][] project() {
    double[][] centred = new double[pivot.length][];
    for (int p = 0; p < pivot.length; p++) {
      double[] squares = Vectors.product(hops[p], hops[p]);
      double mean = Vectors.sum(squares) / count;
      centred[p] = Vectors.of(count, v -> mean - squares[v]);
    }
    double[] mean =
        Vectors.of(count, v -> Stream.of(centred).mapToDouble(row -> row[v]).sum() / pivot.length);
    Stream.of(centred).forEach(row -> Vectors.add(row, -1, mean));
    RealMatrix matrix = new Array2DRowRealMatrix(centred, false);
    var axes = new EigenDecomposition(matrix.multiply(matrix.transpose()));
    double[] x = matrix.preMultiply(axes.getEigenvector(0).toArray());
    double[] y = matrix.preMultiply(axes.getEigenvector(Math.min(1, pivot.length - 1)).toArray());
    // The sign puts the first node on the left.
    double scale =
        (x[0] > 0 ? -0.5 : 0.5) * Vectors.largest(hops[0]) / Math.max(Vectors.largest(x), 1e-9);
    var jitter = new SplittableRandom(1); // Parts nodes that have the same distances to all pivots.
    return IntStream.range(0, count)
        .mapToObj(
            v ->
                new double[] {
                  scale * x[v] + 0.01 * jitter.nextDouble(),
                  (count > 2 ? scale * y[v] : 0) + 0.01 * jitter.nextDouble()
                })
        .toArray(double[][]::new);
  }

  private void relax(int v, double[][] place) {
    double[] sum = new double[3];
    neighbours.get(v).forEach(u -> pull(sum, place[v], place[u], 1, 1));
    for (int p = 0; p < pivot.length; p++) {
      pull(sum, place[v], place[pivot[p]], hops[p][v], (double) count / pivot.length);
    }
    if (sum[2] > 0) {
      place[v] = new double[] {sum[0] / sum[2], sum[1] / sum[2]};
    }
  }

  /** Adds where {@code other} wants the node, and the weight of that wish. */
  private static void pull(
      double[] sum, double[] node, double[] other, double wanted, double standsFor) {
    double apart = Math.hypot(node[0] - other[0], node[1] - other[1]);
    if (apart > 0 && wanted > 0) {
      double weight = Math.min(standsFor, wanted) / (wanted * wanted);
      sum[0] += weight * (other[0] + wanted * (node[0] - other[0]) / apart);
      sum[1] += weight * (other[1] + wanted * (node[1] - other[1]) / apart);
      sum[2] += weight;
    }
  }
}
