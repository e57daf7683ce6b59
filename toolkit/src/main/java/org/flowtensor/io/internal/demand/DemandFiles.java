package org.flowtensor.io.internal.demand;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.arrays.OmxFormat;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.io.internal.tntp.TntpFile;
import org.flowtensor.io.internal.tntp.TntpTrips;
import org.flowtensor.network.Demand;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Tensor;

/** Reads trip tables, each as one class: long or square CSV, OMX and TNTP. */
public final class DemandFiles {
  /** The names of this column. */
  public static String[] originColumn() {
    return new String[] {"o_zone_id", "orig_taz", "from_zone_id", "origin"};
  }

  /** The names of this column. */
  public static String[] destinationColumn() {
    return new String[] {"d_zone_id", "dest_taz", "to_zone_id", "destination"};
  }

  /** Stands in the note of an OMX file whose zones could be read in more ways than one. */
  public static final String ONE_OF_SEVERAL = ", the first of ";

  private static final Pattern TNTP_START =
      Pattern.compile("(?im)^\\s*(<[a-z ]+>|origin +\\t?\\d|origin\\t\\d+\\s*$)");

  private static final Map<String, String> SPELLINGS =
      Map.of(
          "o_zone_id",
              "(o|i|from|orig(in)?|org|start|source|prod(uction)?)_?(zone|taz|node)?_?(id|no)?",
          "d_zone_id",
              "(d|j|to|dest(ination)?|dst|end|target|attr(action)?)_?(zone|taz|node)?_?(id|no)?",
          "volume",
              "total|number_of_(vehicles|trips)|trips?|demand|values?|flows?|vol|count|vehicles|veh|cars|(od|total)_(demand|flow|trips|volume)");

  /** Every zone that a CSV table or a matrix names, also with no trips. */
  public final Set<String> namedZones = new HashSet<>();

  /** The names of the long tables' columns. */
  public final Set<String> columns = new HashSet<>();

  private final List<String> notes;
  private final ReadingOptions options;
  private final Headers headers;

  public DemandFiles(List<String> notes, ReadingOptions options) {
    this.notes = notes;
    this.options = options;
    headers = options.headers(SPELLINGS);
  }

  /**
   * A lone class is {@code car}; several are named after their files or matrices. No files give one
   * class with no trips.
   */
  public UserClass[] read(List<Path> files, Predicate<String> knownZone) {
    if (!(options.matrices.isEmpty() && options.lookup.isEmpty())
        && files.stream().noneMatch(OmxFormat::isOmx)) {
      throw new InputException(
          "A matrix or a lookup is named, but no demand file is OMX. Name one, or leave the option"
              + " out.");
    }
    if (files.isEmpty()) {
      notes.add("There is no demand file.");
      return new UserClass[] {UserClass.of("car", new DemandRows().demand())};
    }
    List<UserClass> classes = new ArrayList<>();
    for (Path file : files) {
      String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      classes.addAll(
          OmxFormat.isOmx(file) ? matrices(file, name) : List.of(text(file, name, knownZone)));
    }
    Set<String> names = new HashSet<>();
    for (int k = 0; k < classes.size(); k++) {
      String name = classes.size() == 1 ? "car" : classes.get(k).name();
      while (!names.add(name.toLowerCase(Locale.ROOT))) {
        name += "_" + (k + 1);
      }
      classes.set(k, classes.get(k).name(name));
    }
    return classes.toArray(new UserClass[0]);
  }

  private UserClass text(Path file, String name, Predicate<String> knownZone) {
    String text = TextFile.read(file, notes);
    boolean isLong =
        TextTable.hasHeader(file, text, headers, destinationColumn())
            && TextTable.hasHeader(file, text, headers, originColumn());
    if (!(isLong && text.indexOf(',') >= 0)
        && TNTP_START.matcher(text).region(0, Math.min(text.length(), 4000)).find()) {
      return TntpTrips.read(new TntpFile(file, text), name, knownZone, notes);
    }
    Optional<Demand> square =
        isLong ? Optional.empty() : SquareDemand.read(file, text, namedZones, notes);
    return UserClass.of(
        name, square.orElseGet(() -> read(TextTable.parse(file, text, headers, originColumn()))));
  }

