package org.flowtensor.network.internal;

import org.flowtensor.network.Network;
import org.jspecify.annotations.Nullable;

/**
 * What a map shows of a network beside its roads: a generated city's river. No result depends on
 * it.
 */
public final class Scenery {
  /** What a network extends, so that other packages can reach its scenery. */
  public abstract static class Owner extends Topology.Owner {
    volatile double[] river = new double[0];

    protected Owner(Topology.@Nullable Owner sameShape) {
      super(sameShape);
    }
  }

  private Scenery() {}

  /** The river's middle as x, y, x, y and so on; empty if there is none. */
  public static double[] river(Network network) {
    return ((Owner) network).river.clone();
  }

  /** Gives a river to a network that has just been made, and returns the network. */
  public static Network withRiver(Network fresh, double[] river) {
    ((Owner) fresh).river = river;
    return fresh;
  }
}
