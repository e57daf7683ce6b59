package org.flowtensor.io.internal.text;

import java.util.Set;

/**
 * Keeps text as text in a CSV cell. An apostrophe goes before whatever a spreadsheet would run as a
 * formula or our reader would take as missing, and comes off again on reading.
 */
public final class SafeText {
  static final Set<String> MISSING = Set.of("", "NaN", "nan", "NAN", "NULL", "null", "Null");

  private SafeText() {}

  public static String guarded(String text) {
    return needsGuard(text) ? "'" + text : text;
  }

  static String unguarded(String cell) {
    return cell.startsWith("'") && needsGuard(cell.substring(1)) ? cell.substring(1) : cell;
  }

  private static boolean needsGuard(String text) {
    int start = 0;
    while (start < text.length() && text.charAt(start) == '\'') {
      start++;
    }
    String rest = text.substring(start).stripLeading();
    return !rest.isEmpty()
        && (MISSING.contains(rest)
            || ("=+-@".indexOf(rest.charAt(0)) >= 0 && Double.isNaN(Decimals.plain(text))));
  }
}
