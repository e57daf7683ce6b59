package org.flowtensor.linalg.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.jspecify.annotations.Nullable;

/**
 * Dense matrix products for one run of an algorithm, which must close it. One thread calls it at a
 * time.
 *
 * <p>A large product is cut into parts by its shape alone, and the parts are put together in order,
 * so the bits do not depend on the number of threads. Buffers are reused, and an array that is
 * {@linkplain #keep kept} stays on the device between products.
 */
public final class Dense implements AutoCloseable {
  /** Multiplications below which a plain loop beats a native call. */
  private static final double TINY = 4_000;

  private static final double WORK_OF_A_PART = 1.5e6;
  private static final int SHORTEST_PART = 128;
  private static final int LONGEST_COPY = 1 << 17;
  private static final int MOST_PARTS = 32;

  /** The multiplications for each number sent, from which a product repays the trip to a device. */
  private static final double WORTH_SENDING = 128;

  private final int threads;
  private final boolean single;
  private final Supplier<Device.Kind> chosen;
  private final Set<double[]> kept = Collections.newSetFromMap(new IdentityHashMap<>());
  private final IdentityHashMap<double[], Device> resident = new IdentityHashMap<>();
  private final @Nullable Device[] scratch = new Device[3];
  private boolean holding;
  private long moved;

  /** Beside ND4J, the host's own products: those that cost less than sending their factors. */
  private @Nullable Dense host;

  /**
   * One of the products that make up a result, and where in the result's buffer it goes. Without
   * {@code b} it is {@code A Aᵀ}.
   */
  private record Part(Matrix a, @Nullable Matrix b, int offset, int rowStride) {}

  public Dense(int threads, boolean single, Device.Kind kind) {
    this(threads, single, () -> kind);
  }

  /** The kind is asked for at the first product that needs it, since that loads libraries. */
  private Dense(int threads, boolean single, Supplier<Device.Kind> chosen) {
    this.chosen = chosen;
    this.threads = threads;
    this.single = single;
  }

  public static Dense inDouble(int threads) {
    return new Dense(threads, false, Device.Kind::chosen);
  }

  /** Products are rounded to single precision. */
  public static Dense inSingle(int threads) {
    return new Dense(threads, true, Device.Kind::chosen);
  }

  /** Promises that an array will not change, so that it is copied to the device only once. */
  public void keep(double[] values) {
    kept.add(values);
  }

  /** The bytes that have been copied to the device and back. */
  public long bytesMoved() {
    return moved * (single ? 4 : 8);
  }

  private @Nullable Dense hostFor(Matrix a, Matrix b) {
    double size = (double) a.rows() * b.columns();
    if (!chosen.get().isNd4j()
        || isKept(a)
        || isKept(b)
        || size * a.columns() >= WORTH_SENDING * (size + a.span() + b.span())) {
      return null;
    }
    if (host == null) {
      host = new Dense(threads, single, OpenBlas.loads() ? Device.Kind.CPU : Device.Kind.JAVA);
    }
    return host;
  }

  /** {@code A B}, row by row. */
  public double[] multiply(Matrix a, Matrix b) {
    int m = a.rows();
    int n = b.columns();
    int k = a.columns();
    int size =
        Memory.doubles("A product of " + m + " × " + n, (double) m * n, "Choose lower ranks.");
    double work = (double) size * k;
    if (work < TINY || k == 1) {
      return loop(a, b);
    }
    Dense nearer = hostFor(a, b);
    if (nearer != null) {
      return nearer.multiply(a, b);
    }
    // Cutting the inner side costs a partial result for each part.
    int longest = Math.max(Math.max(m, n), k / 4);
    int side = longest == m ? m : longest == n ? n : k;
    int count = parts(work, side);
    List<Part> parts = new ArrayList<>();
    for (int p = 0; p < count; p++) {
      int from = (int) ((long) side * p / count);
      int to = (int) ((long) side * (p + 1) / count);
      parts.add(
          longest == m
              ? new Part(a.rows(from, to), b, from * n, n)
              : longest == n
                  ? new Part(a, b.columns(from, to), from, n)
                  : new Part(a.columns(from, to), b.rows(from, to), p * size, n));
    }
    boolean partial = longest != m && longest != n;
    return summed(run(a, b, parts, partial ? count * size : size), size);
  }

  private static double[] summed(double[] partials, int size) {
    for (int first = size; first < partials.length; first += size) {
      for (int at = 0; at < size; at++) {
        partials[at] += partials[first + at];
      }
    }
    return partials.length == size ? partials : Arrays.copyOf(partials, size);
  }

