package org.flowtensor.io.internal.catalog;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.io.OutlineFiles;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.io.internal.Shapefiles;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Reads the catalog's tensors, and gives them the axes that their files do not record. */
public final class PublicTensors {
  public static final String MANHATTAN = "nyc-manhattan-od";

  /** The taxi zone number at each position, roughly from north to south. */
  private static final String MANHATTAN_ZONES =
      "127 128 153 120 243 244 116 42 152 166 41 74 194 24 151 238 75 239 43 236 263 143 142 262 50"
          + " 237 141 140 202 163 48 230 161 162 229 246 100 68 186 233 164 170 90 234 137 158 249"
          + " 107 113 224 114 125 79 211 4 144 231 148 232 13 261 45 209 87 12 88 105 104 103";

  private PublicTensors() {}

  public static Tensor read(String name, Path folder) {
    Tensor raw =
        TensorFiles.read(
            folder.resolve(name.equals(MANHATTAN) ? "yellow_taxi_trip_2019.npz" : "tensor.mat"));
    return switch (name) {
      case "hangzhou-metro" ->
          labelled(
              raw,
              "A cell is the passengers who enter a station in ten minutes.",
              Axis.of("station", 80),
              days(LocalDate.of(2019, 1, 1), 25),
              times(6, 10, 108));
      case "birmingham-parking" ->
          labelled(
              raw,
              "A cell is a number of parked cars. Zero means no reading: use hide(v -> v == 0).",
              Axis.of("car_park", 30),
              days(LocalDate.of(2016, 10, 4), 77),
              times(8, 30, 18));
      case "nyc-taxi-od" ->
          labelled(
              raw,
              "A cell is a number of trips. The hours run on through 61 days, probably from 1 May"
                  + " 2018.",
              Axis.of("origin", 30),
              Axis.of("destination", 30),
              Axis.of("hour", 1464));
      default -> {
        List<String> zones = List.copyOf(manhattanNames(folder).values());
        yield labelled(
            raw,
            "A cell is a number of yellow-taxi trips.",
            Axis.of("origin", zones),
            Axis.of("destination", zones),
            days(LocalDate.of(2019, 1, 1), 365));
      }
    };
  }

  private static Tensor labelled(Tensor raw, String note, Axis... axes) {
    return Tensor.of(raw.values(), axes).addNotes(List.of(note));
  }

  private static Axis days(LocalDate first, int count) {
    return Axis.of(
        "day", first.datesUntil(first.plusDays(count)).map(LocalDate::toString).toList());
  }

  private static Axis times(int firstHour, int minutes, int count) {
    return Axis.of(
        "time",
        IntStream.range(0, count)
            .mapToObj(k -> LocalTime.of(firstHour, 0).plusMinutes((long) k * minutes).toString())
            .toList());
  }

  /**
   * Each zone's name by its number, in the tensor's order. A name that zones share gets the number
   * too.
   */
  private static Map<String, String> manhattanNames(Path folder) {
    List<String> numbers = Shapefiles.field(folder.resolve("taxi_zones.dbf"), "OBJECTID");
    List<String> names = Shapefiles.field(folder.resolve("taxi_zones.dbf"), "zone");
    Map<String, String> chosen = new LinkedHashMap<>();
    for (String number : MANHATTAN_ZONES.split(" ", -1)) {
      String name = names.get(numbers.indexOf(number));
      chosen.put(
          number, Collections.frequency(names, name) > 1 ? name + " (" + number + ")" : name);
    }
    return chosen;
  }

  public static ZoneOutlines manhattanZones(Path folder) {
    ZoneOutlines all = OutlineFiles.read(folder.resolve("taxi_zones.shp"), "OBJECTID");
    Map<String, List<double[]>> rings = new LinkedHashMap<>();
    manhattanNames(folder).forEach((number, name) -> rings.put(name, all.rings(number)));
    return ZoneOutlines.of(rings);
  }
}
