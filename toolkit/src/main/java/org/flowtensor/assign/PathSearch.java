package org.flowtensor.assign;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.ShortestPathTree;
import org.jspecify.annotations.Nullable;

/**
 * Searches the whole network from every origin at frozen costs. That gives each pair's cheapest
 * cost, and so the true gap, and adds the cheapest path to each pair that lacks one as cheap.
 */
final class PathSearch {
  /** Each pair's least cost, from the last search. */
  final double[] leastCost;

  /** The position of each pair's cheapest path among its paths, from the last search. */
  final int[] cheapest;

  /** By block, the order of vertices that speeds the next search; null before the first. */
  final int[] @Nullable [] order;

  private final PathFlows state;
  private final Problem problem;
  private final ShortestPathTree[] trees;

  PathSearch(PathFlows state, int threads) {
    this.state = state;
    problem = state.problem;
    leastCost = new double[problem.pairs()];
    cheapest = new int[problem.pairs()];
    order = new int[problem.blocks()][];
    trees = new ShortestPathTree[Math.max(1, Math.min(threads, problem.blocks()))];
    Arrays.setAll(trees, worker -> new ShortestPathTree(problem.graph));
  }

  /**
   * The cost of all flows above their pair's least, and the cost if all took that least; by
   * vehicles.
   */
  record Gap(double excess, double least) {
    double relative() {
      return excess == 0 ? 0 : excess / least;
    }
  }

  Gap run(double[] sharedCost) {
    return run(sharedCost, block -> true);
  }

  /** Searches only for the chosen blocks. */
  Gap run(double[] sharedCost, IntPredicate chosen) {
    double[][] linkCost = problem.routingCosts(sharedCost);
    double[][] arcCost = Stream.of(linkCost).map(problem.graph::arcCosts).toArray(double[][]::new);
    double[] excess = new double[problem.blocks()];
    double[] least = new double[problem.blocks()];
    Workers.forEach(
        trees.length,
        problem.blocks(),
        (worker, block) -> {
          if (!chosen.test(block)) {
            return;
          }
          int first = problem.firstPairOfBlock[block];
          int k = problem.userClass[first];
          int[] known = order[block];
          ShortestPathTree tree = trees[worker];
          order[block] =
              known == null
                  ? tree.grow(problem.origin[first], arcCost[k])
                  : tree.regrow(problem.origin[first], arcCost[k], known);
          double above = 0;
          double floor = 0;
          for (int pair = first; pair < problem.firstPairOfBlock[block + 1]; pair++) {
            above += visit(pair, tree, linkCost[k]);
            floor += problem.demand[pair] * leastCost[pair];
          }
          excess[block] = above * problem.costUnit[k] / problem.carUnits[k];
          least[block] = floor / problem.carUnits[k];
        });
    return new Gap(Vectors.sum(excess), Vectors.sum(least));
  }

  /**
   * Returns the pair's excess cost. A stored path adds up exactly as the tree does, so none is
   * stored twice.
   */
  private double visit(int pair, ShortestPathTree tree, double[] linkCost) {
    double least = tree.costTo(problem.destination[pair]);
    if (least == Double.POSITIVE_INFINITY) {
      throw new InputException(
          "The cost of OD pair "
              + problem.scenario.pairs().label(pair)
              + " overflows; check the units of capacity and demand.");
    }
    int[][] own = state.paths[pair];
    int best = own.length;
    double excess = 0;
    for (int k = 0; k < own.length; k++) {
      double above = PathFlows.along(own[k], linkCost) - least;
      excess += state.flow[pair][k] * above;
      best = above <= 0 && best == own.length ? k : best;
    }
    if (best == own.length) {
      state.add(pair, tree.pathTo(problem.destination[pair]));
    }
    leastCost[pair] = least * problem.costUnit[problem.userClass[pair]];
    cheapest[pair] = best;
    return excess;
  }
}
