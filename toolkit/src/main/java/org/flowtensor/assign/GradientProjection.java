package org.flowtensor.assign;

import org.flowtensor.internal.Workers;

/**
 * Balances each OD pair's known paths by shifting flow from dearer ones to the cheapest.
 *
 * <p>Gradient projection (Jayakrishnan et al. 1994), with a Newton step on the links where two
 * paths differ, and with most passes spent on the pairs still out of balance (Xie, Nie and Liu
 * 2018). Passes end when the known paths hold a small part of the last gap. Where they crawl, every
 * other pass is preceded by {@link JointShifts}. All of it runs on one thread in a fixed order.
 */
final class GradientProjection implements Step {
  private static final int MAX_FULL_PASSES = 20;
  private static final int FOCUSED_PASSES = 6;
  private static final double GAP_CUT = 0.005;
  private static final int PASSES_BEFORE_JOINT_SHIFTS = 4;

  private final PathFlows state;
  private final LinkCosts costs;
  private final PathSearch search;
  private final double target;
  private final Alternatives choice;
  private final byte[] shared;
  private final int[] changed;
  private final double[] rate;
  private double[] pathCost = new double[8];

  GradientProjection(PathFlows state, LinkCosts costs, PathSearch search, double target) {
    this.state = state;
    this.costs = costs;
    this.search = search;
    this.target = target;
    choice = new Alternatives(state);
    shared = new byte[costs.flow.length];
    rate = new double[costs.flow.length];
    changed = new int[costs.flow.length];
  }

  @Override
  public boolean improve(double[] loading, PathSearch.Gap gap) {
    choice.gather();
    double goal = Math.max(GAP_CUT * gap.excess(), 0.1 * target * gap.least());
    int[] unbalanced = new int[choice.count];
    double excess = gap.excess();
    for (int pass = 0; pass < MAX_FULL_PASSES && excess > goal; pass++) {
      Workers.checkInterrupt();
      if (pass >= PASSES_BEFORE_JOINT_SHIFTS && pass % 2 == 0) {
        new JointShifts(new Detours(choice, state.problem), costs).run();
      }
      double threshold = excess / choice.count;
      int count = 0;
      excess = 0;
      for (int i = 0; i < choice.count; i++) {
        double own = balance(i);
        excess += own;
        if (own > threshold) {
          unbalanced[count++] = i;
        }
      }
      for (int again = 0; again < FOCUSED_PASSES; again++) {
        for (int j = 0; j < count; j++) {
          balance(unbalanced[j]);
        }
      }
    }
    choice.scatter();
    for (int pair : choice.pair) {
      state.dropUnused(pair, search.cheapest[pair]);
      state.rescale(pair);
    }
    return true;
  }

  /**
   * Shifts one pair's flow to its cheapest path. Returns its excess cost before that, by vehicles.
   */
  private double balance(int i) {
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
        shift(first + k, first + best, count);
      }
    }
    return excess / state.problem.carUnits[state.problem.userClass[choice.pair[i]]];
  }

  private void shift(int from, int to, int pathsOfPair) {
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
