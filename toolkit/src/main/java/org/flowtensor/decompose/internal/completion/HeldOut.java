package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Observed cells to try the methods on, shaped like the real gaps: the pattern of those, moved
 * round each axis by a seeded amount. They are a twentieth to an eighth of the observed cells, or
 * fewer where gaps are rare, and leave no slice empty.
 */
public final class HeldOut {
  private static final int MOST_MOVES = 200;
  private static final double LEAST = 0.05;
  private static final double MOST = 0.125;

  private HeldOut() {}

  /** The positions of the cells, among values in which NaN is a gap. */
  public static int[] of(double[] values, int[] sizes) {
    int[] gaps =
        IntStream.range(0, values.length).filter(cell -> Double.isNaN(values[cell])).toArray();
    Series[] axes =
        IntStream.range(0, sizes.length)
            .mapToObj(n -> Series.along(sizes, n))
            .toArray(Series[]::new);
    // Many gaps are thinned in blocks, along the axis on which they are shortest.
    double[] runs =
        Vectors.of(
            axes.length,
            n -> sizes[n] < 4 ? Double.POSITIVE_INFINITY : meanRun(values, gaps, axes[n]));
    int across =
        IntStream.range(0, axes.length)
            .boxed()
            .min(Comparator.comparingDouble(n -> runs[n]))
            .orElseThrow();
    int every = (int) Math.ceil(gaps.length / (MOST * values.length));
    int block = (int) Math.max(1, Math.min(sizes[across] / (2.0 * every), 4 * (runs[across] - 1)));
    var random = new Random(1);
    var held = new BitSet();
    for (int move = 0;
        move < MOST_MOVES && held.cardinality() < LEAST * (values.length - gaps.length);
        move++) {
      Workers.checkInterrupt();
      int[] by = Arrays.stream(sizes).map(random::nextInt).toArray();
      for (int gap : gaps) {
        int cell = 0;
        for (int n = 0; n < axes.length; n++) {
          cell += (position(gap, axes[n]) + by[n]) % sizes[n] * axes[n].stride();
        }
        if (position(cell, axes[across]) / block % every == 0 && !Double.isNaN(values[cell])) {
          held.set(cell);
        }
      }
      Stream.of(axes).forEach(axis -> keepSlices(values, axis, held));
    }
    return held.stream().toArray();
  }

  private static int position(int cell, Series axis) {
    return cell / axis.stride() % axis.length();
  }

  private static double meanRun(double[] values, int[] gaps, Series axis) {
    return (double) gaps.length
        / Math.max(
            1,
            Arrays.stream(gaps)
                .filter(
                    gap -> position(gap, axis) == 0 || !Double.isNaN(values[gap - axis.stride()]))
                .count());
  }

  private static void keepSlices(double[] values, Series axis, BitSet held) {
    var seen = new BitSet();
    for (int cell = 0; cell < values.length; cell++) {
      if (!Double.isNaN(values[cell]) && !held.get(cell)) {
        seen.set(position(cell, axis));
      }
    }
    for (int cell : held.stream().toArray()) {
      held.set(cell, seen.get(position(cell, axis)));
    }
  }
}
