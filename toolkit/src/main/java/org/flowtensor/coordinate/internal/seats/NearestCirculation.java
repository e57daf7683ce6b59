package org.flowtensor.coordinate.internal.seats;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.ConjugateGradient;

/**
 * The vehicle block's update: the flows between 0 and a limit that balance at every node and
 * minimise {@code Σ cost × v + ½ weight × (v − centre)²}.
 *
 * <p>Given a price at each node, every link's flow is a closed form. The prices are found by
 * Newton's method, with conjugate gradients on the Laplacian of the links that are off their
 * bounds.
 */
record NearestCirculation(
    Arcs arcs, double[] cost, double[] centre, double[] weight, double[] limit) {
  private static final int MOST_STEPS = 30;

  /**
   * A link at a bound keeps this share of its conductance, so that the Laplacian stays connected.
   */
  private static final double LEAK = 1e-4;

  private static final int BISECTIONS = 30;

  /**
   * The node prices at which no node's surplus exceeds this share of the greatest flow, or as near
   * as the steps allow.
   */
  double[] potentials(double[] start, double tolerance) {
    double[] potential = start.clone();
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] flow = flows(potential);
      double[] surplus = arcs.surplus(flow);
      if (Vectors.largest(surplus) <= tolerance * Vectors.largest(flow)) {
        break;
      }
      double[] conductance =
          Vectors.of(flow.length, a -> (flow[a] > 0 && flow[a] < limit[a] ? 1 : LEAK) / weight[a]);
      double[] degree =
          Vectors.total(
              Vectors.sumByGroup(conductance, arcs.tail, arcs.nodes),
              Vectors.sumByGroup(conductance, arcs.head, arcs.nodes));
      Arrays.setAll(degree, node -> degree[node] > 0 ? degree[node] : 1);
      double[] direction =
          ConjugateGradient.solve(change -> laplacian(conductance, change), degree, surplus, 1e-2)
              .x();
      Vectors.add(potential, -stepLength(potential, direction), direction);
    }
    return potential;
  }

  double[] flows(double[] potential) {
    double[] flow = new double[cost.length];
    for (int a = 0; a < flow.length; a++) {
      flow[a] =
          Math.max(
              0, Math.min(limit[a], centre[a] - arcs.reduced(cost[a], potential, a) / weight[a]));
    }
    return flow;
  }

  private double[] laplacian(double[] conductance, double[] change) {
    double[] result = new double[change.length];
    for (int a = 0; a < conductance.length; a++) {
      double through = conductance[a] * (change[arcs.head[a]] - change[arcs.tail[a]]);
      result[arcs.head[a]] += through;
      result[arcs.tail[a]] -= through;
    }
    return result;
  }

  /** The whole step, unless the dual has turned down by then; in that case about where it turns. */
  private double stepLength(double[] potential, double[] direction) {
    DoubleUnaryOperator slope =
        length ->
            Vectors.dot(
                direction,
                arcs.surplus(
                    flows(
                        Vectors.of(
                            potential.length,
                            node -> potential[node] - length * direction[node]))));
    double first = slope.applyAsDouble(0);
    double low = 0;
    double high = 2;
    for (int trial = 0; trial < BISECTIONS; trial++) {
      double length = (low + high) / 2;
      double there = slope.applyAsDouble(length);
      if (there >= -0.01 * first && (trial == 0 || there <= 0.3 * first)) {
        return length;
      }
      low = there > 0 ? length : low;
      high = there > 0 ? high : length;
    }
    return low;
  }
}
