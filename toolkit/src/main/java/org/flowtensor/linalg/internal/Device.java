package org.flowtensor.linalg.internal;

import java.util.Locale;
import java.util.function.Supplier;
import org.flowtensor.InputException;

/** A buffer in which matrices are multiplied. The native libraries load on first use. */
public abstract class Device implements AutoCloseable {

  final int length;
  final boolean single;

  /** Who multiplies. */
  public enum Kind {
    /** OpenBLAS, called directly. */
    CPU,
    /** Plain Java. */
    JAVA,
    /** ND4J on the CPU: the code of CUDA, where there is no GPU. */
    ND4J,
    /** ND4J on a GPU. */
    CUDA;

    private static final String CHOSEN =
        System.getProperty("ftt.backend", System.getenv().getOrDefault("FTT_BACKEND", ""));

    /** The one that the property {@code ftt.backend}, or else {@code FTT_BACKEND}, names. */
    public static Kind chosen() {
      return switch (CHOSEN.toLowerCase(Locale.ROOT)) {
        case "", "cpu" -> OpenBlas.loads() ? CPU : JAVA;
        case "java" -> JAVA;
        case "nd4j" -> ND4J;
        case "cuda" -> CUDA;
        default ->
            throw new InputException(
                "FTT_BACKEND is '" + CHOSEN + "'; use cpu, java, cuda or nd4j.");
      };
    }

    /** Whether the user has asked for ND4J, on either kind of processor. It loads nothing. */
    public static boolean isOffloaded() {
      return CHOSEN.equalsIgnoreCase("cuda") || CHOSEN.equalsIgnoreCase("nd4j");
    }

    static boolean isPlain() {
      return CHOSEN.equalsIgnoreCase("java");
    }

    boolean isNd4j() {
      return this == ND4J || this == CUDA;
    }

    /**
     * Loads ND4J if this needs it, and fails unless it found a device that multiplies correctly.
     */
    public void start() {
      if (isNd4j()) {
        Nd4jDevice.start(this);
      }
    }

    Device buffer(int length, boolean single) {
      return switch (this) {
        case CPU -> new HostDevice(length, single);
        case JAVA -> new PlainDevice(length, single);
        case ND4J, CUDA -> new Nd4jDevice(length, single);
      };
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
          "ND4J's native libraries did not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + " ("
              + e
              + "). "
              + (Kind.isOffloaded()
                  ? "See 'ftt doctor', or unset FTT_BACKEND."
                  : "Use values() and Tensor.of, which need none."),
          e);
    }
  }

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
  abstract void upload(double[] values, int from, int count, int place);

  /** The start of the buffer, into an array. */
  abstract void download(double[] values);

  @Override
  public abstract void close();
}
