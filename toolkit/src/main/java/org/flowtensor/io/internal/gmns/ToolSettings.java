package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.Span;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.jspecify.annotations.Nullable;

/**
 * The classes, periods, demand files, units and link types that a folder states: in TAPLite's
 * {@code mode_type.csv} and {@code settings.csv}, in the {@code settings.yml} of DTALite and
 * Path4GMNS, or in the blocks of older DTALite's {@code settings.csv}.
 */
final class ToolSettings {
  /** Keys that only steer a tool's own solver or output. */
  private static final String HARMLESS =
      "assignment|number_of_.*|.*_output|log_file|convergence_.*|relative_gap_standard|assignment_method|demand_format|departure_time_profile.*|mode_type_id|occ|person_occupancy|dedicated_shortest_path|flow_type|free_speed|use_link_ffs|file_sequence_no|demand_period_id|odme_vmt|emission.*|multimodal_dedicated_assignment_flag";

  /**
   * A class.
   *
   * @param words what files may call it, in lower case
   * @param valueOfTime in money an hour; NaN if it is not stated
   */
  record Mode(
      String name, List<String> words, double valueOfTime, double carUnits, double costPerMile) {
    static Mode named(String name) {
      return new Mode(name, List.of(name.toLowerCase(Locale.ROOT)), Double.NaN, 1, 0);
    }
  }

  /**
   * @param number the suffix of its columns, as in VDF_cap2
   * @param span null if no clock times are stated
   * @param capacityShare by link id, for a special event
   */
  record Period(String name, int number, @Nullable Span span, Map<String, Double> capacityShare) {
    String label() {
      return name.isEmpty() && span != null ? span.toString() : name;
    }
  }

  /** A demand file. {@code period} is empty if it is for any. */
  record Source(Setting entry, String file, Mode mode, String period, double scale) {}

  final List<Mode> modes = new ArrayList<>();
  final List<Period> periods = new ArrayList<>();
  final List<Source> sources = new ArrayList<>();
  final Map<String, Setting> linkTypes = new HashMap<>();

  /** In a folder of ours, the rows of mode_type.csv. */
  final List<Setting> copies = new ArrayList<>();

  Setting units = new Setting("", Map.of());

  /** The file that gave the periods. */
  String periodFile = "";

  /** Whether the folder is laid out for TAPLite. */
  boolean isTapLite;

  /** The nodes listed before this one are centroids; empty or -1 if that is left open. */
  String firstThroughNode = "";

  private final List<Setting> read = new ArrayList<>();
  private final Map<Mode, Setting> entryOf = new HashMap<>();

  /** Of a folder that we wrote, only the period counts: class.csv has the rest. */
  ToolSettings(Folder folder, boolean ours) {
    Optional<Path> yaml = folder.take("settings.yml").or(() -> folder.take("settings.yaml"));
    yaml.ifPresent(file -> readNested(Setting.yaml(file, folder.notes), folder));
    folder.take("settings.csv").ifPresent(file -> readTable(file, folder));
    folder
        .table("mode_type.csv", "mode_type")
        .ifPresent(
            table -> {
              if (ours) {
                copies.addAll(Setting.rowsOf(table));
              } else {
                readModeTypes(table, folder);
              }
            });
    if (periods.isEmpty()) {
      periods.add(new Period("", 1, null, Map.of()));
    }
    for (Setting entry : read) {
      UnusedColumns.add(
          folder.notes,
          Card.WARNING + entry.place + " has settings that are not used: ",
          entry.unasked(HARMLESS),
          ".");
    }
  }

