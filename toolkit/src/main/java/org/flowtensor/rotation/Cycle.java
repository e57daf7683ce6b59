package org.flowtensor.rotation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * The days of a solved rotation, seen by group. Those who take no part, if there are any, are one
 * more group.
 */
final class Cycle {
  /**
   * A time counts as changed if it moves by more than this share, which is well above a solver's
   * noise.
   */
  private static final double NOTICED = 1e-6;

  final Baselines base;
  final Rotation rotation;
  final List<Day> days;
  final Axis groups;
  final double[] ueTime;

  /** By group and OD pair: the trips, and their time on a mean day. */
  final double[][] trips;

  final double[][] meanTime;

  /** The trips whose time on a mean day is over, or under, that at the user equilibrium. */
  record Tally(double trips, double minutes, double greatest) {
    double mean() {
      return trips > 0 ? minutes / trips : 0;
    }
  }

  Cycle(Baselines base, Rotation rotation, double[][] participants, List<Day> days) {
    this.base = base;
    this.rotation = rotation;
    this.days = days;
    ueTime = base.ue.odTime();
    double[] rest =
        Arrays.stream(Vectors.total(participants))
            .map(share -> share > 1 - 1e-14 ? 0 : 1 - share)
            .toArray();
    Stream<double[]> others = Vectors.largest(rest) > 0 ? Stream.of(rest) : Stream.empty();
    double[] all = base.scenario.pairs().trips();
    trips =
        Stream.concat(Stream.of(participants), others)
            .map(share -> Vectors.product(share, all))
            .toArray(double[][]::new);
    groups =
        Axis.of(
            "group",
            Stream.concat(rotation.groups().stream(), Stream.of(Rotation.OTHERS))
                .limit(trips.length)
                .toList());
    meanTime = new double[trips.length][all.length];
    for (int group = 0; group < trips.length; group++) {
      for (int day = 0; day < days.size(); day++) {
        Vectors.add(meanTime[group], 1.0 / days.size(), time(group, day));
      }
    }
  }

  boolean isOnDuty(int group, int day) {
    return group < rotation.groups().size() && rotation.isOnDuty(group, day);
  }

  double[] time(int group, int day) {
    return isOnDuty(group, day) ? days.get(day).timeOnDuty : days.get(day).timeOffDuty;
  }

  /**
   * The minutes that a group's trips of a pair lose on a mean day; negative for a gain, and 0 if
   * unnoticed.
   */
  double loss(int group, int pair) {
    double loss = meanTime[group][pair] - ueTime[pair];
    return trips[group][pair] > 0 && Math.abs(loss) > NOTICED * ueTime[pair] ? loss : 0;
  }

  /** Over some groups: the losers for a sign of 1, and the winners for -1. */
  Tally tally(int from, int to, int sign) {
    double count = 0;
    double minutes = 0;
    double greatest = 0;
    for (int group = from; group < to; group++) {
      for (int pair = 0; pair < ueTime.length; pair++) {
        double amount = Math.max(0, sign * loss(group, pair));
        count += amount > 0 ? trips[group][pair] : 0;
        minutes += amount * trips[group][pair];
        greatest = Math.max(greatest, amount);
      }
    }
    return new Tally(count, minutes, greatest);
  }

  /** The mean of a time by pair over a group's trips; missing for an empty group. */
  double average(int group, double[] time) {
    return Vectors.dot(trips[group], time) / Vectors.sum(trips[group]);
  }

  /** A tensor of day × group × link. Each kind of day is worked out once for each group. */
  Tensor byLink(BiFunction<Integer, Integer, double[]> ofGroupAndDay) {
    var shape =
        new Shape(
            List.of(
                rotation.tensor().axis("day"), groups, LinkTable.axis(base.scenario.network())));
    double[] values = new double[shape.denseCells()];
    Map<List<Object>, double[]> known = new HashMap<>();
    for (int cell = 0; cell < days.size() * trips.length; cell++) {
      int day = cell / trips.length;
      int group = cell % trips.length;
      double[] row =
          known.computeIfAbsent(
              List.of(days.get(day), group, isOnDuty(group, day)),
              key -> ofGroupAndDay.apply(group, day));
      System.arraycopy(row, 0, values, cell * row.length, row.length);
    }
    return Tensor.of(values, shape.axes());
  }

  Table groupTable() {
    int count = trips.length;
    List<Tally> losers =
        IntStream.range(0, count).mapToObj(group -> tally(group, group + 1, 1)).toList();
    return Table.create(
        "groups",
        StringColumn.create("group", groups.labels()),
        Tables.numbers("trips", count, group -> Vectors.sum(trips[group])),
        IntColumn.create(
            "days_on_duty",
            IntStream.range(0, count)
                .map(
                    group ->
                        (int)
                            IntStream.range(0, days.size())
                                .filter(day -> isOnDuty(group, day))
                                .count())
                .toArray()),
        Tables.numbers("ue_travel_time", count, group -> average(group, ueTime)),
        Tables.numbers("travel_time", count, group -> average(group, meanTime[group])),
        Tables.numbers(
            "travel_time_change",
            count,
            group -> average(group, Vectors.difference(meanTime[group], ueTime))),
        Tables.numbers("trips_worse_off", count, group -> losers.get(group).trips),
        Tables.numbers("mean_loss", count, group -> losers.get(group).mean()),
        Tables.numbers("greatest_loss", count, group -> losers.get(group).greatest));
  }

  Table pairTable() {
    double[] time = new double[ueTime.length];
    days.forEach(day -> Vectors.add(time, 1.0 / days.size(), day.pairTime()));
    return base.scenario
        .pairs()
        .table()
        .addColumns(
            DoubleColumn.create("ue_travel_time", ueTime),
            DoubleColumn.create("travel_time", time),
            DoubleColumn.create("travel_time_change", Vectors.difference(time, ueTime)),
            Tables.numbers(
                "trips_worse_off",
                time.length,
                pair ->
                    IntStream.range(0, trips.length)
                        .filter(group -> loss(group, pair) > 0)
                        .mapToDouble(group -> trips[group][pair])
                        .sum()),
            Tables.numbers(
                "greatest_loss",
                time.length,
                pair ->
                    IntStream.range(0, trips.length)
                        .mapToDouble(group -> loss(group, pair))
                        .reduce(0, Math::max)));
  }
}
