package org.flowtensor.dynamic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.ShortestPathTree;

/**
 * Compares the routes in use with the quickest ones at a loading's times, and moves trips towards
 * those. It costs one time-dependent shortest-path tree for each origin, class and slot.
 */
final class RouteSwap {
  /** A smaller share is moved whole. */
  private static final double TRACE = 1e-3;

  /** The gap of the routes that were loaded, and the next routes to try. */
  record Result(double gap, TimedRoutes next) {}

  private final Scenario scenario;
  private final Departures departures;
  private final RoutingGraph graph;
  private final int[] origin;
  private final int[] destination;
  private final int[] userClass;
  private final int[] firstPair;
  private final int threads;

  RouteSwap(Scenario scenario, Departures departures, int threads) {
    this.scenario = scenario;
    this.departures = departures;
    this.threads = threads;
    graph = new RoutingGraph(scenario.network());
    origin = scenario.pairs().origins();
    destination = scenario.pairs().destinations();
    userClass = scenario.pairs().classes();
    firstPair =
        IntStream.rangeClosed(0, origin.length)
            .filter(
                i ->
                    i == 0
                        || i == origin.length
                        || origin[i] != origin[i - 1]
                        || userClass[i] != userClass[i - 1])
            .toArray();
  }

  /**
   * A path that takes the share e longer than the quickest loses {@code pace × e} of its trips, and
   * at most {@code most}.
   */
  Result run(TimedRoutes routes, Curves curves, double pace, double most) {
    var next = new TimedRoutes(new int[origin.length][][], new double[origin.length][][]);
    double[] spent = new double[origin.length];
    double[] least = new double[origin.length];
    Memory.require(
        "The routes' shares",
        16.0 * departures.slots() * Stream.of(routes.paths()).mapToInt(own -> own.length).sum(),
        "Use a longer routeInterval.");
    Workers.forEach(
        threads,
        firstPair.length - 1,
        (worker, block) -> {
          int first = firstPair[block];
          UserClass travellers = scenario.classes().get(userClass[first]);
          double[] barred =
              scenario.network().links().stream()
                  .mapToDouble(link -> travellers.mayUse(link) ? 0 : Double.POSITIVE_INFINITY)
                  .toArray();
          List<Pair> pairs =
              IntStream.range(first, firstPair[block + 1])
                  .mapToObj(pair -> new Pair(routes, pair))
                  .toList();
          var tree = new ShortestPathTree(graph);
          for (int slot = 0; slot < departures.slots(); slot++) {
            double start = departures.middle(slot);
            tree.growInTime(
                origin[first],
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
          pairs.forEach(pair -> pair.writeTo(next));
        });
    double excess = Vectors.sum(spent) - Vectors.sum(least);
    return new Result(excess <= 0 ? 0 : excess / Vectors.sum(least), next);
  }

  /** One pair's routes while they change. */
  private final class Pair {
    final int id;
    private final List<int[]> paths;
    private final List<double[]> shares = new ArrayList<>();

    Pair(TimedRoutes routes, int id) {
      this.id = id;
      paths = new ArrayList<>(Arrays.asList(routes.paths()[id]));
      IntStream.range(0, paths.size())
          .forEach(
              k -> shares.add(Vectors.of(departures.slots(), slot -> routes.share(id, k, slot))));
    }

    /** Returns the mean time before the swap, and the least possible. */
    double[] swap(int slot, ShortestPathTree tree, Curves curves, double pace, double most) {
      double start = departures.middle(slot);
      double[] time = new double[paths.size()];
      double mean = 0;
      int best = 0;
      for (int k = 0; k < time.length; k++) {
        time[k] =
            shares.get(k)[slot] > 0
                ? curves.experienced(paths.get(k), start)
                : Double.POSITIVE_INFINITY;
        mean += shares.get(k)[slot] > 0 ? shares.get(k)[slot] * time[k] : 0;
        best = time[k] < time[best] ? k : best;
      }
      double least = Math.min(time[best], tree.costTo(destination[id]) - start);
      best = least < time[best] - 1e-9 ? positionOf(tree.pathTo(destination[id])) : best;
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
      for (int k = 0; k < paths.size(); k++) {
        if (Arrays.equals(paths.get(k), path)) {
          return k;
        }
      }
      paths.add(path);
      shares.add(new double[departures.slots()]);
      return paths.size() - 1;
    }

    void writeTo(TimedRoutes next) {
      int[] used =
          IntStream.range(0, paths.size())
              .filter(k -> Vectors.largest(shares.get(k)) > 0)
              .toArray();
      next.paths()[id] = Arrays.stream(used).mapToObj(paths::get).toArray(int[][]::new);
      next.shares()[id] =
          Arrays.stream(used)
              .mapToObj(k -> used.length == 1 ? new double[] {1} : shares.get(k))
              .toArray(double[][]::new);
    }
  }
}
