package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Node;
import org.flowtensor.network.UserClass;
import org.jspecify.annotations.Nullable;

/** Turns the rows of a GMNS link table into the links that some class may use in one period. */
final class GmnsLinks {
  /** The usual other names of the columns. */
  static final Map<String, String> SPELLINGS =
      Map.of(
          "from_node_id",
          "a|u|(a|from|init|start|source|tail|o)_?(node)?_?(id|no)?",
          "to_node_id",
          "b_?node(_?id)?|v|(to|term|end|target|head|d)_?(node)?_?(id|no)?|b",
          "link_id",
          "id|link(id|_no)?|edge_?id",
          "allowed_uses",
          "allowed_us|allowed_modes",
          "lanes",
          "(n|num|no_of|number_of|perm)_?lanes",
          "capacity",
          "cap|lane_capacity|capacity_\\((vphpl|veh/h/lane|vph|veh/h)\\)",
          "free_speed_mph",
          "(free_)?speed_\\(mph\\)|speed_mph",
          "length",
          "distance|dist|len",
          "free_speed",
          "speed|free_?(flow)?_?speed|ffs|speed_?limit|max_?speed",
          "free_flow_time",
          "fft|fftt|free_?flow_?(travel_)?time|t0");

  private static final String WEIGHTY =
      "(?!(cube_|sim_)?ref_|obs_|qvdf|osm|.*_(gamma|mu|theta|phf|id)\\d*$|(vdf_|bpr_)\\D*\\d+$|cutoff|from_biway)"
          + "(uses?|.*(toll|fee|cost|fare|penalt|preload|background|cap|lanes|speed|time|alpha|beta|power|allowed|modes|restrict|prohib|turn|one_?way|direction|hov|closed|length).*)";

  /**
   * What a link's row is read with.
   *
   * @param units {@code long_length}, {@code short_length} and {@code speed} as stated, and the
   *     {@code file} that states them
   * @param numberedColumnsAreForTheirPeriod whether VDF_cap1 covers the period's hours already
   */
  record Context(
      GmnsNodes nodes,
      GmnsClasses classes,
      ToolSettings.Period period,
      double hours,
      boolean numberedColumnsAreForTheirPeriod,
      Map<String, String> units,
      Map<String, Setting> types,
      Map<String, String> shapes,
      ReadingOptions options,
      List<String> notes) {}

  /**
   * A link, with what its row says beside.
   *
   * @param fileId its {@code link_id}
   * @param extraTolls by class
   * @param bannedNodes the nodes that may not follow it
   */
  record Read(
      Link link, String fileId, BitSet admitted, double[] extraTolls, List<String> bannedNodes) {}

  /** The ids of all rows, closed ones too. */
  final Set<String> fileIds = new HashSet<>();

  private final TextTable table;
  private final LinkRow link;
  private final Context context;
  private final boolean ours;
  private final LinkMeasures measures;
  private final GmnsFunctions functions;
  private final List<String> tollColumns;
  private final List<String> closedIds = new ArrayList<>();

  GmnsLinks(TextTable table, Context context) {
    this.table = table;
    this.context = context;
    ours = context.nodes.ours;
    link = new LinkRow(table, context.period.number());
    measures =
        new LinkMeasures(
            link,
            context,
            () ->
                IntStream.range(0, table.size())
                    .mapToObj(
                        row ->
                            new GmnsUnits.Reach(
                                node(row, "from_node_id"),
                                node(row, "to_node_id"),
                                table.number(row, table.column("length"))))
                    .toList());
    functions = new GmnsFunctions(link, ours);
    tollColumns =
        context.classes.modes.stream()
            .map(
                mode ->
                    mode.words().stream()
                        .map(Headers::key)
                        .map(
                            word -> "toll_" + word + " vdf_toll_" + word + " vdf_toll" + word + "#")
                        .collect(Collectors.joining(" ")))
            .toList();
  }

  /** The columns of a parameter. In a folder of ours, TAPLite's column is only a copy. */
  static String names(String parameter, boolean ours) {
    String first = "VDF_" + parameter + "1 BPR_" + parameter + "1";
    return ours
        ? first
        : "vdf_" + parameter + " VDF_" + parameter + "# BPR_" + parameter + "# " + first;
  }

