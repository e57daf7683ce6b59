package org.flowtensor.network.internal;

import org.flowtensor.network.Network;
import org.jspecify.annotations.Nullable;

/**
 * What a network has beside its roads: a generated city's river, and what its files said. No solver
 * reads it.
 */
public final class Scenery {
  /** What a network extends, so that other packages can reach its scenery. */
  public abstract static class Owner extends Topology.Owner {
    volatile double[] river = new double[0];
    volatile Stated stated = new Stated("", "km", "", 1);

    protected Owner(Topology.@Nullable Owner sameShape, TurnRules turns) {
      super(sameShape, turns);
    }
  }

  /**
   * What a network's files said. A text is empty if they did not.
   *
   * @param crs the coordinates' reference system
   * @param lengthUnit that of the links' lengths: metre, km, mile or foot
   * @param period such as 0700_0800
   * @param hours the length of the period that the capacities are for
   */
  public record Stated(String crs, String lengthUnit, String period, double hours) {}

  private Scenery() {}

  /** The river's middle as x, y, x, y and so on; empty if there is none. */
  public static double[] river(Network network) {
    return ((Owner) network).river.clone();
  }

  public static Stated stated(Network network) {
    return ((Owner) network).stated;
  }

  /** Gives a river to a network that has just been made, and returns the network. */
  public static Network withRiver(Network fresh, double[] river) {
    ((Owner) fresh).river = river;
    return fresh;
  }

  public static Network with(Network fresh, Stated stated) {
    ((Owner) fresh).stated = stated;
    return fresh;
  }

  /** Gives it all that its source has. */
  public static Network like(Network source, Network fresh) {
    return with(withRiver(fresh, river(source)), stated(source));
  }
}