  /** {@code A Aᵀ}. Little more than half of it is computed. */
  public double[] gram(Matrix a) {
    int n = a.rows();
    int size = Memory.doubles("A Gram matrix", (double) n * n, "Use a smaller tensor.");
    int k = a.columns();
    if ((double) size * k < TINY) {
      return loop(a, a.transposed());
    }
    Dense nearer = hostFor(a, a.transposed());
    if (nearer != null) {
      return nearer.gram(a);
    }
    List<Part> parts = new ArrayList<>();
    int count = n < 2 * SHORTEST_PART ? parts(0.5 * size * k, k / 4) : 0;
    for (int p = 0; p < count; p++) {
      parts.add(
          new Part(
              a.columns((int) ((long) k * p / count), (int) ((long) k * (p + 1) / count)),
              null,
              p * size,
              n));
    }
    for (int from = 0; count == 0 && from < n; from += SHORTEST_PART) {
      Matrix band = a.rows(from, Math.min(n, from + SHORTEST_PART));
      parts.add(new Part(band, a.rows(from, n).transposed(), from * n + from, n));
    }
    double[] gram = summed(run(a, a.transposed(), parts, Math.max(1, count) * size), size);
    for (int row = 0; row < n; row++) {
      for (int column = 0; column < row; column++) {
        gram[row * n + column] = gram[column * n + row];
      }
    }
    return gram;
  }

  private int parts(double work, int side) {
    double most =
        Math.min(Math.min(work / WORK_OF_A_PART, (double) side / SHORTEST_PART), MOST_PARTS);
    return most < 2 || chosen.get() == Device.Kind.CUDA ? 1 : Integer.highestOneBit((int) most);
  }

  private double[] run(Matrix a, Matrix b, List<Part> parts, int size) {
    if (!holding) {
      chosen.get().start(); // ND4J sets the number of threads as it starts.
      OpenBlas.holdToOneThread();
      holding = true;
    }
    Device left = place(a, 0);
    boolean twins = a.values() == b.values() && a.offset() == b.offset() && a.span() == b.span();
    Device right = twins ? left : place(b, 1);
    int leftStart = isKept(a) ? 0 : a.offset();
    int rightStart = isKept(b) ? 0 : b.offset();
    Device target = scratch(2, size);
    Workers.forEach(
        chosen.get() == Device.Kind.CUDA ? 1 : threads,
        parts.size(),
        (worker, p) -> {
          Part part = parts.get(p);
          Device.View first = Device.View.of(part.a, part.a.offset() - leftStart);
          Matrix second = part.b;
          if (second == null) {
            target.gram(
                new Device.View(part.offset, first.rows(), first.rows(), part.rowStride, 1),
                left,
                first);
          } else {
            target.gemm(
                new Device.View(part.offset, first.rows(), second.columns(), part.rowStride, 1),
                left,
                first,
                right,
                Device.View.of(second, second.offset() - rightStart));
          }
        });
    double[] result = new double[size];
    target.download(result);
    moved += size;
    return result;
  }

  private boolean isKept(Matrix matrix) {
    return kept.contains(matrix.values());
  }

  private Device place(Matrix matrix, int slot) {
    if (isKept(matrix)) {
      Device known = resident.get(matrix.values());
      return known != null ? known : settle(matrix.values());
    }
    Device buffer = scratch(slot, matrix.span());
    buffer.upload(matrix.values(), matrix.offset(), matrix.span(), 0);
    moved += matrix.span();
    return buffer;
  }

  /** Copies a kept array to the device; on the CPU, with all threads. */
  private Device settle(double[] values) {
    Device buffer = chosen.get().buffer(values.length, single);
    resident.put(values, buffer);
    moved += values.length;
    int pieces = chosen.get() == Device.Kind.CPU && values.length > LONGEST_COPY ? threads : 1;
    Workers.forEach(
        pieces,
        pieces,
        (worker, p) -> {
          int from = (int) ((long) values.length * p / pieces);
          buffer.upload(values, from, (int) ((long) values.length * (p + 1) / pieces) - from, from);
        });
    return buffer;
  }

  private Device scratch(int slot, int length) {
    Device buffer = scratch[slot];
    if (buffer == null || buffer.length < length) {
      scratch[slot] = null;
      if (buffer != null) {
        buffer.close();
      }
      buffer = chosen.get().buffer(length, single);
      scratch[slot] = buffer;
    }
    return buffer;
  }

  /** {@code A B} by a plain loop, for small matrices. */
  public static double[] loop(Matrix a, Matrix b) {
    int n = b.columns();
    double[] result = new double[a.rows() * n];
    for (int row = 0; row < a.rows(); row++) {
      for (int inner = 0; inner < a.columns(); inner++) {
        double factor = a.get(row, inner);
        for (int column = 0; column < n; column++) {
          result[row * n + column] += factor * b.get(inner, column);
        }
      }
    }
    return result;
  }

  @Override
  public void close() {
    Stream.concat(resident.values().stream(), Arrays.stream(scratch).filter(Objects::nonNull))
        .forEach(Device::close);
    resident.clear();
    if (host != null) {
      host.close();
    }
    Arrays.fill(scratch, null);
    if (holding) {
      holding = false;
      OpenBlas.releaseThreads();
    }
  }
}
