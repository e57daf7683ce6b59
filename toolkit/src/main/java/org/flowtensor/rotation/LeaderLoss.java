package org.flowtensor.rotation;

import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.LinearLayers;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;

/**
 * The total time as a function of the path shares of those on duty, through the equilibrium of the
 * rest. The trips on duty enter that equilibrium as a preload.
 */
final class LeaderLoss {
  /** Keeps a pair's weights from summing to zero. */
  private static final double TRACE = 1e-12;

  /**
   * Each path's weight. A pair's weights sum to about the root of its trips, which evens out the
   * curvature.
   */
  final Parameter weights;

  final EquilibriumNode followers;
  final Expr vehicles;
  final Expr cars;
  final Expr totalTime;
  final Expr pairTime;

  LeaderLoss(Scenario scenario, double[] share, PathSet routes, Equilibrium start) {
    FlowChain chain = routes.chain(scenario);
    int[] pair = chain.pairOfPath();
    int pairs = share.length;
    double[] trips = Vectors.gather(Vectors.product(scenario.pairs().trips(), share), pair);
    double[] size = Vectors.of(pair.length, p -> trips[p] > 0 ? Math.sqrt(trips[p]) : 1);
    weights = Parameter.of("path weights", Vectors.product(chain.shares(), size)).atLeast(0);
    Expr positive = weights.plus(Vectors.scaled(size, p -> TRACE));
    Expr shares = positive.over(positive.sumByGroup(pair, pairs).gather(pair));
    vehicles = Expr.transposeProduct(chain.matrixA(), shares.times(trips));
    cars =
        Expr.transposeProduct(
            chain.matrixA(),
            shares.times(
                Vectors.product(trips, Vectors.gather(scenario.pairs().carUnits(), pair))));
    followers =
        start
            .node()
            .with(
                LinkAttribute.PRELOAD, cars.plus(scenario.network().values(LinkAttribute.PRELOAD)));
    Expr pathTime = LinearLayers.of(chain).pathTime(followers.linkTime(), 1);
    totalTime =
        followers
            .totalTime()
            .plus(vehicles.dot(followers.linkTime()))
            .plus(shares.dot(Expr.constant(Vectors.product(trips, chain.turnTime()))));
    pairTime =
        shares
            .times(pathTime)
            .sumByGroup(pair, pairs)
            .times(share)
            .plus(followers.odTime().times(Vectors.of(pairs, w -> 1 - share[w])));
  }
}
