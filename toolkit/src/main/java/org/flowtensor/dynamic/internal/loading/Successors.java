package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.BitSet;

/** A directed graph, to put its vertices in order. */
final class Successors {
  private final int[][] next;

  Successors(int vertices) {
    next = new int[vertices][0];
  }

  void add(int from, int to) {
    for (int known : next[from]) {
      if (known == to) {
        return;
      }
    }
    next[from] = Arrays.copyOf(next[from], next[from].length + 1);
    next[from][next[from].length - 1] = to;
  }

  /** Each vertex's place in an order in which an arc leads back only to close a cycle. */
  int[] ranks() {
    int[] rank = new int[next.length];
    int[] tried = new int[next.length];
    int[] stack = new int[next.length];
    var seen = new BitSet();
    int free = next.length;
    for (int start = seen.nextClearBit(0); start < next.length; start = seen.nextClearBit(start)) {
      seen.set(start);
      stack[0] = start;
      for (int size = 1; size > 0; ) {
        int v = stack[size - 1];
        if (tried[v] == next[v].length) {
          rank[v] = --free;
          size--;
        } else if (!seen.get(next[v][tried[v]++])) {
          stack[size++] = next[v][tried[v] - 1];
          seen.set(stack[size - 1]);
        }
      }
    }
    return rank;
  }
}
