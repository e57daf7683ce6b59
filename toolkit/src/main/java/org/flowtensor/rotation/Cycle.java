package org.flowtensor.rotation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * The days of a solved rotation, seen by group. Those who take no part, if there are any, are one
 * more group. An array by row holds the OD pairs of one period after those of another.
 */
final class Cycle {
  /**
   * A time counts as changed if it moves by more than this share, which is well above a solver's
   * noise.
   */
  private static final double NOTICED = 1e-6;

  /** One period of one day, with the share of each pair that takes part in each group. */
  record Slot(Baselines base, double[][] participants, Day day) {
    double[] share(int group) {
      return group < participants.length
          ? participants[group]
          : Arrays.stream(Vectors.total(participants))
              .map(share -> share > 1 - 1e-14 ? 0 : 1 - share)
              .toArray();
    }

    double[] trips(int group) {
      return Vectors.product(share(group), base.scenario.pairs().trips());
    }
  }

  /** The trips whose time on a mean day is over, or under, that at the user equilibrium. */
  record Tally(double trips, double minutes, double greatest) {
    double mean() {
      return trips > 0 ? minutes / trips : 0;
    }
  }

  final Conditions conditions;
  final Rotation rotation;

  /** By day and period. */
  final Slot[][] slots;

  final Axis groups;

  /**
   * By group and row: the trips of a mean day, their mean time, and that at the user equilibrium.
   */
  final double[][] trips;

  private final double[][] meanTime;
  private final double[][] ueTime;

  Cycle(Conditions conditions, Rotation rotation, Slot[][] slots) {
    this.conditions = conditions;
    this.rotation = rotation;
    this.slots = slots;
    List<String> names = new ArrayList<>(rotation.groups());
    if (Stream.of(slots)
        .flatMap(Stream::of)
        .anyMatch(slot -> !Vectors.isZero(slot.share(names.size())))) {
      names.add(Rotation.OTHERS);
    }
    groups = Axis.of("group", names);
    trips = new double[names.size()][];
    meanTime = new double[names.size()][];
    ueTime = new double[names.size()][];
    for (int g = 0; g < trips.length; g++) {
      int group = g;
      trips[g] = new double[slots[0].length * conditions.scenario.pairs().size()];
      for (int day = 0; day < slots.length; day++) {
        Vectors.add(trips[g], 1.0 / slots.length, rows(day, slot -> slot.trips(group)));
      }
      meanTime[g] = weighted(slot -> slot.trips(group), (day, slot) -> time(group, day, slot));
      ueTime[g] = weighted(slot -> slot.trips(group), (day, slot) -> slot.base.ueTime);
    }
  }

  private double[] rows(int day, Function<Slot, double[]> byPair) {
    return Vectors.joined(Stream.of(slots[day]).map(byPair).toList());
  }

  /** By row, a time's mean over the trips of all days; over the days alike where there are none. */
  private double[] weighted(
      Function<Slot, double[]> tripsOf, BiFunction<Integer, Slot, double[]> timeOf) {
    int size = slots[0].length * conditions.scenario.pairs().size();
    double[] count = new double[size];
    double[] minutes = new double[size];
    double[] plain = new double[size];
    for (int d = 0; d < slots.length; d++) {
      int day = d;
      double[] own = rows(day, tripsOf);
      double[] time = rows(day, slot -> timeOf.apply(day, slot));
      Vectors.add(count, 1, own);
      Vectors.add(minutes, 1, Vectors.product(own, time));
      Vectors.add(plain, 1.0 / slots.length, time);
    }
    return Vectors.of(size, row -> count[row] > 0 ? minutes[row] / count[row] : plain[row]);
  }

  /** The sum over the periods of a mean day. */
  double onMeanDay(ToDoubleFunction<Slot> amount) {
    return Stream.of(slots).flatMap(Stream::of).mapToDouble(amount).sum() / slots.length;
  }

  boolean isOnDuty(int group, int day) {
    return group < rotation.groups().size() && rotation.isOnDuty(group, day);
  }

  double[] time(int group, int day, Slot slot) {
    return isOnDuty(group, day) ? slot.day.timeOnDuty : slot.day.timeOffDuty;
  }

  /** The minutes by which a time exceeds another; 0 if unnoticed. */
  static double excess(double time, double before) {
    return Math.abs(time - before) > NOTICED * before ? time - before : 0;
  }

  /** The minutes that a group's trips of a row lose on a mean day; negative for a gain. */
  private double loss(int group, int row) {
    return trips[group][row] > 0 ? excess(meanTime[group][row], ueTime[group][row]) : 0;
  }

