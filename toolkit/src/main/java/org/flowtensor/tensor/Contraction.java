package org.flowtensor.tensor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.internal.Shape;

/**
 * Sums the products of two tensors over shared axes. Dense tensors meet in one matrix product; if
 * either is sparse, the cost is the number of pairs of stored cells that meet.
 */
final class Contraction {
  private Contraction() {}

  static Cells of(Cells left, Cells right, String... axes) {
    Stream.of(axes)
        .forEach(name -> left.shape().match(right.shape().axes().get(right.shape().modeOf(name))));
    int[] leftFree = left.shape().modesOf(left.shape().others(axes));
    int[] rightFree = right.shape().modesOf(right.shape().others(axes));
    var result =
        new Shape(
            Stream.concat(
                    left.shape().pick(leftFree).axes().stream(),
                    right.shape().pick(rightFree).axes().stream())
                .toList());
    int[] leftShared = left.shape().modesOf(axes);
    Cells b = right.keep(join(right.shape().modesOf(axes), rightFree));
    if (left instanceof DenseCells && right instanceof DenseCells) {
      int cells = result.denseCells();
      int rows = (int) left.shape().pick(leftFree).cells();
      int inner = left.stored().length / rows;
      try (Dense dense = Dense.inDouble(Workers.available())) {
        return new DenseCells(
            result,
            dense.multiply(
                Matrix.of(left.keep(join(leftFree, leftShared)).stored(), rows, inner),
                Matrix.of(b.stored(), inner, cells / rows)));
      }
    }
    return sparse(
            left.sparse().keep(join(leftShared, leftFree)).sparse(),
            b.sparse(),
            axes.length,
            result)
        .compact();
  }

  static int[] join(int[] first, int[] second) {
    return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }

  /** Both tensors have the shared axes first, so the cells that meet stand together. */
  private static SparseCells sparse(SparseCells a, SparseCells b, int shared, Shape result) {
    List<int[]> meetings = new ArrayList<>();
    double pairs = 0;
    int i = 0;
    int j = 0;
    while (i < a.stored().length && j < b.stored().length) {
      int order = Arrays.compare(a.indexOf(i), 0, shared, b.indexOf(j), 0, shared);
      int endA = order <= 0 ? endOfRun(a, i, shared) : i;
      int endB = order >= 0 ? endOfRun(b, j, shared) : j;
      if (order == 0) {
        meetings.add(new int[] {i, endA, j, endB});
        pairs += (double) (endA - i) * (endB - j);
      }
      i = endA;
      j = endB;
    }
    Memory.doubles(
        "The contraction to " + result,
        pairs * (1 + result.order() / 2.0),
        "Select or sum over an axis first.");
    int count = (int) pairs;
    int[][] index = new int[result.order()][count];
    double[] values = new double[count];
    int fromA = a.index().length - shared;
    int entry = 0;
    for (int[] meeting : meetings) {
      for (int p = meeting[0]; p < meeting[1]; p++) {
        for (int q = meeting[2]; q < meeting[3]; q++) {
          for (int n = 0; n < index.length; n++) {
            index[n][entry] =
                n < fromA ? a.index()[shared + n][p] : b.index()[shared + n - fromA][q];
          }
          values[entry++] = a.stored()[p] * b.stored()[q];
        }
      }
    }
    return SparseCells.of(result, index, values);
  }

  private static int endOfRun(SparseCells cells, int start, int shared) {
    for (int end = start + 1; end < cells.stored().length; end++) {
      for (int n = 0; n < shared; n++) {
        if (cells.index()[n][end] != cells.index()[n][start]) {
          return end;
        }
      }
    }
    return cells.stored().length;
  }
}
