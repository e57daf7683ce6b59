package org.flowtensor.io;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.flowtensor.network.Demand;

/** Collects the rows of a trip table. Rows with no trips are left out. */
final class DemandRows {
  private final List<String> origins = new ArrayList<>();
  private final List<String> destinations = new ArrayList<>();
  private final DoubleStream.Builder trips = DoubleStream.builder();

  void add(String origin, String destination, double count) {
    if (count > 0) {
      origins.add(origin);
      destinations.add(destination);
      trips.add(count);
    }
  }

  Demand demand() {
    return Demand.of(origins, destinations, trips.build().toArray());
  }
}
