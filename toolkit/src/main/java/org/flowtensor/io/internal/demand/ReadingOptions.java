package org.flowtensor.io.internal.demand;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.flowtensor.InputException;
import org.flowtensor.io.internal.text.Headers;

/**
 * What a user has settled about a scenario's files. An empty text or NaN leaves it to the files.
 */
public final class ReadingOptions {
  public static final String PER_LANE = "per lane";
  public static final String PER_LINK = "per link";

  public List<Path> demand = List.of();
  public String lengthUnit = "";
  public String speedUnit = "";
  public String capacity = "";
  public String zones = "";
  public Optional<Boolean> throughZones = Optional.empty();
  public double periodHours = Double.NaN;
  public Set<String> carUses = Set.of();
  public List<String> matrices = List.of();
  public String lookup = "";
  public String period = "";
  public String crs = "";
  public boolean listedTurnsOnly;
  public boolean penaltiesInSeconds;

  /** Files and columns, as {@link Headers#key}s. */
  public Set<String> ignored = Set.of();

  /** By standard name, the user's column. */
  public Map<String, String> columns = Map.of();

  /** For a table whose columns have these other spellings. */
  public Headers headers(Map<String, String> spellings) {
    return new Headers(spellings, columns, ignored);
  }

  public ReadingOptions copy() {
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
    copy.period = period;
    copy.crs = crs;
    copy.listedTurnsOnly = listedTurnsOnly;
    copy.penaltiesInSeconds = penaltiesInSeconds;
    copy.ignored = ignored;
    copy.columns = columns;
    return copy;
  }

  /** Fails if an option is set that only GMNS has a use for. */
  public void requireNoneForGmns(Path network) {
    if (!(speedUnit + zones + period).isEmpty()
        || listedTurnsOnly
        || penaltiesInSeconds
        || !Double.isNaN(periodHours)
        || !carUses.isEmpty()) {
      throw new InputException(
          network
              + " is TNTP, which states its times and capacities outright. Leave out the options"
              + " for speeds, zones, periods, turns and uses.");
    }
  }
}
