package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.PathStore;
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
  /** How far {@link #tightened} lowers a capacity, at most. */
  private static final double NUDGE = 1e-6;

  /** A link's exit passes only this share of its capacity for a while. */
  public record Incident(Links links, double from, double to, double share) {}

  final Network network;
  public final int links;
  public final double step;
  public final boolean spillback;

  /** By link and entrance. */
  public final double[] freeFlow;

  /** By link, per minute. */
  public final double[] capacity;

  /** By link: the time for a gap to travel back to its start. */
  final double[] waveTime;

  /** By link, the position of the link whose capacity it has. */
  final int[] source;

  private final DynamicSettings settings;
  private final List<List<Incident>> incidents;

  /** By link, what is left of its capacity at its start and at its end: 1, unless tightened. */
  private final double[] atEntry;

  private final double[] atExit;

  public Roads(DynamicSettings settings, double step, boolean spillback) {
    this.settings = settings;
    network = settings.scenario.network();
    this.step = step;
    this.spillback = spillback;
    List<Link> all = TurnRules.segments(network);
    links = all.size();
    int real = network.links().size();
    source =
        IntStream.range(0, links)
            .map(a -> a < real ? a : TurnRules.of(network).from[a - real])
            .toArray();
    freeFlow = Vectors.of(2 * links, a -> a < links ? all.get(a).freeFlowTime() : 0);
    capacity = Vectors.of(links, a -> free(all.get(source[a])) / settings.capacityPeriod);
    waveTime = Vectors.of(links, a -> freeFlow[a] / settings.waveSpeed);
    atEntry = Vectors.filled(links, 1);
    atExit = Vectors.filled(links, 1);
    incidents = Stream.<List<Incident>>generate(ArrayList::new).limit(2L * links).toList();
    for (Incident incident : settings.incidents) {
      for (int a : network.indicesOf(incident.links)) {
        if (Double.isInfinite(capacity[a]) && incident.share > 0 && !settings.exits.has(a)) {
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
   * The same roads with each capacity lower by up to a millionth, and the more so the further down
   * these paths it lies. No two limits then tie, so the loading lies within one smooth piece, and
   * its gradient is that piece's.
   */
  public Roads tightened(PathStore paths) {
    var next = new Successors(links);
    for (int[] path : paths.rows()) {
      for (int i = 1; i < path.length; i++) {
        next.add(path[i - 1], path[i]);
      }
    }
    int[] rank = next.ranks();
    var tight = new Roads(settings, step, spillback);
    for (int a = 0; a < links; a++) {
      tight.atEntry[a] = 1 - NUDGE * (rank[a] + 0.5) / links;
      tight.atExit[a] = 1 - NUDGE * (rank[a] + 1) / links;
    }
    return tight;
  }

  /** The cars that a link holds when jammed. */
  double storage(int link) {
    return Double.isInfinite(capacity[link])
        ? capacity[link]
        : capacity[link] * (freeFlow[link] + waveTime[link]);
  }

  /** The cars that may enter a link in a step. */
  double entryCapacity(int link) {
    return atEntry[link] * capacity[link] * step;
  }

  /** Whether a link's exit changes with time. */
  boolean varies(int link) {
    return !incidents.get(link).isEmpty() || settings.exits.has(link);
  }

  /** The cars that may leave a link in a step. */
  public double exitCapacity(int link, int k) {
    if (link >= links) {
      return Double.POSITIVE_INFINITY;
    }
    int cell = settings.exits.cell(link, (k + 0.5) * step);
    double rate =
        cell < 0
            ? capacity[link]
            : Math.max(0, settings.exits.values()[cell] - network.links().get(link).preload())
                / settings.capacityPeriod;
    double open = openMinutes(link, k * step);
    return open == 0 ? 0 : atExit[link] * rate * open;
  }

  /** Passes a slope by {@link #exitCapacity} on to the inputs. */
  void exitBack(int link, int k, double slope, Slopes slopes) {
    if (slope != 0) {
      int cell = settings.exits.cell(link, (k + 0.5) * step);
      if (cell < 0) {
        capacityBack(link, slope * openMinutes(link, k * step), slopes);
      } else {
        slopes.exits[cell] += slope * openMinutes(link, k * step) / settings.capacityPeriod;
      }
    }
  }

  /** The same for a slope by the capacity per minute. */
  void capacityBack(int link, double slope, Slopes slopes) {
    slopes.capacity[source[link]] += slope / settings.capacityPeriod;
  }

  Slopes noSlopes(CumulativeCounts curves) {
    return new Slopes(curves, network.links().size(), settings.exits.values().length);
  }

  /**
   * A step's minutes, each weighted by the share of the capacity that is left. Of overlapping
   * incidents, the worst counts.
   */
  private double openMinutes(int link, double time) {
    List<Incident> own = incidents.get(link);
    double total = own.isEmpty() ? step : 0;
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
      total += to - from > 1e-9 ? share * (to - from) : 0;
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

  /** When the last exit changes. */
  public double calmFrom() {
    return incidents.stream()
        .flatMap(List::stream)
        .mapToDouble(each -> Double.isFinite(each.to) ? each.to : each.from)
        .reduce(settings.exits.end(), Math::max);
  }
}
