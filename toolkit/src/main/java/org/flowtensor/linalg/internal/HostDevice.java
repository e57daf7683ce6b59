package org.flowtensor.linalg.internal;

import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;

/**
 * A buffer in the host's memory, multiplied by OpenBLAS. A call costs microseconds, where one of
 * ND4J costs tens of them.
 */
final class HostDevice extends NativeDevice {
  private final Pointer memory;

  HostDevice(int length, boolean single) {
    super(length, single);
    memory = Pointer.malloc((single ? 4L : 8L) * Math.max(1, length));
    if (memory == null || memory.isNull()) {
      throw new InputException(
          "There is no room for another "
              + Memory.size(8.0 * length)
              + " outside Java's heap. Use a smaller tensor, or a machine with more memory.");
    }
  }

  @Override
  Pointer onHost() {
    return memory;
  }

  private DoublePointer doubles(View view) {
    return new DoublePointer(memory).position(view.offset());
  }

  private FloatPointer floats(View view) {
    return new FloatPointer(memory).position(view.offset());
  }

  private static int turn(View view) {
    return view.columnStride() == 1 ? openblas.CblasNoTrans : openblas.CblasTrans;
  }

  @Override
  void gemm(View target, Device left, View a, Device right, View b) {
    var first = (HostDevice) left;
    var second = (HostDevice) right;
    if (single) {
      openblas.cblas_sgemm(
          openblas.CblasRowMajor,
          turn(a),
          turn(b),
          a.rows(),
          b.columns(),
          a.columns(),
          1,
          first.floats(a),
          a.step(),
          second.floats(b),
          b.step(),
          0,
          floats(target),
          target.step());
    } else {
      openblas.cblas_dgemm(
          openblas.CblasRowMajor,
          turn(a),
          turn(b),
          a.rows(),
          b.columns(),
          a.columns(),
          1,
          first.doubles(a),
          a.step(),
          second.doubles(b),
          b.step(),
          0,
          doubles(target),
          target.step());
    }
  }

  @Override
  void gram(View target, Device source, View a) {
    if (single) {
      super.gram(target, source, a);
    } else {
      openblas.cblas_dsyrk(
          openblas.CblasRowMajor,
          openblas.CblasUpper,
          turn(a),
          a.rows(),
          a.columns(),
          1,
          ((HostDevice) source).doubles(a),
          a.step(),
          0,
          doubles(target),
          target.step());
    }
  }

  @Override
  public void close() {
    Pointer.free(memory);
  }
}
