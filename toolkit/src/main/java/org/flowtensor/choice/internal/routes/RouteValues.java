package org.flowtensor.choice.internal.routes;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.SparseLu;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.Topology;

/**
 * Solves the recursive logit's value functions on a network, one destination at a time.
 *
 * <p>{@code z = exp(W)} solves {@code (I − M) z = e}. Each node's z is taken relative to its best
 * path's utility, so that long trips do not underflow.
 */
public final class RouteValues {
  public final int[] tail;
  final int[] head;
  public final int nodes;
  private final boolean[] centroid;
  private final int[][] into;
  private final SparseLu pattern;

  public RouteValues(Network network) {
    Topology topology = Topology.of(network);
    nodes = topology.nodes;
    tail = topology.tail;
    head = topology.head;
    centroid = topology.centroid;
    into =
        Stream.of(topology.around())
            .map(links -> Arrays.stream(links).filter(a -> a < 0).map(a -> ~a).toArray())
            .toArray(int[][]::new);
    pattern = new SparseLu(nodes, tail, head);
  }

  /**
   * The way to one destination.
   *
   * @param value by node, W; minus infinity where the destination cannot be reached
   * @param probability by link, the chance that it is taken from its tail
   */
  public record Toward(double[] value, double[] probability, double[] z, SparseLu.Factors factors) {
    /** By node, the expected sum from there on of what is gathered at each node. */
    double[] ahead(double[] byNode) {
      double[] scaled = factors.solve(Vectors.product(byNode, z));
      return Vectors.scaled(scaled, i -> 1 / z[i]);
    }

    /** By node, the expected visits of travellers who start at these nodes. */
    public double[] visits(double[] starts) {
      return Vectors.product(factors.solveTransposed(Vectors.scaled(starts, i -> 1 / z[i])), z);
    }
  }

  /** Empty if going round in circles is so attractive that no solution exists. */
  public Optional<Toward> toward(int[] destination, double[] utility) {
    double[] end = new double[nodes];
    Arrays.stream(destination).forEach(node -> end[node] = 1);
    IntPredicate open = a -> end[tail[a]] == 0 && (end[head[a]] == 1 || !centroid[head[a]]);
    double[] best = Vectors.of(nodes, i -> Math.log(end[i]));
    if (!findBest(best, destination, utility, open)) {
      return Optional.empty();
    }
    double[] weight =
        Vectors.of(
            tail.length,
            a ->
                open.test(a) && Double.isFinite(best[head[a]])
                    ? Math.exp(utility[a] + best[head[a]] - best[tail[a]])
                    : 0);
    return pattern
        .factor(tail, head, weight)
        .map(
            factors -> {
              double[] z = factors.solve(end);
              return new Toward(
                  Vectors.of(nodes, i -> best[i] + Math.log(z[i])),
                  Vectors.scaled(weight, a -> z[head[a]] / z[tail[a]]),
                  z,
                  factors);
            })
        .filter(found -> Double.isFinite(Vectors.sum(found.z)));
  }

  /** Bellman and Ford's method with a queue; false if a cycle has positive utility. */
  private boolean findBest(double[] best, int[] destination, double[] utility, IntPredicate open) {
    Deque<Integer> queue = new ArrayDeque<>(Arrays.stream(destination).boxed().toList());
    boolean[] queued = new boolean[nodes];
    int[] steps = new int[nodes];
    while (!queue.isEmpty()) {
      int v = queue.remove();
      queued[v] = false;
      for (int a : into[v]) {
        int u = tail[a];
        if (best[v] + utility[a] > best[u] && open.test(a)) {
          best[u] = best[v] + utility[a];
          steps[u] = steps[v] + 1;
          if (steps[u] >= nodes) {
            return false;
          }
          if (!queued[u]) {
            queued[u] = true;
            queue.add(u);
          }
        }
      }
    }
    return true;
  }
}
