package org.flowtensor.assign.internal;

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
public final class WarmStart {
  private WarmStart() {}

  /** Paths that no longer exist are left out, so a pair may have none. */
  public static PathFlows copy(PathFlows old, Problem problem) {
    return old.problem.pairs.sameShape(problem.pairs)
        ? old.copyFor(problem)
        : translate(old, problem);
  }

  private static PathFlows translate(PathFlows old, Problem problem) {
    var state = new PathFlows(problem);
    Scenario scenario = problem.scenario;
    int[] linkNow = LinkMatch.of(old.problem.scenario.network(), scenario.network());
    int[] pairBefore = matchPairs(state.problem, old.problem);
    var check = new PathCheck(scenario);
    for (int pair = 0; pair < pairBefore.length; pair++) {
      int before = pairBefore[pair];
      for (int k = 0; before >= 0 && k < old.paths.count(before); k++) {
        int[] path =
            renumbered(old.problem.pairs.topology.linksOf(old.paths.links(before, k)), linkNow);
        if (path != null && check.fault(pair, path) == null) {
          state.add(pair, problem.pairs.topology.withTurns(path));
          state.flow[pair][state.flow[pair].length - 1] = old.flow[before][k];
        }
      }
      state.rescale(pair);
    }
    return state;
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
  public static int[] matchPairs(Problem from, Problem to) {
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
        IntStream.range(0, to.pairs.size())
            .mapToLong(
                i ->
                    (to.userClass[i] * count + to.pairs.origin[i]) * count
                        + to.pairs.destination[i])
            .toArray();
    return IntStream.range(0, from.pairs.size())
        .map(
            i -> {
              int k = userClass[from.userClass[i]];
              int o = zone[from.pairs.origin[i]];
              int d = zone[from.pairs.destination[i]];
              return k < 0 || o < 0 || d < 0
                  ? -1
                  : Arrays.binarySearch(keys, (k * count + o) * count + d);
            })
        .toArray();
  }
}
