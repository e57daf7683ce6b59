package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.Span;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.Scenery;
import org.jspecify.annotations.Nullable;

/**
 * Reads one period of a GMNS folder, with all that the folder states of its classes, units and
 * turns.
 */
public final class GmnsReader {
  private static final Pattern CENTS = Pattern.compile("(?i).*(cent|pence).*");

  private final Folder folder;
  private final ReadingOptions options;
  private final List<String> notes;
  private final Setting config;
  private final boolean ours;
  private final ToolSettings settings;

  private GmnsReader(Path path, ReadingOptions options) {
    this.options = options;
    folder = new Folder(path, options);
    notes = folder.notes;
    config = config(folder);
    ours = GmnsExtras.marks(config);
    settings = new ToolSettings(folder, ours);
  }

  public static Scenario read(Path folder, ReadingOptions options) {
    AtomicFiles.requireWhole(folder);
    return new GmnsReader(folder, options).read();
  }

  /** The labels of the periods that have trips; one that is empty if the folder states none. */
  public static List<String> periods(Path folder, ReadingOptions options) {
    ToolSettings settings = new GmnsReader(folder, options).settings;
    return options.period.isEmpty() && options.demand.isEmpty()
        ? settings.loaded().stream().map(ToolSettings.Period::label).toList()
        : List.of(options.period.isEmpty() ? settings.chosen("").label() : options.period);
  }

  /** Whether {@link GmnsWriter} wrote the folder. */
  static boolean isOurs(Path folder) {
    return GmnsExtras.marks(config(new Folder(folder, new ReadingOptions())));
  }

  private static Setting config(Folder folder) {
    return folder
        .table(
            "config.csv",
            "long_length",
            "short_length",
            "speed",
            "dataset_name",
            "crs",
            "version_number")
        .flatMap(table -> Setting.rowsOf(table).stream().findFirst())
        .orElse(new Setting("", Map.of()));
  }

  private Scenario read() {
    ToolSettings.Period period = settings.chosen(options.period);
    double hours = hours(period);
    // Our settings.csv is for TAPLite, and its hour is not the scenario's.
    Span clock =
        ours && options.period.isEmpty()
            ? Span.parse(config.text("time_period")).orElse(null)
            : period.span();
    TextTable table =
        folder
            .table("link.csv", GmnsLinks.SPELLINGS, "from_node_id", "to_node_id", "link_id")
            .orElseThrow(
                () ->
                    new InputException(
                        folder.path.resolve("link.csv")
                            + ": no such file, though the folder has node.csv. Add it."));
    Optional<TextTable> nodeTable = folder.table("node.csv", GmnsNodes.SPELLINGS, "node_id");
    GmnsNodes nodes =
        nodeTable
            .map(own -> new GmnsNodes(own, ours, notes))
            .orElseGet(() -> GmnsNodes.ofLinks(table, ours, notes));
    var demand = new DemandFiles(notes, options);
    GmnsClasses classes = classes(period, demand);
    var context =
        new GmnsLinks.Context(
            nodes,
            classes,
            period,
            hours,
            !settings.isTapLite
                && Double.isNaN(options.periodHours)
                && settings.periodFile.startsWith("settings"),
            units(),
            settings.linkTypes,
            shapes(),
            options,
            notes);
    var reader = new GmnsLinks(TimeOfDay.apply(folder, table, "link", "link_id", clock), context);
    List<GmnsLinks.Read> links = reader.read();
    var turns = new GmnsTurns(links);
    Optional<TextTable> movements = folder.table(GmnsTurns.FILE, GmnsTurns.SPELLINGS, "ib_link_id");
    movements.ifPresent(
        own ->
            turns.read(
                TimeOfDay.apply(folder, own, "movement", "mvmt_id", clock),
                context,
                reader.fileIds,
                settings.isTapLite && !ours && !options.penaltiesInSeconds));
    classes.classes.forEach(own -> demand.namedZones.addAll(own.demand().zones()));
    Network network =
        Scenery.with(
            turns.on(
                nodes.network(
                    links.stream().map(GmnsLinks.Read::link).toList(),
                    demand.namedZones,
                    settings.firstThroughNode,
                    options,
                    notes),
                ours,
                notes),
            stated(clock, hours));
    folder.nameTheRest();
    requireUsed(
        Stream.of(Optional.of(table), nodeTable, movements)
            .flatMap(Optional::stream)
            .flatMap(own -> IntStream.range(0, own.width()).mapToObj(own::name)),
        demand);
    Scenario scenario =
        scenario(
            String.valueOf(folder.path.toAbsolutePath().normalize().getFileName()),
            network,
            classes,
            links,
            notes);
    return ours
        ? GmnsExtras.checked(GmnsExtras.withSettings(scenario, config), settings.copies)
        : classes.weighted(scenario, CENTS.matcher(config.text("currency")).matches() ? 100 : 1);
  }

  private Scenery.Stated stated(@Nullable Span clock, double hours) {
    return new Scenery.Stated(
        options.crs.isEmpty() ? config.text("crs") : options.crs,
        ours && config.text("long_length").isEmpty() && options.lengthUnit.isEmpty() ? "" : "km",
        clock == null ? "" : clock.toString(),
        hours * config.amount(1, "period_hours"));
  }

