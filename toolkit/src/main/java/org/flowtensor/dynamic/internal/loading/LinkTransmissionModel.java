package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.OdPairs;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;

/**
 * Moves traffic through the network step by step: the link transmission model (Yperman 2007), or
 * point queues.
 *
 * <p>A link sends what has had its free-flow time, and receives what its capacity and the gaps that
 * have travelled back allow. Traffic that can cross a link within a step does: the junction at its
 * end is passed again. A step costs one move for each stream.
 */
public final class LinkTransmissionModel {
  /** With no horizon, a loading ends this long after the last departure at the latest. */
  private static final double LONGEST_OVERTIME = 24 * 60;

  /** A link that passes less than this share of its capacity stands still. */
  private static final double STANDSTILL = 1e-3;

  /**
   * How a loading ended. The counts are vehicles.
   *
   * @param gridlock the links that block each other in a circle
   */
  public record Outcome(
      CumulativeCounts curves,
      double departed,
      double arrived,
      double onRoads,
      double atOrigins,
      int[] gridlock,
      boolean emptied) {}

  private final Roads roads;
  private final Departures departures;
  private final TimedRoutes routes;
  private final double[] carUnits;
  private final Traffic traffic;
  private final CumulativeCounts curves;
  private final List<NodeModel> junctions = new ArrayList<>();
  private final int[] junctionOf;
  private final double[] sending;
  private final double[] receiving;
  private final double[] exitLimit;
  private final int[] blockedBy;

  /** The steps over which a link is watched before it counts as standing still. */
  private final int patience;

  private double[][] leaving = new double[0][];
  private double[] leavingTotal = new double[0];
  private double leavingVehicles;
  private double stayingVehicles;
  private double departed;

  public LinkTransmissionModel(
      Roads roads, Departures departures, TimedRoutes routes, OdPairs pairs) {
    this.roads = roads;
    this.departures = departures;
    this.routes = routes;
    carUnits = pairs.carUnits();
    var streams = new Streams(routes.paths(), pairs, roads.links);
    traffic = new Traffic(streams);
    curves = new CumulativeCounts(roads);
    junctionOf = new int[2 * roads.links];
    IntStream.range(0, junctionOf.length)
        .filter(a -> streams.turns[a].length > 0)
        .boxed()
        .collect(Collectors.groupingBy(a -> roads.head[a], TreeMap::new, Collectors.toList()))
        .forEach(
            (node, in) -> {
              in.forEach(a -> junctionOf[a] = junctions.size());
              junctions.add(new NodeModel(in.stream().mapToInt(a -> a).toArray(), streams, roads));
            });
    sending = new double[junctionOf.length];
    exitLimit = new double[junctionOf.length];
    receiving = new double[roads.links];
    blockedBy = new int[junctionOf.length];
    double slowest =
        IntStream.range(0, roads.links)
            .filter(a -> streams.turns[a].length > 0)
            .mapToDouble(a -> roads.freeFlow[a] + roads.waveTime[a])
            .max()
            .orElse(0);
    patience = (int) Math.ceil(Math.max(5, slowest) / roads.step) + 1;
  }

  /** Runs to the horizon; or, if that is infinite, until the network is empty or locked. */
  public Outcome run(double horizon, ProgressListener listener) {
    int departureSteps = departures.slots() * departures.stepsInSlot();
    double lastDeparture = departureSteps * roads.step;
    double calm =
        Math.max(lastDeparture, Math.min(roads.calmFrom(), lastDeparture + LONGEST_OVERTIME));
    double end = Double.isFinite(horizon) ? horizon : calm + LONGEST_OVERTIME;
    long clock = System.nanoTime();
    curves.add(traffic);
    for (int k = 0; k * roads.step < end - 1e-9; k++) {
      Workers.checkInterrupt();
      if (Double.isInfinite(horizon)
          && k >= departureSteps
          && (isEmpty() || ((k - patience) * roads.step >= calm && hasStopped()))) {
        break;
      }
      if (k % 64 == 0) {
        Memory.require(
            "The loading, at minute " + Text.number(k * roads.step) + ",",
            2048.0 * roads.links + traffic.bytes() / 4,
            "Use a longer step or a shorter horizon.");
        listener.report(
            new Progress(
                "Loading",
                "minute " + Text.number(k * roads.step),
                Math.min(0.99, k * roads.step / Math.min(end, 1.5 * calm)),
                (System.nanoTime() - clock) * 1e-9));
      }
      if (k < departureSteps) {
        depart(k);
      }
      step(k * roads.step);
    }
    listener.report(new Progress("Loading", "done", 1, (System.nanoTime() - clock) * 1e-9));
    boolean emptied = curves.steps() >= departureSteps && isEmpty();
    curves.finish(emptied);
    return new Outcome(
        curves,
        departed,
        traffic.arrivedVehicles,
        traffic.vehiclesOn(0, roads.links),
        traffic.vehiclesOn(roads.links, 2 * roads.links),
        gridlock(),
        emptied);
  }

