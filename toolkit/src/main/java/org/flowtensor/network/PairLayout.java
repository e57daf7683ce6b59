package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.flowtensor.internal.Ids;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.Reachability;
import org.flowtensor.network.internal.Topology;
import org.jspecify.annotations.Nullable;

/**
 * Where each row of each class's demand goes: to an OD pair, or nowhere for a reason. It does not
 * depend on the number of trips.
 *
 * @param demandRow by pair, its row in its class's demand
 * @param rows by class, an array that only demands with the same rows share
 */
record PairLayout(PairIndex index, int[] demandRow, List<Unserved> unserved, List<int[]> rows) {
  /** Why a row cannot be assigned. */
  enum Reason {
    UNKNOWN_ZONE("unknown zone", "name a zone that the network lacks"),
    INTRAZONAL("intrazonal", "stay in their zone and use no link"),
    NO_PATH("no path", "have no path");

    final String label;
    final String phrase;

    Reason(String label, String phrase) {
      this.label = label;
      this.phrase = phrase;
    }
  }

  record Unserved(int userClass, int row, Reason reason) {}

  /** The {@code earlier} layout if it still holds, and else a new one. */
  static PairLayout of(Network network, List<UserClass> classes, @Nullable PairLayout earlier) {
    Topology topology = Topology.of(network);
    boolean[][] open = new boolean[classes.size()][topology.segments];
    for (int k = 0; k < open.length; k++) {
      for (int a = 0; a < open[k].length; a++) {
        open[k][a] = a >= topology.tail.length || classes.get(k).mayUse(network.links().get(a));
      }
    }
    List<int[]> rows = classes.stream().map(each -> each.demand().origin).toList();
    if (earlier != null
        && earlier.index.topology.equals(topology)
        && earlier.rows.equals(rows)
        && Arrays.deepEquals(earlier.index.open, open)) {
      return earlier;
    }
    int[][] kept = new int[4][rows.stream().mapToInt(each -> each.length).sum()];
    int count = 0;
    List<Unserved> unserved = new ArrayList<>();
    List<String> zoneIds = network.zones().stream().map(Zone::id).toList();
    for (int k = 0; k < classes.size(); k++) {
      Demand demand = classes.get(k).demand();
      boolean[] mayUse = open[k];
      var reach = new Reachability(topology.routing, link -> mayUse[link]);
      int[] zone =
          demand.zones.stream()
              .mapToInt(id -> Collections.binarySearch(zoneIds, id, Ids.ORDER))
              .toArray();
      for (int row = 0; row < demand.size(); row++) {
        int o = zone[demand.origin[row]];
        int d = zone[demand.destination[row]];
        if (o >= 0 && d >= 0 && o != d && reach.connects(o, d)) {
          kept[0][count] = k;
          kept[1][count] = o;
          kept[2][count] = d;
          kept[3][count++] = row;
        } else {
          unserved.add(
              new Unserved(
                  k,
                  row,
                  o < 0 || d < 0
                      ? Reason.UNKNOWN_ZONE
                      : o == d ? Reason.INTRAZONAL : Reason.NO_PATH));
        }
      }
    }
    for (int column = 0; column < kept.length; column++) {
      kept[column] = Arrays.copyOf(kept[column], count);
    }
    return new PairLayout(
        new PairIndex(topology, open, kept[0], kept[1], kept[2]), kept[3], unserved, rows);
  }
}
