package org.flowtensor.assign.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.PairIndex;
import org.jspecify.annotations.Nullable;

/**
 * Each OD pair's paths and their flows: the state that every solver works on. A pair's arrays are
 * replaced and never changed, so results and warm starts can share them.
 */
public final class PathFlows implements Routes {
  /**
   * Loading is split into this many parts whatever the thread count, so that sums repeat to the
   * bit.
   */
  private static final int PARTS = 8;

  public final Problem problem;
  public final PathStore paths;
  public final double[][] flow;

  /** The shares of pairs that have no trips to show them by. */
  private final Map<Integer, double[]> idleShares = new HashMap<>();

  /** Made once the paths are fixed, and handed on to warm starts. */
  private @Nullable PackedPaths packed;

  /** The last packing of these paths, or of those that they were copied from. */
  private volatile @Nullable Alternatives alternatives;

  /** No paths yet. */
  public PathFlows(Problem problem) {
    this(problem, new PathStore(problem.demand.length), new double[problem.demand.length][]);
    Arrays.fill(flow, new double[0]);
  }

  private PathFlows(Problem problem, PathStore paths, double[][] flow) {
    this.problem = problem;
    this.paths = paths;
    this.flow = flow;
  }

  /** A chain's paths and flows. */
  public static PathFlows of(FlowChain chain) {
    var problem = new Problem(chain.scenario());
    var state = new PathFlows(problem, PathStore.of(chain), new double[problem.demand.length][]);
    state.setShares(chain.shares());
    return state;
  }

  /** A copy with the same shares, for a problem of the {@link PairIndex#sameShape same shape}. */
  public PathFlows copyFor(Problem other) {
    var copy = new PathFlows(other, PathStore.copyOf(paths), flow.clone());
    copy.alternatives = alternatives;
    for (int pair = 0; pair < flow.length; pair++) {
      if (other.demand[pair] != problem.demand[pair]) {
        copy.rescale(pair);
      }
    }
    return copy;
  }

  /** The same, where neither will gain or lose a path. */
  public PathFlows fixedCopyFor(Problem other) {
    PathFlows copy = copyFor(other);
    copy.packed = packed;
    return copy;
  }

  @Override
  public Problem problem() {
    return problem;
  }

  @Override
  public PathFlows paths() {
    return this;
  }

  public FlowChain chain() {
    double[][] shares = new double[flow.length][];
    Arrays.setAll(shares, pair -> Vectors.of(paths.count(pair), k -> share(pair, k)));
    return paths.chain(problem.scenario, shares);
  }

  /** The pairs that have a choice, as they stand. The next call is quicker for it. */
  public Alternatives alternatives() {
    var fresh = new Alternatives(this, alternatives);
    alternatives = fresh;
    return fresh;
  }

  /** Frees what only speeds {@link #alternatives}. */
  public void trim() {
    alternatives = null;
  }

  /** Call it only when no path will be added or dropped. */
  public PackedPaths fixedPaths() {
    if (packed == null) {
      packed = new PackedPaths(paths, problem.links.size());
    }
    return packed;
  }

  /**
   * A path's share. A pair with no trips has those that were set, or else all on its first path.
   */
  public double share(int pair, int path) {
    if (paths.count(pair) == 1) {
      return 1;
    }
    if (problem.demand[pair] > 0) {
      return flow[pair][path] / problem.demand[pair];
    }
    double[] idle = idleShares.get(pair);
    return idle != null && idle.length == paths.count(pair) ? idle[path] : path == 0 ? 1 : 0;
  }

  /** The shares in a chain's order of paths. */
  public double[] flatShares() {
    double[] shares = new double[paths.total()];
    for (int pair = 0, p = 0; pair < flow.length; pair++) {
      for (int k = 0; k < paths.count(pair); k++) {
        shares[p++] = share(pair, k);
      }
    }
    return shares;
  }

  /** Sets all flows from shares in a chain's order of paths. */
  public void setShares(double[] shares) {
    for (int pair = 0, p = 0; pair < flow.length; p += paths.count(pair++)) {
      flow[pair] = Arrays.copyOfRange(shares, p, p + paths.count(pair));
      if (problem.demand[pair] == 0) {
        idleShares.put(pair, flow[pair].clone());
      }
      for (int k = 0; k < flow[pair].length; k++) {
        flow[pair][k] *= problem.demand[pair];
      }
    }
  }

