package org.flowtensor.assign.internal.logit;

import org.flowtensor.assign.internal.PackedPaths;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.ConjugateGradient;

/**
 * The change in logit path flows under a small change in cost, with the feedback of congestion.
 * Newton's method and the adjoint both need it.
 *
 * <p>With {@code S} the covariance of link flows under the shares and {@code H} the links' slopes,
 * the system is {@code I + θ H^½ S H^½}, which is positive definite. It is solved by conjugate
 * gradients.
 */
public final class LogitResponse {
  private final PackedPaths paths;
  private final int[] pair;
  private final int pairs;
  private final double theta;
  private final double[] share;
  private final double[] flow;
  private final double[] root;

  public LogitResponse(
      PackedPaths paths, double[] demand, double[] share, double theta, double[] slope) {
    this.paths = paths;
    pair = paths.pair;
    pairs = demand.length;
    this.theta = theta;
    this.share = share;
    flow = Vectors.product(share, Vectors.gather(demand, pair));
    root = Vectors.of(slope.length, a -> Double.isFinite(slope[a]) ? Math.sqrt(slope[a]) : 0);
  }

  /**
   * The change in path flows when the paths become cheaper by {@code gain}, and the residual of the
   * solve.
   */
  public ConjugateGradient.Result solve(double[] gain, double tolerance) {
    double[] variance = paths.load(Vectors.of(flow.length, p -> flow[p] * (1 - share[p])));
    ConjugateGradient.Result solved =
        ConjugateGradient.solve(
            z -> {
              double[] image = toLinks(answer(toPaths(z)));
              Vectors.add(image, 1, z);
              return image;
            },
            Vectors.of(root.length, a -> 1 + theta * root[a] * root[a] * variance[a]),
            toLinks(answer(gain)),
            tolerance);
    return new ConjugateGradient.Result(
        answer(Vectors.difference(gain, toPaths(solved.x()))), solved.residual());
  }

  private double[] answer(double[] gain) {
    double[] mean = Vectors.sumByGroup(Vectors.product(share, gain), pair, pairs);
    double[] change = new double[flow.length];
    for (int p = 0; p < change.length; p++) {
      change[p] = theta * flow[p] * (gain[p] - mean[pair[p]]);
    }
    return change;
  }

  private double[] toLinks(double[] byPath) {
    return Vectors.product(root, paths.load(byPath));
  }

  private double[] toPaths(double[] byLink) {
    return paths.along(Vectors.product(root, byLink));
  }
}
