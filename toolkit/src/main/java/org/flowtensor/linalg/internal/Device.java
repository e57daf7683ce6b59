package org.flowtensor.linalg.internal;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.flowtensor.InputException;

/**
 * A buffer outside the heap, in which matrices are multiplied. The native libraries load on first
 * use.
 */
public abstract class Device implements AutoCloseable {
  private static final int STAGING = 1 << 16;

  final int length;
  final boolean single;

  /** Who multiplies. */
  public enum Kind {
    /** OpenBLAS, called directly. */
    CPU,
    /** ND4J on the CPU: the code of CUDA, where there is no GPU. */
    ND4J,
    /** ND4J on a GPU. */
    CUDA;

    private static final String CHOSEN =
        System.getProperty("ftt.backend", System.getenv().getOrDefault("FTT_BACKEND", ""));

    /** The one that the property {@code ftt.backend}, or else {@code FTT_BACKEND}, names. */
    public static Kind chosen() {
      return switch (CHOSEN.toLowerCase(Locale.ROOT)) {
        case "", "cpu" -> CPU;
        case "nd4j" -> ND4J;
        case "cuda" -> CUDA;
        default ->
            throw new InputException("FTT_BACKEND is '" + CHOSEN + "'; use cpu, cuda or nd4j.");
      };
    }

    /** Loads ND4J if this needs it, and fails unless it found the device. */
    public void start() {
      if (this != CPU && Nd4jDevice.isCpu() && this == CUDA) {
        throw new InputException(
            "FTT_BACKEND is cuda, but ND4J found no GPU, or its CUDA backend is not on the class"
                + " path. Check nvidia-smi, or unset FTT_BACKEND to use the CPU.");
      }
    }

    Device buffer(int length, boolean single) {
      return this == CPU
          ? loaded(() -> new HostDevice(length, single))
          : new Nd4jDevice(length, single);
    }
  }

  /** A matrix within a buffer. */
  record View(int offset, int rows, int columns, int rowStride, int columnStride) {
    static View of(Matrix matrix, int offset) {
      return new View(
          offset, matrix.rows(), matrix.columns(), matrix.rowStride(), matrix.columnStride());
    }

    /** What BLAS calls the leading dimension. */
    int step() {
      return columnStride == 1 ? Math.max(columns, rowStride) : Math.max(rows, columnStride);
    }
  }

  Device(int length, boolean single) {
    this.length = length;
    this.single = single;
  }

  static <T> T loaded(Supplier<T> call) {
    try {
      return call.get();
    } catch (LinkageError e) {
      throw new InputException(
          "Dense tensor work needs native libraries (OpenBLAS and ND4J), which did not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + " ("
              + e
              + "). Build on a 64-bit Linux, macOS or Windows machine, so that Maven takes that"
              + " machine's."
              + (Kind.chosen() == Kind.CUDA
                  ? " FTT_BACKEND is cuda: check the GPU's driver, or unset it."
                  : ""),
          e);
    }
  }

  /** The buffer's start in the host's memory, brought up to date. */
  abstract Pointer onHost();

  /** Sets a view of this buffer to a product. */
  abstract void gemm(View target, Device left, View a, Device right, View b);

  /** Sets at least the upper triangle of a view of this buffer to {@code A Aᵀ}. */
  void gram(View target, Device source, View a) {
    gemm(
        target,
        source,
        a,
        source,
        new View(
            a.offset,
            /* rows= */ a.columns,
            /* columns= */ a.rows,
            /* rowStride= */ a.columnStride,
            /* columnStride= */ a.rowStride));
  }

  /** Copies a stretch of an array to a place in the buffer. */
  void upload(double[] values, int from, int count, int place) {
    if (single) {
      var target = new FloatPointer(onHost());
      float[] staged = new float[Math.min(count, STAGING)];
      for (long done = 0; done < count; done += staged.length) {
        int now = (int) Math.min(staged.length, count - done);
        for (int i = 0; i < now; i++) {
          staged[i] = (float) values[from + (int) done + i];
        }
        target.position(place + done).put(staged, 0, now);
      }
    } else {
      new DoublePointer(onHost()).position(place).put(values, from, count);
    }
  }

  /** The start of the buffer, into an array. */
  void download(double[] values) {
    if (single) {
      float[] staged = new float[values.length];
      new FloatPointer(onHost()).get(staged);
      Arrays.setAll(values, i -> staged[i]);
    } else {
      new DoublePointer(onHost()).get(values);
    }
  }

  @Override
  public abstract void close();
}
