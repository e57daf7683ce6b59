package org.flowtensor.network.internal;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Stream;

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
}
