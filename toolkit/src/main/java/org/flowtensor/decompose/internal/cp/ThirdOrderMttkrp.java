package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;

/**
 * The kernel of {@link SparseMttkrp} for three axes. A loop over ten columns costs more in set-up
 * than in work, so cells are the inner loop here, for five columns at once. It takes runs of cells
 * that share their first position, and holds that row in registers.
 */
final class ThirdOrderMttkrp {
  private static final int LONGEST_RUN = 256;
  private static final int SHORTEST_MEAN_RUN = 32;
  private static final int ROWS_OF_A_TILE = 1024;

  private final double[] values;
  private final int rank;
  private final int mode;
  private final int[] leadIndex;
  private final double[] lead;

  /** The axis of the output, or the second axis if the output is on the first. */
  private final int[] nearIndex;

  private final double[] near;
  private final int[] farIndex;
  private final double[] far;

  ThirdOrderMttkrp(SparseMttkrp list, double[][] factors, int rank, int mode) {
    values = list.values();
    this.rank = rank;
    this.mode = mode;
    int axis = Math.max(1, mode);
    leadIndex = list.index()[0];
    lead = factors[0];
    nearIndex = list.index()[axis];
    near = factors[axis];
    farIndex = list.index()[3 - axis];
    far = factors[3 - axis];
  }

  /**
   * Reorders cells, in place, into tiles of the second axis, so that the rows which a tile touches
   * stay in the cache. Tiles shorten the runs, so a thin list gets fewer.
   */
  static void tile(int[][] index, double[] values, int[] sizes) {
    int tiles = Math.min(sizes[1] / ROWS_OF_A_TILE, values.length / sizes[0] / SHORTEST_MEAN_RUN);
    if (tiles < 2) {
      return;
    }
    int rows = (sizes[1] - 1) / tiles + 1;
    int[] next = new int[tiles + 1];
    for (int position : index[1]) {
      next[position / rows + 1]++;
    }
    Arrays.parallelPrefix(next, Integer::sum);
    int[] source = new int[values.length];
    for (int cell = 0; cell < source.length; cell++) {
      source[next[index[1][cell] / rows]++] = cell;
    }
    for (int[] positions : index) {
      int[] before = positions.clone();
      Arrays.setAll(positions, cell -> before[source[cell]]);
    }
    double[] before = values.clone();
    Arrays.setAll(values, cell -> before[source[cell]]);
  }

  void addUp(int from, int to, double[] out) {
    int start = from;
    while (start < to) {
      int limit = start + Math.min(LONGEST_RUN, to - start);
      int end = start + 1;
      while (end < limit && leadIndex[end] == leadIndex[start]) {
        end++;
      }
      int row = leadIndex[start] * rank;
      int column = 0;
      for (; column + 5 <= rank; column += 5) {
        if (mode == 0) {
          gatherFive(start, end, row, column, out);
        } else {
          scatterFive(start, end, row, column, out);
        }
      }
      for (; column < rank; column++) {
        one(start, end, row, column, out);
      }
      start = end;
    }
  }

  private void gatherFive(int from, int to, int row, int column, double[] out) {
    double sum0 = 0;
    double sum1 = 0;
    double sum2 = 0;
    double sum3 = 0;
    double sum4 = 0;
    for (int cell = from; cell < to; cell++) {
      double value = values[cell];
      int a = nearIndex[cell] * rank + column;
      int b = farIndex[cell] * rank + column;
      sum0 += value * near[a] * far[b];
      sum1 += value * near[a + 1] * far[b + 1];
      sum2 += value * near[a + 2] * far[b + 2];
      sum3 += value * near[a + 3] * far[b + 3];
      sum4 += value * near[a + 4] * far[b + 4];
    }
    out[row + column] += sum0;
    out[row + column + 1] += sum1;
    out[row + column + 2] += sum2;
    out[row + column + 3] += sum3;
    out[row + column + 4] += sum4;
  }

  private void scatterFive(int from, int to, int row, int column, double[] out) {
    double lead0 = lead[row + column];
    double lead1 = lead[row + column + 1];
    double lead2 = lead[row + column + 2];
    double lead3 = lead[row + column + 3];
    double lead4 = lead[row + column + 4];
    for (int cell = from; cell < to; cell++) {
      double value = values[cell];
      int a = nearIndex[cell] * rank + column;
      int b = farIndex[cell] * rank + column;
      out[a] += value * lead0 * far[b];
      out[a + 1] += value * lead1 * far[b + 1];
      out[a + 2] += value * lead2 * far[b + 2];
      out[a + 3] += value * lead3 * far[b + 3];
      out[a + 4] += value * lead4 * far[b + 4];
    }
  }

  private void one(int from, int to, int row, int column, double[] out) {
    double sum = 0;
    for (int cell = from; cell < to; cell++) {
      int a = nearIndex[cell] * rank + column;
      double term = values[cell] * far[farIndex[cell] * rank + column];
      if (mode == 0) {
        sum += term * near[a];
      } else {
        out[a] += term * lead[row + column];
      }
    }
    if (mode == 0) {
      out[row + column] += sum;
    }
  }
}
