package org.flowtensor.dynamic.internal.equilibrium;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.TimedSearch;

/**
 * Holds a plan against the cheapest trips of the whole network at a loading's times. It costs one
 * time-dependent search for each origin, class and slot.
 *
 * @param gap the plan's cost over the least, less 1
 * @param meanCost the plan's, for each vehicle
 * @param paths the plan's, and after them any that are cheaper
 */
record GapSearch(double gap, double meanCost, PathStore paths) {
  private static final int SAMPLES = 64;

  static GapSearch of(DynamicSettings settings, Plan plan, TripCosts costs) {
    if (Double.isFinite(settings.theta)) {
      return logit(settings.theta, plan, costs);
    }
    PairIndex index = PairIndex.of(settings.scenario);
    Departures departures = plan.departures();
    var paths = PathStore.copyOf(plan.routes().paths());
    boolean chosen = settings.schedule.isChosen();
    double[] trips = Vectors.total(departures.trips());
    double[] spent = new double[index.size()];
    double[] least = Vectors.filled(index.size(), chosen ? Double.POSITIVE_INFINITY : 0);
    Memory.require(
        "The routes' shares",
        16.0 * departures.slots() * paths.total(),
        "Use a longer routeInterval.");
    Workers.forEach(
        settings.threads,
        index.blocks(),
        (worker, block) -> {
          int first = index.first(block);
          double[] dearest =
              Vectors.of(index.end(block) - first, k -> used(plan, costs, first + k, spent));
          var search = new TimedSearch(index.topology.routing);
          TimedSearch.Passage passage = costs.passage(index.userClass[first]);
          for (int slot = 0; slot < departures.slots(); slot++) {
            boolean grown = false;
            for (int pair = first; pair < index.end(block); pair++) {
              double start = departures.middle(slot);
              // Whoever leaves after their wish is at least that late.
              if (chosen
                  ? trips[pair] == 0
                      || (start > settings.schedule.wished()[pair]
                          && settings.schedule.cost(pair, start) > dearest[pair - first])
                  : departures.inSlot(slot, pair) == 0) {
                continue;
              }
              if (!grown) {
                search.grow(index.origin[first], start, passage);
                grown = true;
              }
              double cost =
                  cheapest(
                      search.to(index.destination[pair]),
                      costs,
                      paths,
                      pair,
                      start,
                      chosen ? spent[pair] / trips[pair] : Double.POSITIVE_INFINITY);
              least[pair] =
                  chosen
                      ? Math.min(least[pair], trips[pair] * cost)
                      : least[pair] + departures.inSlot(slot, pair) * cost;
            }
          }
        });
    double floor = Arrays.stream(least).filter(Double::isFinite).sum();
    double excess = Vectors.sum(spent) - floor;
    return new GapSearch(
        excess <= 0 ? 0 : excess / floor,
        (Vectors.sum(spent) + (chosen ? spreadInFirstSlot(plan, costs) : 0))
            / Math.max(Double.MIN_NORMAL, Vectors.sum(trips)),
        paths);
  }

  /**
   * What the first slot's trips cost beyond the one at its middle. Those who would like to leave
   * before minute 0 pile up there, and arrive over a long time.
   */
  private static double spreadInFirstSlot(Plan plan, TripCosts costs) {
    PathStore paths = plan.routes().paths();
    double minutes = plan.departures().slotMinutes();
    double more = 0;
    for (int pair = 0; pair < paths.pairs(); pair++) {
      for (int k = 0; k < paths.count(pair); k++) {
        double flow = plan.flow(pair, k, 0);
        for (int i = 0; flow > 0 && i < SAMPLES; i++) {
          more +=
              flow
                  / SAMPLES
                  * (costs.of(pair, paths.links(pair, k), (i + 0.5) / SAMPLES * minutes)
                      - costs.of(pair, paths.links(pair, k), minutes / 2));
        }
      }
    }
    return more;
  }

  /** The share of the plan's cost that the paths found here would save, beside its own cheapest. */
  double missed(Plan plan, TripCosts costs) {
    double saved = 0;
    for (int pair = 0; pair < paths.pairs(); pair++) {
      int known = plan.routes().paths().count(pair);
      for (int slot = 0; known < paths.count(pair) && slot < plan.departures().slots(); slot++) {
        int w = pair;
        double start = plan.departures().middle(slot);
        double[] cost = Vectors.of(paths.count(pair), k -> costs.of(w, paths.links(w, k), start));
        saved +=
            plan.departures().inSlot(slot, pair)
                * (Arrays.stream(cost, 0, known).min().orElse(0)
                    - Arrays.stream(cost).min().orElse(0));
      }
    }
    return saved == 0
        ? 0
        : saved / (meanCost * Vectors.sum(Vectors.total(plan.departures().trips())));
  }

  /**
   * Under a logit, paths are fixed, and the gap is how far the shares are from its own, in units of
   * cost.
   */
  private static GapSearch logit(double theta, Plan plan, TripCosts costs) {
    PathStore paths = plan.routes().paths();
    double spent = 0;
    double excess = 0;
    for (int pair = 0; pair < paths.pairs(); pair++) {
      for (int slot = 0; slot < plan.departures().slots(); slot++) {
        int w = pair;
        double start = plan.departures().middle(slot);
        double[] cost =
            Vectors.of(
                plan.departures().inSlot(slot, pair) > 0 ? paths.count(pair) : 0,
                k -> costs.of(w, paths.links(w, k), start));
        double least = Arrays.stream(cost).min().orElse(0);
        double logSum =
            least
                - Math.log(Arrays.stream(cost).map(each -> Math.exp(theta * (least - each))).sum())
                    / theta;
        for (int k = 0; k < cost.length; k++) {
          double flow = plan.flow(pair, k, slot);
          spent += flow * cost[k];
          excess +=
              flow > 0
                  ? flow * (cost[k] + Math.log(plan.routes().share(pair, k, slot)) / theta - logSum)
                  : 0;
        }
      }
    }
    return new GapSearch(excess <= 0 ? 0 : excess / spent, Double.NaN, PathStore.copyOf(paths));
  }

  /** Adds up what a pair spends, and returns the cost of its dearest trip. */
  private static double used(Plan plan, TripCosts costs, int pair, double[] spent) {
    double dearest = 0;
    for (int k = 0; k < plan.routes().paths().count(pair); k++) {
      for (int slot = 0; slot < plan.departures().slots(); slot++) {
        double flow = plan.flow(pair, k, slot);
        double cost =
            flow > 0
                ? costs.of(
                    pair, plan.routes().paths().links(pair, k), plan.departures().middle(slot))
                : 0;
        spent[pair] += flow * cost;
        dearest = Math.max(dearest, cost);
      }
    }
    return dearest;
  }

  /** The least cost of a departure. If that is below {@code worthwhile}, the pair gets the path. */
  private static double cheapest(
      List<TimedSearch.Label> ways,
      TripCosts costs,
      PathStore paths,
      int pair,
      double start,
      double worthwhile) {
    TimedSearch.Label best = null;
    double least = Double.POSITIVE_INFINITY;
    for (TimedSearch.Label way : ways) {
      double cost = costs.of(pair, start, way.time(), way.money());
      best = cost < least ? way : best;
      least = Math.min(least, cost);
    }
    double known = Double.POSITIVE_INFINITY;
    for (int k = 0; least < worthwhile && k < paths.count(pair); k++) {
      known = Math.min(known, costs.of(pair, paths.links(pair, k), start));
    }
    if (best != null && least < worthwhile && least < known - 1e-9) {
      paths.add(pair, best.path());
    }
    return Math.min(least, known);
  }
}
