package org.flowtensor.network;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Trips between zones. Repeated pairs add up; pairs are kept in order of origin, then destination.
 * Immutable.
 */
public final class Demand {
  final List<String> zones;
  final int[] origin;
  final int[] destination;
  final double[] trips;

  private Demand(List<String> zones, int[] origin, int[] destination, double[] trips) {
    this.zones = zones;
    this.origin = origin;
    this.destination = destination;
    this.trips = trips;
  }

  /**
   * Demand from three columns of equal length. A pair listed with no trips is still a pair.
   *
   * @throws org.flowtensor.InputException if the lengths differ, or a number of trips is negative
   *     or not finite
   */
  public static Demand of(List<String> origins, List<String> destinations, double[] trips) {
    Checks.size("origins", origins.size(), trips.length, "trip counts");
    Checks.size("destinations", destinations.size(), trips.length, "trip counts");
    Set<String> spellings = new HashSet<>(origins);
    spellings.addAll(destinations);
    List<String> zones = spellings.stream().map(Ids::of).distinct().sorted(Ids.ORDER).toList();
    Map<String, Integer> index = new HashMap<>();
    spellings.forEach(id -> index.put(id, Collections.binarySearch(zones, Ids.of(id), Ids.ORDER)));
    long count = zones.size();
    long[] keys = new long[trips.length];
    for (int row = 0; row < keys.length; row++) {
      if (!(trips[row] >= 0 && Double.isFinite(trips[row]))) {
        Checks.nonNegative(
            "Demand from zone " + origins.get(row) + " to zone " + destinations.get(row),
            trips[row]);
      }
      keys[row] =
          index.getOrDefault(origins.get(row), 0) * count
              + index.getOrDefault(destinations.get(row), 0);
    }
    long[] pairs = sortedWithoutRepeats(keys);
    double[] summed = new double[pairs.length];
    for (int row = 0; row < keys.length; row++) {
      summed[
              row < pairs.length && pairs[row] == keys[row]
                  ? row
                  : Arrays.binarySearch(pairs, keys[row])] +=
          trips[row];
    }
    int[] origin = new int[pairs.length];
    int[] destination = new int[pairs.length];
    Arrays.setAll(origin, i -> (int) (pairs[i] / count));
    Arrays.setAll(destination, i -> (int) (pairs[i] % count));
    return new Demand(zones, origin, destination, summed);
  }

  private static long[] sortedWithoutRepeats(long[] keys) {
    long[] sorted = keys.clone();
    Arrays.sort(sorted);
    int kept = 0;
    for (long key : sorted) {
      if (kept == 0 || sorted[kept - 1] != key) {
        sorted[kept++] = key;
      }
    }
    return Arrays.copyOf(sorted, kept);
  }

  /** The number of pairs. */
  public int size() {
    return trips.length;
  }

  /** The trips of all pairs in vehicles, those within a zone included. */
  public double total() {
    return Vectors.sum(trips);
  }

  /** The ids of the zones that the pairs name, in order. */
  public List<String> zones() {
    return zones;
  }

  /** The trips from one zone to another; 0 if the pair is not listed. */
  public double trips(String from, String to) {
    int o = zones.indexOf(Ids.of(from));
    int d = zones.indexOf(Ids.of(to));
    return IntStream.range(0, size())
        .filter(i -> origin[i] == o && destination[i] == d)
        .mapToDouble(i -> trips[i])
        .sum();
  }

  /**
   * The same pairs with all trips multiplied.
   *
   * @throws org.flowtensor.InputException if the factor is negative or not finite
   */
  public Demand scale(double factor) {
    Checks.nonNegative("The demand factor", factor);
    return withTrips(Vectors.of(size(), i -> trips[i] * factor));
  }

  /** A row for each pair: {@code o_zone_id}, {@code d_zone_id}, {@code volume}. */
  public Table table() {
    return Table.create(
        "demand",
        Tables.text("o_zone_id", size(), i -> zones.get(origin[i])),
        Tables.text("d_zone_id", size(), i -> zones.get(destination[i])),
        DoubleColumn.create("volume", trips));
  }

  Demand withTrips(double[] changed) {
    return new Demand(zones, origin, destination, changed);
  }

  @Override
  public String toString() {
    return Text.count(total(), "trip") + " in " + Text.count(size(), "OD pair");
  }
}
