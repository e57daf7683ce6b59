package org.flowtensor.io.internal;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;

/** What the readers and writers of GMNS and TNTP do alike. */
public final class Conventions {
  private static final double NEVER_FULL = 999_999;

  private Conventions() {}

  /** The link as files hold it. One that never fills gets a large capacity and no delay. */
  public static Link asBpr(Link link, String format) {
    if (!link.function().isBpr()) {
      throw new InputException(
          format
              + " holds BPR functions only, and "
              + link
              + " has "
              + link.function()
              + ". Give it one with Scenario.edit.");
    }
    return Double.isFinite(link.capacity())
        ? link
        : link.capacity(NEVER_FULL)
            .function(
                link.function()
                    .withParameters(
                        link.function().beta() == 0 ? link.function().alpha() : 0,
                        link.function().beta()));
  }

  /** The notes that must stay with a scenario: its credit, and that it is synthetic. */
  public static List<String> provenance(Scenario scenario) {
    return scenario.notes().stream()
        .filter(note -> note.matches("(Synthetic|Source|Licence): .*"))
        .toList();
  }

  /**
   * Tolls in a file are money at an unknown rate, so they get no weight. Where there are none, a
   * toll added later is minutes.
   */
  public static Scenario ignoringFileTolls(Scenario scenario) {
    long tolled = scenario.network().links().stream().filter(link -> link.toll() != 0).count();
    return tolled == 0
        ? scenario
        : scenario
            .withTollWeight(0)
            .addNotes(
                List.of(
                    "The files have tolls on "
                        + Text.count((double) tolled, "link")
                        + " but no toll weight, so that is 0 unless you set it."));
  }

  /** Length an hour; missing where the time is 0. */
  public static double speed(double length, double minutes) {
    return minutes > 0 ? 60 * length / minutes : Double.NaN;
  }
}
