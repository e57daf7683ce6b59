package org.flowtensor.network.internal;

import org.flowtensor.internal.Checks;
import org.flowtensor.network.Network;

/** Checks a user's vector over links. */
public final class LinkValues {
  private LinkValues() {}

  /** A copy, once it is sure to have a finite number for each link. */
  public static double[] finite(Network network, String name, double[] values) {
    Checks.size(name, values.length, network.links().size(), "links");
    for (int a = 0; a < values.length; a++) {
      if (!Double.isFinite(values[a])) {
        Checks.finite(name + " on " + network.links().get(a), values[a]);
      }
    }
    return values.clone();
  }
}
