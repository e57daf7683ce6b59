package org.flowtensor.optimize.internal;

/** Tells when too many iterations have brought no new low in the gap or the objective. */
public final class StallDetector {
  private final int limit;
  private double lowestGap = Double.POSITIVE_INFINITY;
  private double lowestObjective = Double.POSITIVE_INFINITY;
  private int idle;

  public StallDetector(int limit) {
    this.limit = limit;
  }

  public void observe(double gap, double objective) {
    idle = gap < lowestGap || objective < lowestObjective ? 0 : idle + 1;
    lowestGap = Math.min(lowestGap, gap);
    lowestObjective = Math.min(lowestObjective, objective);
  }

  public boolean hasStalled() {
    return idle > limit;
  }
}