  /** Over some groups: the losers for a sign of 1, and the winners for -1. */
  Tally tally(int from, int to, int sign) {
    double count = 0;
    double minutes = 0;
    double greatest = 0;
    for (int group = from; group < to; group++) {
      for (int row = 0; row < trips[group].length; row++) {
        double amount = Math.max(0, sign * loss(group, row));
        count += amount > 0 ? trips[group][row] : 0;
        minutes += amount * trips[group][row];
        greatest = Math.max(greatest, amount);
      }
    }
    return new Tally(count, minutes, greatest);
  }

  /** The mean of a time by row over a group's trips; missing for an empty group. */
  private double average(int group, double[] time) {
    return Vectors.dot(trips[group], time) / Vectors.sum(trips[group]);
  }

  /** What a tensor holds for one group in one period of one day. */
  interface Cells {
    double[] of(int group, int day, Slot slot);
  }

  /**
   * A tensor of day × group × period × any further axes. Slots that are alike are worked out once.
   */
  Tensor tensor(Cells cells, Axis... further) {
    var shape =
        new Shape(
            Stream.concat(
                    Stream.of(conditions.days, groups, conditions.periods), Stream.of(further))
                .toList());
    double[] values = new double[shape.denseCells()];
    Map<List<Object>, double[]> known = new HashMap<>();
    int from = 0;
    for (int day = 0; day < slots.length; day++) {
      for (int group = 0; group < trips.length; group++) {
        for (Slot slot : slots[day]) {
          List<Object> key = List.of(slot, group, isOnDuty(group, day));
          double[] own = known.get(key);
          own = own == null ? cells.of(group, day, slot) : own;
          known.put(key, own);
          System.arraycopy(own, 0, values, from, own.length);
          from += own.length;
        }
      }
    }
    return Tensor.of(values, shape.axes());
  }

  /**
   * The sum over the trips of an amount for each, from its loss, as group × class × period × day.
   */
  Tensor byClass(DoubleUnaryOperator ofLoss) {
    var classes =
        Axis.of(
            Conditions.CLASS, conditions.scenario.classes().stream().map(UserClass::name).toList());
    int[] classOf = conditions.scenario.pairs().classes();
    return tensor(
            (group, day, slot) -> {
              double[] own = slot.trips(group);
              double[] time = time(group, day, slot);
              double[] sums = new double[classes.size()];
              for (int pair = 0; pair < own.length; pair++) {
                sums[classOf[pair]] +=
                    own[pair] * ofLoss.applyAsDouble(excess(time[pair], slot.base.ueTime[pair]));
              }
              return sums;
            },
            classes)
        .reorder("group", Conditions.CLASS, Conditions.PERIOD, Conditions.DAY);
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
                            IntStream.range(0, slots.length)
                                .filter(day -> isOnDuty(group, day))
                                .count())
                .toArray()),
        Tables.numbers("ue_travel_time", count, group -> average(group, ueTime[group])),
        Tables.numbers("travel_time", count, group -> average(group, meanTime[group])),
        Tables.numbers(
            "travel_time_change",
            count,
            group -> average(group, Vectors.difference(meanTime[group], ueTime[group]))),
        Tables.numbers("trips_worse_off", count, group -> losers.get(group).trips),
        Tables.numbers("mean_loss", count, group -> losers.get(group).mean()),
        Tables.numbers("greatest_loss", count, group -> losers.get(group).greatest));
  }

  Table pairTable() {
    Function<Slot, double[]> all = slot -> slot.base.scenario.pairs().trips();
    double[] before = weighted(all, (day, slot) -> slot.base.ueTime);
    double[] time = weighted(all, (day, slot) -> slot.day.pairTime());
    int pairs = conditions.scenario.pairs().size();
    Table table = conditions.scenario.pairs().table().emptyCopy();
    for (int period = 0; period < slots[0].length; period++) {
      double[] mean = new double[pairs];
      for (Slot[] day : slots) {
        Vectors.add(mean, 1.0 / slots.length, all.apply(day[period]));
      }
      table.append(
          (conditions.varying.has(Conditions.DAY)
                  ? conditions.scenario.withTrips(mean)
                  : slots[0][period].base.scenario)
              .pairs()
              .table());
    }
    if (conditions.varying.has(Conditions.PERIOD)) {
      table.insertColumn(
          0,
          Tables.text(
              Conditions.PERIOD, time.length, row -> conditions.periods.label(row / pairs)));
    }
    return table.addColumns(
        DoubleColumn.create("ue_travel_time", before),
        DoubleColumn.create("travel_time", time),
        DoubleColumn.create("travel_time_change", Vectors.difference(time, before)),
        Tables.numbers(
            "trips_worse_off",
            time.length,
            row ->
                IntStream.range(0, trips.length)
                    .filter(group -> loss(group, row) > 0)
                    .mapToDouble(group -> trips[group][row])
                    .sum()),
        Tables.numbers(
            "greatest_loss",
            time.length,
            row ->
                IntStream.range(0, trips.length)
                    .mapToDouble(group -> loss(group, row))
                    .reduce(0, Math::max)));
  }
}
