package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.chain.internal.PathStore;

/**
 * Each OD pair's paths, and each path's share in each slot. A path whose share never changes has
 * one. The arrays are never changed.
 */
public record TimedRoutes(PathStore paths, double[][][] shares) {
  public static TimedRoutes of(PathSet set) {
    return new TimedRoutes(
        set.paths(),
        Stream.of(set.shares())
            .map(
                own ->
                    Arrays.stream(own)
                        .mapToObj(share -> new double[] {share})
                        .toArray(double[][]::new))
            .toArray(double[][][]::new));
  }

  public double share(int pair, int path, int slot) {
    double[] own = shares[pair][path];
    return own[own.length == 1 ? 0 : slot];
  }
}
