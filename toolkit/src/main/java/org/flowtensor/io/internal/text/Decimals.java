package org.flowtensor.io.internal.text;

import java.util.regex.Pattern;

/**
 * Parses numbers strictly: none of Java's {@code NaN}, {@code Infinity}, hex or {@code 1d} forms.
 */
public final class Decimals {
  private static final Pattern COMMA_GROUPS =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");
  private static final Pattern POINT_GROUPS =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(\\.\\d{3})+(,\\d*)?");
  private static final Pattern SPACE_GROUPS =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([ '’]\\d{3})+([.,]\\d*)?");

  private Decimals() {}

  /** The value of a number with a decimal point and no grouping; NaN for anything else. */
  public static double plain(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') {
        return Double.NaN;
      }
    }
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  /**
   * The value of a number written with this decimal mark, and perhaps with thousands grouped; NaN
   * for anything else.
   */
  public static double withMark(String number, char mark) {
    double value = mark == '.' ? plain(number) : Double.NaN;
    if (!Double.isNaN(value)) {
      return value;
    }
    String text = number.replace('−', '-');
    if (SPACE_GROUPS.matcher(text).matches()) {
      text = text.replaceAll("[ '’]", "");
    }
    if (mark == '.') {
      return plain(COMMA_GROUPS.matcher(text).matches() ? text.replace(",", "") : text);
    }
    if (POINT_GROUPS.matcher(text).matches()) {
      text = text.replace(".", "");
    }
    return text.contains(".") ? Double.NaN : plain(text.replace(',', '.'));
  }
}
