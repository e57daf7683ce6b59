package org.flowtensor.io.internal.gmns;

import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.jspecify.annotations.Nullable;

/** A link's length, free-flow time and capacity, from whichever columns have them. */
final class LinkMeasures {
  private static final Pattern WITH_UNIT =
      Pattern.compile("(?i)(\\d+(?:\\.\\d+)?) *([a-z][a-z/ ]*)");

  private final LinkRow link;
  private final GmnsLinks.Context context;
  private final ReadingOptions options;
  private final boolean ours;
  private final boolean capacityIsWholeLink;

  /** Whether {@code travel_time} is a result, and so no free-flow time. */
  private final boolean hasResults;

  private final Supplier<List<GmnsUnits.Reach>> reaches;
  private @Nullable String lengthUnit;

  /** What a road class implies where the file is silent; the values are those of osm2gmns. */
  private record RoadClass(double kmPerHour, double capacityPerLane) {
    static RoadClass of(String type) {
      return switch (type.toLowerCase(Locale.ROOT)) {
        case "motorway" -> new RoadClass(120, 2300);
        case "trunk" -> new RoadClass(100, 2200);
        case "primary" -> new RoadClass(80, 1800);
        case "secondary" -> new RoadClass(60, 1600);
        case "tertiary" -> new RoadClass(40, 1200);
        case "residential", "living_street" -> new RoadClass(30, 1000);
        case "service", "unclassified" -> new RoadClass(30, 800);
        default -> new RoadClass(Double.NaN, 1800);
      };
    }
  }

  LinkMeasures(LinkRow link, GmnsLinks.Context context, Supplier<List<GmnsUnits.Reach>> reaches) {
    this.link = link;
    this.context = context;
    this.reaches = reaches;
    options = context.options();
    ours = context.nodes().ours;
    capacityIsWholeLink = link.columns("osm_way_id directed facility_type").length == 3;
    hasResults =
        link.table.keys().stream().anyMatch(key -> key.matches("(total_|link_)?(volume|flow)"));
  }

  /** NaN if there is none. */
  double kilometres() {
    double miles = ours ? Double.NaN : link.first("Length", "vdf_length_mi length_in_miles");
    if (!Double.isNaN(miles)) {
      return miles * GmnsUnits.KM_PER_MILE;
    }
    double length = link.first("Length", "length");
    if (!Double.isNaN(length)) {
      return length * (GmnsUnits.metres(lengthUnit()) / 1000);
    }
    for (String unit : List.of("m", "km", "mi", "ft")) {
      double named = link.first("Length", "length_" + unit);
      if (!Double.isNaN(named)) {
        return named
            * GmnsUnits.metres(GmnsUnits.standardName("length", unit).orElseThrow())
            / 1000;
      }
    }
    return Double.NaN;
  }

  private String lengthUnit() {
    if (lengthUnit == null && (!options.lengthUnit.isEmpty() || ours)) {
      lengthUnit =
          options.lengthUnit.isEmpty()
              ? context.units().getOrDefault("long_length", "km")
              : options.lengthUnit;
      context
          .notes()
          .add(
              options.lengthUnit.isEmpty() && !context.units().containsKey("long_length")
                  ? "Lengths are as written, in a unit that is not known."
                  : "Unit of length: "
                      + lengthUnit
                      + (options.lengthUnit.isEmpty() ? ", from config.csv." : ", as you set."));
    }
    if (lengthUnit == null) {
      lengthUnit = GmnsUnits.lengthUnit(reaches.get(), context.units(), context.notes());
    }
    return lengthUnit;
  }

  /** NaN or infinite if there is none. */
  double minutes(double km, String type) {
    double minutes =
        link.first(
            "Free-flow time",
            GmnsLinks.names("fftt", ours) + " free_flow_time" + (hasResults ? "" : " travel_time"));
    if (Double.isNaN(minutes)) {
      minutes = 60 * km / kmPerHour(RoadClass.of(type));
      if (Double.isFinite(minutes)) {
        link.count("Free-flow time", "length / speed");
      }
    }
    return minutes;
  }

