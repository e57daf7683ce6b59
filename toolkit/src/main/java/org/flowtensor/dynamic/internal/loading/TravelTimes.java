package org.flowtensor.dynamic.internal.loading;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The times that follow from a finished loading's counts. Each method {@code …Back} passes a slope
 * by its value back.
 */
public final class TravelTimes {
  private final CumulativeCounts curves;
  private final Roads roads;
  private final boolean emptied;

  /** By link and step, the wait of whoever reaches its exit then; empty if there never is one. */
  private final double[][] waits;

  TravelTimes(CumulativeCounts curves, boolean emptied) {
    this.curves = curves;
    this.emptied = emptied;
    roads = curves.roads;
    waits =
        IntStream.range(0, 2 * roads.links)
            .mapToObj(link -> waits(link, null))
            .toArray(double[][]::new);
  }

  private double exited(int link, int k) {
    return curves.exited(link, k * roads.step);
  }

  /** With {@code slopes}, it passes those by the waits on to the counts. */
  private double[] waits(int link, @Nullable Slopes slopes) {
    double[] wait = new double[0];
    int last = curves.steps();
    int out = 0;
    for (int k = 0; k <= last && curves.entered(link, curves.end()) > 0; k++) {
      if (curves.queue(link, k * roads.step) > 0) {
        double ahead = curves.due(link, k * roads.step);
        wait = wait.length == 0 ? new double[last + 1] : wait;
        out = Math.max(out, k + 1);
        while (out <= last && exited(link, out) < ahead - CumulativeCounts.NO_QUEUE / 2) {
          out++;
        }
        if (out > last) {
          wait[k] = Double.POSITIVE_INFINITY;
          continue;
        }
        int paced = paced(link, out);
        double rate =
            paced < 0
                ? curves.exitCapacity(link, out - 1)
                : exited(link, paced) - exited(link, paced - 1);
        double used = Math.min(1, (ahead - exited(link, out - 1)) / rate);
        wait[k] = (out - 1 - k + used) * roads.step;
        double slope = slopes == null ? 0 : slopes.waits(link)[k] * roads.step / rate;
        if (slopes != null && slope != 0) {
          curves.dueBack(link, k * roads.step, slope, slopes);
          curves.exitedBack(link, (out - 1) * roads.step, -slope, slopes);
          rateBack(link, out, paced, -slope * used, slopes);
        }
      }
    }
    return wait;
  }

  /**
   * The step whose outflow is the pace of this one; -1 if that is the capacity. In the step in
   * which a queue clears, it still discharges as fast as it did before.
   */
  private int paced(int link, int step) {
    if (!roads.spillback) {
      return -1;
    }
    return step > 1
            && curves.queue(link, step * roads.step) == 0
            && 2 * exited(link, step - 1) > exited(link, step - 2) + exited(link, step)
        ? step - 1
        : step;
  }

  private void rateBack(int link, int step, int paced, double slope, Slopes slopes) {
    if (paced < 0) {
      roads.exitBack(curves.limiting(link), step - 1, slope, slopes);
    } else {
      curves.exitedBack(link, paced * roads.step, slope, slopes);
      curves.exitedBack(link, (paced - 1) * roads.step, -slope, slopes);
    }
  }

  /** Call it once, after all slopes by times have been passed back. */
  void finishBack(Slopes slopes) {
    IntStream.range(0, waits.length).filter(slopes::hasWaits).forEach(link -> waits(link, slopes));
  }

  /** When whoever enters a link or an entrance at a time leaves it; infinite if not by the end. */
  public double exit(int link, double time) {
    double there = time + roads.freeFlow[link];
    double position = there / roads.step;
    double[] wait = waits[link];
    if (position > curves.steps() + 1e-9 && !emptied) {
      return Double.POSITIVE_INFINITY;
    }
    if (position < wait.length - 1) {
      int k = (int) position;
      there +=
          position == k ? wait[k] : (k + 1 - position) * wait[k] + (position - k) * wait[k + 1];
    } else if (wait.length > 0 && !emptied) {
      there += wait[wait.length - 1];
    }
    return roads.whenOpen(link, there);
  }

  /** Returns the slope by the time of entry. */
  public double exitBack(int link, double time, double slope, Slopes slopes) {
    double position = (time + roads.freeFlow[link]) / roads.step;
    double[] wait = waits[link];
    int k = (int) position;
    double there =
        position * roads.step + (k < wait.length - 1 ? curves.at(wait, position * roads.step) : 0);
    if (!Double.isFinite(there) || roads.whenOpen(link, there) > there) {
      return 0;
    }
    if (k >= wait.length - 1) {
      return slope;
    }
    curves.atBack(slopes.waits(link), position * roads.step, slope);
    return slope * (1 + (wait[k + 1] - wait[k]) / roads.step);
  }

  /**
   * When a trip enters each link of its path, having waited for the first; and then when it
   * arrives.
   */
  public double[] along(int[] path, double departure) {
    double[] time = new double[path.length + 1];
    time[0] = path.length == 0 ? departure : exit(roads.links + path[0], departure);
    for (int i = 0; i < path.length; i++) {
      time[i + 1] = exit(path[i], time[i]);
    }
    return time;
  }

  /** The minutes that a trip takes. */
  public double experienced(int[] path, double departure) {
    return along(path, departure)[path.length] - departure;
  }

  public void experiencedBack(int[] path, double departure, double slope, Slopes slopes) {
    double[] time = along(path, departure);
    double carried = slope;
    for (int i = path.length - 1; i >= 0; i--) {
      carried = exitBack(path[i], time[i], carried, slopes);
    }
    if (path.length > 0) {
      exitBack(roads.links + path[0], departure, carried, slopes);
    }
  }
}
