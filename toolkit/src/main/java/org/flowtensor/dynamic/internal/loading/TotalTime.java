package org.flowtensor.dynamic.internal.loading;

import org.jspecify.annotations.Nullable;

/**
 * The area between the counts of all sections. If {@code slopes} are given, summing it also passes
 * {@code slope} back to them.
 */
record TotalTime(CumulativeCounts curves, double slope, @Nullable Slopes slopes) {
  double sum() {
    double total = 0;
    double step = curves.roads.step;
    int steps = curves.steps();
    for (int s = 0; s < curves.entered.length; s++) {
      double queue = 0;
      for (int k = 1; k <= steps; k++) {
        double minutes = k == steps ? step / 2 : step;
        double left = curves.at(curves.entered[s], due(s, k)) - curves.exited[s][k];
        total += minutes * (curves.entered[s][k] - curves.exited[s][k]);
        total -=
            !curves.roads.spillback
                    && queue > CumulativeCounts.NO_QUEUE
                    && left <= CumulativeCounts.NO_QUEUE
                ? clearedEarly(s, k - 1, queue)
                : 0;
        queue = left;
        if (slopes != null) {
          slopes.entered(s)[k] += minutes * slope;
          slopes.exited(s)[k] -= minutes * slope;
        }
      }
    }
    return total;
  }

  /** When those entered who are due at a section's end at the start of a step. */
  private double due(int s, int k) {
    return (k - curves.sections.whole[s] - curves.sections.part[s]) * curves.roads.step;
  }

  /**
   * A point queue clears within a step, and the sooner the more could still have left. These are
   * the minutes that this saves.
   */
  private double clearedEarly(int s, int k, double queue) {
    double spare =
        curves.sections.exitCapacity(s, k) - curves.exited[s][k + 1] + curves.exited[s][k];

    double half = curves.roads.step / 2;
    double share = spare <= 0 ? 0 : 1 / (1 + queue / spare);
    if (slopes != null && share > 0) {
      double byQueue = -slope * half * share * share;
      double bySpare = -slope * half * (1 - share) * (1 - share);
      curves.atBack(slopes.entered(s), due(s, k), byQueue);
      slopes.exited(s)[k] -= byQueue;
      slopes.exited(s)[k + 1] -= bySpare;
      slopes.exited(s)[k] += bySpare;
      curves.roads.exitBack(curves.sections.exit[s], k, bySpare, slopes);
    }
    return half * queue * share;
  }
}
