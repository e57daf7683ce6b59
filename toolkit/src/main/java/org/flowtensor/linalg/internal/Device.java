package org.flowtensor.linalg.internal;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.openblas.global.openblas;
import org.flowtensor.InputException;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.concurrency.AffinityManager;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The one class that calls ND4J and its LAPACK. An instance is a buffer on ND4J's device, CPU or
 * CUDA. The libraries are loaded on first use.
 *
 * <p>LAPACK only ever sees small matrices, and runs on the host. OpenBLAS is held to one thread
 * while we use it, because its sums depend on the number of threads; {@link Dense} shares out the
 * work.
 */
public final class Device implements AutoCloseable {
  private static final int STAGING = 1 << 16;
  private static int holders;
  private static int threadsBefore;

  private final INDArray buffer;
  private final boolean single;

  /** Making a view costs 30 µs, more than many a product, and sweeps ask for the same ones. */
  private final Map<View, INDArray> views = new ConcurrentHashMap<>();

  /** A matrix within a buffer. */
  record View(int offset, int rows, int columns, int rowStride, int columnStride) {
    static View of(Matrix matrix, int offset) {
      return new View(
          offset, matrix.rows(), matrix.columns(), matrix.rowStride(), matrix.columnStride());
    }
  }

  Device(int length, boolean single) {
    this.single = single;
    buffer =
        loaded(() -> Nd4j.createUninitialized(single ? DataType.FLOAT : DataType.DOUBLE, length));
  }

