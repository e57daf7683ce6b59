package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * One pass of a junction, by the node model of Tampère et al. (2011,
 * doi:10.1016/j.trb.2010.06.004), solved event by event as Flötteröd and Rohde (2011) do. The
 * sections that arrive discharge in proportion to their capacities, each in its own order. One
 * stops when it has sent all that it can, or when its first vehicles need a section that is full.
 * Immutable.
 */
final class NodeModel {
  /** Fewer car units than this block nobody. */
  private static final double NOTHING = 1e-10;

  /** A capacity passes this share more, so that rounding leaves no queue behind. */
  private static final double ROUNDING = 1e-13;

  /** The sections that arrive, and those that their traffic turns into. */
  final int[] in;

  final int[] out;

  /** Where its stops lie among those of a step. */
  final int offset;

  /** By arriving section: its priority, and the link whose capacity that is; -1 if none has one. */
  final double[] rate;

  final int[] rateLink;

  /** By arriving section and turn, the position in {@code out}; negative for the end of a trip. */
  final int[][] outOfTurn;

  private final boolean spillback;

  NodeModel(int[] in, int offset, Streams streams, Sections sections) {
    this.in = in;
    this.offset = offset;
    spillback = sections.roads.spillback;
    out =
        Arrays.stream(in)
            .flatMap(a -> Arrays.stream(streams.turns[a]))
            .filter(b -> b >= 0)
            .distinct()
            .sorted()
            .toArray();
    outOfTurn =
        Arrays.stream(in)
            .mapToObj(
                a ->
                    Arrays.stream(streams.turns[a]).map(b -> Arrays.binarySearch(out, b)).toArray())
            .toArray(int[][]::new);
    double[] capacity = sections.roads.capacity;
    int widest =
        IntStream.concat(Arrays.stream(in), Arrays.stream(out))
            .map(a -> sections.narrowest[a % sections.count])
            .filter(a -> Double.isFinite(capacity[a]))
            .reduce((a, b) -> capacity[b] > capacity[a] ? b : a)
            .orElse(-1);
    rateLink =
        Arrays.stream(in)
            .map(a -> sections.narrowest[a % sections.count])
            .map(a -> Double.isFinite(capacity[a]) ? a : widest)
            .toArray();
    rate = Vectors.of(in.length, i -> rateLink[i] < 0 ? 1 : capacity[rateLink[i]]);
  }

  /**
   * Finds where each arriving section stops. The arrays are by section: what each can still send
   * and receive in this step, and the full section that last stopped it. {@code wanted} is all 0,
   * before and after.
   */
  void solve(
      Traffic traffic,
      double[] sending,
      double[] room,
      double[] wanted,
      int[] blockedBy,
      Traffic.@Nullable Stop[] stops) {
    for (int i = 0; i < in.length; i++) {
      traffic.open(in[i]);
      stops[offset + i] = alone(i, traffic, Math.max(0, sending[in[i]]), wanted);
    }
    boolean fits = true;
    for (int k = 0; spillback && k < out.length; k++) {
      fits &= wanted[out[k]] <= room[out[k]] * (1 + ROUNDING) || wanted[out[k]] == 0;
      wanted[out[k]] = 0;
    }
    if (!fits) {
      new Contest(traffic, room, blockedBy, stops).run();
    }
  }

  /** Where a section would stop if there were room ahead. A closed exit holds back even nothing. */
  private Traffic.@Nullable Stop alone(int i, Traffic traffic, double capacity, double[] wanted) {
    int a = in[i];
    if (capacity == 0 && traffic.isEmpty(a)) {
      return new Traffic.Stop(traffic.front(a), 0, null, Traffic.Stop.EDGE, 0, 0);
    }
    double left = capacity;
    double gone = traffic.gone(a);
    for (int id = traffic.front(a); id < traffic.opened[a]; id++, gone = 0) {
      Traffic.Packet packet = traffic.at(a, id);
      if (packet != null) {
        boolean whole = (1 - gone) * packet.total <= left + ROUNDING * capacity;
        double share = whole ? 1 - gone : Math.max(0, left) / packet.total;
        for (int t = 0; spillback && t < outOfTurn[i].length; t++) {
          if (outOfTurn[i][t] >= 0) {
            wanted[out[outOfTurn[i][t]]] += share * packet.byTurn[t];
          }
        }
        if (!whole) {
          return new Traffic.Stop(id, gone + share, packet, Traffic.Stop.CAPACITY, 0, 0);
        }
        left -= share * packet.total;
      }
    }
    return null;
  }

