package org.flowtensor.coordinate.internal.seats;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;

/**
 * The problem of Eq. 41 to 43, counted in vehicle loads: a link's load is its passengers over the
 * seats of a vehicle, and costs are for each seat.
 *
 * <p>Passengers ride at the time φ(v) of the vehicle flow v, which is not convex. Since v is at
 * least the load X, the convex cost {@code X φ(X) + rate × v φ(v)} lies under it, and equals it
 * where vehicles are full or the time is fixed. That is what is minimised and bounded.
 */
public final class SeatModel {
  public final Scenario scenario;
  public final List<Link> links;
  final Arcs arcs;
  public final double seats;

  /** A vehicle's cost for a minute, over its seats. */
  final double rate;

  /** For each link, the most vehicles; 0 where none could come back. */
  public final double[] limit;

  /** The passengers as an assignment whose car units are vehicle loads. */
  final Loading passengers;

  public SeatModel(
      Scenario scenario, double seats, double costPerMinute, double[] limits, int threads) {
    this.scenario = scenario;
    this.seats = seats;
    links = scenario.network().links();
    arcs = new Arcs(scenario.network());
    rate = costPerMinute / seats;
    BitSet usable = arcs.onCycles(a -> limits[a] > 0);
    limit = Vectors.of(limits.length, a -> usable.get(a) ? limits[a] : 0);
    Set<Link> closed = Collections.newSetFromMap(new IdentityHashMap<>());
    IntStream.range(0, limit.length)
        .filter(a -> limit[a] == 0)
        .forEach(a -> closed.add(links.get(a)));
    Scenario riders =
        scenario.withClasses(
            scenario.classes().stream()
                .map(own -> own.carUnits(1 / seats).tollWeight(0).distanceWeight(0))
                .map(own -> closed.isEmpty() ? own : own.barredFrom(Links.where(closed::contains)))
                .toArray(UserClass[]::new));
    if (riders.pairs().size() < scenario.pairs().size() || riders.pairs().size() == 0) {
      throw new InputException(
          scenario.pairs().size() == 0
              ? scenario.name() + " has no trips that can be assigned. Give it some."
              : Text.count(scenario.pairs().size() - riders.pairs().size(), "OD pair")
                  + ", such as "
                  + firstLost(scenario.pairs(), riders.pairs())
                  + ", can be served only over links that are closed or from which no vehicle can"
                  + " come back. Add the way back, or raise the limits.");
    }
    passengers = Loading.of(Assignment.of(riders).systemOptimum().threads(threads));
  }

  private static String firstLost(OdPairs all, OdPairs kept) {
    return all.label(
        IntStream.range(0, kept.size())
            .filter(pair -> !kept.label(pair).equals(all.label(pair)))
            .findFirst()
            .orElse(kept.size()));
  }

  /** What one more vehicle costs on each link. */
  double[] vehicleSlope(double[] vehicles) {
    return Vectors.of(vehicles.length, a -> rate * links.get(a).marginalCost(vehicles[a]));
  }

  private double minutes(double[] flow, double[] congestion) {
    return Vectors.sum(Vectors.scaled(flow, a -> links.get(a).time(congestion[a])));
  }

  public double vehicleCost(double[] vehicles) {
    return rate * minutes(vehicles, vehicles);
  }

  public double passengerCost(double[] load, double[] vehicles) {
    return minutes(load, vehicles);
  }

  double convexCost(double[] load, double[] vehicles) {
    return passengerCost(load, load) + vehicleCost(vehicles);
  }

  /** A value of the dual, and the seat prices that give it. */
  public record Bound(double value, double[] price) {}

  /**
   * A lower bound on the convex cost, from its tangent at any flows, any node prices, and any
   * premiums on links at their limit. With a {@code weight} of 0 costs are left out, and a positive
   * bound proves that no plan exists.
   */
  Bound bound(Loading at, double[] vehicles, double[] nodePrices, double[] premium, double weight) {
    double[] load = at.linkFlow();
    double[] slope = Vectors.scaled(vehicleSlope(vehicles), a -> weight);
    double[] potential =
        withoutFreeRides(
            nodePrices,
            slope,
            a -> limit[a] > 0 && (premium[a] == 0 || Double.isInfinite(limit[a])));
    double[] price = new double[limit.length];
    double[] cost = new double[limit.length];
    double sum = weight * convexCost(load, vehicles);
    for (int a = 0; a < limit.length; a++) {
      double reduced = arcs.reduced(slope[a], potential, a);
      boolean limited = Double.isFinite(limit[a]);
      price[a] = Math.max(0, reduced + (limited ? premium[a] : 0));
      double riding = weight * links.get(a).marginalCost(load[a]);
      cost[a] = riding + price[a];
      sum +=
          (limited ? limit[a] * (reduced - price[a]) : 0)
              - riding * load[a]
              - slope[a] * vehicles[a];
    }
    return new Bound(sum + at.leastCost(cost), price);
  }

  /** Lowers node prices until none of the chosen links earns more than it costs. */
  private double[] withoutFreeRides(double[] nodePrices, double[] cost, IntPredicate chosen) {
    double[] potential = nodePrices.clone();
    Deque<Integer> queue =
        IntStream.range(0, arcs.nodes)
            .boxed()
            .sorted(Comparator.comparingDouble(node -> nodePrices[node]))
            .collect(Collectors.toCollection(ArrayDeque::new));
    while (!queue.isEmpty()) {
      int node = queue.poll();
      for (int a : arcs.around[node]) {
        if (a >= 0 && chosen.test(a) && potential[node] + cost[a] < potential[arcs.head[a]]) {
          potential[arcs.head[a]] = potential[node] + cost[a];
          queue.add(arcs.head[a]);
        }
      }
    }
    return potential;
  }
}
