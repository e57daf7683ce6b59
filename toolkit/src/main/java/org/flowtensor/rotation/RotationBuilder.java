package org.flowtensor.rotation;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Rotation}: the groups with their days on duty, and how many take part. Immutable.
 *
 * <pre>{@code
 * Rotation.days(20).group("school", 1, 6, 11, 16).group("work").shares(0.3, 0.7).participation(0.1).build()
 * }</pre>
 */
public final class RotationBuilder {
  private static final List<String> WEEKDAYS =
      List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday");
  private static final double SUM_TOLERANCE = 1e-9;

  private final int days;
  private final Map<String, BitSet> groups;
  private final double[] shares;
  private final double[] participation;
  private final @Nullable CpTensor components;

  RotationBuilder(
      int days,
      Map<String, BitSet> groups,
      double[] shares,
      double[] participation,
      @Nullable CpTensor components) {
    this.days = days;
    this.groups = groups;
    this.shares = shares;
    this.participation = participation;
    this.components = components;
  }

  /**
   * Adds a group that is on duty on these days, counted from 1. With none, it never is.
   *
   * @throws InputException if the name is blank, taken or "others", or a day is outside the cycle
   */
  public RotationBuilder group(String name, int... daysOnDuty) {
    if (name.isBlank() || name.equals(Rotation.OTHERS) || groups.containsKey(name)) {
      throw new InputException(
          "A group is named '"
              + name
              + "'. Give each a name of its own; 'others' is kept for those who take no part.");
    }
    var duty = new BitSet();
    for (int day : daysOnDuty) {
      if (day < 1 || day > days) {
        throw new InputException(
            "Group '"
                + name
                + "' is on duty on day "
                + day
                + ", but the days run from 1 to "
                + days
                + ".");
      }
      duty.set(day - 1);
    }
    Map<String, BitSet> more = new LinkedHashMap<>(groups);
    more.put(name, duty);
    return new RotationBuilder(days, more, shares, participation, components);
  }

  /** Adds a group that is on duty on a first day, and then once in every so many. */
  public RotationBuilder groupEvery(String name, int period, int firstDay) {
    Checks.atLeast("The period of group '" + name + "'", period, 1);
    return group(
        name,
        IntStream.concat(
                IntStream.of(firstDay),
                IntStream.rangeClosed(1, days)
                    .filter(day -> day > firstDay && (day - firstDay) % period == 0))
            .toArray());
  }

  /** Adds two groups, P1 and P2, that take turns day by day (Table 6). */
  public RotationBuilder alternate() {
    return roundRobin(2);
  }

  /**
   * Adds groups P1, P2 and so on, of which one is on duty each day.
   *
   * @throws InputException if the count is under 1, or exceeds the days of the cycle
   */
  public RotationBuilder roundRobin(int count) {
    return inTurn(
        IntStream.rangeClosed(1, Checks.atLeast("The number of groups", count, 1))
            .mapToObj(k -> "P" + k)
            .toList());
  }

  /**
   * Adds five groups, each on duty on one weekday, as with the last digit of a licence plate. The
   * days are working days, and day 1 is a Monday.
   */
  public RotationBuilder byWeekday() {
    return inTurn(WEEKDAYS);
  }

  private RotationBuilder inTurn(List<String> names) {
    if (names.size() > days) {
      throw new InputException(
          names.size()
              + " groups cannot each have a turn in "
              + Text.count(days, "day")
              + ". Lengthen the cycle.");
    }
    RotationBuilder builder = this;
    for (int k = 0; k < names.size(); k++) {
      builder = builder.groupEvery(names.get(k), names.size(), k + 1);
    }
    return builder;
  }

  /**
   * Adds a group, P1, P2 and so on, for each row of zeros and ones.
   *
   * @throws InputException unless each row has a 0 or 1 for each day
   */
  public RotationBuilder matrix(int[]... rows) {
    RotationBuilder builder = this;
    for (int k = 0; k < rows.length; k++) {
      builder = builder.row("P" + (k + 1), Arrays.stream(rows[k]).asDoubleStream().toArray());
    }
    return builder;
  }

