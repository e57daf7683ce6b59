package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.chain.internal.PathLists;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.ShortestPathTree;

/**
 * Compares the routes in use with the quickest ones at a loading's times, and moves trips towards
 * those. It costs one time-dependent shortest-path tree for each origin, class and slot.
 */
public final class RouteSwap {
  /** A smaller share is moved whole. */
  private static final double TRACE = 1e-3;

  /** The gap of the routes that were loaded, and the next routes to try. */
  public record Result(double gap, TimedRoutes next) {}

  private final Departures departures;
  private final PairIndex index;
  private final int threads;

  public RouteSwap(Scenario scenario, Departures departures, int threads) {

    this.departures = departures;
    this.threads = threads;
    index = PairIndex.of(scenario);
  }

  /**
   * A path that takes the share e longer than the quickest loses {@code pace × e} of its trips, and
   * at most {@code most}.
   */
  public Result run(TimedRoutes routes, CumulativeCounts curves, double pace, double most) {
    var paths = PathLists.copyOf(routes.paths());
    double[][][] shares = routes.shares().clone();
    double[] spent = new double[index.size()];
    double[] least = new double[index.size()];
    Memory.require(
        "The routes' shares",
        16.0 * departures.slots() * paths.total(),
        "Use a longer routeInterval.");
    Workers.forEach(
        threads,
        index.blocks(),
        (worker, block) -> {
          int first = index.first(block);
          double[] barred = index.barring(index.userClass[first], link -> 0);
          List<Pair> pairs =
              IntStream.range(first, index.end(block))
                  .mapToObj(pair -> new Pair(routes, paths, pair))
                  .toList();
          var tree = new ShortestPathTree(index.topology.routing);
          for (int slot = 0; slot < departures.slots(); slot++) {
            double start = departures.middle(slot);
            tree.growInTime(
                index.origin[first],
                start,
                (link, time, isFirst) ->
                    barred[link]
                        + (isFirst ? curves.exitOfFirst(link, time) : curves.exit(link, time)));
            for (Pair pair : pairs) {
              double trips = departures.inSlot(slot, pair.id);
              if (trips > 0) {
                double[] times = pair.swap(slot, tree, curves, pace, most);
                spent[pair.id] += trips * times[0];
                least[pair.id] += trips * times[1];
              }
            }
          }
          pairs.forEach(pair -> shares[pair.id] = pair.dropUnused());
        });
    double excess = Vectors.sum(spent) - Vectors.sum(least);
    return new Result(
        excess <= 0 ? 0 : excess / Vectors.sum(least), new TimedRoutes(paths, shares));
  }

  /** One pair's routes while they change. */
  private final class Pair {
    final int id;
    private final PathLists paths;
    private final List<double[]> shares = new ArrayList<>();

    Pair(TimedRoutes routes, PathLists paths, int id) {
      this.id = id;
      this.paths = paths;
      IntStream.range(0, paths.count(id))
          .forEach(
              k -> shares.add(Vectors.of(departures.slots(), slot -> routes.share(id, k, slot))));
    }

    /** Returns the mean time before the swap, and the least possible. */
    double[] swap(
        int slot, ShortestPathTree tree, CumulativeCounts curves, double pace, double most) {
      double start = departures.middle(slot);
      double[] time = new double[paths.count(id)];
      double mean = 0;
      int best = 0;
      for (int k = 0; k < time.length; k++) {
        time[k] =
            shares.get(k)[slot] > 0
                ? curves.experienced(paths.links(id, k), start)
                : Double.POSITIVE_INFINITY;
        mean += shares.get(k)[slot] > 0 ? shares.get(k)[slot] * time[k] : 0;
        best = time[k] < time[best] ? k : best;
      }
      double least = Math.min(time[best], tree.costTo(index.destination[id]) - start);
      best = least < time[best] - 1e-9 ? positionOf(tree.pathTo(index.destination[id])) : best;
      for (int k = 0; k < time.length; k++) {
        double share = shares.get(k)[slot];
        if (share > 0 && time[k] > least + 1e-9) {
          double moved =
              share < TRACE ? share : share * Math.min(most, pace * (time[k] - least) / least);
          shares.get(k)[slot] -= moved;
          shares.get(best)[slot] += moved;
        }
      }
      return new double[] {mean, least};
    }

    private int positionOf(int[] path) {
      int known = paths.indexOf(id, path);
      if (known >= 0) {
        return known;
      }
      shares.add(new double[departures.slots()]);
      return paths.add(id, path);
    }

    /** Returns the shares of the paths that remain. */
    double[][] dropUnused() {
      int[] used =
          IntStream.range(0, paths.count(id))
              .filter(k -> Vectors.largest(shares.get(k)) > 0)
              .toArray();
      paths.keep(id, used);
      return Arrays.stream(used)
          .mapToObj(k -> used.length == 1 ? new double[] {1} : shares.get(k))
          .toArray(double[][]::new);
    }
  }
}
