package org.flowtensor.chain.internal;

import java.util.Collections;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.jspecify.annotations.Nullable;

/** Tells whether a sequence of links is a path that an OD pair's trips may take. */
public final class PathCheck {
  private final Scenario scenario;
  private final int[] tail;
  private final int[] head;
  private final boolean[] leavesCentroid;
  private final boolean[][] open;
  private final int[] origin;
  private final int[] destination;
  private final int[] userClass;

  public PathCheck(Scenario scenario) {
    this.scenario = scenario;
    Network network = scenario.network();
    List<Link> links = network.links();
    tail = links.stream().mapToInt(link -> network.indexOfNode(link.from())).toArray();
    head = links.stream().mapToInt(link -> network.indexOfNode(link.to())).toArray();
    leavesCentroid = new boolean[tail.length];
    open = new boolean[scenario.classes().size()][tail.length];
    for (int a = 0; a < tail.length; a++) {
      leavesCentroid[a] = network.isCentroid(links.get(a).from());
      for (int k = 0; k < open.length; k++) {
        open[k][a] = scenario.classes().get(k).mayUse(links.get(a));
      }
    }
    origin = scenario.pairs().origins();
    destination = scenario.pairs().destinations();
    userClass = scenario.pairs().classes();
  }

  /** Fails unless every pair has a path, and all are sound. */
  public void require(int[][][] paths) {
    for (int pair = 0; pair < paths.length; pair++) {
      if (paths[pair].length == 0) {
        throw new InputException(
            "OD pair "
                + scenario.pairs().label(pair)
                + " has no path to carry its trips; give it one.");
      }
      for (int[] path : paths[pair]) {
        String fault = fault(pair, path);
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
  public @Nullable String fault(int pair, int[] path) {
    List<Link> links = scenario.network().links();
    List<String> starts = scenario.network().zones().get(origin[pair]).nodes();
    List<String> ends = scenario.network().zones().get(destination[pair]).nodes();
    boolean joins =
        path.length == 0
            ? !Collections.disjoint(starts, ends)
            : starts.contains(links.get(path[0]).from())
                && ends.contains(links.get(path[path.length - 1]).to());
    if (!joins) {
      return "does not join the two zones";
    }
    for (int i = 0; i < path.length; i++) {
      int a = path[i];
      if (!open[userClass[pair]][a]) {
        return "uses " + links.get(a) + ", from which its class is barred";
      }
      if (i > 0 && tail[a] != head[path[i - 1]]) {
        return "breaks before " + links.get(a);
      }
      if (i > 0 && leavesCentroid[a]) {
        return "passes through centroid " + links.get(a).from();
      }
    }
    return null;
  }
}
