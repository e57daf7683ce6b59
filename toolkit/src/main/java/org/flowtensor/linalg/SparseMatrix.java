package org.flowtensor.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Device;
import org.flowtensor.linalg.internal.Matrix;
import org.jspecify.annotations.Nullable;

/** An immutable matrix in compressed rows. A product costs one pass over the stored entries. */
public final class SparseMatrix {
  private final int columns;
  private final int[] rowStart;
  private final int[] column;
  private final double @Nullable [] value; // Null when every stored entry is 1.

  private SparseMatrix(int columns, int[] rowStart, int[] column, double @Nullable [] value) {
    this.columns = columns;
    this.rowStart = rowStart;
    this.column = column;
    this.value = value;
  }

  /**
   * A matrix of zeros and ones: row {@code i} has ones in the columns {@code ones[i]}.
   *
   * @throws InputException if a column is out of range; they count from 0
   */
  public static SparseMatrix incidence(int columns, int[][] ones) {
    int[] rowStart = new int[ones.length + 1];
    for (int row = 0; row < ones.length; row++) {
      rowStart[row + 1] = Math.addExact(rowStart[row], ones[row].length);
    }
    int[] column = new int[rowStart[ones.length]];
    for (int row = 0; row < ones.length; row++) {
      System.arraycopy(ones[row], 0, column, rowStart[row], ones[row].length);
    }
    checkIndices("column", column, columns);
    return new SparseMatrix(columns, rowStart, column, null);
  }

  /**
   * A matrix with {@code value[k]} at {@code (row[k], column[k])}. Repeated places add up. Indices
   * count from 0.
   *
   * @throws InputException if the arrays differ in length, an index is out of range, or a value is
   *     not finite
   */
  public static SparseMatrix of(int rows, int columns, int[] row, int[] column, double[] value) {
    Checks.size("row", row.length, value.length, "values");
    Checks.size("column", column.length, value.length, "values");
    checkIndices("row", row, Checks.atLeast("rows", rows, 0));
    checkIndices("column", column, Checks.atLeast("columns", columns, 0));
    int[] rowStart = new int[rows + 1];
    for (int r : row) {
      rowStart[r + 1]++;
    }
    for (int r = 0; r < rows; r++) {
      rowStart[r + 1] += rowStart[r];
    }
    int[] next = rowStart.clone();
    int[] sortedColumn = new int[value.length];
    double[] sortedValue = new double[value.length];
    for (int k = 0; k < value.length; k++) {
      int at = next[row[k]]++;
      sortedColumn[at] = column[k];
      sortedValue[at] = Checks.finite("A matrix entry", value[k]);
    }
    return new SparseMatrix(columns, rowStart, sortedColumn, sortedValue);
  }

  /**
   * Matrices of one width, one under the other.
   *
   * @throws InputException if there is none, or their widths differ
   */
  public static SparseMatrix stack(List<SparseMatrix> parts) {
    int columns = parts.get(Checks.atLeast("The number of matrices", parts.size(), 1) - 1).columns;
    IntStream.Builder starts = IntStream.builder().add(0);
    int entries = 0;
    for (SparseMatrix part : parts) {
      Checks.size("A row", part.columns, columns, "columns");
      for (int row = 1; row < part.rowStart.length; row++) {
        starts.add(entries + part.rowStart[row]);
      }
      entries = Math.addExact(entries, part.entries());
    }
    return new SparseMatrix(
        columns,
        starts.build().toArray(),
        parts.stream().flatMapToInt(part -> Arrays.stream(part.column)).toArray(),
        parts.stream()
            .flatMapToDouble(
                part ->
                    Arrays.stream(
                        part.value == null ? Vectors.filled(part.entries(), 1) : part.value))
            .toArray());
  }

  /** The matrix of these rows, which may repeat. */
  public SparseMatrix gatherRows(int[] rows) {
    checkIndices("row", rows, rows());
    int[] starts = new int[rows.length + 1];
    for (int k = 0; k < rows.length; k++) {
      starts[k + 1] = Math.addExact(starts[k], rowStart[rows[k] + 1] - rowStart[rows[k]]);
    }
    int[] kept =
        Arrays.stream(rows)
            .flatMap(row -> IntStream.range(rowStart[row], rowStart[row + 1]))
            .toArray();
    return new SparseMatrix(
        columns,
        starts,
        Arrays.stream(kept).map(at -> column[at]).toArray(),
        value == null ? null : Vectors.gather(value, kept));
  }

  /** The matrix with a function of each stored entry in its place. */
  public SparseMatrix map(DoubleUnaryOperator function) {
    return new SparseMatrix(
        columns,
        rowStart,
        column,
        Vectors.of(
            column.length,
            at ->
                Checks.finite(
                    "A matrix entry", function.applyAsDouble(value == null ? 1 : value[at]))));
  }