  List<Read> read() {
    table.required("from_node_id");
    table.required("to_node_id");
    Set<String> uses = new HashSet<>();
    for (link.row = 0; link.row < table.size(); link.row++) {
      uses.add(uses());
    }
    context.classes.requireLinks(uses);
    List<Read> links = new ArrayList<>();
    Set<List<String>> seen = new HashSet<>();
    List<String> repeated = new ArrayList<>();
    for (link.row = 0; link.row < table.size(); link.row++) {
      fileIds.add(id("link_id"));
      // With no ids, two equal rows may well be two roads.
      boolean repeats = !seen.add(table.cells(link.row));
      if (repeats) {
        repeated.add(id("link_id"));
      }
      Link road = repeats && !link.text("link_id").isEmpty() ? null : road();
      if (road != null) {
        links.add(complete(road));
        if (runsBothWays()) {
          link.count("Direction", "both ways");
          links.add(complete(road.reversed()));
        }
      }
    }
    report(repeated, links);
    return links;
  }

  private void report(List<String> repeated, List<Read> links) {
    List<String> notes = context.notes;
    notes.addAll(link.notes());
    measures.report();
    UnusedColumns.add(
        notes,
        Card.WARNING
            + (table.column("link_id") < 0
                ? "Links that repeat an earlier row in every column, and are kept as parallel"
                    + " roads: "
                : "Links that repeat an earlier row in every column, and count once: "),
        UnusedColumns.few(repeated),
        ".");
    UnusedColumns.add(
        notes, "Closed links, which results leave out: ", UnusedColumns.few(closedIds), ".");
    UnusedColumns.add(
        notes,
        Card.WARNING + "The special event names links that are not in the network: ",
        context.period.capacityShare().keySet().stream()
            .filter(id -> !fileIds.contains(id))
            .sorted()
            .toList(),
        ".");
    if (!ours) {
      GmnsUnits.checkLengths(links.stream().map(Read::link).toList(), context.nodes.byId, notes);
    }
    // Where a column of higher rank has the value, these say the same in another way.
    table.markAsked("length(_(m|km|mi|ft))?|(vdf_)?free_speed(_mph|_raw)?|vdf_alpha|vdf_beta");
    UnusedColumns.report(table, "Link", WEIGHTY, notes);
    if (links.isEmpty()) {
      throw new InputException(
          table.source()
              + " has no link open to cars"
              + (table.unusedColumns().isEmpty()
                  ? ". "
                  : ", and its columns "
                      + String.join(", ", table.unusedColumns())
                      + " are not known; map them with column(…) or --column. ")
              + (link.hasCounted("Closed", "not for cars")
                  ? "Name the words of allowed_uses that mean cars, with carUses(…) or --car-uses."
                  : "Each needs a time (vdf_fftt), or a length and a free_speed, and a capacity"
                      + " above 0."));
    }
  }

  private String uses() {
    String own = link.text(ours ? "allowed_uses" : "VDF_allowed_uses# allowed_uses allowed_use");
    Setting type = context.types.get(link.text(context.types.isEmpty() ? "" : "link_type"));
    return own.isEmpty() && type != null
        ? type.text("allowed_uses_p" + context.period.number(), "allowed_uses")
        : own;
  }

  private BitSet admitted() {
    BitSet open = context.classes.admitted(uses());
    Setting type = context.types.get(link.text(context.types.isEmpty() ? "" : "link_type"));
    String blocked = type == null ? "" : type.text("agent_type_blocklist");
    String barred = ours ? table.optionalId(link.row, table.column("barred_classes")) : "";
    if (blocked.isEmpty() && barred.isEmpty()) {
      return open;
    }
    BitSet rest = (BitSet) open.clone();
    rest.andNot(blocked.isEmpty() ? new BitSet() : context.classes.admitted(blocked));
    for (String number :
        barred.isEmpty() || !context.options.demand.isEmpty()
            ? List.<String>of()
            : List.of(barred.split(" +"))) {
      if (!number.matches("[1-9]\\d{0,5}") || Integer.parseInt(number) > tollColumns.size()) {
        throw link.error(
            "barred_classes is "
                + TextFile.quote(barred)
                + ", but class.csv has "
                + Text.count(tollColumns.size(), "row")
                + ". Give its rows, counted from 1, with spaces between.");
      }
      rest.clear(Integer.parseInt(number) - 1);
    }
    return rest;
  }

