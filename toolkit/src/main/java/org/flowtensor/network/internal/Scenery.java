package org.flowtensor.network.internal;

import org.flowtensor.network.Network;
import org.jspecify.annotations.Nullable;

/** What a network has that no result depends on: a generated city's river, and what its files said of its projection and its unit of length. */ public final class Scenery {
  /** What a network extends, so that other packages can reach its scenery. */
  public abstract static class Owner extends Topology.Owner {
    volatile double[] river = new double[0]; volatile String crs = ""; volatile String lengthUnit = "";

    protected Owner(Topology.@Nullable Owner sameShape, TurnRules turns) { super(sameShape, turns);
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

/** The coordinates' reference system, as its file named it; empty if it is not known. */
 public static String crs(Network network) { return ((Owner) network).crs; }

 /** The unit of the links' lengths: metre, km, mile or foot; empty if it is not known. */
 public static String lengthUnit(Network network) { return ((Owner) network).lengthUnit; }

 /** Gives them to a network that has just been made, and returns the network. */
 public static Network withUnits(Network fresh, String crs, String lengthUnit) { ((Owner) fresh).crs = crs; ((Owner) fresh).lengthUnit = lengthUnit; return fresh; }

 /** Gives a network that has just been made all that its source has, and returns it. */
 public static Network like(Network source, Network fresh) { return withUnits(withRiver(fresh, river(source)), crs(source), lengthUnit(source)); }
}
