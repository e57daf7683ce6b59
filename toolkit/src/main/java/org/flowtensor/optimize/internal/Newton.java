package org.flowtensor.optimize.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Minimises a smooth function of few variables within a box, from its exact Hessian.
 *
 * <p>Newton's method with Levenberg and Marquardt's damping. Negative curvature is followed
 * downhill, so that a saddle is left. A Hessian serves again for as long as each step cuts the
 * decrement fiftyfold. The caller decides when to stop.
 */
public final class Newton {
  private static final double NEGATIVE = -1e-4;
  private static final double NO_SLOPE = 1e-6;
  private static final int MOST_TRIES = 40;

  /** A function's value, and its derivatives up to the order asked for; the rest are empty. */
  public record Expansion(double value, double[] gradient, double[][] hessian) {
    public boolean isFinite() {
      return Double.isFinite(value)
          && Double.isFinite(Vectors.sum(gradient))
          && Stream.of(hessian).allMatch(row -> Double.isFinite(Vectors.sum(row)));
    }
  }

  /** The function. Where it is not defined, its value is not finite. */
  @FunctionalInterface
  public interface Objective {
    Expansion at(double[] x, int order);
  }

  private final Objective objective;
  private final double[] lower;
  private final double[] upper;
  private double[] x;
  private double[] lastStep;
  private Expansion here;
  private int[] free = new int[0];
  private Curvature curvature;
  private double damping;

  /** Starts from a point, and a finite expansion of order 2 there. */
  public Newton(Objective objective, double[] start, Expansion at, double[] lower, double[] upper) {
    this.objective = objective;
    this.lower = lower;
    this.upper = upper;
    x = start;
    lastStep = new double[start.length];
    here = at;
    free = freeVariables();
    curvature = Curvature.of(at.hessian, free);
  }

  public double[] point() {
    return x;
  }

  public double value() {
    return here.value;
  }

  /** The last move, in the variables that no bound holds. */
  public double[] lastStep() {
    return Vectors.of(x.length, i -> curvature.scale()[i] > 0 ? lastStep[i] : 0);
  }

  /** The exact curvature here, among the variables that no bound holds. */
  public Curvature curvature() {
    refresh();
    return curvature;
  }

  /** Twice what a full step would gain. A value under the target is always an exact one. */
  public double decrement(double target) {
    if (decrement() <= target) {
      refresh();
    }
    return decrement();
  }

  private double decrement() {
    return -Vectors.dot(here.gradient, direction(0)) + (curvature.least() < NEGATIVE ? 1 : 0);
  }

  /** Makes one iteration; false if it finds no way down. */
  public boolean step() {
    double before = decrement();
    // Far from the minimum the Hessian changes too fast to serve twice.
    int order =
        before > Math.max(10, 0.05 * Math.abs(here.value))
                || damping > 0
                || curvature.least() < NEGATIVE
            ? 2
            : 1;
    for (int tried = 0; tried < MOST_TRIES; tried++) {
      Workers.checkInterrupt();
      double[] next = moved(direction(damping));
      if (Arrays.equals(next, x)) {
        return false;
      }
      Expansion there = objective.at(next, tried == 0 ? order : 0);
      boolean down = there.value <= here.value + 1e-14 * Math.abs(here.value);
      there = down && tried > 0 ? objective.at(next, 2) : there;
      if (down && there.isFinite()) {
        accept(next, there, before);
        return true;
      }
      refresh();
      damping = Math.max(1e-3, Math.scalb(damping, 2 + tried / 2));
    }
    return false;
  }

  /** The point after a move, held within the box. */
  public double[] moved(double[] move) {
    return Vectors.of(x.length, i -> Math.max(lower[i], Math.min(upper[i], x[i] + move[i])));
  }

  private void accept(double[] next, Expansion there, double decrementBefore) {
    lastStep = Vectors.difference(next, x);
    x = next;
    here = there;
    damping = damping < 1e-5 ? 0 : Math.min(1, damping / 8);
    int[] wasFree = free;
    free = freeVariables();
    if (there.hessian.length > 0) {
      curvature = Curvature.of(there.hessian, free);
    } else if (!Arrays.equals(free, wasFree) || decrement() > decrementBefore / 50) {
      refresh();
    }
  }

  private void refresh() {
    if (here.hessian.length < x.length) {
      Expansion full = objective.at(x, 2);
      if (full.isFinite()) {
        here = full;
        curvature = Curvature.of(here.hessian, free);
      }
    }
  }

  private int[] freeVariables() {
    return IntStream.range(0, x.length)
        .filter(i -> lower[i] < upper[i])
        .filter(i -> !(here.gradient[i] > NO_SLOPE * NO_SLOPE && x[i] <= lower[i]))
        .filter(i -> !(here.gradient[i] < -NO_SLOPE * NO_SLOPE && x[i] >= upper[i]))
        .toArray();
  }

  private double[] direction(double added) {
    double[] move = new double[x.length];
    for (int k = 0; k < curvature.values().length; k++) {
      double value = curvature.values()[k];
      double[] along = curvature.directions()[k];
      double slope = Vectors.dot(here.gradient, along);
      if (Math.abs(value) >= Curvature.FLAT || Math.abs(slope) > NO_SLOPE) {
        double push = value < NEGATIVE ? Math.max(Math.abs(slope), Math.sqrt(-value)) : 0;
        double pull = push == 0 ? -slope : push * downhill(slope, along);
        Vectors.add(move, pull / (Math.max(Math.abs(value), Curvature.FLAT) + added), along);
      }
    }
    return move;
  }

  /** On a saddle either way is down; the one taken raises the variable that moves most. */
  private static double downhill(double slope, double[] along) {
    if (Math.abs(slope) > NO_SLOPE) {
      return -Math.signum(slope);
    }
    return Arrays.stream(along).max().orElse(0) == Vectors.largest(along) ? 1 : -1;
  }
}
