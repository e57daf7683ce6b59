package org.flowtensor.dynamic;

import org.flowtensor.internal.Checks;

/**
 * The S-shaped relation of speed to density (Cheng et al. 2021): {@code v = vf / (1 + (k /
 * kc)^m)^(2 / m)}. Its units are those of the data.
 *
 * @param freeSpeed vf
 * @param criticalDensity kc, at which the flow is greatest
 * @param shape m
 */
public record SpeedDensity(double freeSpeed, double criticalDensity, double shape) {
  /** Checks that all three are positive. */
  public SpeedDensity {
    Checks.positive("The free speed", freeSpeed);
    Checks.positive("The critical density", criticalDensity);
    Checks.positive("The shape", shape);
  }

  /**
   * The speed at a density, in the unit of the free speed.
   *
   * @throws org.flowtensor.InputException if the density is negative
   */
  public double speed(double density) {
    return freeSpeed
        / Math.pow(
            1 + Math.pow(Checks.nonNegative("The density", density) / criticalDensity, shape),
            2 / shape);
  }

  /**
   * The greatest flow: the critical density times the speed there. For km/h and vehicles a
   * kilometre it is vehicles an hour.
   */
  public double capacity() {
    return criticalDensity * speed(criticalDensity);
  }
}
