package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Network;
import org.flowtensor.tensor.Axis;

/**
 * A value for some links in each interval from minute 0. Other links, and later times, have none.
 *
 * @param row by link, its row of the values; -1 if it has none
 * @param values row after row
 */
public record Timetable(int[] row, int intervals, double minutes, double[] values) {
  public static final Timetable NONE = new Timetable(new int[0], 0, 1, new double[0]);

  /**
   * The layout of a tensor of {@code link} × {@code time}, in that order. It has no values yet.
   *
   * @param what the tensor, in words
   */
  public static Timetable of(Network network, List<Axis> axes, String what) {
    if (!axes.stream().map(Axis::name).collect(Collectors.toSet()).equals(Set.of("link", "time"))) {
      throw new InputException(
          what
              + " must have the axes link and time, and has "
              + axes.stream().map(Axis::name).toList()
              + ". Use withNames, select or sum.");
    }
    Axis time = axes.get(axes.get(0).name().equals("time") ? 0 : 1);
    double[] starts =
        time.labels().stream()
            .mapToDouble(
                label -> label.matches("\\d+(\\.\\d+)?") ? Double.parseDouble(label) : Double.NaN)
            .toArray();
    if (starts.length < 2
        || !(starts[1] > 0)
        || !IntStream.range(0, starts.length)
            .allMatch(k -> Math.abs(starts[k] - k * starts[1]) <= 1e-6 * starts[k])) {
      throw new InputException(
          what
              + " needs two or more labels of time: the minutes at which its intervals start,"
              + " evenly from 0, such as 0, 5, 10.");
    }
    Axis all = LinkTable.axis(network);
    List<String> named = axes.get(axes.get(0).name().equals("time") ? 1 : 0).labels();
    int[] row = new int[all.size()];
    Arrays.fill(row, -1);
    IntStream.range(0, named.size()).forEach(k -> row[all.indexOf(named.get(k))] = k);
    return new Timetable(row, starts.length, starts[1], new double[named.size() * starts.length]);
  }

  /** The same with these values, none of which may be missing or negative. */
  public Timetable with(double[] given, String what) {
    for (int cell = 0; cell < given.length; cell++) {
      if (!(given[cell] >= 0 && Double.isFinite(given[cell]))) {
        Checks.nonNegative(
            what
                + " in row "
                + cell / intervals
                + " from minute "
                + Text.number(cell % intervals * minutes),
            given[cell]);
      }
    }
    return new Timetable(row, intervals, minutes, given);
  }

  /** The links that have values. */
  public int[] links() {
    return IntStream.range(0, row.length).filter(this::has).toArray();
  }

  /** Fails if a setting that replaces an earlier one would drop some of that one's links. */
  public static void requireKept(Network network, int[] earlier, int[] links, String what) {
    Set<Integer> kept = Arrays.stream(links).boxed().collect(Collectors.toSet());
    for (int link : earlier) {
      if (!kept.contains(link)) {
        throw new InputException(
            what
                + " replaces an earlier one, and would drop that of "
                + network.links().get(link)
                + ". Put all links into one tensor.");
      }
    }
  }

  public boolean has(int link) {
    return link < row.length && row[link] >= 0;
  }

  /** The position of a link's value at a time; -1 if it has none. */
  public int cell(int link, double time) {
    return has(link) && time < end()
        ? row[link] * intervals + Math.min(intervals - 1, (int) (time / minutes))
        : -1;
  }

  public double end() {
    return intervals * minutes;
  }
}
