package org.flowtensor.dynamic.internal.equilibrium;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.LinkTransmissionModel;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.OdPairs;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Run;

/**
 * Finds the dynamic equilibrium. Each iteration loads the plan, searches for cheaper trips, and
 * moves trips to those. For a target gap of 0.01 or more with fixed departure times, the move is
 * {@link RouteSwap}. Otherwise the pairs shift in turn, each on a forecast of the queues that the
 * others have left, with a step size that falls whenever the gap grows. A loading that ends in
 * gridlock has no travel times, so the next step takes those of point queues. It stops at the
 * target gap or a limit, and returns the plan with the least gap.
 */
public final class DynamicSolver {
  private static final double AFTER_A_RISE = 0.6;
  private static final double AFTER_A_FALL = 1.1;
  private static final double SLOWEST = 0.02;

  /**
   * At full pace, the most that a minute of cost moves: this share of a pair's trips in a slot of
   * one minute.
   */
  private static final double HASTE = 0.15;

  private static final double ROUGH = 0.01;

  /** {@code meanCost} is for a vehicle, in minutes. */
  public record Result(Run run, Plan plan, double gap, double meanCost) {}

  private DynamicSolver() {}

  /** Whether it uses plain route swapping. */
  public static boolean swaps(DynamicSettings settings) {
    return settings.stop.target() >= ROUGH && !settings.schedule.isChosen();
  }

  /**
   * The logit equilibrium on the plan's paths. While other paths would save a hundredth of the
   * cost, they join those.
   */
  public static Result solveLogit(DynamicSettings settings, double theta, Plan start) {
    DynamicSettings logit = settings.copy();
    logit.theta = theta;
    var roads = new Roads(settings, start.departures().step(), settings.spillback);
    Result found = solve(logit, start);
    while (Double.isFinite(found.gap)) {
      Plan plan = found.plan;
      var costs =
          new TripCosts(
              settings,
              new LinkTransmissionModel(
                      roads, plan.departures(), plan.routes(), settings.scenario.pairs())
                  .run(Double.POSITIVE_INFINITY, ProgressListener.SILENT)
                  .times());
      GapSearch search = GapSearch.of(settings, plan, costs);
      if (!(search.missed(plan, costs) > ROUGH)) {
        break;
      }
      found =
          solve(
              logit,
              moved(
                  logit,
                  plan,
                  search.paths(),
                  pair ->
                      IntStream.range(0, search.paths().count(pair))
                          .mapToObj(
                              k ->
                                  Vectors.of(
                                      plan.departures().slots(),
                                      slot ->
                                          k < plan.routes().paths().count(pair)
                                              ? plan.flow(pair, k, slot)
                                              : 0))
                          .toArray(double[][]::new)));
    }
    return found;
  }

  public static Result solve(DynamicSettings settings, Plan start) {
    settings.schedule.require();
    OdPairs pairs = settings.scenario.pairs();
    var roads = new Roads(settings, start.departures().step(), settings.spillback);
    var points = new Roads(settings, roads.step, false);
    BiFunction<Roads, Plan, LinkTransmissionModel.Outcome> load =
        (on, plan) ->
            new LinkTransmissionModel(on, plan.departures(), plan.routes(), pairs)
                .run(Double.POSITIVE_INFINITY, ProgressListener.SILENT);
    try (var monitor = new Monitor("Dynamic equilibrium", settings.stop, "gap", "paths")) {
      Plan plan = settings.schedule.isChosen() ? start.spread(settings, roads) : start;
      var best = new Result(monitor.run(), plan, Double.POSITIVE_INFINITY, Double.NaN);
      double lastGap = Double.POSITIVE_INFINITY;
      double pace = 1;
      var swap = new RouteSwap();
      while (true) {
        LinkTransmissionModel.Outcome outcome = load.apply(roads, plan);
        LinkTransmissionModel.Outcome timed =
            outcome.emptied() || !settings.spillback ? outcome : load.apply(points, plan);
        if (!timed.emptied()) {
          throw new InputException(
              "Even point queues do not clear. Check the demand, capacityPeriod, and any closure"
                  + " that never ends.");
        }
        var costs = new TripCosts(settings, timed.times());
        GapSearch found = GapSearch.of(settings, plan, costs);
        double gap = outcome.emptied() ? found.gap() : Double.POSITIVE_INFINITY;
        if (gap <= best.gap) {
          best =
              new Result(
                  best.run,
                  plan,
                  gap,
                  outcome.emptied() ? found.meanCost() : Double.POSITIVE_INFINITY);
        }
        if (!monitor.proceed(gap, plan.routes().paths().total())) {
          return new Result(monitor.run(), best.plan, best.gap, best.meanCost);
        }
        pace =
            Math.max(
                SLOWEST, Math.min(1, pace * (found.gap() > lastGap ? AFTER_A_RISE : AFTER_A_FALL)));
        Plan old = plan;
        plan =
            moved(
                settings,
                old,
                found.paths(),
                swaps(settings)
                    ? pair -> swap.flows(pair, old, found.paths(), costs)
                    : shifts(
                        settings,
                        old,
                        found.paths(),
                        costs,
                        new QueueForecast(timed.curves(), old.departures()),
                        pace));
        swap.slowDown(found.gap() > lastGap);
        lastGap = found.gap();
      }
    }
  }

  private static IntFunction<double[][]> shifts(
      DynamicSettings settings,
      Plan plan,
      PathStore paths,
      TripCosts costs,
      QueueForecast forecast,
      double pace) {
    double[] units = settings.scenario.pairs().carUnits();
    return pair -> {
      var shift = new PairShift(pair, units[pair], plan, paths, costs, forecast);
      return settings.schedule.isChosen()
          ? shift.byRouteAndTime(pace)
          : shift.byRoute(Math.sqrt(pace), HASTE * pace, settings.theta);
    };
  }

  /** The plan in which each pair that has a choice has these flows, by path and slot. */
  private static Plan moved(
      DynamicSettings settings, Plan plan, PathStore paths, IntFunction<double[][]> flowsOfPair) {
    boolean chosen = settings.schedule.isChosen();
    int slots = plan.departures().slots();
    double[][][] shares = plan.routes().shares().clone();
    double[][] trips = new double[chosen ? slots : 0][paths.pairs()];
    for (int pair = 0; pair < paths.pairs(); pair++) {
      Workers.checkInterrupt();
      if (chosen || paths.count(pair) > 1) {
        double[][] flows = flowsOfPair.apply(pair);
        double[] total = Vectors.total(flows);
        for (int slot = 0; slot < trips.length; slot++) {
          trips[slot][pair] = total[slot];
        }
        int[] used =
            IntStream.range(0, flows.length)
                .filter(
                    k ->
                        Vectors.largest(flows[k]) > 0
                            || Double.isFinite(settings.theta)
                            || (k == 0 && Vectors.largest(total) == 0))
                .toArray();
        paths.keep(pair, used);
        shares[pair] =
            Arrays.stream(used)
                .mapToObj(
                    k ->
                        used.length == 1
                            ? new double[] {1}
                            : Vectors.of(
                                slots,
                                slot ->
                                    total[slot] > 0
                                        ? flows[k][slot] / total[slot]
                                        : k == used[0] ? 1 : 0))
                .toArray(double[][]::new);
      }
    }
    return new Plan(
        chosen ? plan.departures().with(trips) : plan.departures(), new TimedRoutes(paths, shares));
  }
}
