package org.flowtensor.rotation;

import java.util.Arrays;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Vectors;

/**
 * The augmented Lagrangian terms that hold each OD pair's time under a multiple of its time at the
 * user equilibrium.
 */
final class LossCap {
  private static final double FIRST_PENALTY = 10;
  private static final double GROWTH = 2;

  private final double cap;
  private final double[] perMinute;
  private final double[] weight;
  private final double[] multiplier;
  private double penalty = FIRST_PENALTY;

  /** The loss is counted in units of {@code room} minutes. */
  LossCap(Baselines base, double cap, double room) {
    this.cap = cap;
    double[] time = base.ue.odTime();
    double[] minutes = Vectors.product(time, base.scenario.pairs().trips());
    double mean = Vectors.sum(minutes) / minutes.length;
    perMinute = Vectors.scaled(time, pair -> 1 / (time[pair] * time[pair]));
    // A small pair's cap counts as much as any, so its weight has a floor.
    weight = Vectors.of(time.length, pair -> (minutes[pair] + mean) / room);
    multiplier = new double[time.length];
  }

  Expr addTo(Expr loss, Expr pairTime) {
    return Double.isInfinite(cap)
        ? loss
        : loss.plus(
            pairTime
                .times(perMinute)
                .minus(1 + cap)
                .times(penalty)
                .plus(multiplier.clone())
                .max(0)
                .square()
                .times(weight)
                .sum()
                .over(2 * penalty));
  }

  void update(double[] pairTime) {
    Arrays.setAll(
        multiplier,
        pair ->
            Math.max(0, multiplier[pair] + penalty * (pairTime[pair] * perMinute[pair] - 1 - cap)));
    penalty *= GROWTH;
  }
}