  private void readTable(Path file, Folder folder) {
    String text = TextFile.read(file, folder.notes);
    if (!text.toLowerCase(Locale.ROOT).contains("demand_period_ending_hours")) {
      if (!periods.isEmpty()) {
        folder.notes.add("settings.csv is not used, since settings.yml states the periods.");
      } else if (text.contains("[demand_period]") || text.contains("[demand_file_list]")) {
        readNested(Setting.blocks(file, text), folder);
      } else {
        folder.warn(
            "settings.csv gives no period in hours, so the demand is taken to be for one hour.");
      }
      return;
    }
    TextTable table = TextTable.parse(file, text, Headers.AS_WRITTEN, "demand_period_ending_hours");
    if (table.size() == 0) {
      throw TextFile.error(file, 2, "there is no row of settings; add one, or remove the file.");
    }
    var span =
        new Span(
            60 * table.number(0, table.required("demand_period_starting_hours")),
            60 * table.number(0, table.required("demand_period_ending_hours")));
    if (!(span.minutes() > 0)) {
      throw table.error(0, "the demand period must end after it starts; correct its two hours.");
    }
    Setting row = Setting.rowsOf(table).get(0);
    row.text("demand_period_starting_hours", "demand_period_ending_hours", "first_through_node_id");
    firstThroughNode = table.optionalId(0, table.column("first_through_node_id"));
    read.add(row);
    isTapLite = true;
    if (periods.isEmpty()) {
      periodFile = "settings.csv";
      periods.add(new Period("", 1, span, Map.of()));
    } else if (!span.equals(periods.get(0).span)) {
      folder.warn(
          "settings.csv has the period " + span + ", and settings.yml another, which is used.");
    }
  }

  private void readModeTypes(TextTable table, Folder folder) {
    isTapLite = true;
    if (!sources.isEmpty()) {
      folder.warn("mode_type.csv is not used, since the settings name the demand files.");
      return;
    }
    modes.clear();
    for (Setting row : Setting.rowsOf(table)) {
      Mode mode = addMode(row, row.text("mode_type"));
      String file = row.text("demand_file");
      if (file.isEmpty() && table.size() > 1) {
        folder.warn(row.place + " names no demand_file, so class " + mode.name + " has no trips.");
      } else {
        sources.add(new Source(row, file.isEmpty() ? "demand.csv" : file, mode, "", 1));
      }
    }
  }

  private void readNested(Setting top, Folder folder) {
    read.add(top);
    top.entries("unit").stream().findFirst().ifPresent(entry -> units = entry);
    for (Setting entry : top.entries("mode_types", "agents", "agent_type")) {
      addMode(entry, entry.text("mode_type", "name", "type", "agent_type"));
    }
    for (Setting entry : top.entries("demand_periods", "demand_period")) {
      addPeriod(entry);
    }
    periodFile = periods.isEmpty() ? "" : String.valueOf(Path.of(top.place).getFileName());
    for (Setting entry : top.entries("demand_files", "demand_file_list")) {
      addSource(entry, folder);
    }
    top.entries("link_types", "link_type")
        .forEach(entry -> linkTypes.put(entry.text("link_type"), entry));
    if (top.entries("subarea").stream().anyMatch(entry -> entry.isOn("activate"))) {
      folder.warn(top.place + " has a subarea, but the whole network is assigned.");
    }
    if (top.entries("assignment").stream()
        .anyMatch(
            entry -> entry.isOn("odme_activate") || entry.text("assignment_mode").equals("odme"))) {
      folder.warn(top.place + " asks for OD estimation, but the demand is read as it stands.");
    }
  }

  private Mode addMode(Setting entry, String name) {
    List<String> words =
        Stream.of("mode_type", "name", "type", "agent_type")
            .map(entry::text)
            .filter(word -> !word.isEmpty())
            .map(word -> word.toLowerCase(Locale.ROOT))
            .distinct()
            .toList();
    var mode =
        new Mode(
            name,
            words,
            entry.amount(Double.NaN, "vot"),
            entry.amount(1, "pce", "pcu"),
            entry.amount(0, "operating_cost"));
    if (name.isEmpty() || modes.stream().anyMatch(other -> other.name.equalsIgnoreCase(name))) {
      throw entry.error("the class has no name, or one that another has; give it its own.");
    }
    modes.add(mode);
    entryOf.put(mode, entry);
    if (isTapLite) {
      read.add(entry);
    }
    return mode;
  }

