package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.Node;

/**
 * Finds the unit of a GMNS {@code length} column by holding it against the distance between the end
 * nodes.
 */
public final class GmnsUnits {
  public static final double KM_PER_MILE = 1.609344;
  private static final double EARTH_RADIUS = 6_371_008.8;
  private static final List<String> UNITS = List.of("metre", "km", "mile", "foot");

  private static final double FAR = 100;
  private static final double LONGEST_USUAL_KM = 200;

  private GmnsUnits() {}

  /** A link's length as written, with its end nodes. */
  record Reach(Node from, Node to, double length) {}

  public static double metres(String unit) {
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

  static String lengthUnit(List<Reach> reaches, Map<String, String> config, List<String> notes) {
    boolean degrees =
        inDegrees(reaches.stream().flatMap(reach -> Stream.of(reach.from, reach.to)).toList());
    double ratio =
        median(reaches.stream().mapToDouble(reach -> reach.length / distance(reach, degrees)));
    String stated = config.getOrDefault("long_length", "");
    DoubleFunction<Boolean> plausible = detour -> detour >= 0.9 && detour <= 1.4;
    List<String> fits =
        UNITS.stream()
            .filter(
                unit ->
                    !degrees
                        || !unit.equals("foot")
                        || stated.equals("foot")
                        || feetFitClosely(reaches))
            .filter(
                unit ->
                    plausible.apply(ratio * metres(unit))
                        || (!degrees && plausible.apply(ratio * metres(unit) / metres("foot"))))
            .toList();
    String file = config.getOrDefault("file", "config.csv");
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
      why =
          "from "
              + file
              + (degrees && ratio > 0 && Math.abs(Math.log10(ratio * metres(unit))) > 1
                  ? ", though links are then "
                      + Text.number(Text.rounded(ratio * metres(unit), 2))
                      + " times as long as their nodes are apart"
                  : "; the coordinates cannot confirm it");
    } else {
      unit = median(reaches.stream().mapToDouble(Reach::length)) <= 50 ? "mile" : "metre";
      why = "a guess from the size of the numbers; set lengthUnit or --length-unit if it is wrong";
    }
    boolean doubtful =
        why.contains("guess")
            || why.contains("though")
            || !(stated.isEmpty() || stated.equals(unit));
    notes.add(
        (doubtful ? Card.WARNING : "")
            + "Unit of length: "
            + unit
            + ", "
            + why
            + "."
            + (stated.isEmpty() || stated.equals(unit)
                ? ""
                : " "
                    + file
                    + " says "
                    + stated
                    + ", which does not fit them. If they are only a sketch, set lengthUnit or"
                    + " --length-unit."));
    return unit;
  }

  /** With degrees, feet can fit the median by chance. */
  private static boolean feetFitClosely(List<Reach> reaches) {
    double[] detours =
        reaches.stream()
            .mapToDouble(reach -> reach.length * metres("foot") / distance(reach, true))
            .filter(detour -> detour > 0 && Double.isFinite(detour))
            .toArray();
    return Arrays.stream(detours).filter(detour -> detour > 0.9 && detour < 1.4).count()
            >= 0.75 * detours.length
        && median(Arrays.stream(detours)) < 1.1;
  }

  /**
   * Warns of links whose length is far from what the other links and the coordinates imply, as when
   * a column mixes units.
   */
  static void checkLengths(List<Link> links, Map<String, Node> nodes, List<String> notes) {
    List<Reach> reaches =
        links.stream()
            .map(
                link ->
                    new Reach(
                        Objects.requireNonNull(nodes.get(link.from())),
                        Objects.requireNonNull(nodes.get(link.to())),
                        link.length()))
            .toList();
    boolean degrees = inDegrees(nodes.values());
    double usual =
        median(reaches.stream().mapToDouble(reach -> reach.length / distance(reach, degrees)));
    double usualKm = median(reaches.stream().mapToDouble(Reach::length));
    List<String> odd = new ArrayList<>();
    for (int a = 0; a < links.size(); a++) {
      double detour = reaches.get(a).length / distance(reaches.get(a), degrees) / usual;
      // A loop is long for its ends too, but not for its network.
      if (Double.isFinite(detour) && detour > FAR && reaches.get(a).length > FAR / 2 * usualKm) {
        odd.add(links.get(a).id() + " (" + Text.number(Text.rounded(detour, 2)) + " times)");
      }
    }
    UnusedColumns.add(
        notes,
        Card.WARNING + "Links far longer than their nodes are apart, as if in another unit: ",
        UnusedColumns.few(odd),
        ". Correct their length.");
    if (usualKm > LONGEST_USUAL_KM) {
      notes.add(
          Card.WARNING
              + "Half of the links are over "
              + Text.number(usualKm)
              + " km long. If they are not, set lengthUnit or --length-unit.");
    }
  }

  /** Whether all coordinates could be longitude and latitude. */
  public static boolean inDegrees(Collection<Node> nodes) {
    return nodes.stream()
        .filter(Node::hasCoordinates)
        .allMatch(node -> Math.abs(node.x()) <= 180 && Math.abs(node.y()) <= 90);
  }

  private static double distance(Reach reach, boolean degrees) {
    Node a = reach.from;
    Node b = reach.to;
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
