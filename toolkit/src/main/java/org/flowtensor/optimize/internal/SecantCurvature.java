package org.flowtensor.optimize.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.flowtensor.internal.Vectors;

/**
 * The part of a least-squares Hessian that {@code Jᵀ J} leaves out, as a BFGS matrix of limited
 * memory that starts from zero (after Dennis, Gay and Welsch 1981, doi:10.1145/355958.355965).
 * Across a kink the Jacobian jumps; that shows here as a great curvature, which turns later steps
 * along the kink.
 */
final class SecantCurvature {
  private static final int MEMORY = 20;

  /** A step, and how much the change of the Jacobian changed the gradient over it. */
  private record Secant(double[] step, double[] change) {}

  /** The matrix is the sum of {@code weight × v vᵀ}. */
  private record Term(double weight, double[] vector) {}

  private final Deque<Secant> secants = new ArrayDeque<>();
  private final List<Term> terms = new ArrayList<>();

  /** Returns whether the step showed a positive curvature, and was kept. */
  boolean add(double[] step, double[] change) {
    if (!(Vectors.dot(step, change) > 0)) {
      return false;
    }
    secants.addLast(new Secant(step, change));
    if (secants.size() > MEMORY) {
      secants.removeFirst();
    }
    rebuild();
    return true;
  }

  /** Drops the oldest, since what was learned there may no longer hold. */
  void forget() {
    secants.pollFirst();
    rebuild();
  }

  private void rebuild() {
    terms.clear();
    for (Secant each : secants) {
      double[] image = times(each.step);
      double known = Vectors.dot(each.step, image);
      double seen = Vectors.dot(each.step, each.change);
      if (known > 1e-8 * seen) {
        terms.add(new Term(-1 / (known + 1e-3 * seen), image));
      }
      terms.add(new Term(1 / seen, each.change));
    }
  }

  double[] times(double[] x) {
    double[] image = new double[x.length];
    terms.forEach(
        term -> Vectors.add(image, term.weight * Vectors.dot(term.vector, x), term.vector));
    return image;
  }
}
