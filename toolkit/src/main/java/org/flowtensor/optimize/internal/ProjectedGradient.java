package org.flowtensor.optimize.internal;

import org.flowtensor.internal.Vectors;

/**
 * The projected gradient method: a {@link LineSearch} towards {@code clamp(x − α g)}.
 *
 * <p>The length is {@code α = sᵀ s / sᵀ y}, with s the last step and y the change in the gradient g
 * (Barzilai and Borwein 1988, doi:10.1093/imanum/8.1.141). An iteration costs one gradient for each
 * trial. The caller decides when to stop.
 */
public final class ProjectedGradient extends Descent {
  private double length;

  public ProjectedGradient(BoundedProblem problem, double[] start) {
    super(problem, start);
  }

  @Override
  public boolean step() {
    BoundedProblem.Point from = point;
    int size = from.x().length;
    boolean guessed = !(length > 0 && Double.isFinite(length));
    double reach =
        guessed
            ? 1 / Vectors.largest(Vectors.of(size, i -> problem.freeGradient(from, i)))
            : length;
    BoundedProblem.Point next =
        LineSearch.toward(
            problem,
            from,
            Vectors.of(size, i -> problem.clamp(i, from.x()[i] - reach * from.gradient()[i])));
    if (next == null) {
      length = 0;
      return !guessed && step();
    }
    double[] moved = Vectors.difference(next.x(), from.x());
    length =
        Vectors.dot(moved, moved)
            / Vectors.dot(moved, Vectors.difference(next.gradient(), from.gradient()));
    point = next;
    return true;
  }
}
