package org.flowtensor.dynamic.internal.loading;

import org.jspecify.annotations.Nullable;

/**
 * A loss's slopes by what a loading gives, and, once they have been carried back, by what it takes.
 */
public final class Slopes {
  /** By section and step. A row is made when it is first needed. */
  private final double[] @Nullable [] entered;

  private final double[] @Nullable [] exited;
  private final double[] @Nullable [] waits;
  private final int steps;

  /** By each link's capacity, and by each cell of the exits' timetable. */
  public final double[] capacity;

  public final double[] exits;

  /** By path and slot: the slope by the vehicles that set out. */
  public double[][] pathFlow = {};

  Slopes(CumulativeCounts curves, int links, int cells) {
    entered = new double[2 * curves.sections.count][];
    exited = new double[entered.length][];
    waits = new double[2 * curves.roads.links][];
    steps = curves.steps();
    capacity = new double[links];
    exits = new double[cells];
  }

  double[] entered(int section) {
    return row(entered, section);
  }

  double[] exited(int section) {
    return row(exited, section);
  }

  /** By link. */
  double[] waits(int link) {
    return row(waits, link);
  }

  boolean hasWaits(int link) {
    return waits[link] != null;
  }

  private double[] row(double[] @Nullable [] rows, int at) {
    double[] row = rows[at];
    if (row == null) {
      row = new double[steps + 1];
      rows[at] = row;
    }
    return row;
  }
}
