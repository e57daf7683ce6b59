package org.flowtensor.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.io.ScenarioReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for what a scenario's files cannot settle. */
final class ReadingFlags {
  @Option(
      names = "--length-unit",
      paramLabel = "U",
      description = "Of the links' length: metre, km, mile or foot.")
  @Nullable String lengthUnit;

  @Option(
      names = "--speed-unit",
      paramLabel = "U",
      description = "Of GMNS's free_speed: mph or km/h.")
  @Nullable String speedUnit;

  @Option(
      names = "--capacity-per",
      paramLabel = "lane|link",
      description = "What a link's capacity is for.")
  @Nullable String capacityPer;

  @Option(
      names = "--zones",
      paramLabel = "Z",
      description = "What GMNS's zones are: centroid, node-id or area.")
  @Nullable String zones;

  @Option(
      names = "--through-zones",
      paramLabel = "allow|block",
      description = "Whether paths may pass through a zone's node.")
  @Nullable String throughZones;

  @Option(
      names = "--period-hours",
      paramLabel = "H",
      description = "The hours that the demand is for.")
  @Nullable Double periodHours;

  @Option(
      names = "--car-uses",
      paramLabel = "USE",
      split = ",",
      description = "The words of allowed_uses that open a link.")
  List<String> carUses = new ArrayList<>();

  @Option(
      names = "--matrix",
      paramLabel = "NAME",
      description = "A matrix of the OMX demand. Repeat it for several classes.")
  List<String> matrices = new ArrayList<>();

  @Option(
      names = "--lookup",
      paramLabel = "NAME",
      description = "The lookup of the OMX demand that holds the zone ids.")
  @Nullable String lookup;

  @Option(
      names = "--period",
      paramLabel = "P",
      description = "One of the folder's periods, or times such as 0700_0900.")
  @Nullable String period;

  @Option(
      names = "--listed-turns-only",
      description = "From a link with a row in movement.csv, allow only the turns listed.")
  boolean listedTurnsOnly;

  @Option(
      names = "--penalties-in-seconds",
      description =
          "In a folder for TAPLite, take a turn's penalty of 10 or more as seconds, not as a ban.")
  boolean penaltiesInSeconds;

  @Option(
      names = "--column",
      paramLabel = "STANDARD=YOURS",
      description = "Read your column as a standard one.")
  Map<String, String> columns = new LinkedHashMap<>();

  @Option(
      names = "--ignore",
      paramLabel = "NAME",
      split = ",",
      description = "Files or columns to pass over.")
  List<String> ignored = new ArrayList<>();

  @Option(
      names = "--crs",
      paramLabel = "CODE",
      description = "The coordinates' reference system, such as EPSG:3735.")
  @Nullable String crs;

  /** The reader with these flags; the very same one if none is set. */
  ScenarioReader apply(ScenarioReader plain) {
    ScenarioReader reader = lengthUnit == null ? plain : plain.lengthUnit(lengthUnit);
    reader = speedUnit == null ? reader : reader.speedUnit(speedUnit);
    reader = zones == null ? reader : reader.zones(zones);
    reader = periodHours == null ? reader : reader.periodHours(periodHours);
    reader = lookup == null ? reader : reader.lookup(lookup);
    reader = carUses.isEmpty() ? reader : reader.carUses(carUses.toArray(new String[0]));
    reader = matrices.isEmpty() ? reader : reader.matrices(matrices.toArray(new String[0]));
    reader = period == null ? reader : reader.period(period);
    reader = crs == null ? reader : reader.crs(crs);
    reader = listedTurnsOnly ? reader.listedTurnsOnly() : reader;
    reader = penaltiesInSeconds ? reader.penaltiesInSeconds() : reader;
    reader = ignored.isEmpty() ? reader : reader.ignore(ignored.toArray(new String[0]));
    for (var column : columns.entrySet()) {
      reader = reader.column(column.getKey(), column.getValue());
    }
    if (capacityPer != null) {
      reader =
          isFirst("--capacity-per", capacityPer, "lane", "link")
              ? reader.capacityPerLane()
              : reader.capacityPerLink();
    }
    if (throughZones != null) {
      reader =
          isFirst("--through-zones", throughZones, "allow", "block")
              ? reader.allowThroughZones()
              : reader.blockThroughZones();
    }
    return reader;
  }

  private static boolean isFirst(String flag, String value, String first, String second) {
    if (!value.equals(first) && !value.equals(second)) {
      throw new InputException(flag + " is '" + value + "'; use " + first + " or " + second + ".");
    }
    return value.equals(first);
  }
}
