package org.flowtensor.optimize.internal;

import java.util.ArrayList;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.ConvexHull;
import org.jspecify.annotations.Nullable;

/**
 * Descends where the gradient jumps, or shows that no direction does (Goldstein 1977).
 *
 * <p>It gathers the gradients within a small radius, and tries the shortest vector in their convex
 * hull. A trial that does not descend has crossed a kink, and adds the gradient beyond. If the hull
 * holds 0, the point is stationary at that radius, and the radius shrinks. Lengths are relative to
 * each variable's size, with sizes under 1 counted as 1.
 */
public final class KinkSearch {
  private static final double[] RADII = {1e-3, 1e-5, 1e-7, 1e-9, 1e-12};

  /** Stationarity at a greater radius is no proof. */
  private static final double NEAR = 1e-5;

  private static final int MOST_GRADIENTS = 120;
  private static final int MOST_MOVES = 25;

  private final BoundedProblem problem;
  private final double[] size;
  private final List<BoundedProblem.Point> nearby = new ArrayList<>();
  private BoundedProblem.Point point;
  private double stationarity = Double.POSITIVE_INFINITY;
  private int moves;

  /**
   * Searches until the shortest vector is this share of the loss or its gradient, or it has moved
   * far enough for now.
   */
  public KinkSearch(BoundedProblem problem, BoundedProblem.Point start, double tolerance) {
    this.problem = problem;
    point = start;
    size = Vectors.of(start.x().length, j -> Math.max(1, Math.abs(start.x()[j])));
    for (double radius : RADII) {
      double reached = settle(radius, tolerance);
      stationarity = radius <= NEAR ? Math.min(stationarity, reached) : stationarity;
    }
  }

  /** The lowest point found. */
  public BoundedProblem.Point point() {
    return point;
  }

  /** The length of the shortest vector near that point, as such a share; infinite if unknown. */
  public double stationarity() {
    return stationarity;
  }

  private double settle(double radius, double tolerance) {
    double least = Double.POSITIVE_INFINITY;
    keepWithin(radius);
    for (int idle = 0; moves < MOST_MOVES && idle < MOST_GRADIENTS; idle++) {
      Workers.checkInterrupt();
      double[] shortest = shortest();
      double length = Vectors.largest(shortest);
      double share =
          length == 0
              ? 0
              : length / Math.max(Math.abs(point.value()), Vectors.largest(gradient(point)));
      least = Math.min(least, share);
      double slope = length == 0 ? 0 : Vectors.dot(shortest, shortest) / length;
      BoundedProblem.Point tried = share <= tolerance ? null : along(shortest, radius / length);
      if (tried == null) {
        break;
      }
      if (tried.value() < point.value() - 0.1 * radius * slope) {
        double step = radius / length;
        for (BoundedProblem.Point further = along(shortest, 2 * step);
            further != null && further.value() < tried.value() && step * length < 1e3;
            further = along(shortest, 2 * step)) {
          tried = further;
          step *= 2;
        }
        point = tried;
        moves++;
        idle = 0;
        least = Double.POSITIVE_INFINITY;
        stationarity = step * length > NEAR ? Double.POSITIVE_INFINITY : stationarity;
        keepWithin(2 * radius);
      } else if (Vectors.dot(gradient(tried), shortest) < 0.9 * slope * length) {
        nearby.add(tried);
      } else {
        // The gradients promise a fall that the values do not show: rounding, or a wrong gradient.
        break;
      }
    }
    return least;
  }

  private void keepWithin(double radius) {
    nearby.removeIf(
        other ->
            Vectors.largest(
                        Vectors.scaled(Vectors.difference(other.x(), point.x()), j -> 1 / size[j]))
                    > radius
                || other.equals(point));
    nearby.add(point);
  }

  private BoundedProblem.@Nullable Point along(double[] shortest, double step) {
    try {
      return problem
          .function()
          .apply(
              Vectors.of(
                  size.length, j -> problem.clamp(j, point.x()[j] - step * size[j] * shortest[j])));
    } catch (InputException undefined) {
      return null;
    }
  }

  private double[] gradient(BoundedProblem.Point at) {
    return Vectors.product(at.gradient(), size);
  }

  /** The shortest vector in the hull, less any part that presses against a bound. */
  private double[] shortest() {
    List<double[]> hull = nearby.stream().map(this::gradient).toList();
    List<double[]> rays = new ArrayList<>();
    for (int j = 0; j < size.length; j++) {
      for (int side : new int[] {1, -1}) {
        int entry = j;
        double room =
            side > 0 ? point.x()[j] - problem.lower()[j] : problem.upper()[j] - point.x()[j];
        long pressing =
            room > 0 ? 0 : hull.stream().filter(each -> side * each[entry] >= 0).count();
        if (pressing == hull.size()) {
          hull.forEach(each -> each[entry] = 0);
        } else if (pressing > 0) {
          rays.add(Vectors.of(size.length, i -> i == entry ? -side : 0));
        }
      }
    }
    return ConvexHull.shortest(hull, rays);
  }
}
