package org.flowtensor.io.internal.arrays;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.tensor.Tensor;

/** The sparse arrays that SciPy and pydata's sparse save as .npz, in each of their layouts. */
public final class SparseArchive {
  private SparseArchive() {}

  public static boolean holds(ArrayArchive archive) {
    return archive.has("data")
        && archive.has("shape")
        && (archive.has("format") || archive.has("fill_value"));
  }

  public static Tensor read(ArrayArchive archive) {
    int[] shape = archive.integers("shape");
    StoredArray data = archive.get("data");
    String layout =
        archive.has("format") ? archive.word("format") : archive.has("coords") ? "coo" : "gcxs";
    StoredArray cells =
        switch (layout) {
          case "coo" ->
              StoredArray.ofCells(shape, coordinates(archive, shape.length), data.numbers());
          case "csr" -> compressed(archive, shape, shape.length == 1 ? new int[0] : new int[] {0});
          case "csc" -> compressed(archive, shape, new int[] {1});
          case "gcxs" ->
              compressed(
                  archive,
                  shape,
                  shape.length == 1 ? new int[0] : archive.integers("compressed_axes"));
          case "bsr" -> blocks(archive, shape, data);
          case "dia" -> diagonals(archive, shape, data);
          default ->
              throw new InputException(
                  "its sparse layout is " + TextFile.quote(layout) + ". Save it after tocoo().");
        };
    Tensor tensor = cells.toTensor();
    double fill = archive.has("fill_value") ? archive.number("fill_value") : 0;
    if (fill == 0) {
      return tensor;
    }
    Tensor listed =
        StoredArray.ofCells(shape, cells.positions(), Vectors.filled(cells.numbers().length, 1))
            .toTensor();
    double[] values = tensor.values();
    double[] entries = listed.values();
    return Tensor.of(
        Vectors.of(values.length, i -> entries[i] > 0 ? values[i] : fill), tensor.axes());
  }

  private static int[][] coordinates(ArrayArchive archive, int order) {
    if (!archive.has("coords")) {
      return new int[][] {archive.integers("row"), archive.integers("col")};
    }
    int[] all = archive.integers("coords");
    int count = archive.numbers("data").length;
    require(all.length == (long) order * count);
    return IntStream.range(0, order)
        .mapToObj(n -> Arrays.copyOfRange(all, n * count, (n + 1) * count))
        .toArray(int[][]::new);
  }

  /** For each entry, the row whose stretch of the pointers holds it. */
  static int[] rows(int[] pointers, int count) {
    require(pointers.length > 0 && pointers[0] == 0 && pointers[pointers.length - 1] == count);
    int[] rows = new int[count];
    for (int row = 0; row + 1 < pointers.length; row++) {
      require(pointers[row] <= pointers[row + 1] && pointers[row + 1] <= count);
      Arrays.fill(rows, pointers[row], pointers[row + 1], row);
    }
    return rows;
  }

  /** Rows run over the compressed axes and columns over the others, the last axis fastest. */
  private static StoredArray compressed(ArrayArchive archive, int[] shape, int[] rowAxes) {
    double[] data = archive.numbers("data");
    double[] columns = archive.numbers("indices");
    int[] columnAxes =
        IntStream.range(0, shape.length)
            .filter(n -> Arrays.stream(rowAxes).noneMatch(m -> m == n))
            .toArray();
    require(columns.length == data.length && rowAxes.length + columnAxes.length == shape.length);
    int[][] positions = new int[shape.length][data.length];
    int[] rows =
        rowAxes.length == 0 ? new int[data.length] : rows(archive.integers("indptr"), data.length);
    for (int cell = 0; cell < data.length; cell++) {
      unravel(rows[cell], shape, rowAxes, positions, cell);
      unravel((long) columns[cell], shape, columnAxes, positions, cell);
    }
    return StoredArray.ofCells(shape, positions, data);
  }

  private static void unravel(long index, int[] shape, int[] axes, int[][] positions, int cell) {
    long rest = index;
    for (int k = axes.length - 1; k >= 0; k--) {
      require(shape[axes[k]] > 0);
      positions[axes[k]][cell] = (int) (rest % shape[axes[k]]);
      rest /= shape[axes[k]];
    }
    require(rest == 0);
  }

  private static StoredArray blocks(ArrayArchive archive, int[] shape, StoredArray data) {
    int[] columns = archive.integers("indices");
    require(data.shape().length == 3 && data.shape()[0] == columns.length);
    int[] rows = rows(archive.integers("indptr"), columns.length);
    int high = data.shape()[1];
    int wide = data.shape()[2];
    int[][] positions = new int[2][data.numbers().length];
    Arrays.setAll(positions[0], i -> rows[i / (high * wide)] * high + i / wide % high);
    Arrays.setAll(positions[1], i -> columns[i / (high * wide)] * wide + i % wide);
    return StoredArray.ofCells(shape, positions, data.numbers());
  }

  /** Each diagonal is stored by column, and padded where it leaves the matrix. */
  private static StoredArray diagonals(ArrayArchive archive, int[] shape, StoredArray data) {
    int[] offsets = archive.integers("offsets");
    require(shape.length == 2 && data.shape().length == 2 && data.shape()[0] == offsets.length);
    int length = data.shape()[1];
    IntUnaryOperator row = i -> i % length - offsets[i / length];
    int[] inside =
        IntStream.range(0, data.numbers().length)
            .filter(
                i ->
                    i % length < shape[1] && row.applyAsInt(i) >= 0 && row.applyAsInt(i) < shape[0])
            .toArray();
    return StoredArray.ofCells(
        shape,
        new int[][] {
          Arrays.stream(inside).map(row).toArray(),
          Arrays.stream(inside).map(i -> i % length).toArray()
        },
        Vectors.of(inside.length, k -> data.numbers()[inside[k]]));
  }

  private static void require(boolean fits) {
    if (!fits) {
      throw new InputException(
          "the indices of its sparse array do not fit its values or its shape. Save it again.");
    }
  }
}
