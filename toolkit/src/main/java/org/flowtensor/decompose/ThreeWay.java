package org.flowtensor.decompose;

/**
 * The kernel of {@link SparseMttkrp} for three axes. A loop over ten columns costs more in set-up
 * than in work, so cells are the inner loop here: a few hundred at a time, for five columns at
 * once.
 */
final class ThreeWay {
  private static final int CELLS = 256;

  private final double[] values;
  private final int rank;
  private final int[] own;
  private final int[] firstIndex;
  private final int[] secondIndex;
  private final double[] first;
  private final double[] second;

  ThreeWay(SparseMttkrp list, double[][] factors, int rank, int mode) {
    values = list.values();
    this.rank = rank;
    own = list.index()[mode];
    firstIndex = list.index()[(mode + 1) % 3];
    secondIndex = list.index()[(mode + 2) % 3];
    first = factors[(mode + 1) % 3];
    second = factors[(mode + 2) % 3];
  }

  void addUp(int from, int to, double[] out) {
    for (int start = from; start < to; start += CELLS) {
      int end = start + Math.min(CELLS, to - start);
      int column = 0;
      for (; column + 5 <= rank; column += 5) {
        five(start, end, column, out);
      }
      for (; column < rank; column++) {
        one(start, end, column, out);
      }
    }
  }

  private void five(int from, int to, int column, double[] out) {
    for (int cell = from; cell < to; cell++) {
      double value = values[cell];
      int row = own[cell] * rank + column;
      int a = firstIndex[cell] * rank + column;
      int b = secondIndex[cell] * rank + column;
      out[row] += value * first[a] * second[b];
      out[row + 1] += value * first[a + 1] * second[b + 1];
      out[row + 2] += value * first[a + 2] * second[b + 2];
      out[row + 3] += value * first[a + 3] * second[b + 3];
      out[row + 4] += value * first[a + 4] * second[b + 4];
    }
  }

  private void one(int from, int to, int column, double[] out) {
    for (int cell = from; cell < to; cell++) {
      out[own[cell] * rank + column] +=
          values[cell]
              * first[firstIndex[cell] * rank + column]
              * second[secondIndex[cell] * rank + column];
    }
  }
}
