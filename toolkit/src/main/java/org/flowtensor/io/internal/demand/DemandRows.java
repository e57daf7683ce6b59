package org.flowtensor.io.internal.demand;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.flowtensor.network.Demand;

/** Collects the rows of a trip table. Rows with no trips are left out. */
public final class DemandRows {
  private final List<String> origins = new ArrayList<>();
  private final List<String> destinations = new ArrayList<>();
  private final DoubleStream.Builder trips = DoubleStream.builder();

  public void add(String origin, String destination, double count) {
    if (count > 0) {
      origins.add(origin);
      destinations.add(destination);
      trips.add(count);
    }
  }

  int size() {
    return origins.size();
  }

  /** The trips of both, with the second's multiplied. */
  public static Demand sum(Demand one, Demand other, double factor) {
    if (one.size() == 0) {
      return factor == 1 ? other : other.scale(factor);
    }
    var rows = new DemandRows();
    Stream.of(one, other.scale(factor))
        .forEach(
            part ->
                part.table()
                    .forEach(
                        row -> rows.add(row.getString(0), row.getString(1), row.getDouble(2))));
    return rows.demand();
  }

  public Demand demand() {
    return Demand.of(origins, destinations, trips.build().toArray());
  }
}
