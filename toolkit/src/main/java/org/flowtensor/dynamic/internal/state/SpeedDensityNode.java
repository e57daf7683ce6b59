package org.flowtensor.dynamic.internal.state;

import org.flowtensor.dynamic.SpeedDensity;
import org.flowtensor.graph.Expr;

/** {@link SpeedDensity} on the graph. */
public final class SpeedDensityNode {
  private SpeedDensityNode() {}

  /** The speed, at positive densities. */
  public static Expr of(Expr density, Expr freeSpeed, Expr criticalDensity, Expr shape) {
    return density
        .over(criticalDensity)
        .log()
        .times(shape)
        .softplus()
        .times(-2)
        .over(shape)
        .exp()
        .times(freeSpeed);
  }
}
