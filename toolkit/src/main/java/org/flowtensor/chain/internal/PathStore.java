package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Each OD pair's paths, as segments: links, and the turns between them that have a penalty.
 * Whatever walks, costs or loads a path does it here.
 */
public interface PathStore {
  int pairs();

  /** The number of a pair's paths. */
  int count(int pair);

  /** A path's links, from the origin on. Nobody may change them. */
  int[] links(int pair, int path);

  /** The number of all paths. */
  default int total() {
    int total = 0;
    for (int pair = 0; pair < pairs(); pair++) {
      total += count(pair);
    }
    return total;
  }

  /** The links of each of a pair's paths. */
  default List<int[]> of(int pair) {
    return IntStream.range(0, count(pair)).mapToObj(path -> links(pair, path)).toList();
  }

  /** The links of all paths, pair after pair: the rows of {@code A}. */
  default int[][] rows() {
    int[][] rows = new int[total()][];
    for (int pair = 0, row = 0; pair < pairs(); pair++) {
      for (int path = 0; path < count(pair); path++) {
        rows[row++] = links(pair, path);
      }
    }
    return rows;
  }

  /** The pair of each of the {@link #rows}. */
  default int[] pairOfRow() {
    int[] owner = new int[total()];
    for (int pair = 0, row = 0; pair < pairs(); row += count(pair++)) {
      Arrays.fill(owner, row, row + count(pair), pair);
    }
    return owner;
  }

  /** The position among a pair's paths of the one over these links; -1 if there is none. */
  default int indexOf(int pair, int[] links) {
    int path = count(pair) - 1;
    while (path >= 0 && !Arrays.equals(links(pair, path), links)) {
      path--;
    }
    return path;
  }

  /** Adds an amount to each link of a path. */
  default void load(int pair, int path, double amount, double[] byLink) {
    if (amount != 0) {
      for (int link : links(pair, path)) {
        byLink[link] += amount;
      }
    }
  }

  /** The sum of a value over a path's links. */
  default double along(int pair, int path, double[] byLink) {
    return along(links(pair, path), byLink);
  }

  /**
   * The same for any links. It adds from the origin on, as a search does, and so to the same bits.
   */
  static double along(int[] links, double[] byLink) {
    double sum = 0;
    for (int link : links) {
      sum += byLink[link];
    }
    return sum;
  }
}
