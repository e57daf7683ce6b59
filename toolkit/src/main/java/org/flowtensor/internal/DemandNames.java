package org.flowtensor.internal;

import java.util.List;
import java.util.stream.IntStream;

/** The files that a scenario's demand is written to. */
public final class DemandNames {
  private DemandNames() {}

  /**
   * {@code demand.csv} for one class; {@code demand_1.csv}, {@code demand_2.csv} and so on for
   * several.
   */
  public static List<String> of(int classes) {
    return classes == 1
        ? List.of("demand.csv")
        : IntStream.rangeClosed(1, classes).mapToObj(k -> "demand_" + k + ".csv").toList();
  }
}
