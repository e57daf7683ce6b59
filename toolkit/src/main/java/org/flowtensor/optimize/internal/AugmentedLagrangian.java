package org.flowtensor.optimize.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.flowtensor.internal.Vectors;

/**
 * The multipliers and penalties of the method of multipliers (Rockafellar 1973), for rows {@code e
 * ≤ 0} or {@code e = 0}. Its user minimises the loss plus {@code Σ max(0, μ + ρ e)² / 2ρ}, without
 * the {@code max} for an equality, and then calls {@link #update}. That sets {@code μ ← max(0, μ +
 * ρ e)}, again without the {@code max} for an equality. All penalties grow fourfold when the
 * violation falls too slowly, up to 1e8 times their first values.
 */
public final class AugmentedLagrangian {
  /**
   * Penalties grow past this multiple of their first values only while the violation does not move
   * at all.
   */
  private static final double LARGE = 1e4;

  private static final double LARGEST = 1e8;

  private final double[] firstPenalties;
  private final IntPredicate isEquality;
  private final double[] multipliers;
  private double growth = 1;
  private double lastViolation = Double.POSITIVE_INFINITY;
  private int stuckRounds;

  public AugmentedLagrangian(double[] firstPenalties, IntPredicate isEquality) {
    this.firstPenalties = firstPenalties.clone();
    this.isEquality = isEquality;
    multipliers = new double[firstPenalties.length];
  }

  public double[] multipliers() {
    return multipliers.clone();
  }

  public double[] penalties() {
    return Vectors.scaled(firstPenalties, row -> growth);
  }

  public boolean isEquality(int row) {
    return isEquality.test(row);
  }

  /** The most by which a row fails, or is slack though it has a price, as a share of its size. */
  public double violation(double[] excess, double[] size) {
    return Vectors.largest(
        Vectors.of(
            excess.length,
            row ->
                (isEquality(row) || multipliers[row] > 0 ? excess[row] : Math.max(0, excess[row]))
                    / size[row]));
  }

  /** Takes the rows' values at the last minimum. */
  public void update(double[] excess, double[] size) {
    double[] penalty = penalties();
    Arrays.setAll(
        multipliers,
        row ->
            Math.max(
                isEquality(row) ? Double.NEGATIVE_INFINITY : 0,
                multipliers[row] + penalty[row] * excess[row]));
    double violation = violation(excess, size);
    if (violation > (growth < LARGE ? 0.25 : 0.99) * lastViolation) {
      stuckRounds += growth == LARGEST ? 1 : 0;
      growth = Math.min(LARGEST, 4 * growth);
    }
    lastViolation = violation;
  }

  /** After a round that ran away, since the loss falls faster than the penalty rises. */
  public void startHigher() {
    Arrays.setAll(firstPenalties, row -> 10 * firstPenalties[row]);
  }

  /** Whether even the greatest penalties have kept failing to lower the violation. */
  public boolean isStuck() {
    return stuckRounds >= 3;
  }
}
