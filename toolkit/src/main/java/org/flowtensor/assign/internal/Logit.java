package org.flowtensor.assign.internal;

import java.util.Objects;
import org.flowtensor.chain.FlowChain;
import org.jspecify.annotations.Nullable;

/**
 * The settings of logit route choice.
 *
 * @param theta the scale per minute; infinite for deterministic choice
 * @param pathSize the weight of the path-size correction
 * @param paths the user's paths; null to generate them
 */
public record Logit(double theta, double pathSize, @Nullable FlowChain paths, int pathsPerPair) {
  public static final Logit NONE = new Logit(Double.POSITIVE_INFINITY, 0, null, 5);

  public boolean isOn() {
    return Double.isFinite(theta);
  }

  public boolean sharesPathsWith(Logit other) {
    return isOn() && Objects.equals(paths, other.paths) && pathsPerPair == other.pathsPerPair;
  }
}
