package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.TurnRules;

/**
 * The links as a loading sees them, in minutes and car units. A turn with a penalty is a link with
 * the capacity of the one before it. After those come as many <em>entrances</em>: the queues in
 * which trips wait at their origin for their first link.
 */
public final class Roads {
  /** A link's exit passes only this share of its capacity for a while. */
  public record Incident(Links links, double from, double to, double share) {}

  final Network network;
  public final int links;
  public final double step;
  public final boolean spillback;

  /** By link and entrance. Capacities are per minute. */
  public final double[] freeFlow;

  final double[] capacity;
  final int[] head;

  /**
   * By link: the time for a gap to travel back to its start, and the cars that it holds when
   * jammed.
   */
  final double[] waveTime;

  final double[] storage;
  private final List<List<Incident>> incidents;

  public Roads(DynamicSettings settings, double step, boolean spillback) {
    network = settings.scenario.network();
    this.step = step;
    this.spillback = spillback;
    List<Link> all = TurnRules.segments(network);
    TurnRules turns = TurnRules.of(network);
    int real = network.links().size();
    links = all.size();
    freeFlow = Vectors.of(2 * links, a -> a < links ? all.get(a).freeFlowTime() : 0);
    capacity =
        Vectors.of(
            2 * links,
            a ->
                a < links
                    ? free(all.get(a < real ? a : turns.from[a - real])) / settings.capacityPeriod
                    : Double.POSITIVE_INFINITY);
    head =
        IntStream.range(0, 2 * links)
            .map(a -> network.indexOfNode(a < links ? all.get(a).to() : all.get(a - links).from()))
            .toArray();
    // A link holds at least two steps' flow, or one shorter than a step would pass less than its
    // capacity.
    waveTime = Vectors.of(links, a -> Math.max(step, freeFlow[a] / settings.waveSpeed));
    storage = Vectors.of(links, a -> capacity[a] * (Math.max(step, freeFlow[a]) + waveTime[a]));
    incidents = Stream.<List<Incident>>generate(ArrayList::new).limit(2L * links).toList();
    for (Incident incident : settings.incidents) {
      for (int a : network.indicesOf(incident.links)) {
        if (Double.isInfinite(capacity[a]) && incident.share > 0) {
          throw new InputException(
              "An incident leaves a share of the capacity of "
                  + all.get(a)
                  + ", which has none; give it one.");
        }
        incidents.get(a).add(incident);
      }
    }
  }

  private static double free(Link link) {
    if (link.preload() >= link.capacity()) {
      throw new InputException(
          "The preload of " + link + " takes all its capacity; lower it, or close the link.");
    }
    return link.capacity() - link.preload();
  }

  /**
   * The cars that may leave a link in the step from a time. Of overlapping incidents, the worst
   * counts.
   */
  double exitCapacity(int link, double time) {
    List<Incident> own = incidents.get(link);
    double total = own.isEmpty() ? capacity[link] * step : 0;
    double from = time;
    while (!own.isEmpty() && from < time + step) {
      double to = time + step;
      double share = 1;
      for (Incident incident : own) {
        share =
            incident.from <= from && from < incident.to ? Math.min(share, incident.share) : share;
        to =
            Math.min(
                to, incident.from > from ? incident.from : incident.to > from ? incident.to : to);
      }
      total += share > 0 && to - from > 1e-9 ? capacity[link] * share * (to - from) : 0;
      from = to;
    }
    return total;
  }

  /** The first moment from a time on at which a link's exit is not closed. */
  double whenOpen(int link, double time) {
    List<Incident> own = incidents.get(link);
    for (int k = 0; k < own.size(); k++) {
      Incident incident = own.get(k);
      if (incident.share == 0 && incident.from + 1e-9 < time && time < incident.to) {
        return whenOpen(link, incident.to);
      }
    }
    return time;
  }

  /** When the last incident ends. */
  double calmFrom() {
    return incidents.stream().flatMap(List::stream).mapToDouble(Incident::to).max().orElse(0);
  }
}
