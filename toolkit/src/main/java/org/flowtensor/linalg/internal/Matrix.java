package org.flowtensor.linalg.internal;

/** A dense matrix as a view of an array. One of the two strides is 1. */
public record Matrix(
    double[] values, int offset, int rows, int columns, int rowStride, int columnStride) {
  /** The matrix that a whole array holds, row by row. */
  public static Matrix of(double[] values, int rows, int columns) {
    return new Matrix(values, 0, rows, columns, columns, 1);
  }

  public Matrix transposed() {
    return new Matrix(values, offset, columns, rows, columnStride, rowStride);
  }

  public Matrix rows(int from, int to) {
    return new Matrix(
        values, offset + from * rowStride, to - from, columns, rowStride, columnStride);
  }

  public Matrix columns(int from, int to) {
    return transposed().rows(from, to).transposed();
  }

  public double get(int row, int column) {
    return values[offset + row * rowStride + column * columnStride];
  }

  /** The entries in a new array, row by row. */
  public double[] toArray() {
    double[] copy = new double[rows * columns];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        copy[row * columns + column] = get(row, column);
      }
    }
    return copy;
  }

  /** The length of the stretch of the array that holds the entries. */
  int span() {
    return (rows - 1) * rowStride + (columns - 1) * columnStride + 1;
  }
}