  /**
   * The sections competing for room. Each moves its rate in cars for each unit of time, and none
   * beyond the stop that it would reach alone.
   */
  private final class Contest {
    private final Traffic traffic;
    private final int[] blockedBy;
    private final Traffic.@Nullable Stop[] stops;
    private final int[] id = new int[in.length];
    private final double[] gone = new double[in.length];

    /** By section, its first packet while it moves; else null. */
    private final Traffic.@Nullable Packet[] moving = new Traffic.Packet[in.length];

    private final double[] room = new double[out.length];
    private final double[] pressure = new double[out.length];
    private final boolean[] full = new boolean[out.length];
    private double time;
    private int filled;

    Contest(
        Traffic traffic, double[] roomBySection, int[] blockedBy, Traffic.@Nullable Stop[] stops) {
      this.traffic = traffic;
      this.blockedBy = blockedBy;
      this.stops = stops;
      Arrays.setAll(room, j -> Math.max(0, roomBySection[out[j]]));
      for (int i = 0; i < in.length; i++) {
        reach(i, traffic.front(in[i]), traffic.gone(in[i]));
      }
    }

    private boolean needs(int i, Traffic.Packet packet, int j) {
      for (int t = 0; t < outOfTurn[i].length; t++) {
        if (outOfTurn[i][t] == j && packet.byTurn[t] > NOTHING) {
          return true;
        }
      }
      return false;
    }

    /** Brings a section to its first packet from this one on. */
    private void reach(int i, int from, double share) {
      Traffic.Stop own = stops[offset + i];
      int end = own == null ? traffic.opened[in[i]] : own.id() + 1;
      id[i] = from;
      gone[i] = share;
      while (id[i] < end && traffic.at(in[i], id[i]) == null) {
        id[i]++;
      }
      Traffic.Packet packet = id[i] < end ? traffic.at(in[i], id[i]) : null;
      moving[i] = packet;
      for (int j = 0; packet != null && j < out.length; j++) {
        if (full[j] && needs(i, packet, j)) {
          block(i, j, new Traffic.Stop(id[i], 0, null, Traffic.Stop.EDGE, 0, 0));
        }
      }
    }

    private void block(int i, int j, Traffic.Stop stop) {
      stops[offset + i] = stop;
      blockedBy[in[i]] = out[j];
      moving[i] = null;
    }

    /** The share of its packet up to which a section may go. */
    private double furthest(int i) {
      Traffic.Stop own = stops[offset + i];
      return own != null && own.id() == id[i] ? own.gone() : 1;
    }

    void run() {
      while (true) {
        Arrays.fill(pressure, 0);
        double wait = Double.POSITIVE_INFINITY;
        int event = 0;
        for (int i = 0; i < in.length; i++) {
          Traffic.Packet packet = moving[i];
          for (int t = 0; packet != null && t < outOfTurn[i].length; t++) {
            if (outOfTurn[i][t] >= 0 && packet.byTurn[t] > NOTHING) {
              pressure[outOfTurn[i][t]] += rate[i] * packet.byTurn[t] / packet.total;
            }
          }
          if (packet != null && (furthest(i) - gone[i]) * packet.total / rate[i] < wait) {
            wait = (furthest(i) - gone[i]) * packet.total / rate[i];
            event = i;
          }
        }
        if (wait == Double.POSITIVE_INFINITY) {
          return;
        }
        for (int j = 0; j < out.length; j++) {
          if (pressure[j] > 0 && room[j] / pressure[j] < wait) {
            wait = room[j] / pressure[j];
            event = ~j;
          }
        }
        pass(wait);
        if (event < 0) {
          fill(~event);
        } else {
          reach(event, id[event] + 1, 0);
        }
      }
    }

    private void pass(double wait) {
      time += wait;
      for (int j = 0; j < out.length; j++) {
        room[j] = Math.max(0, room[j] - pressure[j] * wait);
      }
      for (int i = 0; i < in.length; i++) {
        Traffic.Packet packet = moving[i];
        if (packet != null && wait > 0) {
          gone[i] = Math.min(furthest(i), gone[i] + rate[i] * wait / packet.total);
        }
      }
    }

    private void fill(int j) {
      full[j] = true;
      for (int i = 0; i < in.length; i++) {
        Traffic.Packet packet = moving[i];
        if (packet != null && needs(i, packet, j)) {
          block(i, j, new Traffic.Stop(id[i], gone[i], packet, j, time, filled));
        }
      }
      filled++;
    }
  }
}