  /** The row's link; null if it is closed. */
  private @Nullable Link road() {
    Node from = node(link.row, "from_node_id");
    Node to = node(link.row, "to_node_id");
    String shape =
        link.text("geometry").isEmpty() && !context.shapes.isEmpty()
            ? context.shapes.getOrDefault(link.text("geometry_id"), "")
            : link.text("geometry");
    Link road =
        Link.of(from.id(), to.id())
            .id(id(ours ? "original_link_id link_id" : "link_id"))
            .name(link.text("name"))
            .type(link.text("facility_type link_type_name"))
            .geometry(ours ? shape : Shapes.running(shape, from, to));
    if (ours ? context.classes.admitted(uses()).isEmpty() : admitted().isEmpty()) {
      return closed(road, "not for cars");
    }
    double capacity =
        measures.capacity(road.type())
            * context.period.capacityShare().getOrDefault(road.id(), 1.0);
    if (capacity == 0) {
      return closed(road, "no lanes or no capacity");
    }
    double km = measures.kilometres();
    double minutes = measures.minutes(km, road.type());
    if (!Double.isFinite(minutes)) {
      return closed(road, "no time, and no length and speed");
    }
    if (ours) {
      GmnsExtras.checkCopies(link);
    }
    return road.freeFlowTime(minutes)
        .length(LinkRow.orElse(km, 0))
        .capacity(ours && GmnsExtras.neverFills(link) ? Double.POSITIVE_INFINITY : capacity)
        .function(functions.read())
        .preload(LinkRow.orElse(link.amount("preload VDF_preload# VDF_preload"), 0))
        .toll(
            LinkRow.orElse(
                link.number(
                    ours && link.columns("toll vdf_toll").length > 0
                        ? "toll"
                        : "VDF_toll# toll vdf_toll"),
                0));
  }

  private Read complete(Link road) {
    List<String> banned =
        new ArrayList<>(
            Pattern.compile("[;, ]+")
                .splitAsStream(link.text("restricted_turn_nodes"))
                .filter(id -> !id.isEmpty())
                .map(Ids::of)
                .toList());
    if (table.flag(link.row, link.firstFilled("non_uturn_flag")).orElse(false)) {
      banned.add(road.from());
    }
    return new Read(
        road,
        id("link_id"),
        admitted(),
        Vectors.of(
            tollColumns.size(),
            k -> LinkRow.orElse(link.number(tollColumns.get(k)) - road.toll(), 0)),
        banned);
  }

  private String id(String names) {
    String id = table.optionalId(link.row, link.firstFilled(names));
    return id.isEmpty() ? Integer.toString(link.row + 1) : id;
  }

  private boolean runsBothWays() {
    if (link.columns("directed").length > 0) {
      return !table.flag(link.row, link.columns("directed")[0]).orElse(true);
    }
    double flag = table.number(link.row, table.column("dir_flag"));
    if (flag == -1) {
      link.count(
          "Direction",
          "dir_flag -1 taken as from_node_id to to_node_id, though some tools reverse it");
    }
    return flag == 0 || flag == 2;
  }

  private Node node(int at, String column) {
    String id = table.id(at, link.columns(column)[0]);
    Node node = context.nodes.byId.get(id);
    if (node == null) {
      throw table.error(
          at, column + " " + id + " is not among the nodes; add the node, or correct the id.");
    }
    return node;
  }

  private @Nullable Link closed(Link road, String why) {
    link.count("Closed", why);
    closedIds.add(road.id());
    return null;
  }

  /** A class with its bars and its own tolls. They follow a link through edits. */
  static UserClass onLinks(UserClass travellers, int position, List<Read> links) {
    Set<List<String>> closed =
        links.stream()
            .filter(each -> !each.admitted.get(position))
            .map(each -> GmnsExtras.key(each.link))
            .collect(Collectors.toSet());
    Map<List<String>, Double> extra = new HashMap<>();
    for (Read each : links) {
      if (each.admitted.get(position)
          && !closed.isEmpty()
          && closed.contains(GmnsExtras.key(each.link))) {
        throw new InputException(
            "Class "
                + travellers.name()
                + " may use "
                + each.link
                + " but not its twin of the same id. Give the two different ids.");
      }
      if (each.extraTolls[position] != 0) {
        extra.put(GmnsExtras.key(each.link), each.extraTolls[position]);
      }
    }
    UserClass tolled =
        extra.isEmpty()
            ? travellers
            : travellers.extraToll(road -> extra.getOrDefault(GmnsExtras.key(road), 0.0));
    return closed.isEmpty()
        ? tolled
        : tolled.barredFrom(Links.where(road -> closed.contains(GmnsExtras.key(road))));
  }
}
