package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a loading in reverse. All its numbers are slopes of one loss.
 *
 * <p>What leaves a section in a pass is linear in its packets, between the old stop and the new. A
 * stop within a packet is set by one equation: the cars that left equal the exit's capacity, or the
 * section's rate times the moment at which a section ahead filled; and that moment by the room
 * there. Each equation has a multiplier, which adds to the slope by every car that it counts.
 */
final class BackwardPass {
  private final LinkTransmissionModel model;
  private final Layout layout;
  private final Sections sections;
  private final Streams streams;
  private final Slopes slopes;

  /** By section and packet, the slope by each stream; null for none. */
  private final double[] @Nullable [][] byPacket;

  /**
   * By section: its packets that had reached its end; and the slopes by the place of its stop, by a
   * car that enters or leaves now, and by what it can still send and receive in this step.
   */
  private final int[] opened;

  private final double[] byStop;
  private final double[] byEntry;
  private final double[] byExit;
  private final double[] bySending;
  private final double[] byRoom;

  /**
   * By entry of a step's stops, the section's entry before it: in this step, or as {@code ~entry}
   * in the last.
   */
  private final int[] earlier;

  private final int[] used;

  /** By entrance and stream, the sum over the steps of the present slot. */
  private final double[][] inSlot;

  private final double[][] byCar;

  BackwardPass(LinkTransmissionModel model, Slopes slopes) {
    this.model = model;
    this.slopes = slopes;
    layout = model.layout;
    sections = model.sections;
    streams = layout.streams;
    int count = 2 * sections.count;
    opened = Arrays.stream(layout.rounds).map(rounds -> rounds * model.curves.steps()).toArray();
    byPacket =
        IntStream.range(0, count).mapToObj(s -> new double[opened[s]][]).toArray(double[][][]::new);
    byStop = new double[count];
    byEntry = new double[count];
    byExit = new double[count];
    bySending = new double[count];
    byRoom = new double[count];
    used = IntStream.range(0, count).filter(s -> layout.rounds[s] > 0).toArray();
    earlier = new int[layout.entries];
    int[] last = new int[count];
    for (int round = 0; round < 2; round++) {
      for (NodeModel junction : layout.passes) {
        for (int i = 0; i < junction.in.length; i++) {
          int entry = junction.offset + i;
          earlier[entry] =
              last[junction.in[i]] < entry ? last[junction.in[i]] : ~last[junction.in[i]];
          last[junction.in[i]] = entry;
        }
      }
    }
    inSlot =
        IntStream.range(0, sections.count)
            .mapToObj(s -> new double[streams.next[sections.count + s].length])
            .toArray(double[][]::new);
    byCar =
        new double[layout.passes.stream().mapToInt(junction -> junction.in.length).max().orElse(0)]
            [];
    slopes.pathFlow = new double[layout.paths.length][model.departures.slots()];
  }

  /** Takes back a step, given the stops of the step before it and its own. */
  void step(int k, Traffic.@Nullable Stop[] before, Traffic.@Nullable Stop[] stops) {
    Workers.checkInterrupt();
    for (int s : used) {
      byEntry[s] += slopes.entered(s)[k + 1];
      byExit[s] += slopes.exited(s)[k + 1];
    }
    for (int p = layout.passes.size() - 1; p >= 0; p--) {
      pass(layout.passes.get(p), k, before, stops);
    }
    boolean departing = k < model.departures.slots() * model.departures.stepsInSlot();
    for (int s : used) {
      if (s < sections.count) {
        limits(s, k);
      } else if (departing) {
        departure(s, k);
      }
      int late = layout.late(s, k);
      Arrays.fill(
          byPacket[s],
          Math.min(byPacket[s].length, late - layout.rounds[s] + 1),
          Math.min(byPacket[s].length, late + 1),
          null);
    }
    if (departing && k % model.departures.stepsInSlot() == 0) {
      endSlot(k / model.departures.stepsInSlot());
    }
  }

  private void pass(
      NodeModel junction, int k, Traffic.@Nullable Stop[] before, Traffic.@Nullable Stop[] stops) {
    boolean queued = false;
    for (int i = 0; i < junction.in.length; i++) {
      byCar[i] = leaving(junction.in[i], k);
      Traffic.Stop stop = stops[junction.offset + i];
      queued |= stop != null && stop.packet() != null;
    }
    if (queued) {
      equations(junction, stops);
    }
    for (int i = 0; i < junction.in.length; i++) {
      int entry = earlier[junction.offset + i];
      spread(
          junction.in[i],
          byCar[i],
          entry < 0 ? before[~entry] : stops[entry],
          stops[junction.offset + i]);
    }
  }

  /** By stream, the slope by one more car that leaves a section now. */
  private double[] leaving(int a, int k) {
    int[] first = streams.firstOfTurn[a];
    int[] next = streams.next[a];
    double[] slope = new double[next.length];
    for (int t = 0; t + 1 < first.length; t++) {
      int b = streams.turns[a][t];
      double common = byExit[a] - bySending[a] + (b == Streams.EXIT ? 0 : byEntry[b] - byRoom[b]);
      double late = b == Streams.EXIT ? 0 : sections.part[b];
      double[] soon = b == Streams.EXIT ? null : packet(b, layout.early(b, k, opened[b]));
      double[] later = late == 0 ? null : packet(b, layout.late(b, k));
      double[] one = soon == null ? later : soon;
      if (one == null) {
        Arrays.fill(slope, first[t], first[t + 1], common);
      } else {
        gather(
            slope,
            first[t],
            first[t + 1],
            next,
            common,
            soon == null ? 0 : 1 - late,
            one,
            later == null ? 0 : late,
            later == null ? one : later);
      }
    }
    return slope;
  }

