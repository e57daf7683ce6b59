package org.flowtensor.assign;

/**
 * Tells when a run has stalled: too many iterations have brought no new low in the gap or the
 * objective.
 */
final class Patience {
  private final int limit;
  private double lowestGap = Double.POSITIVE_INFINITY;
  private double lowestObjective = Double.POSITIVE_INFINITY;
  private int idle;

  Patience(int limit) {
    this.limit = limit;
  }

  void observe(double gap, double objective) {
    idle = gap < lowestGap || objective < lowestObjective ? 0 : idle + 1;
    lowestGap = Math.min(lowestGap, gap);
    lowestObjective = Math.min(lowestObjective, objective);
  }

  boolean isExhausted() {
    return idle > limit;
  }
}