  private List<UserClass> matrices(Path file, String name) {
    Tensor all = OmxFormat.read(file, options.matrices, options.lookup);
    List<String> names = all.axes().get(0).labels();
    if (names.size() > 1 && options.matrices.isEmpty()) {
      throw new InputException(
          file
              + " has several matrices: "
              + String.join(", ", names)
              + ". Name those that are trips, with matrices(…) or --matrix.");
    }
    all.notes().stream()
        .filter(note -> note.contains(ONE_OF_SEVERAL))
        .findFirst()
        .ifPresent(
            doubt -> {
              throw new InputException(
                  file
                      + " has several lookups that could be the zone ids: "
                      + doubt.substring(doubt.indexOf(ONE_OF_SEVERAL) + ONE_OF_SEVERAL.length())
                      + " Name one, with lookup(…) or --lookup.");
            });
    if (all.notes().stream().anyMatch(note -> note.startsWith(OmxFormat.UNFIT))) {
      throw new InputException(
          file
              + ": its lookup repeats a zone or has the wrong length. Repair it; or, to number the"
              + " zones from 1, name the lookup 'none'.");
    }
    notes.addAll(all.notes());
    if (all.missingCount() > 0) {
      notes.add(
          file.getFileName()
              + " has "
              + Text.count(all.missingCount(), "missing cell")
              + ", taken as no trips.");
    }
    List<String> origins = all.axes().get(1).labels();
    List<String> destinations = all.axes().get(2).labels();
    Stream.concat(origins.stream(), destinations.stream()).map(Ids::of).forEach(namedZones::add);
    double[] trips = all.values();
    List<UserClass> classes = new ArrayList<>();
    int at = 0;
    for (String matrix : names) {
      var rows = new DemandRows();
      for (String from : origins) {
        for (String to : destinations) {
          if (trips[at] < 0) {
            throw new InputException(
                file
                    + ", matrix "
                    + matrix
                    + ": zone "
                    + from
                    + " to zone "
                    + to
                    + " has "
                    + Text.exact(trips[at])
                    + " trips; it must not be negative.");
          }
          rows.add(from, to, trips[at++]);
        }
      }
      classes.add(UserClass.of(names.size() > 1 ? matrix : name, rows.demand()));
    }
    return classes;
  }

  public Demand read(TextTable written) {
    TextTable table = written.with(headers);
    IntStream.range(0, table.width()).mapToObj(table::name).forEach(columns::add);
    int origin = table.required(originColumn());
    int destination = table.required(destinationColumn());
    int volume = table.required("volume", "total", "number_of_vehicles", "trips", "demand");
    var rows = new DemandRows();
    Map<String, String> spellings = new HashMap<>();
    int blank = 0;
    for (int row = 0; row < table.size(); row++) {
      String from = spellings.computeIfAbsent(table.id(row, origin), id -> id);
      String to = spellings.computeIfAbsent(table.id(row, destination), id -> id);
      double trips = table.amount(row, volume);
      blank += Double.isNaN(trips) ? 1 : 0;
      rows.add(from, to, trips);
    }
    namedZones.addAll(spellings.keySet());
    UnusedColumns.report(
        table,
        "Demand",
        ".*(truck|trk|hov|sov|hgv|auto|trips|volume|demand|factor|scale).*",
        notes);
    Demand demand = rows.demand();
    if (rows.size() > demand.size()) {
      notes.add(
          Card.WARNING
              + table.source()
              + " repeats an OD pair in "
              + Text.count(rows.size() - demand.size(), "row")
              + ", whose trips were added up."
              + (table.unusedColumns().isEmpty()
                  ? ""
                  : " If they are of several classes or periods, as "
                      + String.join(" or ", table.unusedColumns())
                      + " may say, give each its own file."));
    }
    if (blank > 0) {
      notes.add(
          "The demand has a blank "
              + table.name(volume)
              + " in "
              + Text.count(blank, "row")
              + ", taken as no trips.");
    }
    return demand;
  }
}
