package org.flowtensor.io.internal.text;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.display.Card;

/** Tells how a table's columns were taken, once it has been read. */
public final class UnusedColumns {
  private UnusedColumns() {}

  /**
   * Notes the columns read under another name, and those not read. Of these, one whose name matches
   * {@code weighty} gets a warning, unless it is all blank or 0.
   */
  public static void report(TextTable table, String subject, String weighty, List<String> notes) {
    List<String> renamed = new ArrayList<>();
    Map<Boolean, List<String>> unused = Map.of(true, new ArrayList<>(), false, new ArrayList<>());
    for (int column = 0; column < table.width(); column++) {
      int c = column;
      String key = table.keys().get(c);
      if (table.isAsked(c) && !key.equals(Headers.key(table.name(c)))) {
        renamed.add(table.name(c) + " as " + key);
      }
      if (!table.isAsked(c) && !table.name(c).isBlank()) {
        Objects.requireNonNull(
                unused.get(
                    key.matches(weighty)
                        && IntStream.range(0, table.size())
                            .anyMatch(
                                row ->
                                    c < table.cells(row).size()
                                        && !table.text(row, c).matches("0*[.,]?0*"))))
            .add(table.name(c));
      }
    }
    add(notes, subject + " columns read by their meaning: ", renamed, ".");
    add(
        notes,
        Card.WARNING + subject + " columns that could change the answer are not used: ",
        unused.getOrDefault(true, List.of()),
        subject.endsWith(".csv") ? "." : ". To use one, map it with column(…) or --column.");
    add(notes, subject + " columns not used: ", unused.getOrDefault(false, List.of()), ".");
  }

  /** Adds a note that lists some names, if there are any. */
  public static void add(
      List<String> notes, String before, Collection<String> names, String after) {
    if (!names.isEmpty()) {
      notes.add(before + String.join(", ", names) + after);
    }
  }

  /** The first ten. */
  public static List<String> few(List<String> names) {
    return names.size() <= 10
        ? names
        : Lists.plus(names.subList(0, 10), "and " + (names.size() - 10) + " more");
  }
}