  private static void gather(
      double[] slope,
      int from,
      int to,
      int[] next,
      double common,
      double early,
      double[] soon,
      double late,
      double[] later) {
    for (int s = from; s < to; s++) {
      slope[s] = common + early * soon[next[s]] + late * later[next[s]];
    }
  }

  private double @Nullable [] packet(int section, int id) {
    return id < byPacket[section].length ? byPacket[section][id] : null;
  }

  /**
   * Finds the multipliers, from the section that filled last to the first, and adds them to the
   * slopes by the cars.
   */
  private void equations(NodeModel junction, Traffic.@Nullable Stop[] stops) {
    double[] byCount = new double[junction.in.length];
    double[] multiplier = new double[junction.out.length];
    int filled = 0;
    for (int i = 0; i < byCount.length; i++) {
      Traffic.Stop stop = stops[junction.offset + i];
      Traffic.Packet packet = stop == null ? null : stop.packet();
      if (stop != null && packet != null) {
        byCount[i] =
            (byStop[junction.in[i]] + Vectors.dot(byCar[i], packet.byStream)) / packet.total;
        filled = stop.limit() >= 0 ? Math.max(filled, stop.order() + 1) : filled;
      }
    }
    while (--filled >= 0) {
      fillBack(junction, stops, filled, byCount, multiplier);
    }
    for (int i = 0; i < byCount.length; i++) {
      Traffic.Stop stop = stops[junction.offset + i];
      int a = junction.in[i];
      if (stop != null && stop.limit() == Traffic.Stop.CAPACITY) {
        bySending[a] += byCount[i];
      } else if (stop != null && stop.limit() >= 0 && junction.rateLink[i] >= 0) {
        sections.roads.capacityBack(junction.rateLink[i], byCount[i] * stop.time(), slopes);
      }
      int[] first = streams.firstOfTurn[a];
      for (int t = 0; t + 1 < first.length; t++) {
        double added =
            (junction.outOfTurn[i][t] < 0 ? 0 : multiplier[junction.outOfTurn[i][t]]) - byCount[i];
        for (int s = first[t]; added != 0 && s < first[t + 1]; s++) {
          byCar[i][s] += added;
        }
      }
    }
  }

  /** {@code byCount} has each section's slope by the cars that it passes, as far as it is known. */
  private void fillBack(
      NodeModel junction,
      Traffic.@Nullable Stop[] stops,
      int order,
      double[] byCount,
      double[] multiplier) {
    int j = -1;
    double byTime = 0;
    double pressure = 0;
    for (int i = 0; i < byCount.length; i++) {
      Traffic.Stop stop = stops[junction.offset + i];
      if (stop != null && stop.limit() >= 0 && stop.order() == order) {
        j = stop.limit();
        byTime += junction.rate[i] * byCount[i];
        pressure += junction.rate[i] * shareInto(junction, i, stop, j);
      }
    }
    multiplier[j] = -byTime / pressure;
    byRoom[junction.out[j]] -= multiplier[j];
    for (int i = 0; i < byCount.length; i++) {
      byCount[i] += multiplier[j] * shareInto(junction, i, stops[junction.offset + i], j);
    }
  }

  private static double shareInto(NodeModel junction, int i, Traffic.@Nullable Stop stop, int j) {
    Traffic.Packet packet = stop == null ? null : stop.packet();
    for (int t = 0; packet != null && t < packet.byTurn.length; t++) {
      if (junction.outOfTurn[i][t] == j) {
        return packet.byTurn[t] / packet.total;
      }
    }
    return 0;
  }

  /**
   * Hands the slopes by the cars that left to the packets that they came from, and to the old stop.
   */
  private void spread(
      int a, double[] slope, Traffic.@Nullable Stop from, Traffic.@Nullable Stop to) {
    Traffic.Packet old = from == null ? null : from.packet();
    byStop[a] = old == null ? 0 : -Vectors.dot(slope, old.byStream);
    int first = from == null ? opened[a] - 1 : from.id();
    int last = to == null ? opened[a] - 1 : to.id();
    opened[a]--;
    for (int id = first; id <= last; id++) {
      double share =
          (id == last && to != null ? to.gone() : 1)
              - (id == first && from != null ? from.gone() : 0);
      double[] known = byPacket[a][id];
      if (known == null && id == last && share == 1) {
        byPacket[a][id] = slope;
      } else if (share > 0) {
        known = known == null ? new double[slope.length] : known;
        Vectors.add(known, share, slope);
        byPacket[a][id] = known;
      }
    }
  }

  /** Passes the slopes by what a section could send and receive on to what set those. */
  private void limits(int s, int k) {
    sections.roads.exitBack(sections.exit[s], k, bySending[s], slopes);
    model.curves.roomBack(s, k, byRoom[s], slopes);
    bySending[s] = 0;
    byRoom[s] = 0;
  }

  private void departure(int entrance, int k) {
    double[] sum = inSlot[entrance - sections.count];
    double[] own = byPacket[entrance][k];
    for (int s = 0; s < sum.length; s++) {
      sum[s] += byEntry[entrance] + (own == null ? 0 : own[s]);
    }
  }

  private void endSlot(int slot) {
    for (int p = 0; p < layout.paths.length; p++) {
      slopes.pathFlow[p][slot] =
          layout.paths[p].length == 0
              ? 0
              : inSlot[layout.paths[p][1]][streams.first[p]]
                  * layout.carUnits[p]
                  / model.departures.stepsInSlot();
    }
    Stream.of(inSlot).forEach(sum -> Arrays.fill(sum, 0));
  }
}
