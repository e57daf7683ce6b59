package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Tables;
import org.flowtensor.internal.Text;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.internal.Reachability;
import org.flowtensor.network.internal.RoutingGraph;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * A scenario's OD pairs, split into those that can be assigned and those that cannot.
 *
 * <p>The first kind index every vector over pairs, in order of class, origin and destination. The
 * others have, tested in this order, an unknown zone, both ends in one zone, or no path.
 */
public final class OdPairs {
  private final Network network;
  private final List<UserClass> classes;
  private final int[] userClass;
  private final int[] origin;
  private final int[] destination;
  private final int[] demandRow;
  private final double[] trips;
  private final List<Unassigned> unassigned = new ArrayList<>();

  private enum Reason {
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

  private record Unassigned(
      String userClass, String origin, String destination, double trips, Reason reason) {}

  OdPairs(Network network, List<UserClass> classes) {
    this.network = network;
    this.classes = classes;
    int most = classes.stream().mapToInt(c -> c.demand().size()).sum();
    int[][] kept = new int[4][most];
    int count = 0;
    var graph = new RoutingGraph(network);
    List<String> zoneIds = network.zones().stream().map(Zone::id).toList();
    for (int k = 0; k < classes.size(); k++) {
      UserClass travellers = classes.get(k);
      Demand demand = travellers.demand();
      var reach = new Reachability(graph, link -> travellers.mayUse(network.links().get(link)));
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
        } else if (demand.trips[row] > 0) {
          Reason reason =
              o < 0 || d < 0 ? Reason.UNKNOWN_ZONE : o == d ? Reason.INTRAZONAL : Reason.NO_PATH;
          unassigned.add(
              new Unassigned(
                  travellers.name(),
                  demand.zones.get(demand.origin[row]),
                  demand.zones.get(demand.destination[row]),
                  demand.trips[row],
                  reason));
        }
      }
    }
    userClass = Arrays.copyOf(kept[0], count);
    origin = Arrays.copyOf(kept[1], count);
    destination = Arrays.copyOf(kept[2], count);
    demandRow = Arrays.copyOf(kept[3], count);
    trips = Vectors.of(count, i -> classes.get(userClass[i]).demand().trips[demandRow[i]]);
  }

  /** The number of pairs that can be assigned. */
  public int size() {
    return trips.length;
  }

  /** Each pair's trips: the paper's f_OD. */
  public double[] trips() {
    return trips.clone();
  }

  /** Each pair's origin, as a position in {@link Network#zones()}. */
  public int[] origins() {
    return origin.clone();
  }

  /** Each pair's destination, as a position in {@link Network#zones()}. */
  public int[] destinations() {
    return destination.clone();
  }

  /** Each pair's class, as a position in {@link Scenario#classes()}. */
  public int[] classes() {
    return userClass.clone();
  }

  /** For each pair, the car units of one of its vehicles. */
  public double[] carUnits() {
    return Vectors.of(size(), pair -> classes.get(userClass[pair]).carUnits());
  }

  /** The position of a pair, in a scenario with one class. */
  public int indexOf(String from, String to) {
    if (classes.size() > 1) {
      throw new InputException(
          "There are " + classes.size() + " classes; name one, with indexOf(userClass, from, to).");
    }
    return indexOf(classes.get(0).name(), from, to);
  }

  /** The position of a pair of numbered zones, in a scenario with one class. */
  public int indexOf(long from, long to) {
    return indexOf(Long.toString(from), Long.toString(to));
  }

  /** The position of one class's pair. */
  public int indexOf(String className, String from, String to) {
    List<String> names = classes.stream().map(UserClass::name).toList();
    int k = names.indexOf(className);
    if (k < 0) {
      throw Checks.unknown("class", className, names);
    }
    String o = Ids.of(from);
    String d = Ids.of(to);
    int low = 0;
    int high = size() - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = Integer.compare(userClass[middle], k);
      order = order != 0 ? order : Ids.ORDER.compare(zoneId(origin[middle]), o);
      order = order != 0 ? order : Ids.ORDER.compare(zoneId(destination[middle]), d);
      if (order == 0) {
        return middle;
      }
      if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    throw new InputException(
        "No trips that can be assigned run from zone "
            + o
            + " to zone "
            + d
            + ". See pairs().table() and pairs().unassigned().");
  }

  /** A row for each pair: {@code o_zone_id}, {@code d_zone_id}, {@code class}, {@code volume}. */
  public Table table() {
    return Table.create(
        "OD pairs",
        Tables.text("o_zone_id", size(), i -> zoneId(origin[i])),
        Tables.text("d_zone_id", size(), i -> zoneId(destination[i])),
        Tables.text("class", size(), i -> classes.get(userClass[i]).name()),
        DoubleColumn.create("volume", trips));
  }

  /** The trips that cannot be assigned. */
  public double unassignedTrips() {
    return unassigned.stream().mapToDouble(Unassigned::trips).sum();
  }

  /**
   * The pairs that cannot be assigned, with a {@code reason}: "unknown zone", "intrazonal" or "no
   * path".
   */
  public Table unassigned() {
    int count = unassigned.size();
    return Table.create(
        "unassigned",
        Tables.text("o_zone_id", count, i -> unassigned.get(i).origin),
        Tables.text("d_zone_id", count, i -> unassigned.get(i).destination),
        Tables.text("class", count, i -> unassigned.get(i).userClass),
        Tables.numbers("volume", count, i -> unassigned.get(i).trips),
        Tables.text("reason", count, i -> unassigned.get(i).reason.label));
  }

  /** A sentence for each reason that keeps trips from being assigned. */
  public List<String> warnings() {
    List<String> lines = new ArrayList<>();
    double all = Vectors.sum(trips) + unassignedTrips();
    for (Reason reason : Reason.values()) {
      List<Unassigned> hit = unassigned.stream().filter(u -> u.reason == reason).toList();
      if (!hit.isEmpty()) {
        double lost = hit.stream().mapToDouble(Unassigned::trips).sum();
        lines.add(
            Text.percent(lost / all)
                + " of trips ("
                + Text.number(lost)
                + " in "
                + Text.count(hit.size(), "OD pair")
                + ") "
                + reason.phrase
                + ", e.g. zone "
                + hit.get(0).origin
                + " to zone "
                + hit.get(0).destination
                + ". They are listed as unassigned.");
      }
    }
    return lines;
  }

  /** The pair at a position, in words. */
  public String label(int pair) {
    return zoneId(origin[pair])
        + "→"
        + zoneId(destination[pair])
        + (classes.size() > 1 ? " " + classes.get(userClass[pair]).name() : "");
  }

  List<UserClass> classesWith(double[] changed) {
    Checks.size("The demand", changed.length, size(), "OD pairs");
    double[][] byClass =
        classes.stream().map(c -> c.demand().trips.clone()).toArray(double[][]::new);
    for (int i = 0; i < changed.length; i++) {
      boolean valid = changed[i] >= 0 && Double.isFinite(changed[i]);
      byClass[userClass[i]][demandRow[i]] =
          valid ? changed[i] : Checks.nonNegative("Demand of OD pair " + label(i), changed[i]);
    }
    return IntStream.range(0, classes.size())
        .mapToObj(k -> classes.get(k).demand(classes.get(k).demand().withTrips(byClass[k])))
        .toList();
  }

  private String zoneId(int zone) {
    return network.zones().get(zone).id();
  }

  @Override
  public String toString() {
    return Text.count(size(), "OD pair");
  }
}
