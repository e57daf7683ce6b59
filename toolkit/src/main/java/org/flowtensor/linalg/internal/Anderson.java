package org.flowtensor.linalg.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.flowtensor.internal.Vectors;

/**
 * Finds a point that a map leaves unchanged, by Anderson's (1965, doi:10.1145/321296.321305) mixing
 * of earlier steps, which on a linear map is GMRES. Each step starts from the best point so far,
 * and stays within a radius that shrinks when a step fails. It keeps the last 30 steps, and needs
 * one value of the map for each. The caller decides when to stop.
 */
public final class Anderson {
  private static final int MEMORY = 30;

  /** A change of the point, and the change of the residual that went with it. */
  private record Secant(double[] point, double[] residual) {
    /** Takes out of another what this one, of unit residual, accounts for. */
    void removeFrom(Secant other) {
      double part = Vectors.dot(residual, other.residual);
      Vectors.add(other.residual, -part, residual);
      Vectors.add(other.point, -part, point);
    }

    Secant times(double factor) {
      return new Secant(Vectors.scaled(point, i -> factor), Vectors.scaled(residual, i -> factor));
    }
  }

  /** The newest first. */
  private final Deque<Secant> secants = new ArrayDeque<>();

  private double[] best = new double[0];
  private double[] residual = new double[0];
  private double mixing = 1;
  private double radius = Double.POSITIVE_INFINITY;
  private double lastStep;
  private int failures;

  /** The next point to try, given the last one and its image less itself. */
  public double[] next(double[] tried, double[] fresh) {
    if (best.length > 0) {
      var secant = new Secant(Vectors.difference(tried, best), Vectors.difference(fresh, residual));
      double ratio = Vectors.norm(secant.point) / Vectors.norm(secant.residual);
      mixing = ratio < 1 ? ratio : 1;
      boolean better = Vectors.norm(fresh) < Vectors.norm(residual);
      failures = better ? 0 : failures + 1;
      // After 2, 4, 8 … failures, what was learned far from here is forgotten.
      if (failures > 1 && Integer.bitCount(failures) == 1) {
        secants.clear();
      }
      secants.addFirst(secant);
      if (secants.size() > MEMORY) {
        secants.removeLast();
      }
      if (!better) {
        return retreat();
      }
      radius = Math.max(radius, 3 * lastStep);
    }
    best = tried;
    residual = fresh;
    return mixed();
  }

  /** A nearer point, after one that was no use. */
  public double[] retreat() {
    radius = lastStep / 2;
    return mixed();
  }

  private double[] mixed() {
    var left = new Secant(new double[best.length], residual.clone());
    List<Secant> basis = new ArrayList<>();
    for (Secant each : secants) {
      Secant own = each.times(1);
      basis.forEach(newer -> newer.removeFrom(own));
      double size = Vectors.norm(own.residual);
      if (size > 1e-3 * Vectors.norm(each.residual)) {
        basis.add(own.times(1 / size));
        basis.get(basis.size() - 1).removeFrom(left);
      }
    }
    Vectors.add(left.point, mixing, left.residual);
    double length = Vectors.norm(left.point);
    lastStep = Math.min(length, radius);
    double[] next = best.clone();
    Vectors.add(next, length > radius ? radius / length : 1, left.point);
    return next;
  }
}
