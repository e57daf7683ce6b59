package org.flowtensor.network;

import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;

/**
 * A junction.
 *
 * @param id its id
 * @param x its easting or longitude; NaN if unknown
 * @param y its northing or latitude; NaN if unknown
 */
public record Node(String id, double x, double y) {
  /** Checks the id and the coordinates. */
  public Node {
    id = Ids.of(id);
    if (!(Double.isNaN(x) && Double.isNaN(y))) {
      Checks.finite("x of node " + id, x);
      Checks.finite("y of node " + id, y);
    }
  }

  /** A node with no known place. */
  public static Node of(String id) {
    return new Node(id, Double.NaN, Double.NaN);
  }

  /** Whether its place is known. */
  public boolean hasCoordinates() {
    return !Double.isNaN(x);
  }
}
