package org.flowtensor.internal.display;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Numbers and names as text, the same in every locale. */
public final class Text {
  private static final MathContext SIX_DIGITS = new MathContext(6);

  private Text() {}

  /** A number for people: about six digits, with thousands grouped. */
  public static String number(double value) {
    double size = Math.abs(value);
    if (value == 0 || !Double.isFinite(value)) {
      return exact(value);
    }
    if (size < 1e-4 || size >= 1e15) {
      return String.format(Locale.ROOT, "%.2e", value).replace(".00e", "e");
    }
    if (size >= 1e5) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(SIX_DIGITS).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }

  /** A number that reads back to the same bits; whole numbers have no decimal point. */
  public static String exact(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  /** A share as a percentage with three digits. */
  public static String percent(double share) {
    return BigDecimal.valueOf(100 * share)
            .round(new MathContext(3))
            .stripTrailingZeros()
            .toPlainString()
        + "%";
  }

  /** A count with its noun, as in "1 link" and "2,950 links". */
  public static String count(double count, String noun) {
    return number(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /**
   * Text made safe to stand in HTML. A dollar sign is fenced off so that Jupyter sees no formula.
   */
  public static String html(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("$", "<span>$</span>");
  }

  /** The first few numbers of a vector. */
  public static String numbers(double[] values, int most) {
    String end = values.length > most ? ", … " + number(values.length) + " in all]" : "]";
    return Arrays.stream(values)
        .limit(most)
        .mapToObj(value -> number(value).replace(",", ""))
        .collect(Collectors.joining(", ", "[", end));
  }

  /** A number to so many significant digits. */
  public static double rounded(double value, int digits) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue()
        : value;
  }
}
