package org.flowtensor.chain.internal;

import java.util.List;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;

/** The tolls along a chain's paths, as each path's class pays them. */
public final class PathTolls {
  private PathTolls() {}

  public static double[] of(FlowChain chain) {
    Scenario scenario = chain.scenario();
    List<double[]> byClass =
        scenario.classes().stream()
            .map(
                own ->
                    chain
                        .matrixA()
                        .times(
                            scenario.network().links().stream().mapToDouble(own::toll).toArray()))
            .toList();
    int[] userClass = scenario.pairs().classes();
    int[] pair = chain.pairOfPath();
    return Vectors.of(pair.length, p -> byClass.get(userClass[pair[p]])[p]);
  }
}