  private void depart(int step) {
    if (step % departures.stepsInSlot() == 0) {
      compose(step / departures.stepsInSlot());
    }
    for (int a = 0; a < roads.links; a++) {
      if (leavingTotal[a] > 0) {
        traffic.depart(roads.links + a, leaving[a], leavingTotal[a]);
      }
    }
    departed += leavingVehicles;
    traffic.arrivedVehicles += stayingVehicles;
  }

  /**
   * Finds what leaves at each entrance in every step of a slot. Zones that share a node need no
   * link.
   */
  private void compose(int slot) {
    leaving =
        IntStream.range(0, roads.links)
            .mapToObj(a -> new double[traffic.streams.turn[roads.links + a].length])
            .toArray(double[][]::new);
    leavingTotal = new double[roads.links];
    leavingVehicles = 0;
    stayingVehicles = 0;
    for (int pair = 0; pair < carUnits.length; pair++) {
      double vehicles = departures.inSlot(slot, pair) / departures.stepsInSlot();
      leavingVehicles += vehicles;
      for (int k = 0; k < routes.paths().count(pair); k++) {
        int[] path = routes.paths().links(pair, k);
        double own = vehicles * routes.share(pair, k, slot);
        if (path.length == 0) {
          stayingVehicles += own;
        } else {
          leaving[path[0]][traffic.streams.first[pair][k]] += own * carUnits[pair];
          leavingTotal[path[0]] += own * carUnits[pair];
        }
      }
    }
  }

  private void step(double time) {
    Arrays.fill(blockedBy, -1);
    for (int a = 0; a < exitLimit.length; a++) {
      exitLimit[a] = traffic.exited[a] + roads.exitCapacity(a, time);
    }
    for (int a = 0; a < roads.links; a++) {
      receiving[a] =
          roads.spillback
              ? Math.min(
                  roads.capacity[a] * roads.step,
                  curves.exited(a, time + roads.step - roads.waveTime[a])
                      + roads.storage[a]
                      - traffic.entered[a])
              : Double.POSITIVE_INFINITY;
    }
    var due = new BitSet();
    due.set(0, junctions.size());
    while (!due.isEmpty()) {
      for (int j = due.nextSetBit(0); j >= 0; j = due.nextSetBit(j + 1)) {
        due.clear(j);
        NodeModel junction = junctions.get(j);
        for (int a : junction.in) {
          sending[a] = canSend(a, time);
        }
        junction.pass(traffic, sending, receiving, blockedBy);
        for (int b : junction.out) {
          if (roads.freeFlow[b] < roads.step
              && blockedBy[b] < 0
              && canSend(b, time) > 2 * NodeModel.NOTHING
              && traffic.front(b) != null) {
            due.set(junctionOf[b]);
          }
        }
      }
    }
    traffic.endStep();
    curves.add(traffic);
  }

  private double canSend(int a, double time) {
    double ready =
        roads.freeFlow[a] >= roads.step
            ? curves.entered(a, time + roads.step - roads.freeFlow[a])
            : traffic.entered[a]
                - roads.freeFlow[a]
                    / roads.step
                    * (traffic.entered[a] - curves.entered.get(curves.steps())[a]);
    // Once all that entered is ready, rounding in the counts must hold nobody back.
    return Math.min(ready >= traffic.entered[a] ? Double.POSITIVE_INFINITY : ready, exitLimit[a])
        - traffic.exited[a];
  }

  private boolean isEmpty() {
    return IntStream.range(0, exitLimit.length).allMatch(a -> traffic.front(a) == null);
  }

  private double lately(int link) {
    return traffic.exited[link] - curves.exited.get(Math.max(0, curves.steps() - patience))[link];
  }

  private boolean standsStill(int link) {
    return blockedBy[link] >= 0
        && lately(link) < STANDSTILL * roads.capacity[link] * patience * roads.step;
  }

  /** A fluid locks ever more tightly and never quite stops, so a trickle counts as nothing. */
  private boolean hasStopped() {
    return IntStream.range(0, roads.links).allMatch(a -> lately(a) < 1e-3);
  }

  /**
   * The links on the circles that are found by following each stopped link to the one that stops
   * it.
   */
  private int[] gridlock() {
    var locked = new BitSet();
    int[] seenFrom = new int[roads.links];
    for (int start = 0; start < roads.links; start++) {
      int a = start;
      while (seenFrom[a] == 0 && standsStill(a)) {
        seenFrom[a] = start + 1;
        a = blockedBy[a];
      }
      while (seenFrom[a] == start + 1 && !locked.get(a)) {
        locked.set(a);
        a = blockedBy[a];
      }
    }
    return locked.stream().toArray();
  }
}
