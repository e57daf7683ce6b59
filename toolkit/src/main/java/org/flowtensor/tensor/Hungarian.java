package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * The best one-to-one pairing, by the Hungarian method with shortest augmenting paths. It costs
 * rows² × columns.
 */
final class Hungarian {
  private Hungarian() {}

  /**
   * The greatest sum of scores that gives each row a column of its own. There are no more rows than
   * columns.
   */
  static double best(double[][] score) {
    int columns = score[0].length;
    double[] rowPrice = new double[score.length];
    double[] columnPrice = new double[columns + 1];
    int[] owner = new int[columns + 1]; // The extra column holds the row that is being placed.
    Arrays.fill(owner, -1);
    for (int row = 0; row < score.length; row++) {
      owner[columns] = row;
      double[] slack = Vectors.filled(columns, Double.POSITIVE_INFINITY);
      int[] via = new int[columns];
      boolean[] reached = new boolean[columns + 1];
      int at = columns;
      while (owner[at] >= 0) {
        reached[at] = true;
        int next = -1;
        for (int c = 0; c < columns; c++) {
          double cost = -score[owner[at]][c] - rowPrice[owner[at]] - columnPrice[c];
          if (!reached[c] && cost < slack[c]) {
            slack[c] = cost;
            via[c] = at;
          }
          next = !reached[c] && (next < 0 || slack[c] < slack[next]) ? c : next;
        }
        double step = slack[next];
        for (int c = 0; c <= columns; c++) {
          if (reached[c]) {
            rowPrice[owner[c]] += step;
            columnPrice[c] -= step;
          } else {
            slack[c] -= step;
          }
        }
        at = next;
      }
      for (; at != columns; at = via[at]) {
        owner[at] = owner[via[at]];
      }
    }
    return IntStream.range(0, columns)
        .filter(c -> owner[c] >= 0)
        .mapToDouble(c -> score[owner[c]][c])
        .sum();
  }
}
