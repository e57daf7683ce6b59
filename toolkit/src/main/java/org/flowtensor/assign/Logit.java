package org.flowtensor.assign;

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
record Logit(double theta, double pathSize, @Nullable FlowChain paths, int pathsPerPair) {
  static final Logit NONE = new Logit(Double.POSITIVE_INFINITY, 0, null, 5);

  boolean isOn() {
    return Double.isFinite(theta);
  }

  boolean sharesPathsWith(Logit other) {
    return isOn() && Objects.equals(paths, other.paths) && pathsPerPair == other.pathsPerPair;
  }
}
