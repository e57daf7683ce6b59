package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;

/**
 * The car units that have entered and left each link by any time. Within a section they follow from
 * those at its ends, by Newell's (1993) rule: as many as could come, or as had room. Each method
 * {@code …Back} passes a slope by its value on to the counts at the ends.
 */
public final class CumulativeCounts {
  static final double NO_QUEUE = 1e-7;

  public final Roads roads;
  final Sections sections;

  /** By section and step. The first entry is time 0. */
  final double[][] entered;

  final double[][] exited;

  /**
   * By link: the free-flow time from its section's start to its end; and the wave's time and the
   * room from there to the section's end.
   */
  private final double[] behind;

  private final double[] waveAhead;
  private final double[] roomAhead;
  private final int[] before;
  private int steps;

  CumulativeCounts(Sections sections) {
    this.sections = sections;
    roads = sections.roads;
    entered = new double[2 * sections.count][64];
    exited = new double[entered.length][64];
    behind = new double[roads.links];
    waveAhead = new double[roads.links];
    roomAhead = new double[roads.links];
    before = new int[roads.links];
    for (int[] links : sections.links) {
      for (int i = 0; i < links.length; i++) {
        before[links[i]] = i == 0 ? -1 : links[i - 1];
        behind[links[i]] = roads.freeFlow[links[i]] + (i == 0 ? 0 : behind[links[i - 1]]);
      }
      for (int i = links.length - 1; i > 0; i--) {
        waveAhead[links[i - 1]] = waveAhead[links[i]] + roads.waveTime[links[i]];
        roomAhead[links[i - 1]] = roomAhead[links[i]] + roads.storage(links[i]);
      }
    }
  }

  void add(Traffic traffic) {
    if (++steps == entered[0].length) {
      Memory.require(
          "The loading, at minute " + Text.number(end()) + ",",
          24.0 * entered.length * steps + traffic.bytes() / 4,
          "Use a longer step or a shorter horizon.");
      Arrays.setAll(entered, s -> Arrays.copyOf(entered[s], steps * 3 / 2));
      Arrays.setAll(exited, s -> Arrays.copyOf(exited[s], steps * 3 / 2));
    }
    for (int s = 0; s < entered.length; s++) {
      entered[s][steps] = traffic.entered[s];
      exited[s][steps] = traffic.exited[s];
    }
  }

  public int steps() {
    return steps;
  }

  public double end() {
    return steps * roads.step;
  }

  double at(double[] curve, double time) {
    double position = Math.max(0, Math.min(steps, time / roads.step));
    int k = (int) position;
    return k == position ? curve[k] : curve[k] + (position - k) * (curve[k + 1] - curve[k]);
  }

  void atBack(double[] curve, double time, double slope) {
    double position = Math.max(0, Math.min(steps, time / roads.step));
    int k = (int) position;
    curve[k] += (k + 1 - position) * slope;
    curve[Math.min(steps, k + 1)] += (position - k) * slope;
  }

  /** The section of a link, or the entrance for a link's entrance; -1 where no trip can start. */
  private int section(int link) {
    return link < roads.links
        ? sections.of[link]
        : before[link - roads.links] < 0 ? sections.count + sections.of[link - roads.links] : -1;
  }

  private boolean isInner(int link) {
    return link < roads.links && sections.last(sections.of[link]) != link;
  }

  public double entered(int link, double time) {
    return link < roads.links && before[link] >= 0
        ? exited(before[link], time)
        : section(link) < 0 ? 0 : at(entered[section(link)], time);
  }

  public void enteredBack(int link, double time, double slope, Slopes slopes) {
    if (link < roads.links && before[link] >= 0) {
      exitedBack(before[link], time, slope, slopes);
    } else if (section(link) >= 0) {
      atBack(slopes.entered(section(link)), time, slope);
    }
  }

  public double exited(int link, double time) {
    int s = section(link);
    return s < 0
        ? 0
        : isInner(link)
            ? Math.min(at(entered[s], time - behind[link]), withRoom(link, time))
            : at(exited[s], time);
  }

  private double withRoom(int link, double time) {
    return roads.spillback
        ? at(exited[sections.of[link]], time - waveAhead[link]) + roomAhead[link]
        : Double.POSITIVE_INFINITY;
  }

  public void exitedBack(int link, double time, double slope, Slopes slopes) {
    int s = section(link);
    if (!isInner(link)) {
      if (s >= 0) {
        atBack(slopes.exited(s), time, slope);
      }
    } else if (at(entered[s], time - behind[link]) <= withRoom(link, time)) {
      atBack(slopes.entered(s), time - behind[link], slope);
    } else {
      atBack(slopes.exited(s), time - waveAhead[link], slope);
      for (int a = sections.last(s); a != link; a = before[a]) {
        roads.capacityBack(a, slope * (roads.freeFlow[a] + roads.waveTime[a]), slopes);
      }
    }
  }

  /** The car units that would have left a link by now at free flow. */
  public double due(int link, double time) {
    return entered(link, time - roads.freeFlow[link]);
  }

  public void dueBack(int link, double time, double slope, Slopes slopes) {
    enteredBack(link, time - roads.freeFlow[link], slope, slopes);
  }

  /** Those of them that have not. */
  public double queue(int link, double time) {
    double queue = due(link, time) - exited(link, time);
    return queue > NO_QUEUE ? queue : 0;
  }

  /** The cars that may leave a link in a step, if nothing ahead is full. */
  public double exitCapacity(int link, int k) {
    return roads.exitCapacity(limiting(link), k);
  }

  /** The link whose capacity holds at a link's exit. */
  int limiting(int link) {
    return link >= roads.links || isInner(link) ? link : sections.exit[sections.of[link]];
  }

  /** The minutes that all car units spend until the clock stops. */
  public double totalTime() {
    return new TotalTime(this, 0, null).sum();
  }

  public void totalTimeBack(double slope, Slopes slopes) {
    new TotalTime(this, slope, slopes).sum();
  }

  /** The cars that a section may take in during a step. */
  double room(int s, int k) {
    return roads.spillback
        ? Math.min(roads.entryCapacity(sections.narrowest[s]), freeRoom(s, k))
        : Double.POSITIVE_INFINITY;
  }

  /** Those that it will have had room for by the step's end, less those that entered before. */
  private double freeRoom(int s, int k) {
    return at(exited[s], gapsFrom(s, k)) + sections.storage[s] - entered[s][k];
  }

  /** When the gaps left the section's end that reach its start at the end of a step. */
  private double gapsFrom(int s, int k) {
    return Math.min(k * roads.step, (k + 1) * roads.step - sections.waveTime[s]);
  }

  void roomBack(int s, int k, double slope, Slopes slopes) {
    if (slope != 0 && roads.entryCapacity(sections.narrowest[s]) <= freeRoom(s, k)) {
      roads.capacityBack(sections.narrowest[s], slope * roads.step, slopes);
    } else if (slope != 0) {
      atBack(slopes.exited(s), gapsFrom(s, k), slope);
      slopes.entered(s)[k] -= slope;
      roads.capacityBack(sections.narrowest[s], slope * sections.added[s], slopes);
      for (int a : sections.links[s]) {
        roads.capacityBack(a, slope * (roads.freeFlow[a] + roads.waveTime[a]), slopes);
      }
    }
  }
}
