package org.flowtensor.network;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.PairLayout.Reason;
import org.flowtensor.network.internal.PairIndex;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * A scenario's OD pairs, split into those that can be assigned and those that cannot.
 *
 * <p>The first kind index every vector over pairs, in order of class, origin and destination. The
 * others have, tested in this order, an unknown zone, both ends in one zone, or no path.
 */
public final class OdPairs extends PairIndex.Owner {
  private final Network network;
  private final List<UserClass> classes;
  private final int[] userClass;
  private final int[] origin;
  private final int[] destination;
  private final int[] demandRow;
  private final double[] trips;
  private final List<Unassigned> unassigned = new ArrayList<>();

  private record Unassigned(
      String userClass, String origin, String destination, double trips, Reason reason) {}

  OdPairs(Network network, List<UserClass> classes, PairLayout layout) {
    super(layout.index());
    this.network = network;
    this.classes = classes;
    userClass = layout.index().userClass;
    origin = layout.index().origin;
    destination = layout.index().destination;
    demandRow = layout.demandRow();
    double[][] byClass = classes.stream().map(each -> each.demand().trips).toArray(double[][]::new);
    trips = new double[demandRow.length];
    for (int i = 0; i < trips.length; i++) {
      trips[i] = byClass[userClass[i]][demandRow[i]];
    }
    for (PairLayout.Unserved each : layout.unserved()) {
      Demand demand = classes.get(each.userClass()).demand();
      if (demand.trips[each.row()] > 0) {
        unassigned.add(
            new Unassigned(
                classes.get(each.userClass()).name(),
                demand.zones.get(demand.origin[each.row()]),
                demand.zones.get(demand.destination[each.row()]),
                demand.trips[each.row()],
                each.reason()));
      }
    }
  }

  /** The number of pairs that can be assigned. */
  public int size() {
    return trips.length;
  }

  /** Each pair's trips, in vehicles: the paper's f_OD. */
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

  /**
   * The position of a pair, in a scenario with one class.
   *
   * @throws InputException if there are several classes, or the pair is not among those that can be
   *     assigned
   */
  public int indexOf(String from, String to) {
    if (classes.size() > 1) {
      throw new InputException(
          "There are " + classes.size() + " classes; name one, with indexOf(userClass, from, to).");
    }
    return indexOf(classes.get(0).name(), from, to);
  }

  /**
   * The position of a pair of numbered zones, in a scenario with one class.
   *
   * @throws InputException if there are several classes, or the pair is not among those that can be
   *     assigned
   */
  public int indexOf(long from, long to) {
    return indexOf(Long.toString(from), Long.toString(to));
  }

  /**
   * The position of one class's pair.
   *
   * @throws InputException if the class is unknown, or the pair is not among those that can be
   *     assigned
   */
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

  /**
   * The pair at a position as text, such as "1→20". With several classes, the class's name follows.
   */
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