  private static void checkIndices(String kind, int[] indices, int size) {
    for (int index : indices) {
      if (index < 0 || index >= size) {
        throw new InputException(
            "The matrix has no "
                + kind
                + " "
                + index
                + "; its "
                + kind
                + "s run from 0 to "
                + (size - 1)
                + ".");
      }
    }
  }

  /** The matrix of the absolute values of the stored entries. */
  public SparseMatrix abs() {
    return new SparseMatrix(
        columns,
        rowStart,
        column,
        value == null ? null : Arrays.stream(value).map(Math::abs).toArray());
  }

  /** The number of rows. */
  public int rows() {
    return rowStart.length - 1;
  }

  /** The number of columns. */
  public int columns() {
    return columns;
  }

  /** The number of stored entries. */
  public int entries() {
    return column.length;
  }

  /** The columns in which a row has stored entries, in the order given. */
  public int[] columnsOf(int row) {
    return Arrays.copyOfRange(column, rowStart[row], rowStart[row + 1]);
  }

  /**
   * The product {@code M x}.
   *
   * @throws InputException unless x has an entry for each column
   */
  public double[] times(double[] x) {
    Checks.size("The vector", x.length, columns, "columns");
    double[] y = new double[rows()];
    double[] weight = value;
    for (int row = 0; row < y.length; row++) {
      double sum = 0;
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        sum += weight == null ? x[column[k]] : weight[k] * x[column[k]];
      }
      y[row] = sum;
    }
    return y;
  }

  /** The product {@code M X} with a dense matrix that is given by its rows, in one pass. */
  public double[][] times(double[][] x) {
    Checks.size("The matrix", x.length, columns, "columns");
    double[][] y = blank(rows(), x);
    if (isWorthOffloading(y)) {
      return offloaded(dense(), x, y);
    }
    for (int row = 0; row < y.length; row++) {
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        Vectors.add(y[row], value == null ? 1 : value[k], x[column[k]]);
      }
    }
    return y;
  }

  /**
   * The product {@code Mᵀ x}.
   *
   * @throws InputException unless x has an entry for each row
   */
  public double[] transposeTimes(double[] x) {
    Checks.size("The vector", x.length, rows(), "rows");
    double[] y = new double[columns];
    double[] weight = value;
    for (int row = 0; row < x.length; row++) {
      double factor = x[row];
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        y[column[k]] += weight == null ? factor : weight[k] * factor;
      }
    }
    return y;
  }

  /** The product {@code Mᵀ X} with a dense matrix that is given by its rows, in one pass. */
  public double[][] transposeTimes(double[][] x) {
    Checks.size("The matrix", x.length, rows(), "rows");
    double[][] y = blank(columns, x);
    if (isWorthOffloading(y)) {
      return offloaded(dense().transposed(), x, y);
    }
    for (int row = 0; row < x.length; row++) {
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        Vectors.add(y[column[k]], value == null ? 1 : value[k], x[row]);
      }
    }
    return y;
  }

  /**
   * A GPU takes the matrix as a dense one, which pays only if it is not too thin, and the batch is
   * wide.
   */
  private boolean isWorthOffloading(double[][] result) {
    double cells = (double) rows() * columns;
    return Device.Kind.isOffloaded()
        && result.length > 0
        && result[0].length >= 256
        && cells > 0
        && cells <= Math.min(1 << 26, 200.0 * entries());
  }

  private Matrix dense() {
    return Matrix.of(Vectors.joined(List.of(toArray())), rows(), columns);
  }

  private static double[][] offloaded(Matrix matrix, double[][] x, double[][] y) {
    int width = y[0].length;
    try (Dense dense = Dense.inDouble(Workers.available())) {
      dense.keep(matrix.values());
      double[] product =
          dense.multiply(matrix, Matrix.of(Vectors.joined(List.of(x)), x.length, width));
      Arrays.setAll(y, row -> Arrays.copyOfRange(product, row * width, (row + 1) * width));
    }
    return y;
  }

  private static double[][] blank(int rows, double[][] like) {
    int width = like.length == 0 ? 0 : like[0].length;
    Arrays.stream(like)
        .forEach(row -> Checks.size("A row", row.length, width, "columns of the first"));
    return new double[rows][width];
  }

  /** The matrix as dense rows. */
  public double[][] toArray() {
    double[][] dense = new double[rows()][columns];
    for (int row = 0; row < dense.length; row++) {
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        dense[row][column[k]] += value == null ? 1 : value[k];
      }
    }
    return dense;
  }

  @Override
  public String toString() {
    return rows() + " × " + columns + " sparse matrix, " + entries() + " stored";
  }
}
