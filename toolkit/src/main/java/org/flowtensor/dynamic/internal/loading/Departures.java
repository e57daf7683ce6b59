package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Trips by OD pair and interval of departure. Each interval of the demand is cut into
 * <em>slots</em>, in which routes are chosen, and each slot into steps.
 *
 * @param trips by interval and pair, in vehicles; they leave evenly through the interval
 * @param unassigned the trips that no path serves
 */
public record Departures(
    double[][] trips,
    double minutes,
    int slotsInInterval,
    int stepsInSlot,
    double unassigned,
    List<String> warnings) {
  private static final String TIME = "time";

  public static Departures of(DynamicSettings settings) {
    Scenario scenario = settings.scenario;
    int slots =
        parts(
            settings.interval,
            Math.max(settings.routeInterval, settings.stepIsSet ? settings.step : 0));
    int steps = parts(settings.interval / slots, settings.step);
    Tensor demand = settings.demand;
    if (demand == null) {
      double[] trips = scenario.pairs().trips();
      Memory.require(
          "The demand", 8.0 * trips.length * settings.profile.length, "Use fewer intervals.");
      return new Departures(
          Arrays.stream(settings.profile)
              .mapToObj(factor -> Vectors.scaled(trips, pair -> factor))
              .toArray(double[][]::new),
          settings.interval,
          slots,
          steps,
          scenario.pairs().unassignedTrips() * Vectors.sum(settings.profile),
          scenario.warnings());
    }
    var axes = new DemandAxes(scenario, demand.axes());
    if (axes.batch.order() != 1) {
      throw new InputException(
          "Beside its places and classes, the demand must have one axis, of departure times; it has"
              + " "
              + axes.batch.names()
              + ". Use select or sum.");
    }
    requireEven(axes.batch.axes().get(0));
    double[] cells =
        demand
            .reorder(
                Stream.concat(axes.batch.names().stream(), axes.spatial.names().stream())
                    .toArray(String[]::new))
            .values();
    double[][] trips = new double[cells.length / axes.pair.length][scenario.pairs().size()];
    double lost = 0;
    for (int at = 0; at < cells.length; at++) {
      int pair = axes.pair[at % axes.pair.length];
      if (!(cells[at] >= 0 && Double.isFinite(cells[at]))) {
        Checks.nonNegative(
            "A cell of the demand in interval "
                + at / axes.pair.length
                + (pair < 0 ? "" : ", pair " + scenario.pairs().label(pair)),
            cells[at]);
      }
      if (pair < 0) {
        lost += cells[at];
      } else {
        trips[at / axes.pair.length][pair] += cells[at];
      }
    }
    String warning =
        Text.count(lost, "trip")
            + " of the tensor are unassigned: they stay in their zone, have no path, or are of a"
            + " pair that the scenario's demand does not list.";
    return new Departures(
        trips,
        settings.interval,
        slots,
        steps,
        lost,
        lost > 0 ? Lists.plus(axes.warnings, warning) : axes.warnings);
  }

  /** The same with other trips, by interval and pair. */
  public Departures with(double[][] others) {
    return new Departures(others, minutes, slotsInInterval, stepsInSlot, unassigned, warnings);
  }

  /** The same at half the step. */
  public Departures finer() {
    return new Departures(trips, minutes, slotsInInterval, 2 * stepsInSlot, unassigned, warnings);
  }

  /** The same trips in all, for travellers who choose among slots: each of those is an interval. */
  public Departures chosen(double[][] bySlot) {
    return new Departures(bySlot, slotMinutes(), 1, stepsInSlot, unassigned, warnings);
  }

  /** Positions are intervals, so labels that are numbers or times of day must not skip one. */
  private static void requireEven(Axis time) {
    if (time.labels().stream()
        .allMatch(label -> label.matches("-?\\d{1,15}(\\.\\d+)?|\\d\\d?:\\d\\d"))) {
      double[] at =
          time.labels().stream()
              .mapToDouble(
                  label ->
                      Stream.of(label.split(":"))
                          .mapToDouble(Double::parseDouble)
                          .reduce(0, (hours, part) -> 60 * hours + part))
              .toArray();
      for (int k = 1; k < at.length; k++) {
        if (!(Math.abs(at[k] - at[k - 1] - (at[1] - at[0])) < 0.05 * (at[1] - at[0]))) {
          throw new InputException(
              "Axis '"
                  + time.name()
                  + "' of the demand goes from "
                  + time.label(k - 1)
                  + " to "
                  + time.label(k)
                  + ", but its labels must rise evenly. Give every interval a position, also one"
                  + " with no trips.");
        }
      }
    }
  }

  private static int parts(double whole, double longest) {
    if (whole / longest > 1e6) {
      throw new InputException(
          "An interval of "
              + Text.number(whole)
              + " minutes would have over a million steps; use a longer step.");
    }
    return (int) Math.ceil(whole / longest - 1e-9);
  }

  public int slots() {
    return trips.length * slotsInInterval;
  }

  public double slotMinutes() {
    return minutes / slotsInInterval;
  }

  public double step() {
    return slotMinutes() / stepsInSlot;
  }

  /** A pair's vehicles in one slot. */
  public double inSlot(int slot, int pair) {
    return trips[slot / slotsInInterval][pair] / slotsInInterval;
  }

  /** The departure that stands for a slot. */
  public double middle(int slot) {
    return (slot + 0.5) * slotMinutes();
  }

  /** An axis whose labels are the minutes at which its intervals start. */
  public static Axis axis(int intervals, double minutes) {
    return Axis.of(
        TIME,
        IntStream.range(0, intervals)
            .mapToObj(k -> Text.exact(Text.rounded(k * minutes, 9)))
            .toList());
  }
}
