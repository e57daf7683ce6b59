package org.flowtensor.assign.internal;

import java.util.Arrays;
import org.flowtensor.chain.internal.PathStore;
import org.jspecify.annotations.Nullable;

/**
 * The OD pairs that have a choice of path, packed into flat arrays. Each path keeps only the links
 * that not all of its pair's paths share; the rest cannot affect a choice. Only the flows change.
 */
public final class Alternatives {
  /** The number of pairs here. */
  public final int count;

  /** Each pair's position in the problem. */
  public final int[] pair;

  /** Each pair's first path here, then the number of paths. */
  public final int[] firstPath;

  /** Each path's first entry in {@link #link}, then the number of entries. */
  public final int[] firstLink;

  public int[] link;
  public final double[] flow;

  /** Each path's toll and distance cost on the links kept. */
  public final double[] fixedCost;

  /** By pair, the {@link PathStore#version} that was packed. */
  private final Object[] version;

  /**
   * Packs the present paths and flows. A pair whose paths are as they were {@code before} is
   * copied.
   */
  Alternatives(PathFlows state, @Nullable Alternatives before) {
    int paths = 0;
    int pairs = 0;
    for (int w = 0; w < state.flow.length; w++) {
      int own = state.paths.count(w);
      pairs += own > 1 ? 1 : 0;
      paths += own > 1 ? own : 0;
    }
    count = pairs;
    pair = new int[count];
    version = new Object[count];
    firstPath = new int[count + 1];
    firstLink = new int[paths + 1];
    link = new int[before == null ? 1024 : before.firstLink[before.flow.length] + 1024];
    flow = new double[paths];
    fixedCost = new double[paths];
    int[] users = new int[state.problem.links.size()];
    for (int w = 0, i = 0, j = 0; i < count; w++) {
      if (state.paths.count(w) > 1) {
        pair[i] = w;
        version[i] = state.paths.version(w);
        firstPath[i + 1] = firstPath[i] + state.paths.count(w);
        while (before != null && j < before.count - 1 && before.pair[j] < w) {
          j++;
        }
        if (before != null && j < before.count && before.version[j].equals(version[i])) {
          copy(before, j, i);
        } else {
          pack(state.paths, i, users);
        }
        price(state, i++);
      }
    }
  }

  private void reserve(int at, int more) {
    if (at + more > link.length) {
      link = Arrays.copyOf(link, Math.addExact(at + at / 2, more));
    }
  }

  private void copy(Alternatives before, int j, int i) {
    int from = before.firstLink[before.firstPath[j]];
    int length = before.firstLink[before.firstPath[j + 1]] - from;
    int at = firstLink[firstPath[i]];
    reserve(at, length);
    System.arraycopy(before.link, from, link, at, length);
    for (int k = 1; k <= firstPath[i + 1] - firstPath[i]; k++) {
      firstLink[firstPath[i] + k] = before.firstLink[before.firstPath[j] + k] - from + at;
    }
  }

  private void price(PathFlows state, int i) {
    double[] fixed = state.problem.ownCost[state.problem.userClass[pair[i]]];
    for (int p = firstPath[i]; p < firstPath[i + 1]; p++) {
      flow[p] = state.flow[pair[i]][p - firstPath[i]];
      fixedCost[p] = cost(p, fixed);
    }
  }

  /** {@code users} is all zeros before and after. */
  private void pack(PathStore paths, int position, int[] users) {
    int[][] own = new int[paths.count(pair[position])][];
    for (int k = 0; k < own.length; k++) {
      own[k] = paths.links(pair[position], k);
    }
    int head = Integer.MAX_VALUE;
    int tail = Integer.MAX_VALUE;
    for (int k = 1; k < own.length; k++) {
      head = Math.min(head, Math.max(0, Arrays.mismatch(own[0], own[k])));
    }
    for (int k = 1; k < own.length; k++) {
      tail = Math.min(tail, commonTail(own[0], own[k], head));
    }
    for (int[] path : own) {
      for (int i = head; i < path.length - tail; i++) {
        users[path[i]]++;
      }
    }
    int first = firstPath[position];
    for (int k = 0; k < own.length; k++) {
      int at = firstLink[first + k];
      reserve(at, own[k].length);
      for (int i = head; i < own[k].length - tail; i++) {
        link[at] = own[k][i];
        at += users[own[k][i]] < own.length ? 1 : 0;
      }
      firstLink[first + k + 1] = at;
    }
    for (int[] path : own) {
      for (int i = head; i < path.length - tail; i++) {
        users[path[i]] = 0;
      }
    }
  }

  private static int commonTail(int[] a, int[] b, int head) {
    int shared = 0;
    while (shared < Math.min(a.length, b.length) - head
        && a[a.length - 1 - shared] == b[b.length - 1 - shared]) {
      shared++;
    }
    return shared;
  }

  /** The cost of a path's kept links, with their tolls and distance. */
  public double cost(int path, double[] linkCost) {
    double sum = fixedCost[path];
    for (int at = firstLink[path], end = firstLink[path + 1]; at < end; at++) {
      sum += linkCost[link[at]];
    }
    return sum;
  }

  /**
   * The change in link flows when one car moves between two paths. {@code scratch} is all zeros
   * before and after.
   */
  public SparseVector difference(int gains, int loses, double[] scratch) {
    int[] index =
        new int[firstLink[gains + 1] - firstLink[gains] + firstLink[loses + 1] - firstLink[loses]];
    int count = 0;
    for (int path : new int[] {gains, loses}) {
      for (int at = firstLink[path]; at < firstLink[path + 1]; at++) {
        scratch[link[at]] += path == gains ? 1 : -1;
        index[count++] = link[at];
      }
    }
    double[] value = new double[count];
    int kept = 0;
    for (int a : index) {
      if (scratch[a] != 0) {
        index[kept] = a;
        value[kept++] = scratch[a];
        scratch[a] = 0;
      }
    }
    return new SparseVector(Arrays.copyOf(index, kept), Arrays.copyOf(value, kept));
  }
}
