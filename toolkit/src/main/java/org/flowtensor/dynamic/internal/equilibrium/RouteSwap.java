package org.flowtensor.dynamic.internal.equilibrium;

import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Vectors;

/**
 * Plain route swapping: each dearer path loses a share of its trips that grows with its excess
 * cost, and shrinks from iteration to iteration.
 *
 * <p>Of a path with cost c, the share {@code min(1, 2 (c − least) / least) / k} moves to the
 * cheapest. The divisor k starts at 4, and grows by 0.05 an iteration, or by 0.5 if the gap rose.
 */
final class RouteSwap {
  /** A smaller share is moved whole. */
  private static final double TRACE = 1e-3;

  private static final double AFTER_A_RISE = 0.5;
  private static final double AFTER_A_FALL = 0.05;

  /** At most one trip in so many changes route. */
  private double caution = 4;

  void slowDown(boolean gapRose) {
    caution += gapRose ? AFTER_A_RISE : AFTER_A_FALL;
  }

  /** By path and slot, a pair's flows after the swap. */
  double[][] flows(int pair, Plan plan, PathStore paths, TripCosts costs) {
    double[][] flows = new double[paths.count(pair)][plan.departures().slots()];
    for (int slot = 0; slot < plan.departures().slots(); slot++) {
      double trips = plan.departures().inSlot(slot, pair);
      double start = plan.departures().middle(slot);
      double[] cost =
          Vectors.of(
              trips > 0 ? flows.length : 0, k -> costs.of(pair, paths.links(pair, k), start));
      int best = 0;
      for (int k = 1; k < cost.length; k++) {
        best = cost[k] < cost[best] - 1e-9 ? k : best;
      }
      for (int k = 0; k < Math.min(cost.length, plan.routes().paths().count(pair)); k++) {
        double flow = plan.flow(pair, k, slot);
        double moved =
            cost[k] <= cost[best] + 1e-9
                ? 0
                : flow < TRACE * trips
                    ? flow
                    : flow * Math.min(1, 2 * (cost[k] - cost[best]) / cost[best]) / caution;
        flows[k][slot] += flow - moved;
        flows[best][slot] += moved;
      }
    }
    return flows;
  }
}
