package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.flowtensor.internal.Text;
import org.flowtensor.network.Demand;
import org.flowtensor.network.UserClass;

/** Reads trip tables, TNTP or CSV, each as one class. */
final class DemandFiles {
  static final String[] ORIGIN = {"o_zone_id", "orig_taz", "from_zone_id"};
  private static final Pattern TNTP_START = Pattern.compile("(?im)^\\s*(<[a-z ]+>|origin\\s+\\d)");

  /** Every zone that a CSV table names, also in rows with no trips. */
  final Set<String> namedZones = new HashSet<>();

  private final List<String> notes;

  DemandFiles(List<String> notes) {
    this.notes = notes;
  }

  /**
   * A lone class is {@code car}; several are named after their files. No files give one class with
   * no trips.
   */
  UserClass[] read(List<Path> files, Predicate<String> knownZone) {
    if (files.isEmpty()) {
      notes.add("There is no demand file.");
      return new UserClass[] {UserClass.of("car", new DemandRows().demand())};
    }
    Set<String> names = new HashSet<>();
    List<UserClass> classes = new ArrayList<>();
    for (Path file : files) {
      String text = TextFile.read(file, notes);
      String name =
          files.size() == 1
              ? "car"
              : String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      while (!names.add(name.toLowerCase(Locale.ROOT))) {
        name += "_" + (classes.size() + 1);
      }
      boolean tntp = TNTP_START.matcher(text).region(0, Math.min(text.length(), 4000)).find();
      classes.add(
          tntp
              ? TntpTrips.read(new TntpFile(file, text), name, knownZone, notes)
              : UserClass.of(name, read(TextTable.parse(file, text, ORIGIN))));
    }
    return classes.toArray(new UserClass[0]);
  }

  Demand read(TextTable table) {
    int origin = table.required(ORIGIN);
    int destination = table.required("d_zone_id", "dest_taz", "to_zone_id");
    int volume = table.required("volume", "total", "number_of_vehicles");
    var rows = new DemandRows();
    int blank = 0;
    for (int row = 0; row < table.size(); row++) {
      String from = table.id(row, origin);
      String to = table.id(row, destination);
      double trips = table.amount(row, volume);
      blank += Double.isNaN(trips) ? 1 : 0;
      namedZones.add(from);
      namedZones.add(to);
      rows.add(from, to, trips);
    }
    if (blank > 0) {
      notes.add(
          "The demand has a blank "
              + table.name(volume)
              + " in "
              + Text.count(blank, "row")
              + ", taken as no trips.");
    }
    return rows.demand();
  }
}
