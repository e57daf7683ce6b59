package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import org.jspecify.annotations.Nullable;

/** Tells whether a sequence of links is a path that an OD pair's trips may take. */
public final class PathCheck {
  private final Scenario scenario;
  private final PairIndex pairs;

  public PathCheck(Scenario scenario) {
    this.scenario = scenario;
    pairs = PairIndex.of(scenario);
  }

  /** Fails unless every pair has a path, and all are sound. */
  public void require(PathStore paths) {
    for (int pair = 0; pair < paths.pairs(); pair++) {
      if (paths.count(pair) == 0) {
        throw new InputException(
            "OD pair "
                + scenario.pairs().label(pair)
                + " has no path to carry its trips; give it one.");
      }
      for (int k = 0; k < paths.count(pair); k++) {
        String fault = fault(pair, paths.links(pair, k));
        if (fault != null) {
          throw new InputException(
              "A path of OD pair "
                  + scenario.pairs().label(pair)
                  + " "
                  + fault
                  + "; correct or remove it.");
        }
      }
    }
  }

  /** What is wrong with the path; null if nothing is. */
  public @Nullable String fault(int pair, int[] segments) {
    int[] path = pairs.topology.linksOf(segments);
    List<Link> links = scenario.network().links();
    Topology topology = pairs.topology;
    int[] starts = topology.zoneNodes[pairs.origin[pair]];
    int[] ends = topology.zoneNodes[pairs.destination[pair]];
    boolean joins =
        path.length == 0
            ? Arrays.stream(starts).anyMatch(node -> contains(ends, node))
            : contains(starts, topology.tail[path[0]])
                && contains(ends, topology.head[path[path.length - 1]]);
    if (!joins) {
      return "does not join the two zones";
    }
    for (int i = 0; i < path.length; i++) {
      int a = path[i];
      if (!pairs.open[pairs.userClass[pair]][a]) {
        return "uses " + links.get(a) + ", from which its class is barred";
      }
      if (i > 0 && topology.tail[a] != topology.head[path[i - 1]]) {
        return "breaks before " + links.get(a);
      }
      if (i > 0 && topology.turn(path[i - 1], a) == TurnRules.BANNED) {
        return "makes the banned turn from " + links.get(path[i - 1]) + " into " + links.get(a);
      }
      if (i > 0 && topology.centroid[topology.tail[a]]) {
        return "passes through centroid " + links.get(a).from();
      }
    }
    return null;
  }

  private static boolean contains(int[] nodes, int node) {
    for (int each : nodes) {
      if (each == node) {
        return true;
      }
    }
    return false;
  }
}
