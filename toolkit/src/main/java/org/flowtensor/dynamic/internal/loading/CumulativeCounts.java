package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The car units that have entered and left each link by the end of each step, and the times that
 * follow from them.
 */
public final class CumulativeCounts {
  private static final double NO_QUEUE = 1e-7;

  public final Roads roads;

  /** By step and link. The first row is time 0. */
  public final List<double[]> entered = new ArrayList<>();

  public final List<double[]> exited = new ArrayList<>();

  /** By link and step, the wait of whoever reaches its exit then; empty if there never is one. */
  private double[][] waits = new double[0][];

  private boolean emptied;

  CumulativeCounts(Roads roads) {
    this.roads = roads;
  }

  void add(Traffic traffic) {
    entered.add(traffic.entered.clone());
    exited.add(traffic.exited.clone());
  }

  public int steps() {
    return entered.size() - 1;
  }

  public double end() {
    return steps() * roads.step;
  }

  public double entered(int link, double time) {
    return at(entered, link, time);
  }

  public double exited(int link, double time) {
    return at(exited, link, time);
  }

  /** The car units that would have left a link by now at free flow, and have not. */
  public double queue(int link, double time) {
    double queue = entered(link, time - roads.freeFlow[link]) - exited(link, time);
    return queue > NO_QUEUE ? queue : 0;
  }

  private double at(List<double[]> rows, int link, double time) {
    double position = Math.max(0, Math.min(steps(), time / roads.step));
    int k = (int) position;
    double before = rows.get(k)[link];
    return k == position ? before : before + (position - k) * (rows.get(k + 1)[link] - before);
  }

  /** Call it once, after the last step. */
  void finish(boolean networkIsEmpty) {
    emptied = networkIsEmpty;
    waits = IntStream.range(0, 2 * roads.links).mapToObj(this::waits).toArray(double[][]::new);
  }

  private double[] waits(int link) {
    double[] wait = new double[0];
    int last = steps();
    int out = 0;
    for (int k = 0; k <= last && entered.get(last)[link] > 0; k++) {
      double ahead = exited.get(k)[link] + queue(link, k * roads.step);
      if (ahead > exited.get(k)[link]) {
        wait = wait.length == 0 ? new double[last + 1] : wait;
        out = Math.max(out, k + 1);
        while (out <= last && exited.get(out)[link] < ahead - NO_QUEUE / 2) {
          out++;
        }
        wait[k] =
            out > last
                ? Double.POSITIVE_INFINITY
                : (out - k - unused(link, out, ahead)) * roads.step;
      }
    }
    return wait;
  }

  /** The part of a step that is left when a link's count reaches a number. */
  private double unused(int link, int step, double count) {
    double after = exited.get(step)[link];
    double before = exited.get(step - 1)[link];
    // In the step in which a queue clears, it still discharges as fast as it did before.
    double rate =
        Math.max(
            after - before,
            step > 1 && queue(link, step * roads.step) == 0
                ? before - exited.get(step - 2)[link]
                : 0);
    return Math.max(0, Math.min(1, 1 - (count - before) / rate));
  }

  /** When whoever enters a link at a time leaves it; infinite if not by the end. */
  public double exit(int link, double time) {
    double there = time + roads.freeFlow[link];
    double position = there / roads.step;
    double[] wait = waits[link];
    if (position > steps() + 1e-9 && !emptied) {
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

  /** The same for a trip's first link, which it may have to wait for. */
  double exitOfFirst(int link, double departure) {
    return exit(link, exit(roads.links + link, departure));
  }

  /** The minutes that a trip takes. */
  public double experienced(int[] path, double departure) {
    double time = departure;
    for (int i = 0; i < path.length; i++) {
      time = i == 0 ? exitOfFirst(path[0], time) : exit(path[i], time);
    }
    return time - departure;
  }
}
