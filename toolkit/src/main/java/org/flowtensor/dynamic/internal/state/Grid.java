package org.flowtensor.dynamic.internal.state;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Evenly spaced points over a road and a period. A field has a value at each, position by position.
 */
public record Grid(double from, double dx, int positions, double start, double dt, int times) {
  public static Grid of(
      double from, double to, double metres, double start, double end, double seconds) {
    double across = Math.max(1, Math.ceil((to - from) / metres - 1e-9));
    double along = Math.max(1, Math.ceil((end - start) / seconds - 1e-9));
    Memory.require(
        "A grid of " + Text.number(across) + " × " + Text.number(along) + " cells",
        3000 * across * along,
        "Use larger cells or a shorter period.");
    return new Grid(from, (to - from) / across, (int) across + 1, start, seconds, (int) along + 1);
  }

  int size() {
    return positions * times;
  }

  double to() {
    return from + dx * (positions - 1);
  }

  /** Some weighted sums of a field's values. */
  public final class Sums {
    private final IntStream.Builder row = IntStream.builder();
    private final IntStream.Builder column = IntStream.builder();
    private final DoubleStream.Builder weight = DoubleStream.builder();
    private int rows;

    /** Starts the next sum. */
    public Sums next() {
      rows++;
      return this;
    }

    Sums point(int i, int j, double factor) {
      if (factor != 0) {
        row.add(rows - 1);
        column.add(i * times + j);
        weight.add(factor);
      }
      return this;
    }

    /** Adds the bilinear value at a place and time; beyond the edge, the edge's. */
    public Sums at(double x, double t, double factor) {
      double u = Math.max(0, Math.min(positions - 1, (x - from) / dx));
      double v = Math.max(0, Math.min(times - 1, (t - start) / dt));
      int i = Math.min(positions - 2, (int) u);
      int j = Math.min(times - 2, (int) v);
      return point(i, j, factor * (i + 1 - u) * (j + 1 - v))
          .point(i + 1, j, factor * (u - i) * (j + 1 - v))
          .point(i, j + 1, factor * (i + 1 - u) * (v - j))
          .point(i + 1, j + 1, factor * (u - i) * (v - j));
    }

    /** Adds the mean over a period. */
    public Sums mean(double x, double t, double seconds) {
      int parts = (int) Math.ceil(seconds / dt);
      IntStream.range(0, parts).forEach(k -> at(x, t + (k + 0.5) * seconds / parts, 1.0 / parts));
      return this;
    }

    public SparseMatrix matrix() {
      return SparseMatrix.of(
          rows, size(), row.build().toArray(), column.build().toArray(), weight.build().toArray());
    }
  }

  public Sums sums() {
    return new Sums();
  }

  public Tensor tensor(double[] field) {
    return Tensor.of(
        field,
        Axis.of(
            "position",
            IntStream.range(0, positions)
                .mapToObj(i -> Text.exact(Text.rounded(from + i * dx, 9)))
                .toList()),
        Departures.axis(times, dt / 60));
  }
}
