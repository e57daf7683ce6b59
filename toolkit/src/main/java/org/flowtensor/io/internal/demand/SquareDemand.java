package org.flowtensor.io.internal.demand;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Card;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.Meanings;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Demand;

/**
 * Reads a trip table laid out as a matrix: destinations along the header, and an origin at the
 * start of each row.
 */
final class SquareDemand {

  private SquareDemand() {}

  /** The trips, if the text has that layout. */
  static Optional<Demand> read(Path file, String text, Set<String> named, List<String> notes) {
    Optional<TextTable> found = TextTable.matrix(file, text);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    TextTable table = found.get();
    Map<String, Integer> destinations = new LinkedHashMap<>();
    for (int column = 1; column < table.width(); column++) {
      String name = table.name(column);
      if (isZone(name) && destinations.put(table.asId(name), column) != null) {
        throw new InputException(file + ", header: zone " + name + " appears twice; remove one.");
      }
    }
    Map<String, Integer> origins = new LinkedHashMap<>();
    for (int row = 0; row < table.size(); row++) {
      String name = table.id(row, 0);
      if (isZone(name) && origins.put(name, row) != null && destinations.containsKey(name)) {
        throw table.error(row, "zone " + name + " has two rows; remove one.");
      }
    }
    dropMargins(table, origins, destinations, notes);
    if (Collections.disjoint(origins.keySet(), destinations.keySet())) {
      return Optional.empty();
    }
    if (!Double.isNaN(Decimals.plain(table.name(0)))) {
      throw new InputException(
          file
              + ", header: its first cell is a number, so the file does not show whether that row"
              + " holds zones or trips. Put the zone ids along the top and the left, and leave the"
              + " corner blank.");
    }
    if (!origins.keySet().equals(destinations.keySet())) {
      String lone =
          Stream.concat(destinations.keySet().stream(), origins.keySet().stream())
              .filter(id -> origins.containsKey(id) != destinations.containsKey(id))
              .findFirst()
              .orElseThrow();
      throw table.error(
          table.size() - 1,
          "zone "
              + lone
              + " has a "
              + (origins.containsKey(lone) ? "row but no column" : "column but no row")
              + ". The file may be cut short; complete the matrix.");
    }
    var rows = new DemandRows();
    origins.forEach(
        (from, row) ->
            destinations.forEach((to, column) -> rows.add(from, to, table.amount(row, column))));
    named.addAll(origins.keySet());
    notes.add(
        file.getFileName()
            + " is a square matrix: rows are origins, a blank is no trips"
            + (origins.size() < table.size() ? ", and totals are skipped." : "."));
    return Optional.of(rows.demand());
  }

  /** A last row or column that holds the sums of the others is no zone, whatever its label. */
  private static void dropMargins(
      TextTable table,
      Map<String, Integer> origins,
      Map<String, Integer> destinations,
      List<String> notes) {
    if (Collections.disjoint(origins.keySet(), destinations.keySet())) {
      return;
    }
    String lastRow = List.copyOf(origins.keySet()).get(origins.size() - 1);
    String lastColumn = List.copyOf(destinations.keySet()).get(destinations.size() - 1);
    ToDoubleBiFunction<Integer, Integer> cell =
        (row, column) -> {
          double value = table.amount(row, column);
          return Double.isNaN(value) ? 0 : value;
        };
    boolean row = endsInSums(origins.values(), destinations.values(), cell);
    boolean column =
        endsInSums(destinations.values(), origins.values(), (c, r) -> cell.applyAsDouble(r, c));
    // A label on both sides is a zone's, unless both its row and its column are sums.
    if (row && (column || !destinations.containsKey(lastRow))) {
      origins.remove(lastRow);
    }
    if (column && (row || !origins.containsKey(lastColumn))) {
      destinations.remove(lastColumn);
    }
    if (!origins.containsKey(lastRow) || !destinations.containsKey(lastColumn)) {
      notes.add(
          Card.WARNING
              + table.source()
              + ": "
              + TextFile.quote(origins.containsKey(lastRow) ? lastColumn : lastRow)
              + " holds the sums of the other zones, so it was taken as a total and left out.");
    }
  }

  private static boolean endsInSums(
      Collection<Integer> along,
      Collection<Integer> across,
      ToDoubleBiFunction<Integer, Integer> cell) {
    int last = Collections.max(along);
    boolean any = false;
    for (int line : across.stream().limit(Math.max(2, across.size() - 1)).toList()) {
      double stated = cell.applyAsDouble(last, line);
      double sum = along.stream().mapToDouble(k -> cell.applyAsDouble(k, line)).sum() - stated;
      if (Math.abs(sum - stated) > 0.005 * stated) {
        return false;
      }
      any |= stated > 0;
    }
    return any && along.size() > 2;
  }

  private static boolean isZone(String label) {
    return !label.isEmpty() && !Meanings.isTotal(label);
  }
}
