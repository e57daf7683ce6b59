package org.flowtensor.io.internal.demand;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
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

  public Demand demand() {
    return Demand.of(origins, destinations, trips.build().toArray());
  }
}
