package org.flowtensor.network.internal;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;

/** Reads the shape of a link. */
public final class Wkt {
  private static final Pattern POINT =
      Pattern.compile("[(,]\\s*+([-+.\\deE]++)\\s++([-+.\\deE]++)");

  private Wkt() {}

  /** The points of a line, as x, y, x, y and so on; none unless it is a line of two or more. */
  public static double[] points(String text) {
    try {
      double[] points =
          POINT
              .matcher(text)
              .results()
              .flatMap(found -> Stream.of(found.group(1), found.group(2)))
              .mapToDouble(Double::parseDouble)
              .toArray();
      return points.length >= 4 && Arrays.stream(points).allMatch(Double::isFinite)
          ? points
          : new double[0];
    } catch (NumberFormatException e) {
      return new double[0];
    }
  }

  /** The line from its other end. Text that is no line stays as it is. */
  public static String reversed(String text) {
    double[] points = points(text);
    return points.length == 0
        ? text
        : IntStream.iterate(points.length - 2, k -> k >= 0, k -> k - 2)
            .mapToObj(k -> Text.exact(points[k]) + " " + Text.exact(points[k + 1]))
            .collect(Collectors.joining(", ", "LINESTRING (", ")"));
  }
}
