package org.flowtensor.chain.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;

/** Each OD pair's paths and their shares, apart from any trips. Its arrays are never changed. */
public record PathSet(int[][][] paths, double[][] shares) {
  public static PathSet of(FlowChain chain) {
    int[] pair = chain.pairOfPath();
    int[][][] paths = new int[chain.matrixB().rows()][][];
    int first = 0;
    for (int p = 0; p < pair.length; p++) {
      if (p + 1 == pair.length || pair[p + 1] != pair[p]) {
        int start = first;
        paths[pair[p]] = new int[p + 1 - first][];
        Arrays.setAll(paths[pair[p]], k -> chain.matrixA().columnsOf(start + k));
        first = p + 1;
      }
    }
    return new PathSet(paths, new double[0][]).withShares(chain.shares());
  }

  /** Each pair's cheapest path at costs that are not negative, given for each class and link. */
  public static PathSet cheapest(Scenario scenario, IntFunction<double[]> costsOfClass) {
    var graph = new RoutingGraph(scenario.network());
    var tree = new ShortestPathTree(graph);
    List<Link> links = scenario.network().links();
    double[][] arcCosts =
        IntStream.range(0, scenario.classes().size())
            .mapToObj(
                k -> {
                  double[] cost = costsOfClass.apply(k);
                  return graph.arcCosts(
                      Vectors.of(
                          cost.length,
                          a ->
                              scenario.classes().get(k).mayUse(links.get(a))
                                  ? cost[a]
                                  : Double.POSITIVE_INFINITY));
                })
            .toArray(double[][]::new);
    int[] userClass = scenario.pairs().classes();
    int[] origin = scenario.pairs().origins();
    int[] destination = scenario.pairs().destinations();
    int[][][] paths = new int[origin.length][][];
    for (int pair = 0; pair < paths.length; pair++) {
      if (pair == 0 || origin[pair] != origin[pair - 1] || userClass[pair] != userClass[pair - 1]) {
        Workers.checkInterrupt();
        tree.grow(origin[pair], arcCosts[userClass[pair]]);
      }
      paths[pair] = new int[][] {tree.pathTo(destination[pair])};
    }
    return new PathSet(paths, new double[0][]).withShares(Vectors.filled(paths.length, 1));
  }

  public FlowChain chain(Scenario scenario) {
    return FlowChain.of(scenario, paths, shares);
  }

  /** The same paths with shares in proportion to these weights, in a chain's order. */
  public PathSet withShares(double[] weights) {
    double[][] split = new double[paths.length][];
    int at = 0;
    for (int pair = 0; pair < paths.length; pair++) {
      double[] own = Arrays.copyOfRange(weights, at, at + paths[pair].length);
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
    return new PathSet(Arrays.copyOfRange(paths, from, to), Arrays.copyOfRange(shares, from, to));
  }

  /** The paths of both sets, with this part of each pair's trips routed as in the other. */
  public PathSet mix(PathSet other, IntToDoubleFunction part) {
    int[][][] joined = new int[paths.length][][];
    double[][] split = new double[paths.length][];
    for (int pair = 0; pair < paths.length; pair++) {
      double weight = part.applyAsDouble(pair);
      List<int[]> own = new ArrayList<>(Arrays.asList(paths[pair]));
      double[] share = new double[own.size() + other.paths[pair].length];
      for (int k = 0; k < own.size(); k++) {
        share[k] = (1 - weight) * shares[pair][k];
      }
      for (int k = 0; k < other.paths[pair].length; k++) {
        int at = 0;
        while (at < own.size() && !Arrays.equals(own.get(at), other.paths[pair][k])) {
          at++;
        }
        if (at == own.size()) {
          own.add(other.paths[pair][k]);
        }
        share[at] += weight * other.shares[pair][k];
      }
      joined[pair] = own.toArray(int[][]::new);
      split[pair] = Arrays.copyOf(share, own.size());
    }
    return new PathSet(joined, split);
  }

  /** Without the paths that have no share. */
  public PathSet used() {
    int[][][] kept = new int[paths.length][][];
    double[][] split = new double[paths.length][];
    for (int pair = 0; pair < paths.length; pair++) {
      int[][] own = paths[pair];
      double[] share = shares[pair];
      int[] positions = IntStream.range(0, share.length).filter(k -> share[k] > 0).toArray();
      kept[pair] = Arrays.stream(positions).mapToObj(k -> own[k]).toArray(int[][]::new);
      split[pair] = Vectors.gather(share, positions);
    }
    return new PathSet(kept, split);
  }

  /** Aᵀ Bᵀ: an amount for each pair, carried onto the links. */
  public double[] load(double[] byPair, int links) {
    double[] flow = new double[links];
    for (int pair = 0; pair < paths.length; pair++) {
      for (int k = 0; byPair[pair] != 0 && k < paths[pair].length; k++) {
        for (int link : paths[pair][k]) {
          flow[link] += byPair[pair] * shares[pair][k];
        }
      }
    }
    return flow;
  }

  /** B A: a value for each link, summed along the paths and averaged for each pair. */
  public double[] mean(double[] byLink) {
    double[] mean = new double[paths.length];
    for (int pair = 0; pair < paths.length; pair++) {
      for (int k = 0; k < paths[pair].length; k++) {
        for (int link : paths[pair][k]) {
          mean[pair] += shares[pair][k] * byLink[link];
        }
      }
    }
    return mean;
  }
}
