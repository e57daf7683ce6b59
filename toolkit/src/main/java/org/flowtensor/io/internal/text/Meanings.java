package org.flowtensor.io.internal.text;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the names and cells of a table of the user's own are taken to mean. */
public final class Meanings {
  private static final Pattern ID =
      Pattern.compile(
          "(.*_)?(id|code|zip|fips|geoid|tract|taz|zone|station|stop|sensor|detector|node|link|origin|destination)|from|to");
  private static final Pattern TIME =
      Pattern.compile("(.*_)?(date|day|hour|time|timestamp|datetime)");
  private static final Pattern AVERAGE =
      Pattern.compile(
          "(.*_)?(speeds?|spd|occ|tt|velocity|mph|kph|kmh|occupancy|density|travel_?time|mean|avg|average)(_.*)?");
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand |row |column |sub-?)?(totals?|sum)");
  private static final Pattern MOMENT =
      Pattern.compile("\\d{1,4}[-/.]\\d\\d?[-/.]\\d{2,4}([ T].*)?|\\d\\d?:\\d\\d.*");
  private static final Pattern WORD_BREAK =
      Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})|[^\\p{L}\\d]+");
  private static final Set<String> GAPS = Set.of("", "NA", "N/A", "#N/A");

  private Meanings() {}

  private static String words(String name) {
    return String.join("_", WORD_BREAK.split(name)).toLowerCase(Locale.ROOT);
  }

  public static boolean namesIds(String column) {
    return ID.matcher(words(column)).matches();
  }

  public static boolean namesTimes(String column) {
    return TIME.matcher(words(column)).matches();
  }

  /** Whether a column holds a measure such as speed, which does not add up. */
  public static boolean namesAverages(String column) {
    return AVERAGE.matcher(words(column)).matches();
  }

  public static boolean isMean(String label) {
    return label.matches("(?i)mean|average|avg");
  }

  public static boolean isTotal(String label) {
    return TOTAL.matcher(label).matches();
  }

  /** Whether a cell is written as a date or a time of day. */
  public static boolean isMoment(String cell) {
    return MOMENT.matcher(cell).matches();
  }

  public static boolean isGap(String cell) {
    return GAPS.contains(cell.toUpperCase(Locale.ROOT));
  }

  public static boolean isNumber(String cell) {
    return Double.isFinite(Decimals.withMark(cell, '.'))
        || Double.isFinite(Decimals.withMark(cell, ','));
  }
}
