package org.flowtensor.rotation;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * The rotation tensor R of section 3.1, groups × days, with each group's size. Immutable.
 *
 * <p>The groups share out all trips. In each group some take part: they are on duty on the days
 * where R is 1. Those who take no part, of whatever group, are the {@code others}.
 */
public final class Rotation extends Summarised {
  static final String OTHERS = "others";
  private static final int MOST_DAYS_SHOWN = 35;

  private final Tensor tensor;
  private final double[] shares;
  private final double[] participation;
  final @Nullable CpTensor components;

  Rotation(Tensor tensor, double[] shares, double[] participation, @Nullable CpTensor components) {
    this.tensor = tensor;
    this.shares = shares;
    this.participation = participation;
    this.components = components;
  }

  /**
   * Starts a schedule for a cycle of this many days, which are counted from 1.
   *
   * @throws org.flowtensor.InputException if the count is under 1
   */
  public static RotationBuilder days(int count) {
    Memory.require(
        "A cycle of " + Text.count(count, "day"), 200.0 * count, "Take a shorter one; it repeats.");
    return new RotationBuilder(
        Checks.atLeast("The number of days", count, 1),
        Map.of(),
        new double[0],
        new double[0],
        null);
  }

  /** R, as {@code group} × {@code day}: 1 for on duty. */
  public Tensor tensor() {
    return tensor;
  }

  /** The groups' names in the order added, which is that of every array over groups. */
  public List<String> groups() {
    return tensor.axis("group").labels();
  }

  /** Each group's share of all trips. */
  public double[] shares() {
    return shares.clone();
  }

  /** The share of each group that takes part. */
  public double[] participation() {
    return participation.clone();
  }

  /** The share of all trips that is on duty, by {@code day}. */
  public Tensor onDuty() {
    return tensor.contract(
        Tensor.of(Vectors.product(shares, participation), tensor.axis("group")), "group");
  }

  /**
   * A row for each group: its {@code share}, its {@code participation}, and a mark for each day on
   * duty.
   */
  public Table calendar() {
    return calendar(dayCount());
  }

  private Table calendar(int days) {
    Table table =
        Table.create(
            "calendar",
            StringColumn.create("group", groups()),
            DoubleColumn.create("share", shares),
            DoubleColumn.create("participation", participation));
    IntStream.range(0, days)
        .forEach(
            day ->
                table.addColumns(
                    Tables.text(
                        Integer.toString(day + 1),
                        shares.length,
                        group -> isOnDuty(group, day) ? "●" : "·")));
    return table;
  }

  int dayCount() {
    return tensor.axis("day").size();
  }

  boolean isOnDuty(int group, int day) {
    return tensor.get(group, day) == 1;
  }

  @Override
  protected Card card() {
    return new Card(
            "Rotation of "
                + Text.count(shares.length, "group")
                + " over "
                + Text.count(dayCount(), "day"))
        .row("trips that take part", Text.percent(Vectors.dot(shares, participation)))
        .row("on duty on a mean day", Text.percent(onDuty().total() / dayCount()))
        .table(calendar(Math.min(dayCount(), MOST_DAYS_SHOWN)))
        .warnings(
            dayCount() > MOST_DAYS_SHOWN
                ? List.of("The first " + MOST_DAYS_SHOWN + " days are shown; calendar() has all.")
                : List.of());
  }

  /**
   * By day, period, group and OD pair: the share of the pair's trips that take part in that group.
   */
  double[][][][] participants(Conditions conditions, List<String> notes) {
    var split = components == null ? null : new ComponentShares(components, conditions);
    int pairs = conditions.scenario.pairs().size();
    boolean byDay = split != null && conditions.demandAxes.has(Conditions.DAY);
    double[][][][] all = new double[dayCount()][conditions.periods.size()][][];
    for (int day = 0; day < all.length; day++) {
      for (int period = 0; period < all[day].length; period++) {
        if (day > 0 && !byDay) {
          all[day][period] = all[0][period];
        } else {
          double[][] own = split == null ? null : split.at(day, period);
          all[day][period] =
              IntStream.range(0, shares.length)
                  .mapToObj(
                      g ->
                          Vectors.of(
                              pairs,
                              pair -> participation[g] * (own == null ? shares[g] : own[g][pair])))
                  .toArray(double[][]::new);
        }
      }
    }
    if (split != null) {
      notes.addAll(split.notes());
    }
    return all;
  }
}
