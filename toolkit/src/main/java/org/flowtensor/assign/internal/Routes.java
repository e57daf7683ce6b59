package org.flowtensor.assign.internal;

import java.util.function.IntFunction;

/** How each OD pair's trips share out over the network. */
public interface Routes {
  Problem problem();

  /** The same flows by path. Where they are kept by origin, the first call splits them. */
  PathFlows paths();

  /** Values by pair, carried by the shares onto the links, by class. */
  double[][] spread(double[] byPair);

  /**
   * For each pair, the mean over its paths of the sum of a value that its class has on each link.
   */
  double[] meanAlong(IntFunction<double[]> linkValuesOfClass, int threads);

  /** One class's vehicles on each link. */
  double[] classFlow(int userClass);
}