  private double kmPerHour(RoadClass road) {
    double mph = link.first("Speed", "vdf_free_speed_mph free_speed_mph");
    if (!Double.isNaN(mph)) {
      return mph * GmnsUnits.KM_PER_MILE;
    }
    for (String column : List.of("free_speed_raw", "free_speed")) {
      Matcher found = WITH_UNIT.matcher(link.text(column));
      String unit =
          found.matches() ? GmnsUnits.standardName("speed", found.group(2)).orElse("") : "";
      if (unit.equals("mph") || (!unit.isEmpty() && column.equals("free_speed"))) {
        link.count(
            "Speed",
            column + (column.equals("free_speed") ? " with its own unit, " : " in ") + unit);
        return Double.parseDouble(found.group(1))
            * (unit.equals("mph") ? GmnsUnits.KM_PER_MILE : 1);
      }
    }
    double speed = link.amount("free_speed");
    if (Double.isNaN(speed)) {
      double named = link.first("Speed", "free_speed_kmph");
      if (Double.isNaN(named) && !Double.isNaN(road.kmPerHour)) {
        link.count("Speed", "the road class's default");
      }
      return LinkRow.orElse(named, road.kmPerHour);
    }
    boolean imperial =
        (!ours && !Double.isNaN(link.amount("vdf_length_mi length_in_miles")))
            || "mile".equals(lengthUnit)
            || "foot".equals(lengthUnit)
            || (lengthUnit == null && !link.text("length_mi length_ft").isEmpty());
    String unit =
        options.speedUnit.isEmpty()
            ? context.units().getOrDefault("speed", imperial ? "mph" : "km/h")
            : options.speedUnit;
    link.count("Speed", "free_speed in " + unit);
    return unit.equals("mph") ? speed * GmnsUnits.KM_PER_MILE : speed;
  }

  /** For the whole link and period; 0 if the link is closed. */
  double capacity(String type) {
    double lanes = link.amount("lanes");
    double written = link.amount("capacity");
    double whole =
        link.amount(Double.isNaN(written) ? "VDF_cap# VDF_cap VDF_cap1" : "VDF_cap# VDF_cap");
    if (ours
        && options.capacity.isEmpty()
        && lanes != 0
        && Math.abs(written * LinkRow.orElse(lanes, 1) - whole) > 1e-6 * whole) {
      throw link.error(
          "capacity × lanes is "
              + Text.exact(written * LinkRow.orElse(lanes, 1))
              + ", but VDF_cap1 is "
              + Text.exact(whole)
              + ". Make them agree, or remove the column VDF_cap1.");
    }
    if (lanes == 0 || whole == 0 || (Double.isNaN(whole) && written == 0)) {
      return 0;
    }
    double peakFactor =
        LinkRow.orElse(
            link.first("Peak load factor", GmnsLinks.names("plf", false) + " VDF_peak_load_factor"),
            1);
    if (peakFactor == 0) {
      throw link.error("the peak load factor is 0; it must be positive.");
    }
    boolean forPeriod =
        context.numberedColumnsAreForTheirPeriod()
            && options.capacity.isEmpty()
            && !link.text("VDF_cap#").isEmpty();
    return capacity(whole, written, lanes, RoadClass.of(type))
        * peakFactor
        * (forPeriod ? 1 : context.hours());
  }

  private double capacity(double whole, double written, double lanes, RoadClass road) {
    if (!options.capacity.isEmpty() && !Double.isNaN(LinkRow.orElse(written, whole))) {
      link.count("Capacity", options.capacity + ", as you set");
      return options.capacity.equals(ReadingOptions.PER_LANE)
          ? LinkRow.orElse(written, whole) * LinkRow.orElse(lanes, 1)
          : LinkRow.orElse(whole, written);
    }
    if (!Double.isNaN(whole)) {
      String name = link.table.name(link.firstFilled("VDF_cap# VDF_cap VDF_cap1"));
      link.count(
          "Capacity",
          whole == written && lanes > 1
              ? name + ", though it equals the capacity of one lane; check it"
              : name);
      return whole;
    }
    if (!Double.isNaN(written) && capacityIsWholeLink) {
      link.count("Capacity", "capacity as written, as osm2gmns 1.x means it");
      return written;
    }
    link.count(
        "Capacity",
        (Double.isNaN(written) ? "the road class's default" : "capacity")
            + (Double.isNaN(lanes) ? " × 1 lane by default" : " × lanes"));
    return LinkRow.orElse(written, road.capacityPerLane) * LinkRow.orElse(lanes, 1);
  }

  /**
   * Notes the options that had nothing to act on. A doubt about the unit of length is no warning if
   * no time rests on it.
   */
  void report() {
    if (!link.hasCounted("Free-flow time", "length / speed")
        && context.classes().modes.stream().allMatch(mode -> mode.costPerMile() == 0)) {
      context
          .notes()
          .replaceAll(
              note ->
                  note.startsWith(Card.WARNING + "Unit of length")
                      ? note.substring(Card.WARNING.length())
                      : note);
    }
    if (!options.lengthUnit.isEmpty() && lengthUnit == null) {
      context
          .notes()
          .add(
              "The length unit that you set has no effect: no link's length comes from the column"
                  + " length.");
    }
    if (!options.speedUnit.isEmpty()
        && !link.hasCounted("Speed", "free_speed in " + options.speedUnit)) {
      context
          .notes()
          .add("The speed unit that you set has no effect: no link's time comes from free_speed.");
    }
  }
}
