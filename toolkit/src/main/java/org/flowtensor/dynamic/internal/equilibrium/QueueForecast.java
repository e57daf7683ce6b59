package org.flowtensor.dynamic.internal.equilibrium;

import org.flowtensor.dynamic.internal.loading.CumulativeCounts;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.jspecify.annotations.Nullable;

/**
 * Predicts how the waits of a loading change when trips are moved, without a new loading. Each link
 * is a point queue, in slots, at which all other traffic arrives as before. A trip that is added
 * delays all who follow it until the queue clears.
 */
final class QueueForecast {
  /** A blocked link is taken to discharge at least this share of its capacity. */
  private static final double SLOWEST = 0.1;

  private final CumulativeCounts curves;
  private final double minutes;
  private final int slots;
  private final @Nullable Line[] lines;

  /** One link's queue. Entry k of a queue is the start of slot k. */
  private final class Line {
    /**
     * By slot: arrivals less what could leave; and the minutes that one more car makes the next
     * wait.
     */
    final double[] net = new double[slots];

    final double[] headway = new double[slots];
    final double[] before = new double[slots + 1];
    final double[] queue = new double[slots + 1];

    /** The last entry of the queue that is up to date. */
    int valid;

    Line(int link) {
      Roads roads = curves.roads;
      int road = link % roads.links;
      int steps = (int) Math.round(minutes / roads.step);
      for (int k = 0; k < slots; k++) {
        double end = (k + 1) * minutes;
        double left = curves.exited(link, end) - curves.exited(link, end - minutes);
        double capacity = 0;
        for (int step = k * steps; step < (k + 1) * steps; step++) {
          capacity +=
              link == road
                  ? curves.exitCapacity(link, step)
                  : roads.spillback ? roads.capacity[road] * roads.step : Double.POSITIVE_INFINITY;
        }
        before[k + 1] = curves.queue(link, end);
        double passed = before[k + 1] > 0 ? left : Math.max(left, capacity);
        net[k] = before[k + 1] - before[k] + left - passed;
        headway[k] =
            1
                / Math.max(
                    passed / minutes,
                    Double.isFinite(roads.capacity[road]) ? SLOWEST * roads.capacity[road] : 1);
      }
    }

    double change(int k) {
      for (; valid < k; valid++) {
        queue[valid + 1] = Math.max(0, queue[valid] + net[valid]);
      }
      return queue[k] - before[k];
    }
  }

  QueueForecast(CumulativeCounts curves, Departures departures) {
    this.curves = curves;
    minutes = departures.slotMinutes();
    slots = (int) Math.ceil(1.5 * curves.end() / minutes) + 2;
    lines = new Line[2 * curves.roads.links];
  }

  private Line line(int link) {
    Line line = lines[link];
    if (line == null) {
      line = new Line(link);
      lines[link] = line;
    }
    return line;
  }

  /** A trip by one path in one slot, with the times at which it reaches each queue. */
  final class Trip {
    private final int[] links;
    private final Line[] queues;
    private final double[] at;

    Trip(int[] path, double departure, double[] along) {
      int entrance = curves.roads.spillback && path.length > 0 ? 1 : 0;
      links = new int[path.length + entrance];
      queues = new Line[links.length];
      at = new double[links.length];
      for (int i = 0; i < links.length; i++) {
        links[i] = i < entrance ? curves.roads.links + path[0] : path[i - entrance];
        queues[i] = line(links[i]);
        at[i] =
            Math.min(
                slots - 1,
                (i < entrance ? departure : along[i - entrance] + curves.roads.freeFlow[links[i]])
                    / minutes);
      }
    }

    /** The minutes that it now takes longer. */
    double delay() {
      double sum = 0;
      for (int i = 0; i < at.length; i++) {
        int k = (int) at[i];
        sum +=
            queues[i].headway[k]
                * ((k + 1 - at[i]) * queues[i].change(k) + (at[i] - k) * queues[i].change(k + 1));
      }
      return sum;
    }

    /**
     * The most that one more car on it would add to that, leaving out the links of another trip.
     */
    double headway(@Nullable Trip other) {
      double sum = 0;
      for (int i = 0; i < at.length; i++) {
        boolean shared = false;
        for (int j = 0; other != null && j < other.links.length; j++) {
          shared |= other.links[j] == links[i];
        }
        sum += shared ? 0 : queues[i].headway[(int) at[i]];
      }
      return sum;
    }

    /** Adds car units, which arrive over the length of a slot. */
    void add(double cars) {
      for (int i = 0; cars != 0 && i < at.length; i++) {
        double from = Math.max(0, at[i] - 0.5);
        int k = (int) from;
        queues[i].net[k] += (k + 1 - from) * cars;
        queues[i].net[k + 1] += (from - k) * cars;
        queues[i].valid = Math.min(queues[i].valid, k);
      }
    }
  }
}
