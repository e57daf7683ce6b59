package org.flowtensor.assign.internal.likely;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.internal.Bush;
import org.jspecify.annotations.Nullable;

/**
 * The trips of one origin and class on their bush. Of those that pass a vertex, each arc into it
 * brings a fixed share, wherever they are going; so no path need be listed.
 */
final class OriginFlows {
  /** A share of a pair's trips under this is what is left of a path that can carry none. */
  private static final double TRACE = 1e-10;

  /** A path, with its share of its pair's trips. */
  record Route(int[] links, double share) {}

  private final Bush bush;
  private final double[] share;

  /** By vertex: the position of its first arc, and the number of paths to it. */
  private final int[] first;

  private final double[] paths;

  /** {@code merging} holds the shares of the arcs into merges, from a position on. */
  OriginFlows(Bush bush, double[] merging, int offset) {
    this.bush = bush;
    share = Vectors.filled(bush.size(), 1);
    for (int m = 0; m < bush.merging.length; m++) {
      share[bush.merging[m]] = merging[offset + m];
    }
    first = new int[bush.vertices()];
    paths = new double[first.length];
    paths[bush.root()] = 1;
    for (int k = 0; k < share.length; k++) {
      first[bush.head(k)] = k > 0 && bush.head(k - 1) == bush.head(k) ? first[bush.head(k)] : k;
      paths[bush.head(k)] += paths[bush.tail(k)];
    }
  }

  double pathsTo(int zone) {
    return paths[bush.sink(zone)];
  }

  /** By vertex, the mean over the paths to it of the sum of a value on the links. */
  double[] meanAlong(double[] byLink) {
    double[] mean = new double[first.length];
    for (int k = 0; k < share.length; k++) {
      mean[bush.head(k)] +=
          share[k] * (mean[bush.tail(k)] + (bush.link(k) < 0 ? 0 : byLink[bush.link(k)]));
    }
    return mean;
  }

  /**
   * Adds to the links the flow of those trips that use a chosen link.
   *
   * @param ending by vertex, the trips that end there
   * @return by vertex, the share of the trips to it that use a chosen link
   */
  double[] select(double[] ending, IntPredicate chosen, double[] linkFlow) {
    IntPredicate isChosen = k -> bush.link(k) >= 0 && chosen.test(bush.link(k));
    double[] before = new double[first.length];
    for (int k = 0; k < share.length; k++) {
      before[bush.head(k)] += share[k] * (isChosen.test(k) ? 1 : before[bush.tail(k)]);
    }
    double[] through = ending.clone();
    double[] later = new double[first.length];
    for (int k = share.length - 1; k >= 0; k--) {
      double all = share[k] * through[bush.head(k)];
      double fromHereOn = isChosen.test(k) ? all : share[k] * later[bush.head(k)];
      through[bush.tail(k)] += all;
      later[bush.tail(k)] += fromHereOn;
      if (bush.link(k) >= 0) {
        linkFlow[bush.link(k)] += fromHereOn + (all - fromHereOn) * before[bush.tail(k)];
      }
    }
    return before;
  }

  /** Every path to a zone that carries more than a trace. */
  List<Route> all(int zone) {
    record Tail(int vertex, double share, int link, @Nullable Tail next) {}
    List<Route> routes = new ArrayList<>();
    Deque<Tail> open = new ArrayDeque<>(List.of(new Tail(bush.sink(zone), 1, -1, null)));
    while (!open.isEmpty()) {
      Tail tail = open.pop();
      if (tail.vertex == bush.root()) {
        IntStream.Builder links = IntStream.builder();
        for (Tail at = tail; at != null; at = at.next) {
          if (at.link >= 0) {
            links.add(at.link);
          }
        }
        routes.add(new Route(links.build().toArray(), tail.share));
      } else {
        for (int k = bush.end(first[tail.vertex]) - 1; k >= first[tail.vertex]; k--) {
          if (tail.share * share[k] > TRACE) {
            open.push(new Tail(bush.tail(k), tail.share * share[k], bush.link(k), tail));
          }
        }
      }
    }
    return routes;
  }

  /** At most as many paths as the bush has arcs, which load each link as {@link #all} would. */
  List<Route> few(int zone) {
    double[] through = new double[first.length];
    double[] left = new double[share.length];
    through[bush.sink(zone)] = 1;
    for (int k = share.length - 1; k >= 0; k--) {
      left[k] = share[k] * through[bush.head(k)];
      through[bush.tail(k)] += left[k];
    }
    List<Route> routes = new ArrayList<>();
    int[] taken = new int[first.length];
    while (true) {
      int count = 0;
      double amount = 1;
      for (int v = bush.sink(zone);
          v != bush.root() && amount > 0;
          v = bush.tail(taken[count - 1])) {
        int k = first[v];
        while (k + 1 < bush.end(first[v]) && left[k] == 0) {
          k++;
        }
        taken[count++] = k;
        amount = Math.min(amount, left[k]);
      }
      if (amount == 0 && count == 1) {
        return routes;
      }
      if (amount == 0) {
        // Rounding has left flow out of a vertex that has none coming in.
        left[taken[count - 2]] = 0;
      }
      int last = count - 1;
      for (int j = 0; j < count; j++) {
        left[taken[j]] -= amount;
      }
      if (amount > 1e-13) {
        routes.add(
            new Route(
                IntStream.range(0, count)
                    .map(j -> bush.link(taken[last - j]))
                    .filter(link -> link >= 0)
                    .toArray(),
                amount));
      }
    }
  }
}
