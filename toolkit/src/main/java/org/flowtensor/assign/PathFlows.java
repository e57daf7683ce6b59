package org.flowtensor.assign;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.jspecify.annotations.Nullable;

/**
 * Each OD pair's paths and their flows: the state that every solver works on. Arrays of links are
 * never changed once made, so results and warm starts can share them.
 */
final class PathFlows {
  /**
   * Loading is split into this many parts whatever the thread count, so that sums repeat to the
   * bit.
   */
  private static final int LOADING_PARTS = 8;

  final Problem problem;
  final int[][][] paths;
  final double[][] flow;

  /** The shares of pairs that have no trips to show them by. */
  private final Map<Integer, double[]> idleShares = new HashMap<>();

  /** Made once the paths are fixed, and handed on to warm starts. */
  @Nullable PackedPaths packed;

  PathFlows(Problem problem) {
    this.problem = problem;
    paths = new int[problem.pairs()][][];
    flow = new double[problem.pairs()][];
    Arrays.fill(paths, new int[0][]);
    Arrays.fill(flow, new double[0]);
  }

  /** A chain's paths and flows. */
  static PathFlows of(FlowChain chain) {
    var state = new PathFlows(new Problem(chain.scenario()));
    int[] pair = chain.pairOfPath();
    for (int p = 0; p < pair.length; p++) {
      state.add(pair[p], chain.matrixA().columnsOf(p));
    }
    state.setShares(chain.shares());
    return state;
  }

  FlowChain chain() {
    return FlowChain.of(problem.scenario, paths, shares());
  }

  /** Call it only when no path will be added or dropped. */
  PackedPaths fixedPaths() {
    if (packed == null) {
      packed = new PackedPaths(paths, problem.links.size());
    }
    return packed;
  }

