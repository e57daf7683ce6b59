package org.flowtensor.assign;

import org.flowtensor.internal.Workers;

/**
 * Balances each OD pair's known paths by shifting flow from dearer ones to the cheapest.
 *
 * <p>Gradient projection (Jayakrishnan et al. 1994), with a Newton step on the links where two
 * paths differ, and with most passes spent on the pairs still out of balance (Xie, Nie and Liu
 * 2018). Passes end when the known paths hold a small part of the last gap. They run on one thread
 * in a fixed order.
 */
final class GradientProjection implements Step {
  private static final int MAX_FULL_PASSES = 20;
  private static final int FOCUSED_PASSES = 10;
  private static final double GAP_CUT = 0.005;
  private static final int MAX_RETREATS = 60;

  /** Costs closer than this share are equal but for rounding. */
  private static final double ROUNDING = 4e-16;

  private final PathFlows state;
  private final LinkCosts costs;
  private final PathSearch search;
  private final double target;
  private final Alternatives choice;
  private final int[] mark;

  /** The links that lose flow in a shift, then those that gain it. */
  private final int[] changed;

  private int losing;
  private int changing;
  private double[] pathCost = new double[8];

  GradientProjection(PathFlows state, LinkCosts costs, PathSearch search, double target) {
    this.state = state;
    this.costs = costs;
    this.search = search;
    this.target = target;
    choice = new Alternatives(state);
    mark = new int[costs.flow.length];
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
      if (choice.flow[first + k] > 0 && above > ROUNDING * pathCost[k]) {
        excess += choice.flow[first + k] * above;
        findDifference(first + k, first + best, count);
        shift(first + k, first + best);
      }
    }
    return excess / state.problem.carUnits[state.problem.userClass[choice.pair[i]]];
  }

  private void findDifference(int from, int to, int pathsOfPair) {
    int[] link = choice.link;
    int[] firstLink = choice.firstLink;
    if (pathsOfPair == 2) {
      losing = firstLink[from + 1] - firstLink[from];
      changing = losing + firstLink[to + 1] - firstLink[to];
      System.arraycopy(link, firstLink[from], changed, 0, losing);
      System.arraycopy(link, firstLink[to], changed, losing, changing - losing);
      return;
    }
    changing = 0;
    for (int at = firstLink[to]; at < firstLink[to + 1]; at++) {
      mark[link[at]] = 1;
    }
    for (int at = firstLink[from]; at < firstLink[from + 1]; at++) {
      if (mark[link[at]] == 0) {
        changed[changing++] = link[at];
      }
      mark[link[at]] = 0;
    }
    losing = changing;
    for (int at = firstLink[to]; at < firstLink[to + 1]; at++) {
      if (mark[link[at]] == 1) {
        changed[changing++] = link[at];
      }
      mark[link[at]] = 0;
    }
  }

  /**
   * A Newton step. Where the slope misleads (it is zero, infinite or has a kink), the step
   * retreats.
   */
  private void shift(int from, int to) {
    double fixed = choice.fixedCost[from] - choice.fixedCost[to];
    double difference = fixed;
    double curvature = 0;
    for (int j = 0; j < changing; j++) {
      difference += j < losing ? costs.cost[changed[j]] : -costs.cost[changed[j]];
      curvature += costs.slope[changed[j]];
    }
    if (!(difference > 0)) {
      return;
    }
    double step =
        curvature < Double.POSITIVE_INFINITY
            ? Math.min(choice.flow[from], difference / curvature)
            : choice.flow[from];
    double after = fixed + move(step);
    for (int retreat = 0;
        retreat < MAX_RETREATS && !(after >= -0.9 * difference - ROUNDING * pathCost[0]);
        retreat++) {
      double share = difference / (difference - after);
      double shorter = step * (share > 0.1 ? share : 0.1);
      after = fixed + move(shorter - step);
      step = shorter;
    }
    choice.flow[from] -= step;
    choice.flow[to] += step;
  }

  /** Moves flow across the changed links, and returns the new difference in their cost. */
  private double move(double amount) {
    double difference = 0;
    for (int j = 0; j < losing; j++) {
      int a = changed[j];
      costs.set(a, costs.flow[a] - amount);
      difference += costs.cost[a];
    }
    for (int j = losing; j < changing; j++) {
      int a = changed[j];
      costs.set(a, costs.flow[a] + amount);
      difference -= costs.cost[a];
    }
    return difference;
  }
}
