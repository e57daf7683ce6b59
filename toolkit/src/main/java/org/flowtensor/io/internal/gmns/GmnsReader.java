package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;

/**
 * Reads a GMNS folder: {@code node.csv}, {@code link.csv}, and if present {@code demand.csv},
 * {@code config.csv} and {@code settings.csv}.
 */
public final class GmnsReader {
  private GmnsReader() {}

  public static Scenario read(Path folder, ReadingOptions options) {
    List<String> notes = new ArrayList<>();
    Optional<TextTable> settings = configTable(folder, notes);
    boolean ours = settings.filter(GmnsExtras::marks).isPresent();
    var nodes =
        new GmnsNodes(
            TextTable.read(
                file(folder, "node.csv").orElse(folder.resolve("node.csv")), notes, "node_id"),
            ours);
    TextTable table =
        TextTable.read(
            file(folder, "link.csv").orElse(folder.resolve("link.csv")),
            notes,
            "from_node_id",
            "to_node_id",
            "link_id");
    var reader =
        new GmnsLinks(
            table, nodes, settings.map(GmnsReader::config).orElse(Map.of()), options, notes);
    List<Link> links = reader.read(periodHours(folder, options, notes));
    file(folder, "movement.csv")
        .ifPresent(
            path -> notes.add("movement.csv is not used: every turn is allowed, at no cost."));
    if (ours && !options.demand.isEmpty()) {
      notes.add(
          "class.csv and barred_classes are not used, since demand files are named: no class has"
              + " car units, weights or bars of its own.");
    }
    var demand = new DemandFiles(notes, options);
    UserClass[] classes =
        ours && options.demand.isEmpty() && file(folder, GmnsExtras.CLASSES).isPresent()
            ? GmnsExtras.withBars(
                GmnsExtras.readClasses(folder, demand, notes), links, reader.barred)
            : demand.read(
                options.demand.isEmpty()
                    ? file(folder, "demand.csv").or(() -> file(folder, "demand.omx")).stream()
                        .toList()
                    : options.demand,
                id -> true);
    Stream.of(classes).forEach(c -> demand.namedZones.addAll(c.demand().zones()));
    Network network = nodes.network(links, demand.namedZones, options, notes);
    Scenario scenario =
        scenario(
            String.valueOf(folder.toAbsolutePath().normalize().getFileName()),
            network,
            classes,
            notes);
    return ours
        ? GmnsExtras.withSettings(scenario, settings.orElseThrow())
        : Conventions.ignoringFileTolls(scenario);
  }

  /** Whether {@link GmnsWriter} wrote the folder. */
  static boolean isOurs(Path folder) {
    return configTable(folder, new ArrayList<>()).filter(GmnsExtras::marks).isPresent();
  }

  public static Scenario read(
      String name, TextTable nodeTable, TextTable linkTable, TextTable demandTable) {
    List<String> notes = new ArrayList<>();
    var nodes = new GmnsNodes(nodeTable, false);
    var options = new ReadingOptions();
    var demand = new DemandFiles(notes, options);
    UserClass[] classes = {UserClass.of("car", demand.read(demandTable))};
    Network network =
        nodes.network(
            new GmnsLinks(linkTable, nodes, Map.of(), options, notes).read(1),
            demand.namedZones,
            options,
            notes);
    return Conventions.ignoringFileTolls(scenario(name, network, classes, notes));
  }

  private static Scenario scenario(
      String name, Network network, UserClass[] classes, List<String> notes) {
    return Scenario.of(name, network, classes[0].demand()).withClasses(classes).addNotes(notes);
  }

  public static Optional<Path> file(Path folder, String name) {
    return TextFile.matching(folder, Pattern.compile(Pattern.quote(name), Pattern.CASE_INSENSITIVE))
        .stream()
        .findFirst();
  }

  private static Optional<TextTable> configTable(Path folder, List<String> notes) {
    return file(folder, "config.csv")
        .map(
            file ->
                TextTable.read(
                    file,
                    notes,
                    "long_length",
                    "short_length",
                    "speed",
                    "dataset_name",
                    "crs",
                    "version_number"));
  }

  private static Map<String, String> config(TextTable table) {
    Map<String, String> config = new HashMap<>();
    for (String key : List.of("long_length", "short_length", "speed")) {
      String value = table.size() == 0 ? "" : table.text(0, table.column(key));
      if (!value.isEmpty()) {
        config.put(
            key,
            GmnsUnits.standardName(key, value)
                .orElseThrow(
                    () ->
                        table.error(
                            0,
                            key
                                + " is "
                                + TextFile.quote(value)
                                + "; use "
                                + (key.equals("speed")
                                    ? "mph or kmh."
                                    : "meter, km, mile or foot."))));
      }
    }
    return config;
  }

  private static double periodHours(Path folder, ReadingOptions options, List<String> notes) {
    if (Double.isNaN(options.periodHours)) {
      return file(folder, "settings.csv").map(path -> periodHours(path, notes)).orElse(1.0);
    }
    notes.add(
        "The period is "
            + Text.count(options.periodHours, "hour")
            + ", as you set; capacities are multiplied by that.");
    return options.periodHours;
  }

  private static double periodHours(Path file, List<String> notes) {
    String text = TextFile.read(file, notes);
    if (!text.toLowerCase(Locale.ROOT).contains("demand_period_ending_hours")) {
      notes.add(
          "settings.csv gives no period in hours, so the demand is taken to be for one hour.");
      return 1;
    }
    TextTable table = TextTable.parse(file, text, "demand_period_ending_hours");
    if (table.size() == 0) {
      throw TextFile.error(file, 2, "there is no row of settings; add one, or remove the file.");
    }
    double hours =
        table.number(0, table.required("demand_period_ending_hours"))
            - table.number(0, table.required("demand_period_starting_hours"));
    if (!(hours > 0)) {
      throw table.error(0, "the demand period must end after it starts; correct its two hours.");
    }
    notes.add(
        "The period is "
            + Text.count(hours, "hour")
            + ", from settings.csv; capacities are multiplied by that.");
    return hours;
  }
}
