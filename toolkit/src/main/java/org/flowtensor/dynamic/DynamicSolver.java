package org.flowtensor.dynamic;

import java.util.function.BiFunction;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.LinkTransmissionModel;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.flowtensor.dynamic.internal.loading.RouteSwap;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.network.OdPairs;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;

/**
 * Finds the dynamic equilibrium by swapping trips to quicker routes, at a pace that slows whenever
 * the gap grows. A loading that locks has no times, so the step after it goes by point queues. The
 * best loading seen is the answer.
 */
final class DynamicSolver {
  /** At most one trip in so many changes route. The number grows with every iteration. */
  private static final double FIRST_CAUTION = 4;

  private static final double AFTER_A_RISE = 0.5;
  private static final double AFTER_A_FALL = 0.05;

  private DynamicSolver() {}

  static DynamicEquilibrium solve(
      DynamicSettings settings, Departures departures, TimedRoutes start) {
    OdPairs pairs = settings.scenario.pairs();
    var roads = new Roads(settings, departures.step(), settings.spillback);
    var points = new Roads(settings, departures.step(), false);
    var swap = new RouteSwap(settings.scenario, departures, settings.threads);
    BiFunction<Roads, TimedRoutes, LinkTransmissionModel.Outcome> load =
        (on, routes) ->
            new LinkTransmissionModel(on, departures, routes, pairs)
                .run(Double.POSITIVE_INFINITY, ProgressListener.SILENT);
    try (var monitor = new Monitor("Dynamic equilibrium", settings.stop, "gap", "paths")) {
      TimedRoutes routes = start;
      TimedRoutes best = start;
      double bestGap = Double.POSITIVE_INFINITY;
      double lastGap = Double.POSITIVE_INFINITY;
      double caution = FIRST_CAUTION;
      while (true) {
        LinkTransmissionModel.Outcome outcome = load.apply(roads, routes);
        LinkTransmissionModel.Outcome timed =
            outcome.emptied() || !settings.spillback ? outcome : load.apply(points, routes);
        if (!timed.emptied()) {
          throw new InputException(
              "Even point queues do not clear within a day of the last departure. Check the demand,"
                  + " capacityPeriod, and any closure that never ends.");
        }
        RouteSwap.Result result = swap.run(routes, timed.curves(), 2 / caution, 1 / caution);
        double gap = outcome.emptied() ? result.gap() : Double.POSITIVE_INFINITY;
        if (gap <= bestGap) {
          bestGap = gap;
          best = routes;
        }
        if (!monitor.proceed(gap, routes.paths().total())) {
          DynamicFlows flows =
              DynamicFlows.load(settings, departures, best, ProgressListener.SILENT);
          return new DynamicEquilibrium(monitor.run(), bestGap, flows);
        }
        caution += result.gap() > lastGap ? AFTER_A_RISE : AFTER_A_FALL;
        lastGap = result.gap();
        routes = result.next();
      }
    }
  }
}
