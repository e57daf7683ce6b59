package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.flowtensor.internal.Memory;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * A loading that can be run backwards: the exact adjoint of its steps. It keeps where each queue
 * stopped, and the packets that it stopped in. When those outgrow a budget, it keeps a copy of the
 * traffic instead, from which that stretch is run again on the way back.
 */
public final class Recording {
  private final LinkTransmissionModel model;
  private final Layout layout;
  public final LinkTransmissionModel.Outcome outcome;

  /** The traffic before each stretch, by its first step. */
  private final NavigableMap<Integer, Traffic> checkpoints = new TreeMap<>();

  /** The stops of each step of the last stretch. */
  private final List<Traffic.@Nullable Stop[]> kept = new ArrayList<>();

  private double bytes;

  /** {@code budget} is in bytes. The roads should be {@linkplain Roads#tightened tightened}. */
  public Recording(LinkTransmissionModel model, double horizon, double budget) {
    this.model = model;
    layout = model.layout;
    checkpoints.put(0, new Traffic(layout));
    // A trip that nobody makes has a slope too, so the clock runs until it would have ended.
    outcome =
        model.run(
            horizon,
            layout.longestTrip(),
            ProgressListener.SILENT,
            (traffic, stops) -> {
              for (int e = 0; e < stops.length; e++) {
                Traffic.Stop stop = stops[e];
                Traffic.Packet packet = stop == null ? null : stop.packet();
                bytes +=
                    stop == null ? 4 : 64 + (packet == null ? 0 : 8.0 * packet.byStream.length);
              }
              kept.add(stops.clone());
              if (bytes > budget) {
                Memory.require(
                    "The checkpoints of the loading",
                    2 * traffic.bytes() + budget,
                    "Use a longer step or a shorter horizon.");
                checkpoints.put(model.curves.steps(), traffic.copy());
                kept.clear();
                bytes = 0;
              }
            });
  }

  /** Slopes that are all 0, for the outcome's {@code …Back} methods to add to. */
  public Slopes noSlopes() {
    return model.sections.roads.noSlopes(model.curves);
  }

  /** Carries slopes by counts and times back to capacities and departures. */
  public synchronized Slopes back(Slopes slopes) {
    if (IntStream.range(0, 2 * model.curves.roads.links).anyMatch(slopes::hasWaits)) {
      outcome.times().finishBack(slopes);
    }
    var pass = new BackwardPass(model, slopes);
    int end = model.curves.steps();
    for (var checkpoint : checkpoints.descendingMap().entrySet()) {
      int start = checkpoint.getKey();
      List<Traffic.@Nullable Stop[]> stops =
          start == checkpoints.lastKey() ? kept : again(checkpoint.getValue().copy(), start, end);
      Traffic.@Nullable Stop[] first = new Traffic.Stop[layout.entries];
      for (NodeModel junction : layout.passes) {
        for (int i = 0; i < junction.in.length; i++) {
          first[junction.offset + i] = checkpoint.getValue().stop[junction.in[i]];
        }
      }
      for (int k = end - 1; k >= start; k--) {
        pass.step(k, k == start ? first : stops.get(k - start - 1), stops.get(k - start));
      }
      end = start;
    }
    return slopes;
  }

  private List<Traffic.@Nullable Stop[]> again(Traffic traffic, int start, int end) {
    List<Traffic.@Nullable Stop[]> stops = new ArrayList<>();
    for (int k = start; k < end; k++) {
      stops.add(new Traffic.Stop[layout.entries]);
      model.step(traffic, k, stops.get(k - start));
    }
    return stops;
  }
}
