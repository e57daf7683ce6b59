package org.flowtensor.dynamic.internal.equilibrium;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.flowtensor.dynamic.internal.loading.Schedule;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;

/** When each OD pair's trips leave, and by which paths. */
public record Plan(Departures departures, TimedRoutes routes) {
  /** The vehicles that take a path in a slot. */
  double flow(int pair, int path, int slot) {
    return departures.inSlot(slot, pair) * routes.share(pair, path, slot);
  }

  /**
   * A start for travellers who choose when to leave. Each pair spreads its trips around its wish,
   * over the time that its busiest link needs to pass all traffic. The last slot lies that long
   * after the last wish.
   */
  Plan spread(DynamicSettings settings, Roads roads) {
    PathStore paths = routes.paths();
    double[] trips = Vectors.total(departures.trips());
    double[] units = settings.scenario.pairs().carUnits();
    double[] busy = new double[roads.links];
    for (int pair = 0; pair < trips.length; pair++) {
      for (int k = 0; k < paths.count(pair); k++) {
        paths.load(pair, k, trips[pair] * units[pair] * routes.share(pair, k, 0), busy);
      }
    }
    Arrays.setAll(busy, a -> busy[a] / roads.capacity[a]);
    Schedule schedule = settings.schedule;
    double slot = departures.slotMinutes();
    double end =
        Math.max(
                Vectors.largest(schedule.wished()),
                Math.max(settings.tolls.end(), roads.calmFrom()))
            + 1.2 * Vectors.largest(busy)
            + 10 * slot;
    Memory.require(
        "The choice of departure times",
        32 * end / slot * trips.length,
        "Use a longer routeInterval.");
    double[][] bySlot = new double[(int) Math.ceil(end / slot)][trips.length];
    for (int pair = 0; pair < trips.length; pair++) {
      double minutes =
          Arrays.stream(paths.links(pair, 0)).mapToDouble(a -> busy[a]).max().orElse(0);
      double first =
          schedule.wished()[pair]
              - paths.along(pair, 0, roads.freeFlow)
              - minutes * schedule.late() / (schedule.early() + schedule.late());
      // With costs that are linear, the early trips leave faster than they are served, and the late
      // ones slower.
      double share = schedule.late() / (schedule.early() + schedule.late());
      double early =
          Math.max(slot / 2, minutes * share * (schedule.power() == 1 ? 1 - schedule.early() : 1));
      double late = Math.max(slot / 2, minutes - early);
      double start = Math.max(0, first);
      DoubleUnaryOperator left =
          time ->
              share * Math.max(0, Math.min(1, (time - start) / early))
                  + (1 - share) * Math.max(0, Math.min(1, (time - start - early) / late));
      for (int k = 0; k < bySlot.length; k++) {
        bySlot[k][pair] =
            trips[pair] * (left.applyAsDouble((k + 1) * slot) - left.applyAsDouble(k * slot));
      }
    }
    return new Plan(departures.chosen(bySlot), routes);
  }
}
