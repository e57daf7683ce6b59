package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Link;
import org.flowtensor.network.Node;
import org.flowtensor.network.PerformanceFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of a GMNS link table into links open to cars, and notes where each value came
 * from.
 */
final class GmnsLinks {
  private static final Set<String> CAR_USES = Set.of("all", "auto", "car", "sov", "drive");
  private static final Pattern USE_SEPARATOR = Pattern.compile("[,;.|/ ]+");
  private static final Pattern RAW_MPH = Pattern.compile("(?i)(\\d+(\\.\\d+)?) *mph");

  /** Each link's {@code barred_classes}; see {@link GmnsExtras}. */
  final List<String> barred = new ArrayList<>();

  private final ReadingOptions options;
  private final TextTable table;
  private final GmnsNodes nodes;
  private final Map<String, String> config;
  private final List<String> notes;
  private final Map<String, int[]> columnsByNames = new HashMap<>();

  /** By subject, then by source, the number of rows. */
  private final Map<String, Map<String, Integer>> tally = new LinkedHashMap<>();

  private final boolean capacityIsWholeLink;
  private @Nullable String lengthUnit;
  private int row;
  private final List<String> closedIds = new ArrayList<>();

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

  GmnsLinks(
      TextTable table,
      GmnsNodes nodes,
      Map<String, String> config,
      ReadingOptions options,
      List<String> notes) {
    this.options = options;
    this.table = table;
    this.nodes = nodes;
    this.config = config;
    this.notes = notes;
    capacityIsWholeLink = table.columns("osm_way_id", "directed", "facility_type").length == 3;
  }

  List<Link> read(double periodHours) {
    table.required("from_node_id");
    table.required("to_node_id");
    List<Link> links = new ArrayList<>();
    for (row = 0; row < table.size(); row++) {
      Link link = link(periodHours);
      if (link != null) {
        links.add(link);
        if (runsBothWays()) {
          count("Direction", "both ways");
          links.add(link.reversed());
        }
        barred.addAll(
            Collections.nCopies(links.size() - barred.size(), nodes.ours ? barredClasses() : ""));
      }
    }
    tally.forEach(
        (subject, sources) ->
            notes.add(
                subject
                    + ": "
                    + sources.entrySet().stream()
                        .map(
                            source ->
                                source.getKey()
                                    + " ("
                                    + Text.count(source.getValue(), "link")
                                    + ")")
                        .collect(Collectors.joining(", "))
                    + "."));
    if (!options.lengthUnit.isEmpty() && lengthUnit == null) {
      notes.add(
          "The length unit that you set has no effect: no link's length comes from the column"
              + " length.");
    }
    if (!options.speedUnit.isEmpty()
        && !tally
            .getOrDefault("Speed", Map.of())
            .containsKey("free_speed in " + options.speedUnit)) {
      notes.add("The speed unit that you set has no effect: no link's time comes from free_speed.");
    }
    if (!closedIds.isEmpty()) {
      notes.add(
          "Closed links, which results leave out: "
              + String.join(", ", closedIds.subList(0, Math.min(10, closedIds.size())))
              + (closedIds.size() > 10 ? " and more." : "."));
    }
    if (!table.unusedColumns().isEmpty()) {
      notes.add("Link columns not used: " + String.join(", ", table.unusedColumns()) + ".");
    }
    if (links.isEmpty()) {
      throw new InputException(
          table.source()
              + " has no link open to cars. Each needs a time (vdf_fftt), or a length and a"
              + " free_speed, and a capacity above 0.");
    }
    return links;
  }

