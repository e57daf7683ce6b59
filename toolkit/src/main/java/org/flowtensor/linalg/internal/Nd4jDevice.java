package org.flowtensor.linalg.internal;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.javacpp.Pointer;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.concurrency.AffinityManager;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The one class that calls ND4J. An instance is a buffer on its device: the GPU, if it has its CUDA
 * backend.
 */
public final class Nd4jDevice extends NativeDevice {
  private static final Set<Kind> STARTED = EnumSet.noneOf(Kind.class);

  private final INDArray buffer;

  /** Making a view costs 30 µs, more than many a product, and sweeps ask for the same ones. */
  private final Map<View, INDArray> views = new ConcurrentHashMap<>();

  Nd4jDevice(int length, boolean single) {
    super(length, single);
    try {
      buffer =
          loaded(() -> Nd4j.createUninitialized(single ? DataType.FLOAT : DataType.DOUBLE, length));
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) {
      throw full(length * (single ? 4.0 : 8.0), e);
    }
  }

  static InputException full(double bytes, Throwable cause) {
    return new InputException(
        "The device has no room for another "
            + Memory.size(bytes)
            + " ("
            + cause.getMessage()
            + "). Use singlePrecision() or a smaller tensor, or unset FTT_BACKEND to use the CPU.",
        cause);
  }

  /** Fails unless ND4J runs where it was asked to, and gives a few products as the CPU does. */
  static synchronized void start(Kind kind) {
    if (STARTED.contains(kind)) {
      return;
    }
    if (kind == Kind.CUDA && !hasGpu()) {
      throw new InputException(
          "FTT_BACKEND is cuda, but ND4J found no GPU, or its CUDA backend is not on the class"
              + " path. See 'ftt doctor', or unset FTT_BACKEND to use the CPU.");
    }
    DeviceTrial.require(kind::buffer);
    DeviceTrial.compare(
        new double[] {1, 3, 5, 2, 4, 6},
        () -> flattened(toArray(new double[] {1, 2, 3, 4, 5, 6}, new int[] {3, 2}).transpose()),
        0);
    STARTED.add(kind);
  }

  /** ND4J's own account of where it runs. */
  public static Map<String, String> environment() {
    Map<String, String> facts = new TreeMap<>();
    loaded(() -> Nd4j.getExecutioner().getEnvironmentInformation())
        .forEach((key, value) -> facts.put(key.toString(), value.toString()));
    return facts;
  }

  /** With no device, the CUDA backend fails as it loads. */
  private static boolean hasGpu() {
    try {
      return !Nd4j.getEnvironment().isCPU();
    } catch (LinkageError | RuntimeException e) {
      return false;
    }
  }

  /** An array of this shape, with the last index fastest. */
  public static INDArray toArray(double[] values, int[] shape) {
    return loaded(
        () ->
            Nd4j.createFromArray(values)
                .reshape('c', Arrays.stream(shape).asLongStream().toArray()));
  }

  /** An array's values, with the last index fastest, whatever its type and layout. */
  public static double[] valuesOf(INDArray array) {
    if (hasGpu()) {
      start(Kind.CUDA);
    }
    return flattened(array);
  }

  private static double[] flattened(INDArray array) {
    return array.castTo(DataType.DOUBLE).dup('c').data().asDouble();
  }

  @Override
  Pointer onHost() {
    Nd4j.getAffinityManager().ensureLocation(buffer, AffinityManager.Location.HOST);
    return buffer.data().addressPointer();
  }

  @Override
  void upload(double[] values, int from, int count, int place) {
    super.upload(values, from, count, place);
    Nd4j.getAffinityManager().tagLocation(buffer, AffinityManager.Location.HOST);
  }

  /** BLAS counts by columns, so it is given Bᵀ Aᵀ. */
  @Override
  void gemm(View target, Device left, View a, Device right, View b) {
    // This is the op behind Nd4j.gemm, which itself refuses a view as its target.
    MMulTranspose turns =
        MMulTranspose.builder()
            .transposeA(b.columnStride() != 1)
            .transposeB(a.columnStride() != 1)
            .build();
    Nd4j.exec(
        new Mmul(
            ((Nd4jDevice) right).stored(b),
            ((Nd4jDevice) left).stored(a),
            stored(target),
            1,
            0,
            turns));
  }

  /** The view with its unit stride down the columns: its transpose, if it is stored by rows. */
  private INDArray stored(View wanted) {
    return views.computeIfAbsent(
        wanted,
        view -> {
          long[] shape =
              view.columnStride() == 1
                  ? new long[] {view.columns(), view.rows()}
                  : new long[] {view.rows(), view.columns()};
          return Nd4j.create(buffer.data(), shape, new long[] {1, view.step()}, view.offset(), 'f');
        });
  }

  @Override
  public void close() {
    views.clear();
    buffer.close();
  }
}
