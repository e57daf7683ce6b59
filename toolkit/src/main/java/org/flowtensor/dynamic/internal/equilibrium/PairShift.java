package org.flowtensor.dynamic.internal.equilibrium;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Vectors;

/**
 * Moves one OD pair's trips to cheaper paths, and to cheaper slots if they choose those. It goes
 * through the slots in the order of time, so that each sees the queues that the earlier ones have
 * just changed. A move is the difference in cost over the headways of the links.
 */
final class PairShift {
  private static final int REPEATS = 2;

  /** The largest log of the odds between two paths. */
  private static final double ODDS = 40;

  private static final int MOST_TRIALS = 30;

  /** A smaller share of a slot's trips is moved whole. */
  private static final double TRACE = 1e-5;

  /** A path in a slot. */
  private static final class Option {
    final int path;
    final int slot;
    final double before;
    final double arrival;
    final double money;
    final QueueForecast.Trip trip;
    double flow;

    Option(
        int path, int slot, double before, double arrival, double money, QueueForecast.Trip trip) {
      this.path = path;
      this.slot = slot;
      this.before = before;
      this.arrival = arrival;
      this.money = money;
      this.trip = trip;
      flow = before;
    }
  }

  private final int pair;
  private final double carUnits;
  private final Plan plan;
  private final PathStore paths;
  private final TripCosts costs;
  private final QueueForecast forecast;

  PairShift(
      int pair,
      double carUnits,
      Plan plan,
      PathStore paths,
      TripCosts costs,
      QueueForecast forecast) {
    this.pair = pair;
    this.carUnits = carUnits;
    this.plan = plan;
    this.paths = paths;
    this.costs = costs;
    this.forecast = forecast;
  }

  private double flow(int path, int slot) {
    return path < plan.routes().paths().count(pair) ? plan.flow(pair, path, slot) : 0;
  }

  /** A slot's paths that are in use, or cost at most so much. */
  private List<Option> options(int slot, double most) {
    List<Option> options = new ArrayList<>();
    double start = plan.departures().middle(slot);
    for (int k = 0; k < paths.count(pair); k++) {
      int[] path = paths.links(pair, k);
      double[] along = costs.times.along(path, start);
      double money = costs.money(pair, path, along);
      if (flow(k, slot) > 0 || costs.of(pair, start, along[path.length], money) < most) {
        options.add(
            new Option(
                k,
                slot,
                flow(k, slot),
                along[path.length],
                money,
                forecast.new Trip(path, start, along)));
      }
    }
    return options;
  }

  private double cost(Option option, double delay) {
    return costs.of(
        pair, plan.departures().middle(option.slot), option.arrival + delay, option.money);
  }

  private void set(Option option, double flow) {
    option.trip.add((flow - option.flow) * carUnits);
    option.flow = flow;
  }

  /**
   * By path and slot, the flows after this share of the moves between paths. {@code theta} is that
   * of a logit, or infinite.
   */
  double[][] byRoute(double pace, double haste, double theta) {
    double[][] flows = new double[paths.count(pair)][plan.departures().slots()];
    for (int slot = 0; slot < plan.departures().slots(); slot++) {
      double trips = plan.departures().inSlot(slot, pair);
      List<Option> options = trips > 0 ? options(slot, Double.POSITIVE_INFINITY) : List.of();
      double[] cost =
          Vectors.of(options.size(), k -> cost(options.get(k), options.get(k).trip.delay()));
      int least = 0;
      for (int k = 1; k < cost.length; k++) {
        least = cost[k] < cost[least] ? k : least;
      }
      for (int k = 0; k < REPEATS * options.size(); k++) {
        Option option = options.get(k % options.size());
        if (option.path != options.get(least).path && (option.flow > 0 || Double.isFinite(theta))) {
          move(
              option, options.get(least), plan.departures().slotMinutes() / (haste * trips), theta);
        }
      }
      keep(options, pace, trips, flows);
    }
    return flows;
  }

