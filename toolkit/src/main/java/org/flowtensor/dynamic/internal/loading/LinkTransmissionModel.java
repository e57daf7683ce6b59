package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.OdPairs;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * Moves traffic through the network step by step: the link transmission model (Yperman 2007), or
 * point queues.
 *
 * <p>A section sends what has had its free-flow time, and in a step from t to t + Δ receives at
 * most its capacity and {@code exited(t + Δ − w) + storage − entered(t)}, where w is the time of
 * the backward wave, at least Δ. It runs to the horizon, or else until the network is empty or
 * stands still. A step costs one move for each stream that has traffic.
 */
public final class LinkTransmissionModel {
  /** With no horizon, a loading ends after so many steps at the latest. */
  private static final int MOST_STEPS = 2_000_000;

  /** A link that passes less than this share of its capacity stands still. */
  private static final double STANDSTILL = 1e-3;

  /**
   * How a loading ended. The counts are vehicles.
   *
   * @param gridlock the links that block each other in a circle
   */
  public record Outcome(
      CumulativeCounts curves,
      Supplier<TravelTimes> lazyTimes,
      double departed,
      double arrived,
      double onRoads,
      double atOrigins,
      int[] gridlock,
      boolean emptied) {
    public TravelTimes times() {
      return lazyTimes.get();
    }
  }

  /** Hears of each step: the traffic after it, and where each pass stopped. */
  interface Witness {
    void stepped(Traffic traffic, Traffic.@Nullable Stop[] stops);
  }

  final Layout layout;
  final Sections sections;
  final Departures departures;
  final CumulativeCounts curves;
  private final Roads roads;
  private final TimedRoutes routes;
  private final double[] sending;
  private final double[] room;
  private final double[] wanted;
  private final int[] blockedBy;
  private final int[] used;

  /** The steps over which a link is watched before it counts as standing still. */
  private final int patience;

  /** What leaves at each entrance in every step of one slot. */
  private Traffic.@Nullable Packet[] leaving = new Traffic.Packet[0];

  private int slot = -1;
  private double leavingVehicles;
  private double stayingVehicles;
  private double departed;

  public LinkTransmissionModel(
      Roads roads, Departures departures, TimedRoutes routes, OdPairs pairs) {
    this.roads = roads;
    this.departures = departures;
    this.routes = routes;
    layout = new Layout(roads, routes.paths(), pairs);
    sections = layout.sections;
    curves = new CumulativeCounts(sections);
    sending = new double[2 * sections.count];
    room = Vectors.filled(sections.count, Double.POSITIVE_INFINITY);
    wanted = new double[sections.count];
    blockedBy = new int[sending.length];
    Arrays.fill(blockedBy, -1);
    used = IntStream.range(0, sending.length).filter(s -> layout.rounds[s] > 0).toArray();
    patience =
        2
            + (int)
                Math.ceil(
                    Arrays.stream(used)
                        .filter(s -> s < sections.count)
                        .mapToDouble(s -> sections.whole[s] + sections.waveTime[s] / roads.step)
                        .reduce(5 / roads.step, Math::max));
  }

  /**
   * Runs to the horizon; or, if that is infinite, until the network is empty or stands still. Call
   * it once.
   */
  public Outcome run(double horizon, ProgressListener listener) {
    return run(horizon, 0, listener, null);
  }

  /** The same, which goes on for at least {@code overtime} steps after the last departure. */
  Outcome run(double horizon, int overtime, ProgressListener listener, @Nullable Witness witness) {
    int departureSteps = departures.slots() * departures.stepsInSlot();
    double calm = Math.max(departureSteps * roads.step, roads.calmFrom());
    double end = Double.isFinite(horizon) ? horizon : MOST_STEPS * roads.step;
    long clock = System.nanoTime();
    var traffic = new Traffic(layout);
    var stops = new Traffic.Stop[layout.entries];
    for (int k = 0; k * roads.step < end - 1e-9; k++) {
      if (Double.isInfinite(horizon)
          && k >= departureSteps + overtime
          && (isEmpty(traffic) || ((k - patience) * roads.step >= calm && hasStopped()))) {
        break;
      }
      if (k % 64 == 0) {
        listener.report(
            new Progress(
                "Loading",
                "minute " + Text.number(k * roads.step),
                Math.min(0.99, k * roads.step / Math.min(end, 1.5 * calm)),
                (System.nanoTime() - clock) * 1e-9));
      }
      step(traffic, k, stops);
      departed += k < departureSteps ? leavingVehicles : 0;
      curves.add(traffic);
      if (witness != null) {
        witness.stepped(traffic, stops);
      }
    }
    listener.report(new Progress("Loading", "done", 1, (System.nanoTime() - clock) * 1e-9));
    boolean emptied = curves.steps() >= departureSteps && isEmpty(traffic);
    CumulativeCounts counts = curves;
    return new Outcome(
        counts,
        Lazy.of(() -> new TravelTimes(counts, emptied)),
        departed,
        traffic.arrivedVehicles,
        traffic.vehiclesOn(0, sections.count),
        traffic.vehiclesOn(sections.count, 2 * sections.count),
        gridlock(),
        emptied);
  }

