package org.flowtensor.rotation;

import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.internal.Penalty;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AugmentedLagrangian;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Chooses the routes of those on duty to lower the total time, knowing that the rest re-route: a
 * Stackelberg game (Korilis, Lazar and Orda 1997).
 *
 * <p>Each round runs L-BFGS-B on a {@link LeaderLoss}, then adds the paths that its gradient finds
 * cheapest. It starts from the better of the user equilibrium and the mixed one, and returns the
 * best day seen, so it is worse than neither. It stops when a round closes less than a set share of
 * the gap between the user equilibrium and the optimum. A cap on losses enters by an augmented
 * Lagrangian, and only days that keep it count.
 */
final class Leader {
  /** The search aims this much of the cap inside it, since multipliers close in from outside. */
  private static final double CAP_MARGIN = 0.05;

  private static final double FIRST_PENALTY = 10;
  private static final double TOWARDS_THE_OPTIMUM = 0.3;
  private static final double ROUNDING = 1e-9;
  private static final int STEPS_OF_A_ROUND = 20;
  private static final int RETREATS = 12;

  private final Baselines base;
  private final double[] share;
  private final Options options;
  private final double[] ueTime;
  private final double room;
  private Day best;

  /** {@code maxLoss} is infinite if there is no cap. */
  record Options(double maxLoss, double tolerance, int maxRounds, ProgressListener listener) {}

  Leader(Baselines base, double[] share, Options options) {
    this.base = base;
    this.share = share;
    this.options = options;
    ueTime = base.ueTime;
    // An optimum of something else says little of the room for saving time, so 1% is assumed at
    // least.
    room =
        Math.max(
            base.ue.totalTime() - base.so.totalTime(),
            (base.optimumIsOfTime() ? ROUNDING : 0.01) * base.ue.totalTime());
    best = base.blend(share, base.selfish);
  }

  Day solve() {
    Day unguided = best;
    Day marginal = base.marginal(share);
    consider(marginal);
    StopReason reason = StopReason.CONVERGED;
    if (!base.optimumIsOfTime()
        || best.totalTime - base.so.totalTime() > ROUNDING * base.ue.totalTime()) {
      boolean ahead = marginal.totalTime < unguided.totalTime;
      reason = descend(ahead ? marginal : unguided, marginal.onDuty);
      if (best.totalTime > unguided.totalTime - options.tolerance * room) {
        reason = descend(ahead ? unguided : marginal, marginal.onDuty);
      }
      reason = reason == StopReason.CONVERGED ? restart(marginal.onDuty) : reason;
    }
    return new Day(base.scenario, share, best.onDuty, best.offDuty, best.gap, reason);
  }

  /**
   * The total has many local optima, at the kinks where the others take up or leave a route. A
   * search from the best day, moved towards the optimum's routes, often ends at a better one.
   */
  private StopReason restart(PathSet hints) {
    Day before = best;
    PathSet moved = best.onDuty.mix(base.optimal, pair -> TOWARDS_THE_OPTIMUM);
    StopReason reason = descend(base.day(share, moved, base.followers(share, moved)), hints);
    return best == before ? StopReason.CONVERGED : reason;
  }

  /** Keeps a day if it is the best so far, and says whether it keeps the cap. */
  private boolean consider(Day day) {
    double[] time = day.pairTime();
    boolean kept =
        IntStream.range(0, time.length)
            .noneMatch(pair -> time[pair] > (1 + options.maxLoss + ROUNDING) * ueTime[pair]);
    if (kept && day.reason == StopReason.CONVERGED && day.totalTime < best.totalTime) {
      best = day;
    }
    return kept;
  }

  /** A day's on-duty routes, with some more paths and those of both baselines at no share. */
  private PathSet candidates(Day day, PathSet more) {
    return day.onDuty
        .mix(more, pair -> 0)
        .mix(base.optimal, pair -> 0)
        .mix(base.selfish, pair -> 0);
  }

  private StopReason descend(Day start, PathSet hints) {
    double[] minutes = Vectors.product(ueTime, base.scenario.pairs().trips());
    double mean = Vectors.sum(minutes) / minutes.length;
    // A small pair's cap counts as much as any, so its penalty has a floor.
    var cap =
        new AugmentedLagrangian(
            Vectors.of(minutes.length, pair -> FIRST_PENALTY * (minutes[pair] + mean) / room),
            row -> false);
    PathSet routes = candidates(start, hints);
    Equilibrium followers = base.followers(share, routes);
    Day day = start;
    boolean kept = consider(day);
    double change = 1;
    try (var monitor =
        new Monitor(
            "Leading",
            new StopRule(
                options.tolerance, options.maxRounds, Workers.secondsLeft(), options.listener),
            "change")) {
      while (followers.converged() && monitor.proceed(change)) {
        var model = new LeaderLoss(base.scenario, share, routes, followers);
        Expr loss = model.totalTime.minus(base.so.totalTime()).over(room).plus(1);
        Expr excess =
            model
                .pairTime
                .times(Vectors.scaled(ueTime, pair -> 1 / (ueTime[pair] * ueTime[pair])))
                .minus(Math.min(1e9, 1 + options.maxLoss * (1 - CAP_MARGIN)));
        loss =
            Double.isFinite(options.maxLoss)
                ? loss.plus(Penalty.residuals(excess, cap).square().sum())
                : loss;
        Minimum minimum =
            Minimizer.of(loss)
                .minImprovement(options.tolerance / 4)
                .maxIterations(STEPS_OF_A_ROUND)
                .progress(ProgressListener.SILENT)
                .solve();
        followers = model.followers.equilibrium(minimum.evaluation());
        Day next =
            base.day(share, routes.withShares(minimum.value(model.weights)).used(), followers);
        kept = consider(next);
        change = Math.max(Math.abs(next.totalTime - day.totalTime) / room, kept ? 0 : 1);
        // The first round may have lacked the very paths that it needs.
        change = day == start ? Math.max(change, 2 * options.tolerance) : change;
        day = next;
        cap.update(minimum.value(excess), Vectors.filled(minutes.length, 1));
        routes = candidates(day, steepest(model, minimum.evaluation(), day));
      }
      if (!kept) {
        retreat(day.onDuty);
      }
      return followers.converged() ? monitor.run().reason() : followers.stopReason();
    } catch (InputException unsolved) {
      // The others' equilibrium fell short within a round. The best day so far still stands.
      return StopReason.STALLED;
    }
  }

  /**
   * The paths on which one more vehicle adds least to the loss. A link where it would help counts
   * as next to free.
   */
  private PathSet steepest(LeaderLoss model, Evaluation at, Day day) {
    double[] byVehicle = at.gradient(model.vehicles);
    double[] byCar = at.gradient(model.cars);
    double[] time = TurnRules.bySegment(base.scenario.network(), day.linkTime);
    return PathSet.cheapest(
        base.scenario,
        k ->
            Vectors.of(
                time.length,
                a ->
                    a >= byCar.length
                        ? time[a] / room
                        : Math.max(
                            1e-3 * time[a] / room,
                            byVehicle[a] + base.scenario.classes().get(k).carUnits() * byCar[a])));
  }

  /** Goes back from routes that break the cap towards the user equilibrium's, which keep it. */
  private void retreat(PathSet routes) {
    double safe = 0;
    double unsafe = 1;
    for (int trial = 0; trial < RETREATS; trial++) {
      double part = (safe + unsafe) / 2;
      PathSet mixed = base.selfish.mix(routes, pair -> part);
      if (consider(base.day(share, mixed, base.followers(share, mixed)))) {
        safe = part;
      } else {
        unsafe = part;
      }
    }
  }
}