  /** The shares in a chain's order of paths. */
  double[] flatShares() {
    return Stream.of(shares()).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Sets all flows from shares in a chain's order of paths. */
  void setShares(double[] shares) {
    for (int pair = 0, p = 0; pair < flow.length; pair++) {
      if (problem.demand[pair] == 0) {
        idleShares.put(pair, Arrays.copyOfRange(shares, p, p + flow[pair].length));
      }
      for (int k = 0; k < flow[pair].length; k++) {
        flow[pair][k] = shares[p++] * problem.demand[pair];
      }
    }
  }

  /** Adds a path. A pair's first path takes all its demand, and later ones none. */
  void add(int pair, int[] path) {
    int count = paths[pair].length;
    int[][] more = new int[count + 1][];
    System.arraycopy(paths[pair], 0, more, 0, count);
    more[count] = path;
    paths[pair] = more;
    flow[pair] = Arrays.copyOf(flow[pair], count + 1);
    flow[pair][count] = count == 0 ? problem.demand[pair] : 0;
  }

  /**
   * Drops a pair's paths that carry nothing. A pair with no trips keeps the one at {@code spare}.
   */
  void dropUnused(int pair, int spare) {
    int[][] own = paths[pair];
    double[] flows = flow[pair];
    int used = 0;
    for (double each : flows) {
      used += each > 0 ? 1 : 0;
    }
    if (Math.max(used, 1) == own.length) {
      return;
    }
    paths[pair] = new int[Math.max(used, 1)][];
    flow[pair] = new double[Math.max(used, 1)];
    paths[pair][0] = own[spare];
    for (int k = 0, at = 0; k < own.length; k++) {
      if (flows[k] > 0) {
        paths[pair][at] = own[k];
        flow[pair][at++] = flows[k];
      }
    }
  }

  /** Scales a pair's flows to sum to its demand. */
  void rescale(int pair) {
    double sum = 0;
    for (double each : flow[pair]) {
      sum += each;
    }
    for (int k = 0; k < flow[pair].length; k++) {
      flow[pair][k] = (sum > 0 ? flow[pair][k] / sum : k == 0 ? 1 : 0) * problem.demand[pair];
    }
  }

  /**
   * The link flows of the given flows by pair and path. One more entry follows them: the total cost
   * of tolls and distance.
   */
  double[] load(double[][] pathFlows, int threads) {
    int links = problem.links.size();
    int classes = problem.carUnits.length;
    double[][][] parts = new double[LOADING_PARTS][classes][links];
    Workers.forEach(
        paths.length < 1000 ? 1 : threads,
        LOADING_PARTS,
        (worker, part) -> {
          int end = (int) ((long) paths.length * (part + 1) / LOADING_PARTS);
          for (int pair = (int) ((long) paths.length * part / LOADING_PARTS); pair < end; pair++) {
            loadPair(pair, pathFlows[pair], parts[part][problem.userClass[pair]]);
          }
        });
    double[] total = new double[links + 1];
    for (double[][] part : parts) {
      for (int k = 0; k < classes; k++) {
        for (int a = 0; a < links; a++) {
          total[a] += part[k][a];
          total[links] += part[k][a] == 0 ? 0 : part[k][a] * problem.fixedCost[k][a];
        }
      }
    }
    return total;
  }

  private void loadPair(int pair, double[] flows, double[] target) {
    for (int k = 0; k < flows.length; k++) {
      double each = flows[k];
      if (each != 0) {
        for (int link : paths[pair][k]) {
          target[link] += each;
        }
      }
    }
  }

  /** One class's vehicles on each link. */
  double[] classFlow(int userClass) {
    double[] total = new double[problem.links.size()];
    for (int pair = 0; pair < paths.length; pair++) {
      if (problem.userClass[pair] == userClass) {
        loadPair(pair, flow[pair], total);
      }
    }
    return Vectors.of(total.length, a -> total[a] / problem.carUnits[userClass]);
  }

  /**
   * Each pair's flows as shares. A pair with no trips has those that were set, or else all on its
   * first path.
   */
  double[][] shares() {
    double[][] shares = new double[flow.length][];
    for (int pair = 0; pair < shares.length; pair++) {
      double[] own = flow[pair];
      double demand = problem.demand[pair];
      double[] idle = demand > 0 ? null : idleShares.get(pair);
      shares[pair] =
          idle != null && idle.length == own.length
              ? idle
              : Vectors.of(own.length, k -> demand > 0 ? own[k] / demand : k == 0 ? 1 : 0);
    }
    return shares;
  }

  /**
   * For each pair, the mean over its paths of the sum of a value that its class has on each link.
   */
  double[] meanAlong(double[][] shares, IntFunction<double[]> linkValuesOfClass) {
    if (packed != null) {
      double[] flat = Stream.of(shares).flatMapToDouble(Arrays::stream).toArray();
      return Vectors.sumByGroup(
          Vectors.product(flat, alongFixed(linkValuesOfClass)), fixedPaths().pair, paths.length);
    }
    double[] mean = new double[paths.length];
    for (int pair = 0; pair < mean.length; pair++) {
      double[] value = linkValuesOfClass.apply(problem.userClass[pair]);
      for (int k = 0; k < shares[pair].length; k++) {
        mean[pair] += shares[pair][k] * along(paths[pair][k], value);
      }
    }
    return mean;
  }

  /** For each of the fixed paths, the sum of a value that its class has on each link. */
  double[] alongFixed(IntFunction<double[]> linkValuesOfClass) {
    int[] pair = fixedPaths().pair;
    double[][] byClass =
        IntStream.range(0, problem.carUnits.length)
            .mapToObj(k -> fixedPaths().along(linkValuesOfClass.apply(k)))
            .toArray(double[][]::new);
    return Vectors.of(pair.length, p -> byClass[problem.userClass[pair[p]]][p]);
  }

  int pathCount() {
    return Arrays.stream(paths).mapToInt(own -> own.length).sum();
  }

  /** The sum of a value over a path's links, from the origin on, as a search adds it up. */
  static double along(int[] path, double[] value) {
    double sum = 0;
    for (int link : path) {
      sum += value[link];
    }
    return sum;
  }
}
