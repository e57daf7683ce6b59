package org.flowtensor.assign;

import java.util.Arrays;

/**
 * The OD pairs that have a choice of path, packed into flat arrays. Each path keeps only the links
 * that not all of its pair's paths share; the rest cannot affect a choice.
 */
final class Alternatives {
  /** The number of pairs here. */
  int count;

  /** Each pair's position in the problem. */
  int[] pair = {};

  /** Each pair's first path here, then the number of paths. */
  int[] firstPath = {};

  /** Each path's first entry in {@link #link}, then the number of entries. */
  int[] firstLink = {};

  int[] link = new int[1024];
  double[] flow = {};

  /** Each path's toll and distance cost on the links kept. */
  double[] fixedCost = {};

  private final PathFlows state;
  private final int[] users;

  Alternatives(PathFlows state) {
    this.state = state;
    users = new int[state.problem.links.size()];
  }

  /** Packs the present paths and flows. */
  void gather() {
    int paths = 0;
    count = 0;
    for (int[][] own : state.paths) {
      count += own.length > 1 ? 1 : 0;
      paths += own.length > 1 ? own.length : 0;
    }
    pair = new int[count];
    firstPath = new int[count + 1];
    firstLink = new int[paths + 1];
    flow = new double[paths];
    fixedCost = new double[paths];
    for (int w = 0, i = 0; i < count; w++) {
      if (state.paths[w].length > 1) {
        pair[i] = w;
        firstPath[i + 1] = firstPath[i] + state.paths[w].length;
        pack(w, firstPath[i++]);
      }
    }
  }

  private void pack(int w, int first) {
    int[][] own = state.paths[w];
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
    double[] fixed = state.problem.ownCost[state.problem.userClass[w]];
    for (int k = 0; k < own.length; k++) {
      int at = firstLink[first + k];
      if (at + own[k].length > link.length) {
        link = Arrays.copyOf(link, Math.addExact(at + at / 2, own[k].length));
      }
      for (int i = head; i < own[k].length - tail; i++) {
        int a = own[k][i];
        if (users[a] < own.length) {
          link[at++] = a;
          fixedCost[first + k] += fixed[a];
        }
      }
      firstLink[first + k + 1] = at;
      flow[first + k] = state.flow[w][k];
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
  double cost(int path, double[] linkCost) {
    double sum = fixedCost[path];
    for (int at = firstLink[path], end = firstLink[path + 1]; at < end; at++) {
      sum += linkCost[link[at]];
    }
    return sum;
  }

  /** Writes the flows back. */
  void scatter() {
    for (int i = 0; i < count; i++) {
      System.arraycopy(flow, firstPath[i], state.flow[pair[i]], 0, firstPath[i + 1] - firstPath[i]);
    }
  }

  /**
   * The change in link flows when one car moves between two paths. {@code scratch} is all zeros
   * before and after.
   */
  SparseVector difference(int gains, int loses, double[] scratch) {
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