  /** Adds the groups of a tensor of zeros and ones, with the axes {@code group} and {@code day}. */
  public RotationBuilder matrix(Tensor duty) {
    Tensor rows = duty.reorder("group", "day");
    RotationBuilder builder = this;
    for (String name : rows.axis("group").labels()) {
      builder = builder.row(name, rows.select("group", name).values());
    }
    return builder;
  }

  private RotationBuilder row(String name, double[] entries) {
    Checks.size("The row of group '" + name + "'", entries.length, days, "days");
    for (int day = 0; day < days; day++) {
      if (entries[day] != 0 && entries[day] != 1) {
        throw new InputException(
            "The entry of group '"
                + name
                + "' on day "
                + (day + 1)
                + " is "
                + Text.exact(entries[day])
                + "; it must be 0 or 1.");
      }
    }
    return group(
        name, IntStream.rangeClosed(1, days).filter(day -> entries[day - 1] == 1).toArray());
  }

  /** Each group's share of all trips. They sum to 1, and are equal by default. */
  public RotationBuilder shares(double... each) {
    Checks.atLeast("The number of shares", each.length, 1);
    return new RotationBuilder(days, groups, each.clone(), participation, null);
  }

  /**
   * Makes the groups, in order, the components of a non-negative model of demand (Eq. 30). The
   * trips of each OD pair, class, period and day are shared out as the model has them. It may have
   * no other axis, and periods or days only if {@link RotationAssignment#demand} has them too.
   */
  public RotationBuilder components(CpModel model) {
    return components(model.cpTensor());
  }

  /**
   * The same for demand in CP form.
   *
   * @throws InputException if a factor has a negative entry
   */
  public RotationBuilder components(CpTensor model) {
    if (model.axes().stream()
        .anyMatch(
            axis ->
                Arrays.stream(model.factor(axis.name()).values()).anyMatch(value -> value < 0))) {
      throw new InputException(
          "The components have negative entries, so they are no groups of trips. Fit them with"
              + " nonNegative() or poisson().");
    }
    return new RotationBuilder(days, groups, model.shares(), participation, model);
  }

  /**
   * The share of each group that takes part: one number for all groups, or one for each. It has no
   * default.
   */
  public RotationBuilder participation(double... each) {
    return new RotationBuilder(days, groups, shares, each.clone(), components);
  }

  /**
   * Makes the schedule.
   *
   * @throws InputException if there is no group or no participation, the shares or participations
   *     do not match the groups or lie outside 0 to 1, or the shares do not sum to 1
   */
  public Rotation build() {
    int count = groups.size();
    if (count == 0 || participation.length == 0) {
      throw new InputException(
          count == 0
              ? "The rotation has no group. Add some with alternate, roundRobin, byWeekday, group"
                  + " or matrix."
              : "The rotation has no participation. Say what share takes part, as with"
                  + " participation(0.1).");
    }
    List<String> names = List.copyOf(groups.keySet());
    Checks.size(
        components == null ? "shares" : "The list of components",
        shares.length == 0 ? count : shares.length,
        count,
        "groups");
    Checks.size(
        "participation", participation.length == 1 ? count : participation.length, count, "groups");
    double[] sizes =
        Vectors.of(
            count,
            g ->
                shares.length == 0
                    ? 1.0 / count
                    : Checks.share("The share of group '" + names.get(g) + "'", shares[g]));
    if (Math.abs(Vectors.sum(sizes) - 1) > SUM_TOLERANCE) {
      throw new InputException(
          "The groups' shares sum to "
              + Text.exact(Vectors.sum(sizes))
              + "; they must sum to 1. Put the remaining trips in a group with no day on duty.");
    }
    double[] taking =
        Vectors.of(
            count,
            g ->
                Checks.share(
                    participation.length == 1
                        ? "The participation"
                        : "The participation of group '" + names.get(g) + "'",
                    participation[g % participation.length]));
    List<BitSet> duty = List.copyOf(groups.values());
    return new Rotation(
        Tensor.builder(Axis.of("group", names), Axis.range("day", 1, days))
            .build(i -> duty.get(i[0]).get(i[1]) ? 1 : 0),
        sizes,
        taking,
        components);
  }
}
