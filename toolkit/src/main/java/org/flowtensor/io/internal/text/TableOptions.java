package org.flowtensor.io.internal.text;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a user has said of a table that its file cannot settle.
 *
 * @param sheet empty for the only one that has cells
 * @param dayAt the place of the day in a date such as 3/4/2016: 1 or 2, or 0 if not said
 * @param decimalMark 0 if not said
 */
public record TableOptions(String sheet, Set<String> missing, int dayAt, char decimalMark) {
  public static final TableOptions NONE = new TableOptions("", Set.of(), 0, (char) 0);
  private static final Pattern DATE =
      Pattern.compile("(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4}|\\d\\d)([ T,].*|)");

  /** Blanks the cells that stand for a gap, and writes dates with the year first. */
  void rewrite(String[] cells) {
    for (int c = 0; c < cells.length && (dayAt > 0 || !missing.isEmpty()); c++) {
      cells[c] = isMissing(cells[c]) ? "" : dated(cells[c]);
    }
  }

  /** A number is a gap however it is spelled: -1 and -1.0 alike. */
  public boolean isMissing(String cell) {
    double number = Decimals.withMark(cell, decimalMark == 0 ? '.' : decimalMark);
    return missing.stream().anyMatch(gap -> gap.equals(cell) || Decimals.plain(gap) == number);
  }

  public String dated(String cell) {
    Matcher date = DATE.matcher(cell);
    if (dayAt == 0 || !date.matches()) {
      return cell;
    }
    int year = Integer.parseInt(date.group(3));
    return String.join(
            "-",
            Integer.toString(year < 100 ? year + (year < 70 ? 2000 : 1900) : year),
            twoDigits(date.group(3 - dayAt)),
            twoDigits(date.group(dayAt)))
        + date.group(4);
  }

  private static String twoDigits(String number) {
    return number.length() == 1 ? "0" + number : number;
  }
}