  private void addPeriod(Setting entry) {
    String clock = entry.text("time_period");
    String name = entry.text("period", "demand_period");
    Span span =
        Span.parse(clock)
            .orElseThrow(
                () ->
                    entry.error(
                        "time_period is " + TextFile.quote(clock) + "; write it as 0700_0900."));
    if (periods.stream().anyMatch(other -> other.name.equalsIgnoreCase(name))) {
      throw entry.error("period " + TextFile.quote(name) + " is given twice; remove one.");
    }
    Map<String, Double> shares = new HashMap<>();
    for (Setting event : entry.entries("special_event")) {
      for (Setting link :
          event.isOn("enable") ? event.entries("affected_links") : List.<Setting>of()) {
        shares.put(link.text("link_id"), link.amount(1, "capacity_ratio", "reduction_ratio"));
      }
    }
    periods.add(
        new Period(name, (int) entry.amount(periods.size() + 1, "demand_period_id"), span, shares));
    read.add(entry);
  }

  private void addSource(Setting entry, Folder folder) {
    String word = entry.text("mode_type", "agent_type");
    String period = entry.text("demand_period", "period");
    Mode mode =
        word.isEmpty() && modes.size() == 1
            ? modes.get(0)
            : word.isEmpty() || modes.isEmpty()
                ? Mode.named(word.isEmpty() ? "car" : word)
                : modes.stream()
                    .filter(each -> each.words.contains(word.toLowerCase(Locale.ROOT)))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            entry.error(
                                "there is no class "
                                    + TextFile.quote(word)
                                    + "; add it, or correct the name."));
    if (period.isEmpty()
        ? periods.size() > 1
        : !periods.isEmpty()
            && periods.stream().noneMatch(each -> each.name.equalsIgnoreCase(period))) {
      throw entry.error(
          "its period " + TextFile.quote(period) + " is not among the demand periods; name one.");
    }
    if (!entry.text("format_type").toLowerCase(Locale.ROOT).matches("|column|matrix")) {
      throw entry.error(
          "format_type is "
              + TextFile.quote(entry.text("format_type"))
              + ", but only column and matrix can be read. Name a trip table with --demand.");
    }
    sources.add(
        new Source(
            entry,
            entry.text("file_name"),
            mode,
            periods.isEmpty() ? "" : period,
            entry.amount(1, "scale_factor", "loading_scale_factor")));
    read.add(entry);
    Setting own = entryOf.get(mode);
    if (own != null && !read.contains(own)) {
      read.add(own);
    }
    if (own != null && own.text("use_link_ffs").equalsIgnoreCase("false")) {
      folder.warn(
          "Class "
              + mode.name
              + " has a speed of its own in the settings, but travels at the links' speeds here.");
    }
  }

  /** The periods that have a demand file; or else all. */
  List<Period> loaded() {
    List<Period> named =
        periods.stream()
            .filter(
                period ->
                    sources.stream()
                        .anyMatch(source -> source.period.equalsIgnoreCase(period.name)))
            .toList();
    return named.isEmpty() ? periods : named;
  }

  /**
   * The period with this name or these times, or the first that is loaded. Other times make a
   * period of their own.
   */
  Period chosen(String wanted) {
    if (wanted.isEmpty()) {
      return loaded().get(0);
    }
    Span span = Span.parse(wanted).orElse(null);
    return periods.stream()
        .filter(
            each -> each.name.equalsIgnoreCase(wanted) || (span != null && span.equals(each.span)))
        .findFirst()
        .orElseGet(
            () -> {
              if (span == null || periods.size() > 1) {
                throw Checks.unknown(
                    "period",
                    wanted,
                    periods.stream()
                        .map(each -> each.span == null ? "times such as 0700_0900" : each.label())
                        .toList());
              }
              periodFile = "your option";
              return new Period(periods.get(0).name, 1, span, periods.get(0).capacityShare);
            });
  }
}
