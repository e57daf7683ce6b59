package org.flowtensor.notebook;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.Displayable;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.display.Text;

/**
 * Checks a statement by computation. Each check shows its verdict and becomes a row of {@code
 * claims.csv}; one that fails throws an {@link AssertionError}, and so fails the notebook.
 */
public final class Claims {
  private Claims() {}

  /**
   * Checks that {@code abs(computed − expected) ≤ tolerance × max(1, abs(expected))}.
   *
   * @throws org.flowtensor.InputException if the tolerance is negative, or the expected value is
   *     not finite
   */
  public static void equal(String claim, double expected, double computed, double tolerance) {
    record(
        claim,
        Text.exact(expected),
        Text.exact(computed),
        Text.number(computed),
        close(expected, computed, tolerance));
  }

  /**
   * Checks a vector entry by entry, as {@link #equal(String, double, double, double)} does. The
   * claim fails if the lengths differ.
   */
  public static void equal(String claim, double[] expected, double[] computed, double tolerance) {
    boolean holds =
        expected.length == computed.length
            && IntStream.range(0, expected.length)
                .allMatch(i -> close(expected[i], computed[i], tolerance));
    record(claim, exact(expected), exact(computed), Values.text(computed), holds);
  }

  /** Checks that {@code computed ≤ bound}, with no tolerance. NaN fails. */
  public static void atMost(String claim, double bound, double computed) {
    record(
        claim,
        "≤ " + Text.exact(bound),
        Text.exact(computed),
        Text.number(computed) + " ≤ " + Text.number(bound),
        computed <= bound);
  }

  /** Checks that {@code computed ≥ bound}, with no tolerance. NaN fails. */
  public static void atLeast(String claim, double bound, double computed) {
    record(
        claim,
        "≥ " + Text.exact(bound),
        Text.exact(computed),
        Text.number(computed) + " ≥ " + Text.number(bound),
        computed >= bound);
  }

  private static boolean close(double expected, double computed, double tolerance) {
    return Math.abs(computed - expected)
        <= Checks.nonNegative("The tolerance", tolerance)
            * Math.max(1, Math.abs(Checks.finite("The expected value", expected)));
  }

  private static String exact(double[] values) {
    return Arrays.stream(values).mapToObj(Text::exact).collect(Collectors.joining("; ", "(", ")"));
  }

  private static void record(
      String claim, String expected, String computed, String shown, boolean holds) {
    Journal.add("claim", claim, expected, computed, holds ? "pass" : "fail");
    if (!holds) {
      throw new AssertionError(
          "The claim \""
              + claim
              + "\" fails: expected "
              + expected
              + ", computed "
              + computed
              + ".");
    }
    Displayable line =
        () ->
            Map.of(
                "text/plain",
                "✓ " + claim + ": " + shown,
                "text/html",
                "<span style=\"color:#009E73\">✓</span> "
                    + Text.html(claim)
                    + ": <code>"
                    + Text.html(shown)
                    + "</code>");
    Notebook.show(line);
  }
}
