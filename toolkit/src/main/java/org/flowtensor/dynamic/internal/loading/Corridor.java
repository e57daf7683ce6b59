package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Links that follow each other, and the traffic at each point of them. */
public final class Corridor {
  public static final int CELLS = 100;

  private final CumulativeCounts curves;
  private final int[] links;
  private final double[] length;

  public Corridor(CumulativeCounts curves, Links... chosen) {
    this.curves = curves;
    Network network = curves.roads.network;
    links =
        Stream.of(chosen).flatMapToInt(each -> Arrays.stream(network.indicesOf(each))).toArray();
    List<Link> roads = Arrays.stream(links).mapToObj(network.links()::get).toList();
    for (int i = 1; i < links.length; i++) {
      if (!roads.get(i).from().equals(roads.get(i - 1).to())) {
        throw new InputException(
            "The corridor breaks before "
                + roads.get(i)
                + "; give its links one by one, in order.");
      }
    }
    length = roads.stream().mapToDouble(Link::length).toArray();
    if (Vectors.sum(length) == 0) {
      throw new InputException("The corridor has no length; give its links one.");
    }
  }

  public Tensor density(int intervals, double minutes) {
    double cell = Vectors.sum(length) / CELLS;
    double[] density = new double[CELLS * intervals];
    double start = 0;
    for (int i = 0; i < links.length; start += length[i++]) {
      for (int c = 0; c < CELLS && length[i] > 0; c++) {
        double from = Math.max(0, (c * cell - start) / length[i]);
        double to = Math.min(1, ((c + 1) * cell - start) / length[i]);
        for (int k = 0; k < intervals && from < to; k++) {
          density[c * intervals + k] +=
              Math.max(0, passed(links[i], from, k * minutes) - passed(links[i], to, k * minutes))
                  / cell;
        }
      }
    }
    return Tensor.of(
        density,
        Axis.of(
            "position",
            IntStream.range(0, CELLS)
                .mapToObj(c -> Text.exact(Text.rounded(c * cell, 6)))
                .toList()),
        Departures.axis(intervals, minutes));
  }

  /** The cars that have passed a share of a link: as many as could come, or as had room. */
  private double passed(int link, double share, double time) {
    Roads roads = curves.roads;
    double free = curves.entered(link, time - share * roads.freeFlow[link]);
    if (share > 1 - 1e-9) {
      return curves.exited(link, time);
    }
    return roads.spillback && Double.isFinite(roads.storage(link))
        ? Math.min(
            free,
            curves.exited(link, time - (1 - share) * roads.waveTime[link])
                + (1 - share) * roads.storage(link))
        : free;
  }
}
