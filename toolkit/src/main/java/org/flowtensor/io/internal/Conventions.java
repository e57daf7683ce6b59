package org.flowtensor.io.internal;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.gmns.GmnsUnits;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Scenery;
import tech.tablesaw.columns.Column;

/** What the readers and writers of GMNS and TNTP do alike. */
public final class Conventions {
  public static final double NEVER_FULL = 999_999;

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
    long tolled =
        scenario.network().links().stream()
            .filter(link -> scenario.classes().stream().anyMatch(own -> own.toll(link) != 0))
            .count();
    return tolled == 0
        ? scenario
        : scenario
            .withTollWeight(0)
            .addNotes(
                List.of(
                    Card.WARNING
                        + "The files have tolls on "
                        + Text.count((double) tolled, "link")
                        + " but no toll weight, so that is 0 unless you set it."));
  }

  /** The kilometres in the unit of a network's lengths; NaN if that is not known. */
  public static double kilometresInUnit(Network network) {
    String unit = Scenery.stated(network).lengthUnit();
    return unit.isEmpty() ? Double.NaN : GmnsUnits.metres(unit) / 1000;
  }

  /**
   * Lengths or speeds in the network's unit, as two columns in km and in miles. They are blank if
   * the unit is not known.
   */
  public static Column<?>[] inUnits(Network network, String inKm, String inMiles, double[] values) {
    double km = kilometresInUnit(network);
    return new Column<?>[] {
      Tables.numbers(inKm, values.length, k -> values[k] * km),
      Tables.numbers(inMiles, values.length, k -> values[k] * km / GmnsUnits.KM_PER_MILE)
    };
  }

  /** Length an hour; missing where the time is 0. */
  public static double speed(double length, double minutes) {
    return minutes > 0 ? 60 * length / minutes : Double.NaN;
  }
}
