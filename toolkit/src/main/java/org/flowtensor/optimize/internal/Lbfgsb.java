package org.flowtensor.optimize.internal;

import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.flowtensor.internal.Vectors;

/**
 * L-BFGS-B (Byrd, Lu, Nocedal and Zhu 1995, doi:10.1137/0916069), with the projected subspace step
 * of Morales and Nocedal (2011, doi:10.1145/2049662.2049669).
 *
 * <p>An iteration follows the projected gradient to the first minimum of the quadratic model, fixes
 * the variables that met a bound on the way, minimises the model over the rest, and searches
 * towards that point. If that finds nothing, it forgets the curvature and tries once more. An
 * iteration costs one gradient for each trial of the {@link LineSearch}. The caller decides when to
 * stop.
 */
public final class Lbfgsb extends Descent {
  private final CurvatureMemory memory;

  public Lbfgsb(BoundedProblem problem, double[] start, int pairs) {
    super(problem, start);
    memory = new CurvatureMemory(pairs);
  }

  @Override
  public boolean step() {
    boolean fresh = memory.width() == 0;
    BoundedProblem.Point next;
    try {
      next = LineSearch.toward(problem, point, target());
    } catch (SingularMatrixException e) {
      next = null;
    }
    if (next == null) {
      memory.clear();
      return !fresh && step();
    }
    memory.add(
        Vectors.difference(next.x(), point.x()),
        Vectors.difference(next.gradient(), point.gradient()));
    point = next;
    return true;
  }

  private double[] target() {
    int size = point.x().length;
    double[] down = Vectors.of(size, i -> -problem.freeGradient(point, i));
    if (memory.width() == 0) {
      memory.theta = Math.max(Double.MIN_NORMAL, Math.sqrt(Vectors.dot(down, down)));
    }
    UnaryOperator<double[]> middle = CurvatureMemory.inverse(memory.middleInverse());
    double[] cauchy = cauchyPoint(down, middle);
    var fixed = new BitSet();
    for (int i = 0; i < size; i++) {
      fixed.set(i, cauchy[i] <= problem.lower()[i] || cauchy[i] >= problem.upper()[i]);
    }
    double[] newton = subspaceStep(cauchy, fixed, middle);
    double[] projected = Vectors.of(size, i -> problem.clamp(i, cauchy[i] + newton[i]));
    return Vectors.dot(point.gradient(), Vectors.difference(projected, point.x())) < 0
        ? projected
        : cauchy;
  }

  /** The model's first minimum along the path that follows {@code down} and bends at each bound. */
  private double[] cauchyPoint(double[] down, UnaryOperator<double[]> middle) {
    double[] x = point.x();
    double[] wall =
        Vectors.of(x.length, i -> down[i] > 0 ? problem.upper()[i] : problem.lower()[i]);
    double[] hit =
        Vectors.of(
            x.length, i -> down[i] == 0 ? Double.POSITIVE_INFINITY : (wall[i] - x[i]) / down[i]);
    var bends = new PriorityQueue<Integer>(Comparator.comparingDouble(i -> hit[i]));
    IntStream.range(0, x.length).filter(i -> hit[i] < Double.POSITIVE_INFINITY).forEach(bends::add);
    double theta = memory.theta;
    double[] p = memory.transposeTimes(down);
    double[] c = new double[p.length];
    double slope = -Vectors.dot(down, down);
    double curvature = -theta * slope - Vectors.dot(p, middle.apply(p));
    double leastCurvature = -1e-16 * theta * slope;
    double time = 0;
    while (!bends.isEmpty()
        && time - slope / Math.max(curvature, leastCurvature) >= hit[bends.element()]) {
      int b = bends.remove();
      double g = -down[b];
      double[] w = memory.row(b);
      double[] mw = middle.apply(w);
      Vectors.add(c, hit[b] - time, p);
      slope +=
          (hit[b] - time) * curvature
              + g * g
              + theta * g * (wall[b] - x[b])
              - g * Vectors.dot(mw, c);
      curvature -= theta * g * g + 2 * g * Vectors.dot(mw, p) + g * g * Vectors.dot(mw, w);
      Vectors.add(p, g, w);
      time = hit[b];
    }
    double end = time + (slope < 0 ? -slope / Math.max(curvature, leastCurvature) : 0);
    return Vectors.of(
        x.length, i -> hit[i] <= end ? wall[i] : problem.clamp(i, x[i] + end * down[i]));
  }

  /**
   * The step from the Cauchy point to the model's minimum over the free variables, by the Woodbury
   * identity.
   */
  private double[] subspaceStep(double[] cauchy, BitSet fixed, UnaryOperator<double[]> middle) {
    double theta = memory.theta;
    double[] moved = Vectors.difference(cauchy, point.x());
    double[] residual = Vectors.of(moved.length, i -> point.gradient()[i] + theta * moved[i]);
    memory.addTimes(residual, -1, middle.apply(memory.transposeTimes(moved)));
    fixed.stream().forEach(i -> residual[i] = 0);
    double[][] system = memory.middleInverse();
    double[][] gram = memory.gram(fixed, moved.length);
    for (int a = 0; a < system.length; a++) {
      Vectors.add(system[a], -1 / theta, gram[a]);
    }
    memory.addTimes(
        residual,
        1 / theta,
        CurvatureMemory.inverse(system).apply(memory.transposeTimes(residual)));
    return Vectors.of(moved.length, i -> fixed.get(i) ? 0 : -residual[i] / theta);
  }
}
