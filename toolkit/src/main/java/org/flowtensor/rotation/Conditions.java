package org.flowtensor.rotation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.FixedInputs;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** The demand and the links of each day and period of a rotation. */
final class Conditions {
  static final String DAY = "day";
  static final String PERIOD = "period";
  static final String CLASS = "class";

  private static final List<String> WEEK = List.of("mon", "tue", "wed", "thu", "fri", "sat", "sun");

  /** It has every pair and class of the demand. */
  final Scenario scenario;

  final Axis days;

  /** The one period "all" if no input has periods. */
  final Axis periods;

  /** Those of {@code day} and {@code period} along which an input varies. */
  final Shape varying;

  /** The axes of the demand; none if it is the scenario's. */
  final Shape demandAxes;

  /** The scenarios that differ. */
  final List<Scenario> distinct = new ArrayList<>();

  final List<String> warnings;
  final FixedInputs inputs;

  private final Slices slices;
  private final int[] distinctOfSlice;

  Conditions(FixedInputs inputs, Axis cycle) {
    this.inputs = inputs;
    slices = inputs.slices("A rotation", PERIOD, DAY);
    scenario = slices.scenario;
    varying = slices.batch;
    Tensor demand = inputs.demand();
    demandAxes = new Shape(demand == null ? List.of() : demand.axes());
    days = varying.has(DAY) ? matched(varying.pick(DAY).axes().get(0), cycle) : cycle;
    periods = varying.has(PERIOD) ? varying.pick(PERIOD).axes().get(0) : Axis.of(PERIOD, "all");
    distinctOfSlice =
        slices.scenarios().stream()
            .mapToInt(own -> positionOf(own, inputs.attributes().keySet()))
            .toArray();
    warnings = slices.warnings();
  }

  /** Days that are numbered as the cycle's go by their numbers, and others by their order. */
  private static Axis matched(Axis given, Axis cycle) {
    if (given.size() != cycle.size()) {
      throw new InputException(
          "The axis 'day' has "
              + Text.count(given.size(), "day")
              + ", but the rotation's cycle has "
              + cycle.size()
              + ". Change Rotation.days, or select the days of one cycle.");
    }
    int[] weekday =
        given.labels().stream()
            .mapToInt(
                label ->
                    WEEK.indexOf(
                        label.toLowerCase(Locale.ROOT).substring(0, Math.min(3, label.length()))))
            .toArray();
    int weeks =
        (int)
            IntStream.range(0, weekday.length)
                .filter(day -> weekday[(day + 1) % weekday.length] < weekday[day])
                .count();
    if (weeks > 1
        && Arrays.stream(weekday).allMatch(day -> day >= 0)
        && Arrays.stream(weekday).distinct().count() == weekday.length) {
      throw new InputException(
          "The days "
              + String.join(", ", given.labels())
              + " are out of order, and would be the cycle's days 1, 2 and so on. Put them in order"
              + " with select.");
    }
    return given.labels().containsAll(cycle.labels()) ? cycle : given;
  }

  private int positionOf(Scenario own, Set<LinkAttribute> varied) {
    for (int k = 0; k < distinct.size(); k++) {
      Scenario other = distinct.get(k);
      if (Arrays.equals(own.pairs().trips(), other.pairs().trips())
          && varied.stream()
              .allMatch(
                  each ->
                      Arrays.equals(own.network().values(each), other.network().values(each)))) {
        return k;
      }
    }
    distinct.add(own);
    return distinct.size() - 1;
  }

  /** The position among the {@link #distinct} of a day's and period's scenario. */
  int at(int day, int period) {
    return distinctOfSlice[
        slices.indexOf(
            varying.names().stream()
                .map(name -> name.equals(DAY) ? days.label(day) : periods.label(period))
                .toArray())];
  }
}
