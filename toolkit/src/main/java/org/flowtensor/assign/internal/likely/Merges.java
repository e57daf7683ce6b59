package org.flowtensor.assign.internal.likely;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.Bush;

/**
 * The bushes of all origins, reduced to their merges, with a logit loading on them (Dial 1971,
 * doi:10.1016/0041-1647(71)90012-8).
 *
 * <p>The fullest arc into each vertex makes a tree. Each other arc closes a <em>cycle</em> with
 * that tree: the path through the arc, less the tree's path. Many origins share a cycle. A path's
 * weight is {@code exp(−Σ γ)} over the cycles that it takes.
 */
final class Merges {
  /** As changes of link flows. */
  final List<SparseVector> cycles = new ArrayList<>();

  /** By bush, the position of its first arc into a merge. */
  final int[] firstOfBush;

  /**
   * By vertex, which is an origin or a merge: the position of its first arc, and the trips that
   * meet no later merge.
   */
  private final int[] first;

  private final double[] ending;

  /**
   * By arc: the vertex before it, its cycle, and whether it takes that forwards (1), backwards (-1)
   * or is in the tree (0).
   */
  private final int[] from;

  private final int[] cycle;
  private final int[] sign;
  private final double[] known;

  /**
   * {@code trips} gives, for a bush, those that end at each of its vertices. Cycles leave out the
   * {@code loose} links.
   */
  Merges(List<Bush> bushes, IntFunction<double[]> trips, BitSet loose) {
    int arcs = bushes.stream().mapToInt(bush -> bush.merging.length).sum();
    from = new int[arcs];
    cycle = new int[arcs];
    sign = new int[arcs];
    known = Vectors.joined(bushes.stream().map(bush -> bush.knownFlow).toList());
    firstOfBush = new int[bushes.size()];
    int[] starts = new int[bushes.size() + arcs / 2 + 1];
    double[] ends = new double[starts.length];
    Map<IntBuffer, Integer> seen = new HashMap<>();
    int vertex = 0;
    int arc = 0;
    for (int b = 0; b < bushes.size(); b++) {
      Workers.checkInterrupt();
      Bush bush = bushes.get(b);
      firstOfBush[b] = arc;
      if (bush.merging.length == 0) {
        continue;
      }
      double[] own = trips.apply(b);
      int[] via = new int[bush.vertices()];
      int[] lastMerge = new int[via.length];
      via[bush.root()] = -1;
      lastMerge[bush.root()] = vertex;
      starts[vertex++] = arc;
      for (int k = 0, end; k < bush.size(); k = end) {
        end = bush.end(k);
        int v = bush.head(k);
        via[v] = k;
        lastMerge[v] = lastMerge[bush.tail(k)];
        if (end > k + 1) {
          lastMerge[v] = vertex;
          starts[vertex++] = arc;
          for (int j = k; j < end; j++) {
            via[v] = known[arc + j - k] > known[arc + via[v] - k] ? j : via[v];
          }
          for (int j = k; j < end; j++, arc++) {
            from[arc] = lastMerge[bush.tail(j)];
            if (j != via[v]) {
              register(arc, signedLinks(bush, via, j, loose), seen);
            }
          }
        }
        ends[lastMerge[v]] += own[v];
      }
    }
    starts[vertex] = arc;
    first = Arrays.copyOf(starts, vertex + 1);
    ending = Arrays.copyOf(ends, vertex);
  }

  /**
   * The links that an arc's cycle gains, and as {@code ~link} those that it loses. A later position
   * is never an ancestor's.
   */
  private static int[] signedLinks(Bush bush, int[] via, int closing, BitSet loose) {
    IntStream.Builder links = IntStream.builder();
    int gained = closing;
    int lost = via[bush.head(closing)];
    while (gained != lost) {
      boolean gain = gained > lost;
      int link = bush.link(gain ? gained : lost);
      if (link >= 0 && !loose.get(link)) {
        links.add(gain ? link : ~link);
      }
      gained = gain ? via[bush.tail(gained)] : gained;
      lost = gain ? lost : via[bush.tail(lost)];
    }
    return links.build().toArray();
  }

  private void register(int arc, int[] signed, Map<IntBuffer, Integer> seen) {
    Arrays.sort(signed);
    sign[arc] = signed.length > 0 && ~signed[0] > signed[signed.length - 1] ? -1 : 1;
    int[] key =
        sign[arc] > 0 ? signed : Arrays.stream(signed).map(link -> ~link).sorted().toArray();
    cycle[arc] = seen.computeIfAbsent(IntBuffer.wrap(key), fresh -> cycles.size());
    if (cycle[arc] == cycles.size()) {
      cycles.add(
          new SparseVector(
              Arrays.stream(key).map(link -> link < 0 ? ~link : link).toArray(),
              Vectors.of(key.length, j -> key[j] < 0 ? -1 : 1)));
    }
  }

  /** The loading at some γ. */
  final class Loaded {
    /** By arc, its share of the flow through its head. */
    final double[] share = new double[from.length];

    /** By cycle, the known flow less this loading's: the gradient of the dual. */
    final double[] excess = new double[cycles.size()];

    /** By cycle, about its entry on the diagonal of the Hessian. */
    final double[] curvature = new double[cycles.size()];

    private final double[] through = ending.clone();

    Loaded(double[] gamma) {
      double[] logWeight = new double[ending.length];
      for (int v = 0; v < ending.length; v++) {
        double most = Double.NEGATIVE_INFINITY;
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          share[arc] = logWeight[from[arc]] - sign[arc] * gamma[cycle[arc]];
          most = Math.max(most, share[arc]);
        }
        double sum = 0;
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          share[arc] = Math.exp(share[arc] - most);
          sum += share[arc];
        }
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          share[arc] /= sum;
        }
        logWeight[v] = sum > 0 ? most + Math.log(sum) : 0;
      }
      for (int v = ending.length - 1; v >= 0; v--) {
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          double flow = share[arc] * through[v];
          through[from[arc]] += flow;
          excess[cycle[arc]] += sign[arc] * (known[arc] - flow);
          curvature[cycle[arc]] += sign[arc] == 0 ? 0 : flow * (1 - share[arc]);
        }
      }
    }

    /** How the {@link #excess} changes with γ. */
    double[] hessianTimes(double[] change) {
      double[] mean = new double[ending.length];
      for (int v = 0; v < mean.length; v++) {
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          mean[v] += share[arc] * (mean[from[arc]] + sign[arc] * change[cycle[arc]]);
        }
      }
      double[] lost = new double[mean.length];
      double[] result = new double[change.length];
      for (int v = mean.length - 1; v >= 0; v--) {
        for (int arc = first[v]; arc < first[v + 1]; arc++) {
          double own =
              share[arc]
                  * (lost[v]
                      + through[v] * (mean[from[arc]] + sign[arc] * change[cycle[arc]] - mean[v]));
          lost[from[arc]] += own;
          result[cycle[arc]] += sign[arc] * own;
        }
      }
      return result;
    }
  }
}
