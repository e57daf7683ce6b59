package org.flowtensor.assign.internal.shift;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.jspecify.annotations.Nullable;

/**
 * A basis of the detours in which the Hessian of the objective is close to diagonal.
 *
 * <p>The links' cost slopes differ by many orders of magnitude. If two detours share a link of
 * large slope, their difference may use only links of small slope, and shifting one detour at a
 * time then converges slowly. So the detours are reduced by Gaussian elimination, with the links as
 * pivots in order of decreasing slope. Each resulting move has a different pivot link, which has
 * the largest slope among its links.
 */
public final class DetourBasis {
  /** Coefficients are small fractions, so anything under this is rounding. */
  private static final double ZERO = 1e-9;

  /**
   * A combination of detours.
   *
   * @param links the change in link flows; empty if classes merely swap routes
   * @param detours how much of each detour it takes
   */
  public record Move(SparseVector links, SparseVector detours, double fixedCost) {}

  public final List<Move> moves = new ArrayList<>();

  private final List<SparseVector> detours;
  private final double[] fixedCosts;
  private final int[] linkAtRank;
  private final int[] rankOfLink;
  private final @Nullable Move[] ledBy;
  private final double[] work;
  private final BitSet filled = new BitSet();
  private final double[] mix;
  private final BitSet mixed = new BitSet();
  private final List<Move> subtracted = new ArrayList<>();
  private final double[] multiples;

  /** Earlier detours in {@code order} are preferred; a later one that they span is left out. */
  public DetourBasis(List<SparseVector> detours, double[] fixedCosts, int[] order, double[] slope) {
    this.detours = detours;
    this.fixedCosts = fixedCosts;
    var used = new BitSet();
    for (int detour : order) {
      for (int link : detours.get(detour).index()) {
        used.set(link);
      }
    }
    linkAtRank = Vectors.descending(used.stream().toArray(), slope);
    rankOfLink = new int[slope.length];
    for (int rank = 0; rank < linkAtRank.length; rank++) {
      rankOfLink[linkAtRank[rank]] = rank;
    }
    ledBy = new Move[linkAtRank.length];
    work = new double[linkAtRank.length];
    multiples = new double[linkAtRank.length];
    mix = new double[detours.size()];
    for (int detour : order) {
      Workers.checkInterrupt();
      reduce(detour);
    }
  }

  private void reduce(int detour) {
    subtracted.clear();
    add(detours.get(detour), 1);
    double fixedCost = fixedCosts[detour];
    double magnitude = Math.abs(fixedCost);
    for (int rank = filled.nextSetBit(0); rank >= 0; rank = filled.nextSetBit(rank + 1)) {
      if (Math.abs(work[rank]) > ZERO) {
        Move pivot = ledBy[rank];
        if (pivot == null) {
          ledBy[rank] = keep(detour, fixedCost);
          return;
        }
        double multiple = work[rank] / pivot.links.value()[0];
        multiples[subtracted.size()] = multiple;
        subtracted.add(pivot);
        add(pivot.links, -multiple);
        fixedCost -= multiple * pivot.fixedCost;
        magnitude += Math.abs(multiple * pivot.fixedCost);
      }
      work[rank] = 0;
    }
    filled.clear();
    if (Math.abs(fixedCost) > ZERO * (1 + magnitude)) {
      keep(detour, fixedCost);
    }
  }

  private void add(SparseVector links, double factor) {
    int[] index = links.index();
    double[] value = links.value();
    for (int j = 0; j < index.length; j++) {
      int rank = rankOfLink[index[j]];
      work[rank] += factor * value[j];
      filled.set(rank);
    }
  }

  private Move keep(int detour, double fixedCost) {
    mix[detour] = 1;
    mixed.set(detour);
    for (int j = 0; j < subtracted.size(); j++) {
      SparseVector part = subtracted.get(j).detours;
      part.addTo(mix, -multiples[j]);
      for (int each : part.index()) {
        mixed.set(each);
      }
    }
    SparseVector links = drain(work, filled);
    Arrays.setAll(links.index(), j -> linkAtRank[links.index()[j]]);
    var move = new Move(links, drain(mix, mixed), fixedCost);
    moves.add(move);
    return move;
  }

  /** Takes the non-zero entries out of a scratch vector, in order, and leaves it clear. */
  private static SparseVector drain(double[] dense, BitSet touched) {
    int[] index = new int[touched.cardinality()];
    double[] value = new double[index.length];
    int count = 0;
    for (int i = touched.nextSetBit(0); i >= 0; i = touched.nextSetBit(i + 1)) {
      index[count] = i;
      value[count] = dense[i];
      count += Math.abs(dense[i]) > ZERO ? 1 : 0;
      dense[i] = 0;
    }
    touched.clear();
    return new SparseVector(Arrays.copyOf(index, count), Arrays.copyOf(value, count));
  }
}