  private static <T> T loaded(Supplier<T> call) {
    try {
      return call.get();
    } catch (LinkageError e) {
      throw new InputException(
          "Dense tensor work needs ND4J's native libraries, which did not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + " ("
              + e
              + "). Build on a 64-bit Linux, macOS or Windows machine, so that Maven takes that"
              + " machine's.",
          e);
    }
  }

  /** ND4J's own account of where it runs. */
  public static Map<String, String> environment() {
    Map<String, String> facts = new TreeMap<>();
    loaded(() -> Nd4j.getExecutioner().getEnvironmentInformation())
        .forEach((key, value) -> facts.put(key.toString(), value.toString()));
    return facts;
  }

  static boolean isCpu() {
    return loaded(() -> Nd4j.getEnvironment().isCPU());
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
    return array.castTo(DataType.DOUBLE).dup('c').data().asDouble();
  }

  static synchronized void holdToOneThread() {
    if (holders == 0) {
      isCpu(); // ND4J sets the number of threads as it starts.
      threadsBefore = openblas.blas_get_num_threads();
      openblas.blas_set_num_threads(1);
    }
    holders++;
  }

  static synchronized void releaseThreads() {
    if (--holders == 0) {
      openblas.blas_set_num_threads(threadsBefore);
    }
  }

  int length() {
    return (int) buffer.length();
  }

  /** Copies a stretch of an array to the start of the buffer. */
  void upload(double[] values, int from, int count) {
    if (single) {
      var target = new FloatPointer(buffer.data().addressPointer());
      float[] staged = new float[Math.min(count, STAGING)];
      for (long done = 0; done < count; done += staged.length) {
        int now = (int) Math.min(staged.length, count - done);
        for (int i = 0; i < now; i++) {
          staged[i] = (float) values[from + (int) done + i];
        }
        target.position(done).put(staged, 0, now);
      }
    } else {
      new DoublePointer(buffer.data().addressPointer()).put(values, from, count);
    }
    Nd4j.getAffinityManager().tagLocation(buffer, AffinityManager.Location.HOST);
  }

  /** The start of the buffer, into an array. */
  void download(double[] values) {
    Nd4j.getAffinityManager().ensureLocation(buffer, AffinityManager.Location.HOST);
    if (single) {
      float[] staged = new float[values.length];
      new FloatPointer(buffer.data().addressPointer()).get(staged);
      Arrays.setAll(values, i -> staged[i]);
    } else {
      new DoublePointer(buffer.data().addressPointer()).get(values);
    }
  }

  /** Sets a view of this buffer to a product. BLAS counts by columns, so it is given Bᵀ Aᵀ. */
  void gemm(View target, Device left, View a, Device right, View b) {
    // This is the op behind Nd4j.gemm, which itself refuses a view as its target.
    MMulTranspose turns =
        MMulTranspose.builder()
            .transposeA(b.columnStride != 1)
            .transposeB(a.columnStride != 1)
            .build();
    Nd4j.exec(new Mmul(right.stored(b), left.stored(a), stored(target), 1, 0, turns));
  }

  /** The view with its unit stride down the columns: its transpose, if it is stored by rows. */
  private INDArray stored(View wanted) {
    return views.computeIfAbsent(
        wanted,
        view -> {
          long[] shape =
              view.columnStride == 1
                  ? new long[] {view.columns, view.rows}
                  : new long[] {view.rows, view.columns};
          long step =
              Math.max(shape[0], view.columnStride == 1 ? view.rowStride : view.columnStride);
          return Nd4j.create(buffer.data(), shape, new long[] {1, step}, view.offset, 'f');
        });
  }

  /**
   * The greatest {@code count} eigenvalues of a symmetric matrix in rising order, and in {@code
   * vectors} a row for each. The matrix is overwritten.
   */
  static double[] eigen(double[] symmetric, int size, int count, double[] vectors) {
    double[] values = new double[size];
    byte lower = 'L';
    if (count > size / 4) {
      lapack(
          "dsyevd",
          () ->
              openblas.LAPACKE_dsyevd(
                  openblas.LAPACK_COL_MAJOR, (byte) 'V', lower, size, symmetric, size, values));
      System.arraycopy(symmetric, (size - count) * size, vectors, 0, count * size);
      return Arrays.copyOfRange(values, size - count, size);
    }
    lapack(
        "dsyevr",
        () ->
            openblas.LAPACKE_dsyevr(
                openblas.LAPACK_COL_MAJOR,
                (byte) 'V',
                (byte) 'I',
                lower,
                size,
                symmetric,
                size,
                0,
                0,
                size - count + 1,
                size,
                0,
                new int[1],
                values,
                vectors,
                size,
                new int[2 * size]));
    return Arrays.copyOf(values, count);
  }

  /**
   * The singular values of a matrix that is given by columns, falling, and in {@code vectors} a row
   * for each left singular vector. The matrix is overwritten.
   */
  static double[] svd(double[] byColumns, int rows, int columns, double[] vectors) {
    double[] values = new double[Math.min(rows, columns)];
    lapack(
        "dgesvd",
        () ->
            openblas.LAPACKE_dgesvd(
                openblas.LAPACK_COL_MAJOR,
                (byte) 'S',
                (byte) 'N',
                rows,
                columns,
                byColumns,
                rows,
                values,
                vectors,
                rows,
                new double[1],
                1,
                new double[values.length]));
    return values;
  }

  /**
   * Replaces a tall matrix, given by columns, with the Q of its QR whose R has no negative
   * diagonal.
   */
  static void orthonormalise(double[] byColumns, int rows, int columns) {
    double[] reflectors = new double[columns];
    lapack(
        "dgeqrfp",
        () ->
            openblas.LAPACKE_dgeqrfp(
                openblas.LAPACK_COL_MAJOR, rows, columns, byColumns, rows, reflectors));
    lapack(
        "dorgqr",
        () ->
            openblas.LAPACKE_dorgqr(
                openblas.LAPACK_COL_MAJOR, rows, columns, columns, byColumns, rows, reflectors));
  }

  private static void lapack(String routine, IntSupplier call) {
    holdToOneThread();
    try {
      int info = call.getAsInt();
      if (info != 0) {
        throw new IllegalStateException("LAPACK's " + routine + " failed with code " + info + ".");
      }
    } finally {
      releaseThreads();
    }
  }

  @Override
  public void close() {
    views.clear();
    buffer.close();
  }
}
