package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;

/** Tells when a loading's step is too long for its links. */
public final class StepCheck {
  /**
   * The blur that is let pass, as a share of the time over which trips leave; and the overfilling,
   * as a share of the queues.
   */
  private static final double BLUR = 0.02;

  private static final double OVERFILL = 0.05;

  private StepCheck() {}

  public static List<String> warnings(CumulativeCounts curves, Departures departures) {
    return Stream.of(blur(curves, departures), overfill(curves))
        .filter(line -> !line.isEmpty())
        .toList();
  }

  /**
   * A section whose time is no whole number of steps spreads its traffic over two. That flattens
   * peaks, and so shortens queues.
   */
  private static String blur(CumulativeCounts curves, Departures departures) {
    Sections sections = curves.sections;
    double step = curves.roads.step;
    double peak =
        departures.minutes()
            * Stream.of(departures.trips()).filter(trips -> Vectors.largest(trips) > 0).count();
    double cars = 0;
    double variance = 0;
    boolean busy = false;
    for (int s = 0; s < sections.count; s++) {
      double volume = curves.entered[s][curves.steps()];
      cars += curves.entered[sections.count + s][curves.steps()];
      variance += volume * sections.part[s] * (1 - sections.part[s]);
      busy |=
          volume > 0.5 * peak * curves.roads.capacity[sections.narrowest[s]]
              || (volume > 0 && curves.roads.varies(sections.last(s)));
    }
    double minutes = step * Math.sqrt(variance / cars + 1.0 / 12);
    return busy && minutes > BLUR * peak
        ? "The step of "
            + Text.number(step)
            + " minutes is long for these links: it blurs a trip's timing by "
            + Text.number(Text.rounded(minutes, 2))
            + " minutes, which shortens queues. Try step("
            + Text.number(Text.rounded(step * BLUR * peak / minutes / 2, 1))
            + ")."
        : "";
  }

  private static String overfill(CumulativeCounts curves) {
    Sections sections = curves.sections;
    double excess = 0;
    double queued = 0;
    double needed = 0;
    for (int s = 0; curves.roads.spillback && s < sections.count; s++) {
      double room = Arrays.stream(sections.links[s]).mapToDouble(curves.roads::storage).sum();
      double most = 0;
      for (int k = 0; k <= curves.steps(); k++) {
        most = Math.max(most, curves.entered[s][k] - curves.exited[s][k]);
      }
      double own = room > 0 ? Math.max(0, most - room) : 0;
      excess += own;
      needed += own * (sections.waveTime[s] - sections.added[s]);
      double longest = 0;
      for (int k = 0; k <= curves.steps(); k++) {
        longest =
            Math.max(
                longest,
                curves.at(
                        curves.entered[s],
                        (k - sections.whole[s] - sections.part[s]) * curves.roads.step)
                    - curves.exited[s][k]);
      }
      queued += longest;
    }
    return excess > Math.max(1, OVERFILL * queued)
        ? "The step of "
            + Text.number(curves.roads.step)
            + " minutes is long for the shortest links: they hold "
            + Text.number(Text.rounded(excess, 2))
            + " cars more than they have room for, so queues spill back too late. Try step("
            + Text.number(Text.rounded(needed / excess / 2, 1))
            + ")."
        : "";
  }
}