  /** A misspelt option must not pass for one that has acted. */
  private void requireUsed(Stream<String> columns, DemandFiles demand) {
    List<String> known =
        Stream.of(
                columns,
                demand.columns.stream(),
                TextFile.matching(folder.path, Pattern.compile(".*")).stream()
                    .map(file -> String.valueOf(file.getFileName())))
            .flatMap(names -> names)
            .map(Headers::key)
            .toList();
    Stream.concat(
            options.columns.values().stream(),
            options.ignored.stream().filter(name -> !name.contains(".")))
        .filter(name -> !known.contains(name))
        .sorted()
        .findFirst()
        .ifPresent(
            name -> {
              throw Checks.unknown("column", name, known);
            });
    UnusedColumns.add(
        notes,
        Card.WARNING + "Files to ignore that the folder lacks: ",
        options.ignored.stream().filter(name -> !known.contains(name)).sorted().toList(),
        ".");
  }

  private GmnsClasses classes(ToolSettings.Period period, DemandFiles demand) {
    var classes = new GmnsClasses(options, notes);
    if (ours && folder.take(GmnsExtras.CLASSES).isPresent() && options.demand.isEmpty()) {
      GmnsExtras.readClasses(folder, demand, classes);
    } else {
      classes.read(folder, settings, period, demand);
    }
    if (ours && !options.demand.isEmpty()) {
      notes.add(
          "class.csv and barred_classes are not used, since demand files are named: no class has"
              + " car units, weights or bars of its own.");
    }
    folder.table("use_group.csv", "use_group").ifPresent(classes::addGroups);
    return classes;
  }

  private double hours(ToolSettings.Period period) {
    Span span = period.span();
    if (settings.loaded().size() > 1 && options.period.isEmpty()) {
      folder.warn(
          "This is period "
              + period.label()
              + " alone, of "
              + settings.loaded().stream()
                  .map(ToolSettings.Period::label)
                  .collect(Collectors.joining(", "))
              + ". Choose one with period(…) or --period; readPeriods() and ftt assign take all.");
    }
    if (!Double.isNaN(options.periodHours)) {
      notes.add(
          "The period is "
              + Text.count(options.periodHours, "hour")
              + ", as you set; capacities are multiplied by that.");
      return options.periodHours;
    }
    if (span != null && ours && !options.period.isEmpty()) {
      return span.minutes() / 60 / config.amount(1, "period_hours");
    }
    if (span != null && !(ours && span.minutes() == 60)) {
      notes.add(
          "The period is "
              + Text.count(span.minutes() / 60, "hour")
              + ", from "
              + settings.periodFile
              + "; hourly capacities are multiplied by that.");
    }
    return span == null ? 1 : span.minutes() / 60;
  }

  private Map<String, String> units() {
    Map<String, String> units =
        new HashMap<>(
            Map.of("file", config.text("long_length").isEmpty() ? "settings.yml" : "config.csv"));
    for (Setting source : List.of(settings.units, config)) {
      for (String key : List.of("long_length", "short_length", "speed")) {
        String value =
            source.text(
                key,
                key.equals("speed")
                    ? "speed_unit"
                    : key.equals("long_length") ? "length_unit" : key);
        if (!value.isEmpty()) {
          units.put(
              key,
              GmnsUnits.standardName(key, value)
                  .orElseThrow(
                      () ->
                          source.error(
                              key
                                  + " is "
                                  + TextFile.quote(value)
                                  + "; use "
                                  + (key.equals("speed")
                                      ? "mph or kmh."
                                      : "meter, km, mile or foot."))));
        }
      }
    }
    return units;
  }

  private Map<String, String> shapes() {
    Map<String, String> shapes = new HashMap<>();
    folder
        .table("geometry.csv", "geometry_id")
        .ifPresent(
            table ->
                IntStream.range(0, table.size())
                    .forEach(
                        row ->
                            shapes.put(
                                table.text(row, table.column("geometry_id")),
                                table.text(row, table.column("geometry")))));
    return shapes;
  }

  public static Scenario read(
      String name, TextTable nodeTable, TextTable linkTable, TextTable demandTable) {
    List<String> notes = new ArrayList<>();
    var options = new ReadingOptions();
    var nodes = new GmnsNodes(nodeTable.with(options.headers(GmnsNodes.SPELLINGS)), false, notes);
    var demand = new DemandFiles(notes, options);
    var classes = new GmnsClasses(options, notes);
    classes.add(UserClass.of("car", demand.read(demandTable)), ToolSettings.Mode.named("car"));
    List<GmnsLinks.Read> links =
        new GmnsLinks(
                linkTable.with(options.headers(GmnsLinks.SPELLINGS)),
                new GmnsLinks.Context(
                    nodes,
                    classes,
                    new ToolSettings.Period("", 1, null, Map.of()),
                    1,
                    false,
                    Map.of(),
                    Map.of(),
                    Map.of(),
                    options,
                    notes))
            .read();
    Network network =
        nodes.network(
            links.stream().map(GmnsLinks.Read::link).toList(),
            demand.namedZones,
            "",
            options,
            notes);
    return Conventions.ignoringFileTolls(
        scenario(name, new GmnsTurns(links).on(network, false, notes), classes, links, notes));
  }

  private static Scenario scenario(
      String name,
      Network network,
      GmnsClasses read,
      List<GmnsLinks.Read> links,
      List<String> notes) {
    UserClass[] classes =
        IntStream.range(0, read.classes.size())
            .mapToObj(k -> GmnsLinks.onLinks(read.classes.get(k), k, links))
            .toArray(UserClass[]::new);
    return Scenario.of(name, network, classes[0].demand())
        .withClasses(classes)
        .addNotes(notes.stream().distinct().toList());
  }

  public static Optional<Path> file(Path folder, String name) {
    return TextFile.matching(folder, Pattern.compile(Pattern.quote(name), Pattern.CASE_INSENSITIVE))
        .stream()
        .findFirst();
  }
}