  /** The row's link; null if it is closed to cars. */
  private @Nullable Link link(double periodHours) {

    Link link =
        Link.of(node(row, "from_node_id").id(), node(row, "to_node_id").id())
            .id(id())
            .name(text("name"))
            .type(text("facility_type link_type_name"))
            .geometry(text("geometry"));
    String uses = text("allowed_uses allowed_use").toLowerCase(Locale.ROOT);
    if (!uses.isEmpty()
        && USE_SEPARATOR
            .splitAsStream(uses)
            .noneMatch((options.carUses.isEmpty() ? CAR_USES : options.carUses)::contains)) {
      return closed("not for cars");
    }
    double lanes = amount("lanes");
    double written = amount("capacity");
    double whole = amount("VDF_cap1");
    if (nodes.ours
        && options.capacity.isEmpty()
        && lanes != 0
        && Math.abs(written * orElse(lanes, 1) - whole) > 1e-6 * whole) {
      throw table.error(
          row,
          "capacity × lanes is "
              + Text.exact(written * orElse(lanes, 1))
              + ", but VDF_cap1 is "
              + Text.exact(whole)
              + ". Make them agree, or remove the column VDF_cap1.");
    }
    if (lanes == 0 || whole == 0 || (Double.isNaN(whole) && written == 0)) {
      return closed("no lanes or no capacity");
    }
    RoadClass road = RoadClass.of(link.type());
    double km = kilometres();
    double minutes = first("Free-flow time", "vdf_fftt VDF_fftt1 BPR_fftt1");
    if (Double.isNaN(minutes)) {
      minutes = 60 * km / kmPerHour(road);
      if (!Double.isFinite(minutes)) {
        return closed("no time, and no length and speed");
      }
      count("Free-flow time", "length / speed");
    }
    if (amount("vdf_type") > 0) {
      throw table.error(
          row,
          "vdf_type is "
              + text("vdf_type")
              + ", but only 0 (BPR) can be read. Set it to 0, and give the link its function with"
              + " Scenario.edit.");
    }
    double peakFactor = orElse(first("Peak load factor", "vdf_plf VDF_plf1 BPR_plf1"), 1);
    if (peakFactor == 0) {
      throw table.error(row, "the peak load factor is 0; it must be positive.");
    }
    var function = PerformanceFunction.bpr(parameter("alpha", 0.15), parameter("beta", 4));
    return link.freeFlowTime(minutes)
        .length(orElse(km, 0))
        .capacity(capacity(whole, written, lanes, road) * peakFactor * periodHours)
        .function(function)
        .preload(nodes.ours ? orElse(amount("preload"), 0) : 0)
        .toll(orElse(table.number(row, firstFilled("toll vdf_toll")), 0));
  }

  private String barredClasses() {
    String numbers = table.optionalId(row, table.column("barred_classes"));
    if (!numbers.matches("[\\d ]{0,1000}")) {
      throw table.error(
          row,
          "barred_classes is "
              + TextFile.quote(numbers)
              + "; give rows of class.csv, counted from 1, with spaces between.");
    }
    return numbers;
  }

  private String id() {
    String id =
        table.optionalId(row, firstFilled(nodes.ours ? "original_link_id link_id" : "link_id"));
    return id.isEmpty() ? Integer.toString(row + 1) : id;
  }

  private double capacity(double whole, double written, double lanes, RoadClass road) {
    if (!options.capacity.isEmpty() && !Double.isNaN(orElse(written, whole))) {
      count("Capacity", options.capacity + ", as you set");
      return options.capacity.equals(ReadingOptions.PER_LANE)
          ? orElse(written, whole) * orElse(lanes, 1)
          : orElse(whole, written);
    }
    if (!Double.isNaN(whole)) {
      count(
          "Capacity",
          whole == written && lanes > 1
              ? "VDF_cap1, though it equals the capacity of one lane; check it"
              : "VDF_cap1");
      return whole;
    }
    if (!Double.isNaN(written) && capacityIsWholeLink) {
      count("Capacity", "capacity as written, as osm2gmns 1.x means it");
      return written;
    }
    count(
        "Capacity",
        (Double.isNaN(written) ? "the road class's default" : "capacity")
            + (Double.isNaN(lanes) ? " × 1 lane by default" : " × lanes"));
    return orElse(written, road.capacityPerLane) * orElse(lanes, 1);
  }

  private double parameter(String name, double standard) {
    double value = first("BPR " + name, "vdf_" + name + " VDF_" + name + "1 BPR_" + name + "1");
    if (Double.isNaN(value)) {
      count("BPR " + name, "the default " + Text.exact(standard));
    }
    return orElse(value, standard);
  }

