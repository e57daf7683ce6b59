package org.flowtensor.dynamic.internal.state;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import org.flowtensor.linalg.SparseMatrix;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Speeds that vehicles reported.
 *
 * @param trip each point's vehicle, numbered as met
 */
public record Probes(
    int[] trip, double[] time, double[] position, double[] speed, List<String> report) {
  public static final Probes NONE =
      new Probes(new int[0], new double[0], new double[0], new double[0], List.of());

  /** Metres a second that no road traffic reaches. */
  public static final double TOO_FAST = 70;

  public static Probes of(Table table) {
    TableRows rows = TableRows.all(table);
    double[] time = RecordTimes.of(rows);
    double[] position = rows.values(Formula.named("position"));
    double[] speed = rows.values(Formula.named("speed"));
    Column<?> vehicle = rows.column("vehicle");
    Map<String, Integer> trips = new HashMap<>();
    int[] trip =
        IntStream.range(0, time.length)
            .map(at -> trips.computeIfAbsent(rows.label(vehicle, at), id -> trips.size()))
            .toArray();
    for (int at = 0; at < speed.length; at++) {
      if (speed[at] < 0 || speed[at] > TOO_FAST) {
        throw rows.error(
            at,
            "speed is "
                + Text.exact(speed[at])
                + "; it must be in metres a second, from 0 to "
                + Text.exact(TOO_FAST)
                + ".");
      }
    }
    return new Probes(trip, time, position, speed, List.of())
        .keeping(at -> Double.isFinite(position[at] + speed[at]), "with no position or no speed")
        .withoutRepeats();
  }

  private Probes withoutRepeats() {
    Set<List<Double>> seen = new HashSet<>();
    return keeping(
        at -> seen.add(List.of((double) trip[at], time[at])),
        "with a stamp that their vehicle already has");
  }

  public int size() {
    return trip.length;
  }

  /** The points that pass a test. The others are reported, unless there is no reason. */
  public Probes keeping(IntPredicate test, String reason) {
    int[] kept = IntStream.range(0, size()).filter(test).toArray();
    return new Probes(
        Arrays.stream(kept).map(at -> trip[at]).toArray(),
        Vectors.gather(time, kept),
        Vectors.gather(position, kept),
        Vectors.gather(speed, kept),
        kept.length == size() || reason.isEmpty()
            ? report
            : Lists.plus(
                report,
                "Left out: "
                    + Text.count(size() - kept.length, "probe point")
                    + " "
                    + reason
                    + "."));
  }

  public SparseMatrix on(Grid grid) {
    Grid.Sums sums = grid.sums();
    IntStream.range(0, size()).forEach(at -> sums.next().at(position[at], time[at], 1));
    return sums.matrix();
  }
}
