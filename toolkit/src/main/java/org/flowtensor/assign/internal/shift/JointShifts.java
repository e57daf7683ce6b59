package org.flowtensor.assign.internal.shift;

import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;

/**
 * Moves many OD pairs at once, along the combinations of a {@link DetourBasis}. A move is cut short
 * where a detour runs out of room; the basis is then formed again without that detour.
 */
public final class JointShifts {

  private static final int SWEEPS = 10;

  private final Moves detours;
  private final LinkCosts costs;
  private final double[] taken;
  private final double[] rate;

  public JointShifts(Moves detours, LinkCosts costs) {
    this.detours = detours;
    this.costs = costs;
    taken = new double[detours.count()];
    rate = new double[costs.flow.length];
  }

  /** Updates the link costs and the flows, with so many bases at most. */
  public void run(int bases) {
    boolean blocked = true;
    for (int round = 0; round < bases && blocked; round++) {
      blocked = false;
      var basis = new DetourBasis(detours.links, detours.fixedCost, roomiestFirst(), costs.slope);
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        Workers.checkInterrupt();
        for (DetourBasis.Move move : basis.moves) {
          blocked |= step(move);
        }
      }
    }
    detours.apply(taken, costs);
  }

  private int[] roomiestFirst() {
    double[] room = Vectors.of(taken.length, d -> Math.min(room(d, 1), room(d, -1)));
    return Vectors.descending(
        IntStream.range(0, room.length)
            .filter(d -> room[d] > 1e-12 * (detours.roomAhead[d] + detours.roomBack[d]))
            .toArray(),
        room);
  }

  private double room(int detour, double direction) {
    return Math.max(
        0,
        direction > 0
            ? detours.roomAhead[detour] - taken[detour]
            : detours.roomBack[detour] + taken[detour]);
  }

  /** Returns whether the move ran out of room. */
  private boolean step(DetourBasis.Move move) {
    double direction = move.fixedCost() + move.links().dot(costs.cost) > 0 ? -1 : 1;
    double room = Double.POSITIVE_INFINITY;
    for (int j = 0; j < move.detours().index().length; j++) {
      double use = direction * move.detours().value()[j];
      room = Math.min(room, room(move.detours().index()[j], use) / Math.abs(use));
    }
    int[] link = move.links().index();
    for (int j = 0; j < link.length; j++) {
      rate[j] = direction * move.links().value()[j];
    }
    double step =
        NewtonShift.take(costs, link, rate, link.length, direction * move.fixedCost(), room);
    move.detours().addTo(taken, direction * step);
    return step == room;
  }
}
