package org.flowtensor.io;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.flowtensor.InputException;

/**
 * What a user has settled about a scenario's files. An empty text or NaN leaves it to the files.
 */
final class ReadingOptions {
  static final String PER_LANE = "per lane";
  static final String PER_LINK = "per link";

  List<Path> demand = List.of();
  String lengthUnit = "";
  String speedUnit = "";
  String capacity = "";
  String zones = "";
  Optional<Boolean> throughZones = Optional.empty();
  double periodHours = Double.NaN;
  Set<String> carUses = Set.of();
  List<String> matrices = List.of();
  String lookup = "";

  ReadingOptions copy() {
    var copy = new ReadingOptions();
    copy.demand = demand;
    copy.lengthUnit = lengthUnit;
    copy.speedUnit = speedUnit;
    copy.capacity = capacity;
    copy.zones = zones;
    copy.throughZones = throughZones;
    copy.periodHours = periodHours;
    copy.carUses = carUses;
    copy.matrices = matrices;
    copy.lookup = lookup;
    return copy;
  }

  /** Fails if an option is set that only GMNS has a use for. */
  void requireNoneForGmns(Path network) {
    if (!(lengthUnit + speedUnit + capacity + zones).isEmpty()
        || !Double.isNaN(periodHours)
        || !carUses.isEmpty()) {
      throw new InputException(
          network
              + " is TNTP, which states its times and capacities outright. Leave out the options"
              + " for units, capacity, zones, period and uses.");
    }
  }
}
