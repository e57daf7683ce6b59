package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;

/** Each OD pair's paths and their shares, apart from any trips. Neither is ever changed. */
public record PathSet(PathStore paths, double[][] shares) {
  public static PathSet of(FlowChain chain) {
    return weighted(PathStore.of(chain), chain.shares());
  }

  /**
   * Each pair's cheapest path at costs that are not negative, given for each class and link. Turns
   * cost their penalties, unless the costs are by segment.
   */
  public static PathSet cheapest(Scenario scenario, IntFunction<double[]> costsOfClass) {
    PairIndex pairs = PairIndex.of(scenario);
    var tree = new ShortestPathTree(pairs.topology.routing);
    double[][] arcCosts = new double[pairs.open.length][];
    for (int k = 0; k < arcCosts.length; k++) {
      double[] cost = TurnRules.bySegment(scenario.network(), costsOfClass.apply(k));
      arcCosts[k] = pairs.topology.routing.arcCosts(pairs.barring(k, a -> cost[a]));
    }
    var paths = new PathStore(pairs.size());
    for (int block = 0; block < pairs.blocks(); block++) {
      Workers.checkInterrupt();
      int first = pairs.first(block);
      tree.grow(pairs.origin[first], arcCosts[pairs.userClass[first]]);
      for (int pair = first; pair < pairs.end(block); pair++) {
        paths.add(pair, tree.pathTo(pairs.destination[pair]));
      }
    }
    return even(paths);
  }

  /** These paths, with each pair's trips split evenly. */
  public static PathSet even(PathStore paths) {
    return weighted(paths, Vectors.filled(paths.total(), 1));
  }

  public FlowChain chain(Scenario scenario) {
    return PathStore.copyOf(paths).chain(scenario, shares);
  }

  /** The same paths with shares in proportion to these weights, in a chain's order. */
  public PathSet withShares(double[] weights) {
    return weighted(paths, weights);
  }

  private static PathSet weighted(PathStore paths, double[] weights) {
    double[][] split = new double[paths.pairs()][];
    int at = 0;
    for (int pair = 0; pair < split.length; pair++) {
      double[] own = Arrays.copyOfRange(weights, at, at + paths.count(pair));
      double sum = 0;
      for (double weight : own) {
        sum += weight;
      }
      for (int k = 0; k < own.length; k++) {
        own[k] = sum > 0 ? own[k] / sum : 1.0 / own.length;
      }
      split[pair] = own;
      at += own.length;
    }
    return new PathSet(paths, split);
  }

  /** The pairs from one up to, and without, another. */
  public PathSet pairs(int from, int to) {
    return new PathSet(PathStore.copyOf(paths, from, to), Arrays.copyOfRange(shares, from, to));
  }

  /** The paths of both sets, with this part of each pair's trips routed as in the other. */
  public PathSet mix(PathSet other, IntToDoubleFunction part) {
    var joined = PathStore.copyOf(paths);
    double[][] split = new double[shares.length][];
    for (int pair = 0; pair < split.length; pair++) {
      double weight = part.applyAsDouble(pair);
      double[] share = new double[paths.count(pair) + other.paths.count(pair)];
      for (int k = 0; k < paths.count(pair); k++) {
        share[k] = (1 - weight) * shares[pair][k];
      }
      for (int k = 0; k < other.paths.count(pair); k++) {
        int[] path = other.paths.links(pair, k);
        int at = joined.indexOf(pair, path);
        share[at < 0 ? joined.add(pair, path) : at] += weight * other.shares[pair][k];
      }
      split[pair] = Arrays.copyOf(share, joined.count(pair));
    }
    return new PathSet(joined, split);
  }

  /** Without the paths that have no share. */
  public PathSet used() {
    var kept = PathStore.copyOf(paths);
    double[][] split = new double[shares.length][];
    for (int pair = 0; pair < split.length; pair++) {
      double[] share = shares[pair];
      int[] positions = IntStream.range(0, share.length).filter(k -> share[k] > 0).toArray();
      kept.keep(pair, positions);
      split[pair] = Vectors.gather(share, positions);
    }
    return new PathSet(kept, split);
  }

  /** Aᵀ Bᵀ: an amount for each pair, carried onto the links. */
  public double[] load(double[] byPair, Network network) {
    double[] flow = new double[Topology.of(network).segments];
    for (int pair = 0; pair < shares.length; pair++) {
      for (int k = 0; k < paths.count(pair); k++) {
        paths.load(pair, k, byPair[pair] * shares[pair][k], flow);
      }
    }
    return Arrays.copyOf(flow, network.links().size());
  }

  /** B A: a value for each segment, summed along the paths and averaged for each pair. */
  public double[] mean(double[] byLink) {
    double[] mean = new double[shares.length];
    for (int pair = 0; pair < mean.length; pair++) {
      for (int k = 0; k < paths.count(pair); k++) {
        mean[pair] += shares[pair][k] * paths.along(pair, k, byLink);
      }
    }
    return mean;
  }
}
