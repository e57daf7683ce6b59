package org.flowtensor.linalg.internal;

import java.util.Arrays;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.display.Notices;

/**
 * LAPACK on the host, for small matrices, and the host library's threads. It is held to one thread
 * while we use it, because its sums depend on their number; {@link Dense} shares out the work.
 */
final class OpenBlas {
  private static int holders;
  private static int threadsBefore;

  private static final Supplier<Boolean> LOADS = Lazy.of(OpenBlas::load);

  private OpenBlas() {}

  /** Whether the library can be used. If not, the first call says so. */
  static boolean loads() {
    return !Device.Kind.isPlain() && LOADS.get();
  }

  private static boolean load() {
    try {
      Loader.load(openblas.class);
      return true;
    } catch (LinkageError | RuntimeException e) {
      Notices.warn(
          "OpenBLAS did not load on this system, so dense tensor work runs in plain Java, which is"
              + " slower. Set FTT_BACKEND=java to choose that without this note.");
      return false;
    }
  }

  static synchronized void holdToOneThread() {
    if (holders == 0 && loads()) {
      threadsBefore = takeOver();
    }
    holders++;
  }

  /** Returns the number of threads that it had, which it knows only once it is loaded. */
  private static int takeOver() {
    int threads = openblas.blas_get_num_threads();
    openblas.blas_set_num_threads(1);
    return threads;
  }

  static synchronized void releaseThreads() {
    if (--holders == 0 && loads()) {
      openblas.blas_set_num_threads(threadsBefore);
    }
  }

  /**
   * The greatest {@code count} eigenvalues of a symmetric matrix in rising order, and in {@code
   * vectors} a row for each. The matrix is overwritten.
   */
  static double[] eigen(double[] symmetric, int size, int count, double[] vectors) {
    if (!loads()) {
      return PlainLapack.eigen(symmetric, size, count, vectors);
    }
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
    if (!loads()) {
      return PlainLapack.svd(byColumns, rows, columns, vectors);
    }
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
    if (!loads()) {
      PlainLapack.orthonormalise(byColumns, rows, columns);
      return;
    }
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
}
