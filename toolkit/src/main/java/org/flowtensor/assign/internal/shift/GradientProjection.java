package org.flowtensor.assign.internal.shift;

import java.util.Arrays;
import org.flowtensor.assign.internal.Alternatives;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.internal.Workers;

/**
 * Balances each OD pair's known paths by shifting flow from dearer ones to the cheapest.
 *
 * <p>Gradient projection (Jayakrishnan et al. 1994), with a Newton step on the links where two
 * paths differ, and with most passes spent on the pairs still out of balance (Xie, Nie and Liu
 * 2018, doi:10.1177/0361198118774236). A shift is {@code min(flow, cost difference / Σ slopes)}.
 * Passes end when the excess cost on the known paths is under 0.5% of that at the last search, or
 * after 20. From the fifth on, every other pass is preceded by {@link JointShifts}. All of it runs
 * on one thread in a fixed order.
 */
final class GradientProjection implements Step {
  private static final int MAX_FULL_PASSES = 20;
  private static final int BASES = 5;
  private static final int FOCUSED_PASSES = 6;
  private static final double GAP_CUT = 0.005;
  private static final int PASSES_BEFORE_JOINT_SHIFTS = 4;

  /** Under this gap, the paths of an equilibrium that is being followed are likely to suffice. */
  private static final double NEAR = 1e-6;

  private final PathFlows state;
  private final LinkCosts costs;
  private final PathSearch search;
  private final double target;

  private final byte[] shared;
  private final int[] changed;
  private final double[] rate;
  private double[] pathCost = new double[8];
  private boolean following;

  GradientProjection(PathSearch search, LinkCosts costs, double target) {
    state = search.state;
    this.costs = costs;
    this.search = search;
    this.target = target;

    shared = new byte[costs.flow.length];
    rate = new double[costs.flow.length];
    changed = new int[costs.flow.length];
  }

  @Override
  public boolean improve(double[] loading, PathSearch.Gap gap) {
    balanceAll(state.alternatives(), gap);
    return true;
  }

  /**
   * Balances without a search, given about what all trips cost. From here on, a small gap is closed
   * all the way to the target.
   */
  void balanceKnownPaths(double totalCost) {
    following = true;
    Alternatives choice = state.alternatives();
    double excess = 0;
    for (int i = 0; i < choice.count; i++) {
      excess += balance(choice, i);
    }
    balanceAll(choice, new PathSearch.Gap(excess, totalCost));
  }

  private void balanceAll(Alternatives choice, PathSearch.Gap gap) {
    double cut = following && gap.relative() < NEAR ? 0 : GAP_CUT;
    double goal = Math.max(cut * gap.excess(), 0.1 * target * gap.least());
    int[] unbalanced = new int[choice.count];
    double excess = gap.excess();
    for (int pass = 0; pass < MAX_FULL_PASSES && excess > goal; pass++) {
      Workers.checkInterrupt();
      if ((cut == 0 || pass >= PASSES_BEFORE_JOINT_SHIFTS) && pass % 2 == 0) {
        new JointShifts(new Detours(choice, state.problem), costs).run(BASES);
      }
      double threshold = excess / choice.count;
      int count = 0;
      excess = 0;
      for (int i = 0; i < choice.count; i++) {
        double own = balance(choice, i);
        excess += own;
        if (own > threshold) {
          unbalanced[count++] = i;
        }
      }
      for (int again = 0; again < FOCUSED_PASSES; again++) {
        for (int j = 0; j < count; j++) {
          balance(choice, unbalanced[j]);
        }
      }
    }
    for (int i = 0; i < choice.count; i++) {
      double[] before = state.flow[choice.pair[i]];
      if (!Arrays.equals(
          before, 0, before.length, choice.flow, choice.firstPath[i], choice.firstPath[i + 1])) {
        state.rescale(choice.pair[i], choice.flow, choice.firstPath[i]);
      }
      state.dropUnused(choice.pair[i], search.cheapest[choice.pair[i]]);
    }
  }

  /**
   * Shifts one pair's flow to its cheapest path. Returns its excess cost before that, by vehicles.
   */
  private double balance(Alternatives choice, int i) {
    int first = choice.firstPath[i];
    int count = choice.firstPath[i + 1] - first;
    if (count > pathCost.length) {
      pathCost = new double[2 * count];
    }
    int best = 0;
    for (int k = 0; k < count; k++) {
      pathCost[k] = choice.cost(first + k, costs.cost);
      best = pathCost[k] < pathCost[best] ? k : best;
    }
    double excess = 0;
    for (int k = 0; k < count; k++) {
      double above = pathCost[k] - pathCost[best];
      if (choice.flow[first + k] > 0 && above > NewtonShift.ROUNDING * pathCost[k]) {
        excess += choice.flow[first + k] * above;
        shift(choice, first + k, first + best, count);
      }
    }
    return excess / state.problem.carUnits[state.problem.userClass[choice.pair[i]]];
  }

  private void shift(Alternatives choice, int from, int to, int pathsOfPair) {
    int count = 0;
    int[] link = choice.link;
    int[] firstLink = choice.firstLink;
    // Two paths share none of the links kept; among three or more, two of them may.
    for (int at = firstLink[to]; pathsOfPair > 2 && at < firstLink[to + 1]; at++) {
      shared[link[at]] = 1;
    }
    for (int at = firstLink[from]; at < firstLink[from + 1]; at++) {
      if (shared[link[at]] == 0) {
        changed[count] = link[at];
        rate[count++] = -1;
      } else {
        shared[link[at]] = 2;
      }
    }
    for (int at = firstLink[to]; at < firstLink[to + 1]; at++) {
      if (shared[link[at]] != 2) {
        changed[count] = link[at];
        rate[count++] = 1;
      }
      shared[link[at]] = 0;
    }
    double step =
        NewtonShift.take(
            costs,
            changed,
            rate,
            count,
            choice.fixedCost[to] - choice.fixedCost[from],
            choice.flow[from]);
    choice.flow[from] -= step;
    choice.flow[to] += step;
  }
}
