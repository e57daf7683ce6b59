package org.flowtensor.internal;

import java.util.Comparator;
import org.flowtensor.InputException;

/** Ids of nodes, links and zones are text; this class gives them one spelling and one order. */
public final class Ids {
  /** Whole numbers first, by value; then the rest, alphabetically. */
  public static final Comparator<String> ORDER =
      Comparator.<String>comparingInt(
              id -> digits(id) == id.length() ? id.length() : Integer.MAX_VALUE)
          .thenComparing(Comparator.naturalOrder());

  private Ids() {}

  /** Drops outer spaces, and the {@code .0} that spreadsheets add to a whole number. */
  public static String of(String text) {
    String id = text.strip();
    if (id.isEmpty()) {
      throw new InputException(
          "An id is blank; every node, link and zone that is named needs one.");
    }
    int point = digits(id);
    if (point == 0 || point >= id.length() - 1 || id.charAt(point) != '.') {
      return id;
    }
    return id.chars().skip(point + 1L).allMatch(c -> c == '0') ? id.substring(0, point) : id;
  }

  private static int digits(String id) {
    int count = 0;
    while (count < id.length() && id.charAt(count) >= '0' && id.charAt(count) <= '9') {
      count++;
    }
    return count;
  }
}
