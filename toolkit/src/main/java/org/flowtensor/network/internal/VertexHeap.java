package org.flowtensor.network.internal;

/** A binary heap of vertices by distance, in which a vertex's distance can be lowered. */
final class VertexHeap {
  private final int[] vertex;
  private final double[] key;
  private final int[] slot; // 0 for a vertex that is not in the heap.
  private int size;

  VertexHeap(int vertices) {
    vertex = new int[vertices + 2];
    key = new double[vertices + 2];
    slot = new int[vertices];
  }

  boolean isEmpty() {
    return size == 0;
  }

  void clear() {
    while (size > 0) {
      slot[vertex[size--]] = 0;
    }
  }

  /** Adds a vertex, or lowers its distance. */
  void offer(int v, double distance) {
    int at = slot[v] == 0 ? ++size : slot[v];
    while (at > 1 && key[at >> 1] > distance) {
      place(at, vertex[at >> 1], key[at >> 1]);
      at >>= 1;
    }
    place(at, v, distance);
  }

  int poll() {
    int nearest = vertex[1];
    int last = vertex[size];
    double distance = key[size--];
    int at = 1;
    for (int child = 2; child <= size; child = 2 * at) {
      // The slot past the end still holds the moved key, so it needs no bounds test.
      child += key[child + 1] < key[child] ? 1 : 0;
      if (key[child] >= distance) {
        break;
      }
      place(at, vertex[child], key[child]);
      at = child;
    }
    place(at, last, distance);
    slot[nearest] = 0;
    return nearest;
  }

  private void place(int at, int v, double distance) {
    vertex[at] = v;
    key[at] = distance;
    slot[v] = at;
  }
}
