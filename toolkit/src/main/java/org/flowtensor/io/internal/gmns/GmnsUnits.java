package org.flowtensor.io.internal.gmns;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.flowtensor.network.Node;

/**
 * Finds the unit of a GMNS {@code length} column by holding it against the distance between the end
 * nodes.
 */
public final class GmnsUnits {
  static final double KM_PER_MILE = 1.609344;
  private static final double EARTH_RADIUS = 6_371_008.8;
  private static final List<String> UNITS = List.of("metre", "km", "mile", "foot");

  private GmnsUnits() {}

  /** A link's length as written, with its end nodes. */
  record Span(Node from, Node to, double length) {}

  static double metres(String unit) {
    return switch (unit) {
      case "km" -> 1000;
      case "mile" -> 1000 * KM_PER_MILE;
      case "foot" -> 0.3048;
      default -> 1;
    };
  }

  /** The standard name of a unit in {@code config.csv}, if it is one that fits the key. */
  public static Optional<String> standardName(String key, String spelling) {
    Map<String, String> patterns =
        key.equals("speed")
            ? Map.of(
                "mph",
                "mph|mi(les?)?(/| per )h(ou)?r?",
                "km/h",
                "kph|kmph|km/?hr?|kilomet(er|re)s? per hour")
            : Map.of(
                "metre",
                "m|met(er|re)s?",
                "km",
                "km|kilomet(er|re)s?",
                "mile",
                "mi|miles?",
                "foot",
                "ft|f(oo|ee)t");
    return patterns.entrySet().stream()
        .filter(unit -> spelling.toLowerCase(Locale.ROOT).matches(unit.getValue()))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  static String lengthUnit(List<Span> spans, Map<String, String> config, List<String> notes) {
    boolean degrees =
        spans.stream()
            .flatMap(span -> Stream.of(span.from, span.to))
            .filter(Node::hasCoordinates)
            .allMatch(node -> Math.abs(node.x()) <= 180 && Math.abs(node.y()) <= 90);
    double ratio =
        median(spans.stream().mapToDouble(span -> span.length / distance(span, degrees)));
    String stated = config.getOrDefault("long_length", "");
    DoubleFunction<Boolean> plausible = detour -> detour >= 0.9 && detour <= 1.4;
    List<String> fits =
        UNITS.stream()
            .filter(unit -> !degrees || !unit.equals("foot") || stated.equals("foot"))
            .filter(
                unit ->
                    plausible.apply(ratio * metres(unit))
                        || (!degrees && plausible.apply(ratio * metres(unit) / metres("foot"))))
            .toList();
    String unit;
    String why;
    if (fits.contains(stated) || fits.size() == 1) {
      unit = fits.contains(stated) ? stated : fits.get(0);
      why = "which fits the coordinates";
    } else if (!fits.isEmpty()) {
      String shortUnit = config.getOrDefault("short_length", "");
      unit = fits.contains(shortUnit) ? shortUnit : "metre";
      why = "a guess: it is the unit of the coordinates";
    } else if (!stated.isEmpty()) {
      unit = stated;
      why = "from config.csv; the coordinates cannot confirm it";
    } else {
      unit = median(spans.stream().mapToDouble(Span::length)) <= 50 ? "mile" : "metre";
      why = "a guess from the size of the numbers; set lengthUnit or --length-unit if it is wrong";
    }
    notes.add(
        "Unit of length: "
            + unit
            + ", "
            + why
            + "."
            + (stated.isEmpty() || stated.equals(unit)
                ? ""
                : " config.csv says "
                    + stated
                    + ", which does not fit them. If they are only a sketch, set lengthUnit or"
                    + " --length-unit."));
    return unit;
  }

  private static double distance(Span span, boolean degrees) {
    Node a = span.from;
    Node b = span.to;
    if (!degrees) {
      return Math.hypot(a.x() - b.x(), a.y() - b.y());
    }
    double north = Math.sin(Math.toRadians(a.y() - b.y()) / 2);
    double east = Math.sin(Math.toRadians(a.x() - b.x()) / 2);
    return 2
        * EARTH_RADIUS
        * Math.asin(
            Math.sqrt(
                north * north
                    + Math.cos(Math.toRadians(a.y()))
                        * Math.cos(Math.toRadians(b.y()))
                        * east
                        * east));
  }

  /** The median of the positive, finite values; 0 if there are none. */
  private static double median(DoubleStream values) {
    double[] sorted =
        values.filter(value -> value > 0 && Double.isFinite(value)).sorted().toArray();
    return sorted.length == 0
        ? 0
        : (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }
}
