package org.flowtensor.network.internal;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;

/**
 * Who travels where: the OD pairs that can be assigned, and the links open to each class. Copies of
 * a scenario that differ only in trips or link attributes share it. Nobody may change its arrays.
 */
public final class PairIndex {
  /** What a scenario's pairs extend, so that other packages can reach their index. */
  public abstract static class Owner {
    final PairIndex index;

    protected Owner(PairIndex index) {
      this.index = index;
    }
  }

  public final Topology topology;

  /** By class and segment. */
  public final boolean[][] open;

  /** By pair, in order of class, origin and destination. */
  public final int[] userClass;

  public final int[] origin;
  public final int[] destination;

  /** The pairs of one class and origin form a block, which one tree serves. */
  private final int[] firstOfBlock;

  public PairIndex(
      Topology topology, boolean[][] open, int[] userClass, int[] origin, int[] destination) {
    this.topology = topology;
    this.open = open;
    this.userClass = userClass;
    this.origin = origin;
    this.destination = destination;
    firstOfBlock =
        IntStream.rangeClosed(0, origin.length)
            .filter(
                i ->
                    i == 0
                        || i == origin.length
                        || origin[i] != origin[i - 1]
                        || userClass[i] != userClass[i - 1])
            .toArray();
  }

  public static PairIndex of(Scenario scenario) {
    return ((Owner) scenario.pairs()).index;
  }

  public int size() {
    return origin.length;
  }

  public int blocks() {
    return firstOfBlock.length - 1;
  }

  /** A block's first pair. */
  public int first(int block) {
    return firstOfBlock[block];
  }

  /** The pair after a block's last. */
  public int end(int block) {
    return firstOfBlock[block + 1];
  }

  /** A class's costs by segment, made infinite where it is barred. */
  public double[] barring(int travellers, IntToDoubleFunction cost) {
    boolean[] own = open[travellers];
    return Vectors.of(own.length, a -> own[a] ? cost.applyAsDouble(a) : Double.POSITIVE_INFINITY);
  }

  /**
   * Whether both have the same links, zones, pairs and bars, so that paths carry over as they are.
   */
  public boolean sameShape(PairIndex other) {
    return equals(other)
        || (topology.routing.sameShape(other.topology.routing)
            && Arrays.deepEquals(open, other.open)
            && Arrays.equals(userClass, other.userClass)
            && Arrays.equals(origin, other.origin)
            && Arrays.equals(destination, other.destination));
  }
}