  private double kilometres() {
    double miles = first("Length", "vdf_length_mi length_in_miles");
    if (!Double.isNaN(miles)) {
      return miles * GmnsUnits.KM_PER_MILE;
    }
    double length = first("Length", "length");
    return Double.isNaN(length) ? length : length * (GmnsUnits.metres(lengthUnit()) / 1000);
  }

  private String lengthUnit() {
    if (lengthUnit == null
        && (!options.lengthUnit.isEmpty() || (nodes.ours && config.containsKey("long_length")))) {
      lengthUnit =
          options.lengthUnit.isEmpty()
              ? config.getOrDefault("long_length", "km")
              : options.lengthUnit;
      notes.add(
          "Unit of length: "
              + lengthUnit
              + (options.lengthUnit.isEmpty() ? ", from config.csv." : ", as you set."));
    }
    if (lengthUnit == null) {
      List<GmnsUnits.Span> spans =
          IntStream.range(0, table.size())
              .mapToObj(
                  r ->
                      new GmnsUnits.Span(
                          node(r, "from_node_id"),
                          node(r, "to_node_id"),
                          table.number(r, columns("length")[0])))
              .toList();
      lengthUnit = GmnsUnits.lengthUnit(spans, config, notes);
    }
    return lengthUnit;
  }

  private double kmPerHour(RoadClass road) {
    double mph = first("Speed", "vdf_free_speed_mph free_speed_mph");
    Matcher raw = RAW_MPH.matcher(text("free_speed_raw"));
    if (Double.isNaN(mph) && raw.matches()) {
      count("Speed", "free_speed_raw in mph");
      mph = Double.parseDouble(raw.group(1));
    }
    if (!Double.isNaN(mph)) {
      return mph * GmnsUnits.KM_PER_MILE;
    }
    double speed = amount("free_speed");
    if (Double.isNaN(speed)) {
      if (!Double.isNaN(road.kmPerHour)) {
        count("Speed", "the road class's default");
      }
      return road.kmPerHour;
    }
    boolean imperial =
        !Double.isNaN(amount("vdf_length_mi length_in_miles"))
            || "mile".equals(lengthUnit)
            || "foot".equals(lengthUnit);
    String unit =
        options.speedUnit.isEmpty()
            ? config.getOrDefault("speed", imperial ? "mph" : "km/h")
            : options.speedUnit;
    count("Speed", "free_speed in " + unit);
    return unit.equals("mph") ? speed * GmnsUnits.KM_PER_MILE : speed;
  }

  private boolean runsBothWays() {
    if (columns("directed").length > 0) {
      return !table.flag(row, columns("directed")[0]).orElse(true);
    }
    double flag = table.number(row, table.column("dir_flag"));
    if (flag == -1) {
      count(
          "Direction",
          "dir_flag -1 taken as from_node_id to to_node_id, though some tools reverse it");
    }
    return flag == 0 || flag == 2;
  }

  private Node node(int at, String column) {
    String id = table.id(at, columns(column)[0]);
    Node node = nodes.byId.get(id);
    if (node == null) {
      throw table.error(
          at, column + " " + id + " is not among the nodes; add the node, or correct the id.");
    }
    return node;
  }

  private @Nullable Link closed(String why) {
    count("Closed", why);
    closedIds.add(id());
    return null;
  }

  /**
   * The row's first value among columns whose names are given with spaces between. Its source is
   * tallied.
   */
  private double first(String subject, String names) {
    int column = firstFilled(names);
    if (column >= 0) {
      count(subject, table.name(column));
    }
    return table.amount(row, column);
  }

  private double amount(String names) {
    return table.amount(row, firstFilled(names));
  }

  private String text(String names) {
    return table.text(row, firstFilled(names));
  }

  private int firstFilled(String names) {
    for (int column : columns(names)) {
      if (!table.text(row, column).isEmpty()) {
        return column;
      }
    }
    return -1;
  }

  private int[] columns(String names) {
    return columnsByNames.computeIfAbsent(names, key -> table.columns(key.split(" ", -1)));
  }

  private void count(String subject, String source) {
    tally.computeIfAbsent(subject, key -> new LinkedHashMap<>()).merge(source, 1, Integer::sum);
  }

  private static double orElse(double value, double absent) {
    return Double.isNaN(value) ? absent : value;
  }
}
