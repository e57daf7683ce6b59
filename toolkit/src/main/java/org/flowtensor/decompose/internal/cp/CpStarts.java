package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Draws;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.internal.KhatriRao;
import org.jspecify.annotations.Nullable;

/**
 * Random starts for one run of CP. The first, and all for a dense tensor, are uniform numbers,
 * factor by factor and row by row.
 *
 * <p>In a sparse tensor of many axes those tend to send all components to the same pattern. So
 * every second start puts each component on a cell of its own, drawn by size and far from the
 * others.
 */
final class CpStarts {
  private static final int CANDIDATES = 8;
  private static final double BACKGROUND = 0.3;

  private final int[] sizes;
  private final int rank;
  private final @Nullable SparseMttkrp cells;
  private int made;

  CpStarts(int[] sizes, int rank, @Nullable SparseMttkrp cells) {
    this.sizes = sizes;
    this.rank = rank;
    this.cells = cells;
  }

  double[][] next(SplittableRandom random) {
    double[][] factors =
        Arrays.stream(sizes)
            .mapToObj(size -> Vectors.of(size * rank, i -> random.nextDouble()))
            .toArray(double[][]::new);
    if (made++ % 2 == 1 && cells != null && cells.values().length > 0) {
      int[] chosen = apart(cells, random);
      for (int n = 0; n < sizes.length; n++) {
        KhatriRao.scaleColumns(factors[n], Vectors.filled(rank, BACKGROUND / Math.sqrt(sizes[n])));
        for (int r = 0; r < rank; r++) {
          factors[n][cells.index()[n][chosen[r]] * rank + r] = 1;
        }
      }
    }
    return factors;
  }

  /**
   * For each component, the one of a few drawn cells that shares fewest positions with any earlier
   * one's.
   */
  private int[] apart(SparseMttkrp list, SplittableRandom random) {
    double[] mass = Arrays.stream(list.values()).map(Math::abs).toArray();
    int[] drawn =
        IntStream.generate(Draws.inProportion(mass, random))
            .limit((long) rank * CANDIDATES)
            .toArray();
    int[] chosen = new int[rank];
    for (int r = 0; r < rank; r++) {
      int earlier = r;
      chosen[r] =
          Arrays.stream(drawn, r * CANDIDATES, (r + 1) * CANDIDATES)
              .boxed()
              .min(
                  Comparator.comparingLong(
                      cell ->
                          Arrays.stream(chosen, 0, earlier)
                              .mapToLong(
                                  other ->
                                      Stream.of(list.index())
                                          .filter(mode -> mode[cell] == mode[other])
                                          .count())
                              .max()
                              .orElse(0)))
              .orElseThrow();
    }
    return chosen;
  }
}
