package org.flowtensor.io.internal.gmns;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.demand.DemandRows;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;

/**
 * The classes of one period, with their trips, and which of them the words of {@code allowed_uses}
 * admit.
 */
final class GmnsClasses {
  private static final Set<String> CARS = Set.of("auto", "car", "c", "sov", "drive");
  private static final Pattern SEPARATOR = Pattern.compile("[,;.|/ ]+");

  final List<UserClass> classes = new ArrayList<>();
  final List<ToolSettings.Mode> modes = new ArrayList<>();

  /** By class, the words that admit it. */
  private final List<Set<String>> words = new ArrayList<>();

  private final Map<String, BitSet> admitted = new HashMap<>();
  private final ReadingOptions options;
  private final List<String> notes;

  GmnsClasses(ReadingOptions options, List<String> notes) {
    this.options = options;
    this.notes = notes;
  }

  void add(UserClass travellers, ToolSettings.Mode mode) {
    classes.add(mode.carUnits() == 1 ? travellers : travellers.carUnits(mode.carUnits()));
    modes.add(mode);
    Set<String> own = new HashSet<>(options.carUses.isEmpty() ? mode.words() : options.carUses);
    if (options.carUses.isEmpty()
        && mode.words().stream()
            .anyMatch(word -> CARS.contains(word) || word.equals("passenger"))) {
      own.addAll(CARS);
    }
    own.add("all");
    words.add(own);
  }

  /** Takes the files that the user names, or else those of the settings, or else demand.csv. */
  void read(Folder folder, ToolSettings settings, ToolSettings.Period period, DemandFiles demand) {
    if (!options.demand.isEmpty() || settings.sources.isEmpty()) {
      List<Path> files =
          options.demand.isEmpty()
              ? folder.take("demand.csv").or(() -> folder.take("demand.omx")).stream().toList()
              : options.demand;
      files.forEach(folder::taken);
      UserClass[] found = demand.read(files, id -> true);
      for (int k = 0; k < found.length; k++) {
        add(
            found[k],
            modeOf(
                settings,
                found.length == files.size() ? String.valueOf(files.get(k).getFileName()) : "",
                found[k].name(),
                found.length));
      }
      return;
    }
    Map<ToolSettings.Mode, Demand> trips = new LinkedHashMap<>();
    for (ToolSettings.Source source : settings.sources) {
      Optional<Path> file =
          folder
              .take(source.file().replaceFirst("^\\.[/\\\\]", ""))
              .or(() -> below(folder.path, source.file()));
      trips.putIfAbsent(source.mode(), new DemandRows().demand());
      if (!source.period().isEmpty() && !source.period().equalsIgnoreCase(period.name())) {
        continue;
      }
      if (file.isPresent()) {
        Demand own = demand.read(List.of(file.get()), id -> true)[0].demand();
        trips.computeIfPresent(
            source.mode(), (mode, before) -> DemandRows.sum(before, own, source.scale()));
        notes.add(
            "Class "
                + source.mode().name()
                + ": "
                + source.file()
                + (source.scale() == 1 ? "" : " × " + Text.exact(source.scale()))
                + ", "
                + Text.count(source.mode().carUnits(), "car unit")
                + " a vehicle.");
      } else if (settings.sources.size() == 1 && source.file().equals("demand.csv")) {
        notes.add("There is no demand file.");
      } else {
        throw source
            .entry()
            .error(
                "the folder has no file "
                    + TextFile.quote(source.file())
                    + ". Restore it, remove the entry, or name the trips with --demand.");
      }
    }
    trips.forEach(
        (mode, own) -> add(UserClass.of(trips.size() == 1 ? "car" : mode.name(), own), mode));
  }

  /** A file in a folder below. */
  private static Optional<Path> below(Path folder, String name) {
    Path whole = folder.toAbsolutePath().normalize();
    return Optional.of(name.replace('\\', '/'))
        .filter(text -> text.contains("/"))
        .map(text -> whole.resolve(text).normalize())
        .filter(file -> file.startsWith(whole) && Files.isRegularFile(file));
  }

  /**
   * The stated class of a file that the settings did not choose: by the file's name, or as the only
   * one.
   */
  private ToolSettings.Mode modeOf(ToolSettings settings, String file, String name, int count) {
    Optional<ToolSettings.Mode> stated =
        settings.sources.stream()
            .filter(source -> source.file().equalsIgnoreCase(file))
            .map(ToolSettings.Source::mode)
            .findFirst()
            .or(
                () ->
                    settings.modes.stream()
                        .filter(
                            mode ->
                                mode.words().contains(name.toLowerCase(Locale.ROOT))
                                    || (count == 1 && settings.modes.size() == 1))
                        .findFirst());
    if (stated.isEmpty() && !settings.modes.isEmpty()) {
      notes.add(
          Card.WARNING
              + "The trips of class "
              + name
              + " belong to none of the folder's classes, so they are cars with no value of time.");
    }
    return stated.orElse(new ToolSettings.Mode(name, List.of("car"), Double.NaN, 1, 0));
  }