  /** Makes one step, or makes it again from a copy of the traffic before it. */
  void step(Traffic traffic, int k, Traffic.@Nullable Stop[] stops) {
    Workers.checkInterrupt();
    boolean departing = k < departures.slots() * departures.stepsInSlot();
    if (departing && slot != k / departures.stepsInSlot()) {
      compose(traffic, k / departures.stepsInSlot());
    }
    traffic.arrivedVehicles += departing ? stayingVehicles : 0;
    for (int s : used) {
      blockedBy[s] = -1;
      sending[s] = sections.exitCapacity(s, k);
      Traffic.Packet trips = departing && s >= sections.count ? leaving[s - sections.count] : null;
      if (trips != null) {
        traffic.depart(s, trips);
      }
      if (roads.spillback && s < sections.count) {
        room[s] = curves.room(s, k);
      }
    }
    for (NodeModel junction : layout.passes) {
      junction.solve(traffic, sending, room, wanted, blockedBy, stops);
      for (int i = 0; i < junction.in.length; i++) {
        sending[junction.in[i]] -=
            traffic.advance(junction.in[i], stops[junction.offset + i], k, room);
      }
    }
  }

  /** Zones that share a node need no link. */
  private void compose(Traffic traffic, int next) {
    slot = next;
    leaving = new Traffic.Packet[sections.count];
    leavingVehicles = 0;
    stayingVehicles = 0;
    for (int p = 0; p < layout.paths.length; p++) {
      double own =
          departures.inSlot(slot, layout.pair[p])
              / departures.stepsInSlot()
              * routes.share(layout.pair[p], layout.place[p], slot);
      leavingVehicles += own;
      if (layout.paths[p].length == 0) {
        stayingVehicles += own;
      } else if (own > 0) {
        int s = layout.paths[p][1];
        Traffic.Packet trips = leaving[s];
        trips =
            trips == null
                ? new Traffic.Packet(new double[layout.streams.next[sections.count + s].length])
                : trips;
        trips.byStream[layout.streams.first[p]] += own * layout.carUnits[p];
        leaving[s] = trips;
      }
    }
    for (int s = 0; s < leaving.length; s++) {
      Traffic.Packet trips = leaving[s];
      if (trips != null) {
        traffic.close(sections.count + s, trips);
      }
    }
  }

  private boolean isEmpty(Traffic traffic) {
    return Arrays.stream(used).allMatch(traffic::isEmpty);
  }

  private double lately(int s) {
    return curves.exited[s][curves.steps()]
        - curves.exited[s][Math.max(0, curves.steps() - patience)];
  }

  private boolean standsStill(int s) {
    return blockedBy[s] >= 0
        && lately(s) < STANDSTILL * roads.capacity[sections.narrowest[s]] * patience * roads.step;
  }

  /** A fluid locks ever more tightly and never quite stops, so a trickle counts as nothing. */
  private boolean hasStopped() {
    return Arrays.stream(used).allMatch(s -> lately(s) < 1e-6 * Math.min(1e3, departed));
  }

  /**
   * The links on the circles that are found by following each stopped link to the one that stops
   * it.
   */
  private int[] gridlock() {
    var locked = new BitSet();
    int[] seenFrom = new int[sections.count];
    for (int start = 0; start < sections.count; start++) {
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
    return locked.stream().flatMap(s -> Arrays.stream(sections.links[s])).sorted().toArray();
  }
}
