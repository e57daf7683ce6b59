package org.flowtensor.io.internal.tntp;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.DemandRows;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Demand;
import org.flowtensor.network.UserClass;

/** Reads a TNTP trip table as a class of travellers. */
public final class TntpTrips {
  /**
   * Public files state totals from before their cells were rounded, so this much may be missing.
   */
  private static final double ROUNDING_ALLOWANCE = 1e-3;

  private TntpTrips() {}

  /** {@code known} tells the numbers that are zones or nodes of the network. */
  public static UserClass read(
      TntpFile file, String name, Predicate<String> known, List<String> notes) {
    double zones = file.tag("NUMBER OF ZONES");
    Map<String, String> ids = new HashMap<>();
    BiFunction<TntpFile.Line, String, String> zone =
        (line, word) -> {
          String id = ids.get(word);
          if (id == null) {
            long number = file.id(line, "a zone", word);
            id = Long.toString(number);
            if (!known.test(id) && !(number >= 1 && number <= zones)) {
              throw file.error(
                  line,
                  "zone "
                      + id
                      + " is not in the network; correct the number, or use the matching network"
                      + " file.");
            }
            ids.put(word, id);
          }
          return id;
        };
    var rows = new DemandRows();
    String origin = null;
    for (TntpFile.Line line : file.lines) {
      List<String> words = TntpFile.words(line.text());
      int at = 0;
      while (at < words.size()) {
        if (words.get(at).equalsIgnoreCase("Origin") && at + 1 < words.size()) {
          origin = zone.apply(line, words.get(at + 1));
          at += 2;
        } else if (origin != null && at + 2 < words.size() && words.get(at + 1).equals(":")) {
          rows.add(
              origin,
              zone.apply(line, words.get(at)),
              file.amount(line, "a number of trips", words.get(at + 2)));
          at += 3;
        } else {
          throw file.error(
              line,
              "expected "
                  + (origin == null ? "'Origin N'" : "'zone : trips;'")
                  + " at "
                  + TextFile.quote(words.get(at))
                  + ". The file may be cut short; complete or remove the entry.");
        }
      }
    }
    Demand demand = rows.demand();
    checkTotal(file, demand.total(), notes);
    UserClass travellers = UserClass.of(name, demand);
    double toll = file.tag("TOLL FACTOR");
    double distance = file.tag("DISTANCE FACTOR");
    travellers = Double.isNaN(toll) ? travellers : travellers.tollWeight(toll);
    return Double.isNaN(distance) ? travellers : travellers.distanceWeight(distance);
  }

  private static void checkTotal(TntpFile file, double total, List<String> notes) {
    double declared = file.tag("TOTAL OD FLOW");
    if (Double.isNaN(declared)) {
      return;
    }
    double precision =
        Math.max(
            new BigDecimal(file.tagText("TOTAL OD FLOW")).ulp().doubleValue() / 2, 1e-9 * declared);
    String mismatch =
        "the trips add up to "
            + Text.number(total)
            + ", but <TOTAL OD FLOW> is "
            + file.tagText("TOTAL OD FLOW");
    if (declared - total > precision + (file.endsAbruptly() ? 0 : ROUNDING_ALLOWANCE * declared)) {
      throw file.errorAtEnd(
          mismatch + ". The file may be cut short; restore it, or correct the tag.");
    }
    if (Math.abs(declared - total) > precision) {
      notes.add(
          "In " + file.path.getFileName() + " " + mismatch + "; the trips were taken as they are.");
    }
  }
}
