package org.flowtensor.admm;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.StopReason;

/**
 * Tells a run that has no solution from one that is merely slow.
 *
 * <p>On an infeasible or unbounded problem, the change from one ADMM iterate to the next tends to a
 * constant that is not 0 (Banjac, Goulart, Stellato and Boyd 2019, doi:10.1007/s10957-019-01575-y).
 * A slow run can look the same. So when the violation or the step repeats to within 0.1%, the
 * iterate is extrapolated along it, by a factor of at least 10²⁴, and one trial iteration is made
 * from there.
 *
 * <ul>
 *   <li>The prices are extrapolated along the violation. If over half of the violation remains, the
 *       couplings are infeasible.
 *   <li>The variables are extrapolated along the step. If the couplings hold there, and the
 *       objective has fallen by over half of what the step predicts, it is unbounded.
 * </ul>
 *
 * <p>Trials start at iteration 10; after one at iteration k, the next comes no sooner than 2k.
 */
final class InfeasibilityDetector {
  private static final double SAME = 1e-3;
  private static final double LEAP = 1e24;
  private static final double HUGE = 1e100;

  private final Iteration iteration;
  private final Rows rows;
  private double[] lastMove = new double[0];
  private int nextTrial = 10;

  InfeasibilityDetector(Iteration iteration) {
    this.iteration = iteration;
    rows = iteration.rows();
  }

  Optional<StopReason> verdict(State before, State now, double[] weight) {
    double[] place = flat(now.x());
    if (!(Vectors.largest(place) < HUGE
        && Vectors.largest(now.prices()) < HUGE
        && Double.isFinite(now.objective()))) {
      return Optional.of(StopReason.DIVERGED);
    }
    double[] move = Vectors.difference(place, flat(before.x()));
    boolean moving = lastMove.length > 0 && repeats(lastMove, move);
    boolean failing = repeats(scaled(before, weight), scaled(now, weight));
    lastMove = move;
    if (now.iterations() < nextTrial || !(moving || failing)) {
      return Optional.empty();
    }
    nextTrial = 2 * now.iterations();
    try {
      return failing && stillFails(now, weight)
          ? Optional.of(StopReason.INFEASIBLE)
          : moving
                  && stillFalls(
                      before,
                      now,
                      weight,
                      LEAP * Math.max(1, Vectors.norm(place) / Vectors.norm(move)))
              ? Optional.of(StopReason.DIVERGED)
              : Optional.empty();
    } catch (InputException outOfABlocksRange) {
      return Optional.empty();
    }
  }

  private static double[] scaled(State state, double[] weight) {
    return Vectors.scaled(state.residuals().violation(), row -> Math.sqrt(weight[row]));
  }

  private static boolean holds(State state, double share) {
    double[] violation = state.residuals().violation();
    return IntStream.range(0, violation.length)
        .allMatch(row -> Math.abs(violation[row]) <= share * state.residuals().rowSize()[row]);
  }

  private static double[] flat(double[][] parts) {
    return Stream.of(parts).flatMapToDouble(Arrays::stream).toArray();
  }

  private static boolean repeats(double[] before, double[] now) {
    return Vectors.norm(Vectors.difference(now, before)) < SAME * Vectors.norm(now);
  }

  private boolean stillFails(State now, double[] weight) {
    double[] excess = now.excess();
    double[] push =
        Vectors.of(
            rows.count,
            row -> weight[row] * (rows.inequality[row] ? Math.max(0, excess[row]) : excess[row]));
    if (holds(now, 1e-9) || Vectors.norm(push) == 0) {
      return false;
    }
    double[] prices = now.prices().clone();
    Vectors.add(prices, LEAP * Math.max(1, Vectors.norm(prices) / Vectors.norm(push)), push);
    return Vectors.dot(push, iteration.next(now.at(now.x(), now.copies(), prices), weight).excess())
        > 0.5 * Vectors.dot(push, excess);
  }

  private boolean stillFalls(State before, State now, double[] weight, double leap) {
    double fall = before.objective() - now.objective();
    if (!(fall > 0)) {
      return false;
    }
    State far =
        iteration.next(
            now.at(
                ahead(before.x(), now.x(), leap),
                ahead(before.copies(), now.copies(), leap),
                now.prices()),
            weight);
    return now.objective() - far.objective() > 0.5 * leap * fall && holds(far, SAME);
  }

  private static double[][] ahead(double[][] before, double[][] now, double leap) {
    return IntStream.range(0, now.length)
        .mapToObj(
            i -> Vectors.of(now[i].length, j -> now[i][j] + leap * (now[i][j] - before[i][j])))
        .toArray(double[][]::new);
  }
}
