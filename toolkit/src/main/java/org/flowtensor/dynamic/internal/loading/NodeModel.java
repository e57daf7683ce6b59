package org.flowtensor.dynamic.internal.loading;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * The node model: that of Tampère et al. (2011), solved step by step as Flötteröd and Rohde (2011)
 * do. The links that arrive discharge in proportion to their capacities, each in its own order. One
 * stops when it has sent all that it can, or when its first vehicles need a link that is full.
 */
final class NodeModel {
  /** Fewer car units than this are rounding. */
  static final double NOTHING = 1e-10;

  /** The links that arrive, and those that their traffic turns into. */
  final int[] in;

  final int[] out;
  private final double[] rate;

  /** By arriving link and turn, the position in {@code out}; negative for the end of a trip. */
  private final int[][] outOfTurn;

  private final double[] taken;
  private final double[] pressure;
  private final boolean[] moving;

  NodeModel(int[] in, Streams streams, Roads roads) {
    this.in = in;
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
    double widest =
        IntStream.concat(Arrays.stream(in), Arrays.stream(out))
            .mapToDouble(a -> roads.capacity[a])
            .filter(Double::isFinite)
            .max()
            .orElse(1);
    rate = Vectors.of(in.length, i -> Math.min(widest, roads.capacity[in[i] % roads.links]));
    taken = new double[in.length];
    pressure = new double[out.length];
    moving = new boolean[in.length];
  }

  /**
   * Moves what it can. The arrays are by link: what each can still send and receive in this step,
   * which are used up, and the full link that last stopped it.
   */
  void pass(Traffic traffic, double[] sending, double[] receiving, int[] blockedBy) {
    for (double time = nextEvent(traffic, sending, receiving, blockedBy);
        time < Double.POSITIVE_INFINITY;
        time = nextEvent(traffic, sending, receiving, blockedBy)) {
      for (int j = 0; j < out.length; j++) {
        receiving[out[j]] =
            pressure[j] > 0 && receiving[out[j]] / pressure[j] <= time
                ? 0
                : receiving[out[j]] - pressure[j] * time;
      }
      for (int i = 0; i < in.length; i++) {
        Traffic.Packet front = traffic.front(in[i]);
        if (moving[i] && front != null) {
          boolean whole = (front.left - taken[i] - NOTHING) / rate[i] <= time;
          sending[in[i]] = sending[in[i]] / rate[i] <= time ? 0 : sending[in[i]] - rate[i] * time;
          taken[i] = whole ? 0 : taken[i] + rate[i] * time;
          if (whole) {
            traffic.advance(in[i], 0, true);
          }
        }
      }
    }
    for (int i = 0; i < in.length; i++) {
      if (taken[i] > 0) {
        traffic.advance(in[i], taken[i], false);
        taken[i] = 0;
      }
    }
  }

  /** Finds who moves, and for how long before something runs out; infinite if nobody does. */
  private double nextEvent(Traffic traffic, double[] sending, double[] receiving, int[] blockedBy) {
    Arrays.fill(pressure, 0);
    double time = Double.POSITIVE_INFINITY;
    for (int i = 0; i < in.length; i++) {
      Traffic.Packet front = traffic.front(in[i]);
      moving[i] =
          front != null && sending[in[i]] > NOTHING && isClear(i, front, receiving, blockedBy);
      if (moving[i] && front != null) {
        front.open = false;
        time = Math.min(time, Math.min(sending[in[i]], front.left - taken[i]) / rate[i]);
        for (int t = 0; t < outOfTurn[i].length; t++) {
          if (outOfTurn[i][t] >= 0 && front.byTurn[t] > NOTHING) {
            pressure[outOfTurn[i][t]] += rate[i] * front.byTurn[t] / front.total;
          }
        }
      }
    }
    for (int j = 0; j < out.length; j++) {
      time = pressure[j] > 0 ? Math.min(time, receiving[out[j]] / pressure[j]) : time;
    }
    return time;
  }

  private boolean isClear(int i, Traffic.Packet front, double[] receiving, int[] blockedBy) {
    for (int t = 0; t < outOfTurn[i].length; t++) {
      if (outOfTurn[i][t] >= 0
          && front.byTurn[t] > NOTHING
          && receiving[out[outOfTurn[i][t]]] <= NOTHING) {
        blockedBy[in[i]] = out[outOfTurn[i][t]];
        return false;
      }
    }
    return true;
  }
}