  static Stream<String> split(String uses) {
    return SEPARATOR.splitAsStream(uses.toLowerCase(Locale.ROOT));
  }

  /**
   * A group admits whoever is in it, also through other groups. Its own name admits its members.
   */
  void addGroups(TextTable groups) {
    for (int pass = 0; pass < groups.size(); pass++) {
      for (int row = 0; row < groups.size(); row++) {
        List<String> members = split(groups.text(row, groups.required("uses"))).toList();
        String group = groups.id(row, groups.required("use_group")).toLowerCase(Locale.ROOT);
        words.stream()
            .filter(own -> members.stream().anyMatch(own::contains))
            .forEach(own -> own.add(group));
      }
    }
  }

  /**
   * A class that no link admits takes the cars' links, as trucks do on a network made for "auto".
   */
  void requireLinks(Set<String> allUses) {
    List<String> unknown =
        allUses.stream()
            .flatMap(GmnsClasses::split)
            .filter(word -> !word.isEmpty() && words.stream().noneMatch(own -> own.contains(word)))
            .distinct()
            .sorted()
            .toList();
    Predicate<String> near =
        word ->
            !CARS.contains(word)
                && modes.stream()
                    .flatMap(mode -> mode.words().stream())
                    .anyMatch(
                        own ->
                            Math.min(own.length(), word.length()) > 2
                                && (word.contains(own) || own.contains(word)));
    UnusedColumns.add(
        notes,
        Card.WARNING + "Allowed uses that resemble a class, but name none and so admit nobody: ",
        UnusedColumns.few(unknown.stream().filter(near).toList()),
        ". Rename them, or define them in use_group.csv.");
    UnusedColumns.add(
        notes,
        "Allowed uses that name no class: ",
        UnusedColumns.few(unknown.stream().filter(near.negate()).toList()),
        ".");
    for (int k = 0; k < words.size(); k++) {
      int own = k;
      if (options.carUses.isEmpty()
          && allUses.stream().noneMatch(uses -> admitted(uses).get(own))
          && words.get(k).addAll(CARS)) {
        admitted.clear();
        notes.add(
            Card.WARNING
                + "No link's allowed uses name class "
                + modes.get(k).name()
                + ", so it may use those of cars.");
      }
    }
  }

  /**
   * The classes that may use a link with these uses. Blank admits all. Do not change the result.
   */
  BitSet admitted(String uses) {
    return admitted.computeIfAbsent(
        uses,
        key -> {
          var open = new BitSet();
          IntStream.range(0, words.size())
              .filter(k -> uses.isEmpty() || split(uses).anyMatch(words.get(k)::contains))
              .forEach(open::set);
          return open;
        });
  }

  /**
   * The scenario with the classes' values of time as weights.
   *
   * @param tollsPerMoney 100 if tolls are cents
   */
  Scenario weighted(Scenario plain, double tollsPerMoney) {
    boolean tolled =
        plain.classes().stream()
            .anyMatch(
                own -> plain.network().links().stream().anyMatch(link -> own.toll(link) != 0));
    if (modes.stream().noneMatch(mode -> mode.valueOfTime() > 0)) {
      return Conventions.ignoringFileTolls(plain);
    }
    Scenario scenario = tolled ? plain.withTollWeight(0) : plain;
    List<UserClass> all = new ArrayList<>(plain.classes());
    List<String> said = new ArrayList<>();
    for (int k = 0; k < all.size(); k++) {
      ToolSettings.Mode mode = modes.get(k);
      double minutes = 60 / mode.valueOfTime();
      double perKm = minutes * mode.costPerMile() / GmnsUnits.KM_PER_MILE;
      if (!(mode.valueOfTime() > 0)) {
        said.add(
            (tolled ? Card.WARNING : "")
                + "Class "
                + mode.name()
                + " has no value of time"
                + (tolled ? ", so it does not feel the tolls." : "."));
      } else if (all.size() > 1) {
        UserClass own = all.get(k).tollWeight(minutes / tollsPerMoney);
        all.set(k, perKm > 0 ? own.distanceWeight(perKm) : own);
      } else {
        scenario =
            (tolled ? scenario.withTollWeight(minutes / tollsPerMoney) : scenario)
                .withDistanceWeight(perKm);
      }
    }
    said.add(
        "Values of time: "
            + modes.stream()
                .filter(mode -> mode.valueOfTime() > 0)
                .map(
                    mode ->
                        mode.name()
                            + " "
                            + Text.exact(mode.valueOfTime())
                            + (mode.costPerMile() > 0
                                ? " (and " + Text.exact(mode.costPerMile()) + " a mile)"
                                : ""))
                .collect(Collectors.joining(", "))
            + " an hour"
            + (tollsPerMoney == 1 ? "" : "; tolls are cents")
            + (tolled || all.size() > 1
                ? "."
                : ". The files have no tolls, so one that you add is in minutes."));
    return scenario.withClasses(all.toArray(UserClass[]::new)).addNotes(said);
  }
}
