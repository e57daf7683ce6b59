package org.flowtensor.linalg.internal;

import java.util.Arrays;
import org.flowtensor.internal.Memory;

/** A buffer on the heap, multiplied in plain Java, for where no native library loads. */
final class PlainDevice extends Device {
  private final double[] memory;

  PlainDevice(int length, boolean single) {
    super(length, single);
    memory = new double[Memory.doubles("A dense product", length, "Use a smaller tensor.")];
  }

  @Override
  void upload(double[] values, int from, int count, int place) {
    System.arraycopy(values, from, memory, place, count);
  }

  @Override
  void download(double[] values) {
    Arrays.setAll(values, i -> single ? (float) memory[i] : memory[i]);
  }

  private Matrix matrix(View view) {
    return new Matrix(
        memory, view.offset(), view.rows(), view.columns(), view.rowStride(), view.columnStride());
  }

  @Override
  void gemm(View target, Device left, View a, Device right, View b) {
    Matrix first = ((PlainDevice) left).matrix(a);
    double[] second = ((PlainDevice) right).matrix(b).toArray();
    int width = b.columns();
    double[] row = new double[width];
    for (int i = 0; i < a.rows(); i++) {
      Arrays.fill(row, 0);
      for (int k = 0; k < a.columns(); k++) {
        double factor = first.get(i, k);
        for (int j = 0; j < width; j++) {
          row[j] += factor * second[k * width + j];
        }
      }
      System.arraycopy(row, 0, memory, target.offset() + i * target.rowStride(), width);
    }
  }

  @Override
  public void close() {
    // The collector frees it.
  }
}
