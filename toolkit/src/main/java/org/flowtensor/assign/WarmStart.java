package org.flowtensor.assign;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.internal.Ids;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.LinkMatch;
import org.jspecify.annotations.Nullable;

/** Carries an earlier result's paths and shares over to a scenario that may have been edited. */
final class WarmStart {
  private WarmStart() {}

  static void copy(Routes earlier, PathFlows state, PathSearch search) {
    if (copy(earlier.state(), state)) {
      System.arraycopy(earlier.searchOrder(), 0, search.order, 0, search.order.length);
    }
  }

  /** Returns whether the paths carried over as they were. */
  static boolean copy(PathFlows old, PathFlows state) {
    if (!sameStructure(old.problem, state.problem)) {
      translate(old, state);
      return false;
    }
    for (int pair = 0; pair < state.paths.length; pair++) {
      state.paths[pair] = old.paths[pair];
      state.flow[pair] = old.flow[pair].clone();
      state.rescale(pair);
    }
    return true;
  }

  /**
   * Whether the two have the same links, zones, pairs and bars, so that paths carry over as they
   * are.
   */
  static boolean sameStructure(Problem a, Problem b) {
    return a.graph.sameShape(b.graph)
        && Arrays.equals(a.userClass, b.userClass)
        && Arrays.equals(a.origin, b.origin)
        && Arrays.equals(a.destination, b.destination)
        && a.fixedCost.length == b.fixedCost.length
        && IntStream.range(0, a.fixedCost.length)
            .allMatch(
                k ->
                    IntStream.range(0, a.links.size())
                        .allMatch(
                            link ->
                                Double.isFinite(a.fixedCost[k][link])
                                    == Double.isFinite(b.fixedCost[k][link])));
  }

  private static void translate(PathFlows old, PathFlows state) {
    Scenario scenario = state.problem.scenario;
    int[] linkNow = LinkMatch.of(old.problem.scenario.network(), scenario.network());
    int[] pairBefore = matchPairs(state.problem, old.problem);
    var check = new PathCheck(scenario);
    for (int pair = 0; pair < pairBefore.length; pair++) {
      int before = pairBefore[pair];
      for (int k = 0; before >= 0 && k < old.paths[before].length; k++) {
        int[] path = renumbered(old.paths[before][k], linkNow);
        if (path != null && check.fault(pair, path) == null) {
          state.add(pair, path);
          state.flow[pair][state.flow[pair].length - 1] = old.flow[before][k];
        }
      }
      state.rescale(pair);
    }
  }

  private static int @Nullable [] renumbered(int[] path, int[] linkNow) {
    int[] result = new int[path.length];
    for (int i = 0; i < path.length; i++) {
      result[i] = linkNow[path[i]];
      if (result[i] < 0) {
        return null;
      }
    }
    return result;
  }

  /**
   * For each pair of {@code from}, the position in {@code to} of the pair with the same class and
   * zones, or a negative number.
   */
  static int[] matchPairs(Problem from, Problem to) {
    List<String> classes = to.scenario.classes().stream().map(UserClass::name).toList();
    List<String> zones = to.scenario.network().zones().stream().map(Zone::id).toList();
    int[] userClass =
        from.scenario.classes().stream().mapToInt(c -> classes.indexOf(c.name())).toArray();
    int[] zone =
        from.scenario.network().zones().stream()
            .mapToInt(z -> Collections.binarySearch(zones, z.id(), Ids.ORDER))
            .toArray();
    long count = zones.size();
    long[] keys =
        IntStream.range(0, to.pairs())
            .mapToLong(i -> (to.userClass[i] * count + to.origin[i]) * count + to.destination[i])
            .toArray();
    return IntStream.range(0, from.pairs())
        .map(
            i -> {
              int k = userClass[from.userClass[i]];
              int o = zone[from.origin[i]];
              int d = zone[from.destination[i]];
              return k < 0 || o < 0 || d < 0
                  ? -1
                  : Arrays.binarySearch(keys, (k * count + o) * count + d);
            })
        .toArray();
  }
}
