package org.flowtensor.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/** The spread of repeated measurements. */
record Timing(double least, double median, double most) {
  static Timing of(double... values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return new Timing(sorted[0], sorted[sorted.length / 2], sorted[sorted.length - 1]);
  }

  /** Times a task after as many runs again to warm up. */
  static Timing of(int runs, Runnable task) {
    IntStream.range(0, runs).forEach(run -> task.run());
    return of(Vectors.of(runs, run -> seconds(task)));
  }

  static double seconds(Runnable task) {
    long start = System.nanoTime();
    task.run();
    return (System.nanoTime() - start) * 1e-9;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.3g (%.3g-%.3g)", median, least, most);
  }
}