  /** Adds a path. A pair's first path takes all its demand, and later ones none. */
  public void add(int pair, int[] links) {
    int path = paths.add(pair, links);
    flow[pair] = Arrays.copyOf(flow[pair], path + 1);
    flow[pair][path] = path == 0 ? problem.demand[pair] : 0;
  }

  /**
   * Drops a pair's paths that carry nothing. A pair with no trips keeps the one at {@code spare}.
   */
  public void dropUnused(int pair, int spare) {
    if (paths.count(pair) == 1) {
      return;
    }
    double[] flows = flow[pair];
    int[] kept = new int[flows.length];
    kept[0] = spare;
    int used = 0;
    for (int k = 0; k < flows.length; k++) {
      if (flows[k] > 0) {
        kept[used++] = k;
      }
    }
    if (used < flows.length) {
      kept = Arrays.copyOf(kept, Math.max(used, 1));
      paths.keep(pair, kept);
      flow[pair] = Vectors.gather(flows, kept);
    }
  }

  /** Scales a pair's flows to sum to its demand. */
  public void rescale(int pair) {
    rescale(pair, flow[pair], 0);
  }

  /** Sets a pair's flows in proportion to the values from a position on. */
  public void rescale(int pair, double[] values, int from) {
    double[] own = Arrays.copyOfRange(values, from, from + paths.count(pair));
    double sum = 0;
    for (double each : own) {
      sum += each;
    }
    for (int k = 0; k < own.length; k++) {
      own[k] = (sum > 0 ? own[k] / sum : k == 0 ? 1 : 0) * problem.demand[pair];
    }
    flow[pair] = own;
  }

  /**
   * The link flows of the given flows by pair and path. One more entry follows them: the total cost
   * of tolls and distance.
   */
  public double[] load(double[][] pathFlows, int threads) {
    int links = problem.links.size();
    int classes = problem.carUnits.length;
    double[][][] parts = new double[PARTS][classes][links];
    inParts(
        threads,
        (part, from, to) -> {
          for (int pair = from; pair < to; pair++) {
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

  private interface Part {
    void run(int part, int firstPair, int endPair);
  }

  private void inParts(int threads, Part task) {
    long pairs = flow.length;
    Workers.forEach(
        pairs < 5000 ? 1 : threads,
        PARTS,
        (worker, part) ->
            task.run(part, (int) (pairs * part / PARTS), (int) (pairs * (part + 1) / PARTS)));
  }

  private void loadPair(int pair, double[] flows, double[] target) {
    for (int k = 0; k < flows.length; k++) {
      paths.load(pair, k, flows[k], target);
    }
  }

  @Override
  public double[] classFlow(int userClass) {
    double[] total = new double[problem.links.size()];
    for (int pair = 0; pair < flow.length; pair++) {
      if (problem.userClass[pair] == userClass) {
        loadPair(pair, flow[pair], total);
      }
    }
    return Vectors.of(total.length, a -> total[a] / problem.carUnits[userClass]);
  }

  @Override
  public double[][] spread(double[] byPair) {
    double[][] byLink = new double[problem.carUnits.length][problem.links.size()];
    for (int pair = 0; pair < byPair.length; pair++) {
      for (int k = 0; byPair[pair] != 0 && k < paths.count(pair); k++) {
        paths.load(pair, k, byPair[pair] * share(pair, k), byLink[problem.userClass[pair]]);
      }
    }
    return byLink;
  }

  @Override
  public double[] meanAlong(IntFunction<double[]> linkValuesOfClass, int threads) {
    if (packed != null) {
      return Vectors.sumByGroup(
          Vectors.product(flatShares(), alongFixed(linkValuesOfClass)),
          fixedPaths().pair,
          flow.length);
    }
    double[] mean = new double[flow.length];
    inParts(
        threads,
        (part, from, to) -> {
          for (int pair = from; pair < to; pair++) {
            double[] value = linkValuesOfClass.apply(problem.userClass[pair]);
            for (int k = 0; k < paths.count(pair); k++) {
              mean[pair] += share(pair, k) * paths.along(pair, k, value);
            }
          }
        });
    return mean;
  }

  /** For each of the fixed paths, the sum of a value that its class has on each link. */
  public double[] alongFixed(IntFunction<double[]> linkValuesOfClass) {
    int[] pair = fixedPaths().pair;
    double[][] byClass =
        IntStream.range(0, problem.carUnits.length)
            .mapToObj(k -> fixedPaths().along(linkValuesOfClass.apply(k)))
            .toArray(double[][]::new);
    return Vectors.of(pair.length, p -> byClass[problem.userClass[pair[p]]][p]);
  }
}