  /**
   * Moves trips between two paths. A pair that is small among its links' traffic makes only its
   * part of the move: {@code reluctance} is the least difference in cost that moves one vehicle.
   */
  private void move(Option option, Option best, double reluctance, double theta) {
    double dearer = cost(option, option.trip.delay()) - cost(best, best.trip.delay());
    double headway =
        Math.max(
            reluctance,
            carUnits * (option.trip.headway(best.trip) + best.trip.headway(option.trip)));
    double both = option.flow + best.flow;
    double kept = Math.max(0, Math.min(both, option.flow - dearer / headway));
    if (Double.isFinite(theta)) {
      // The log of the odds, at which the difference in cost that is left gives those odds.
      double low = -theta * (dearer + headway * best.flow);
      double high = Math.min(ODDS, -theta * (dearer - headway * option.flow));
      low = Math.min(high, Math.max(-ODDS, low));
      while (high - low > 1e-7) {
        double odds = (low + high) / 2;
        if (odds / theta + dearer + headway * (both / (1 + Math.exp(-odds)) - option.flow) > 0) {
          high = odds;
        } else {
          low = odds;
        }
      }
      kept = both / (1 + Math.exp(-low));
    }
    set(option, kept);
    set(best, both - kept);
  }

  /**
   * The same where the slot is chosen too. Each option's flow moves towards one level of cost,
   * which is set so that no trip is lost.
   */
  double[][] byRouteAndTime(double pace) {
    int slots = plan.departures().slots();
    double[][] flows = new double[paths.count(pair)][slots];
    List<Option> used =
        IntStream.range(0, slots)
            .filter(slot -> plan.departures().inSlot(slot, pair) > 0)
            .mapToObj(slot -> options(slot, 0))
            .flatMap(List::stream)
            .toList();
    double trips = used.stream().mapToDouble(option -> option.before).sum();
    if (trips == 0) {
      return flows;
    }
    double dearest =
        used.stream()
            .mapToDouble(option -> Math.max(cost(option, 0), cost(option, option.trip.delay())))
            .max()
            .orElse(0);
    List<Option> options =
        IntStream.range(0, slots)
            .mapToObj(slot -> options(slot, dearest + 1e-9))
            .flatMap(List::stream)
            .toList();
    // Links that never fill have no headway, and then a minute of cost moves all trips many times
    // over.
    double[] step =
        Vectors.of(
            options.size(),
            k ->
                1
                    / Math.max(
                        1e-3 / trips,
                        carUnits
                            * options.get(k).trip.headway(null)
                            * Math.max(1, cost(options.get(k), 1) - cost(options.get(k), 0))));
    DoubleUnaryOperator surplus =
        level -> {
          options.forEach(option -> set(option, option.before));
          for (int k = 0; k < step.length; k++) {
            Option option = options.get(k);
            set(
                option,
                Math.max(0, option.before + step[k] * (level - cost(option, option.trip.delay()))));
          }
          return options.stream().mapToDouble(option -> option.flow).sum() / trips - 1;
        };
    double sum =
        trips
            * (1
                + level(
                    surplus,
                    used.stream()
                            .mapToDouble(
                                option -> option.before * cost(option, option.trip.delay()))
                            .sum()
                        / trips));
    options.forEach(option -> set(option, sum > 0 ? option.flow * trips / sum : option.before));
    keep(options, pace, trips, flows);
    return flows;
  }

  /**
   * Finds where a rising function is 0, by false position. Returns its value at the last point
   * tried.
   */
  private static double level(DoubleUnaryOperator surplus, double guess) {
    double one = guess;
    double atOne = surplus.applyAsDouble(one);
    double other = one;
    double atOther = atOne;
    double reach = 0.01 * (1 + guess);
    for (int trial = 0; trial < MOST_TRIALS && Math.abs(atOne) > 1e-6; trial++, reach *= 3) {
      boolean bracketed = atOne * atOther < 0;
      double next =
          bracketed
              ? one - atOne * (one - other) / (atOne - atOther)
              : one - Math.signum(atOne) * reach;
      double atNext = surplus.applyAsDouble(next);
      if (bracketed && atNext * atOne > 0) {
        atOther /= 2;
      } else {
        other = one;
        atOther = atOne;
      }
      one = next;
      atOne = atNext;
    }
    return atOne;
  }

  private static void keep(List<Option> options, double pace, double trips, double[][] flows) {
    double sum = 0;
    for (Option option : options) {
      double flow = option.before + pace * (option.flow - option.before);
      flows[option.path][option.slot] = option.flow == 0 && flow < TRACE * trips ? 0 : flow;
      sum += flows[option.path][option.slot];
    }
    for (Option option : options) {
      flows[option.path][option.slot] *= trips / sum;
    }
  }
}
