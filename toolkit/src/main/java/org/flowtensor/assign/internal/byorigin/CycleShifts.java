package org.flowtensor.assign.internal.byorigin;

import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.assign.internal.shift.JointShifts;
import org.flowtensor.assign.internal.shift.NewtonShift;
import org.flowtensor.internal.Workers;

/**
 * Balances the {@link Cycles} by Newton steps, on one thread in a fixed order. Most passes go to
 * the cycles that are still out of balance; where they converge slowly, {@link JointShifts} help.
 */
final class CycleShifts {
  private static final int MAX_PASSES = 40;
  private static final int FOCUSED_PASSES = 6;
  private static final int PASSES_A_MEASURE = 3;
  private static final int PASSES_A_JOINT_SHIFT = 12;
  private static final int BASES = 2;

  /** Above this gap, too many cycles have room both ways for joint shifts to pay. */
  private static final double JOINT_GAP = 1e-5;

  private static final double GAP_CUT = 0.05;

  private final Cycles cycles;
  private final LinkCosts costs;
  private final double[] rate;

  CycleShifts(Cycles cycles, LinkCosts costs) {
    this.cycles = cycles;
    this.costs = costs;
    rate = new double[costs.flow.length];
  }

  /** Goes on until the cycles hold a small part of the gap. */
  void run(PathSearch.Gap gap, double target) {
    double goal = Math.max(GAP_CUT * gap.excess(), 0.1 * target * gap.least());
    int[] unbalanced = new int[cycles.count()];
    double excess = gap.excess();
    for (int pass = 0; pass < MAX_PASSES && excess > goal; pass++) {
      if (pass > 0 && pass % PASSES_A_JOINT_SHIFT == 0 && gap.relative() < JOINT_GAP) {
        cycles.measure();
        cycles.allot();
        new JointShifts(cycles, costs).run(BASES);
      }
      if (pass % PASSES_A_MEASURE == 0) {
        cycles.measure();
      }
      double threshold = excess / cycles.count();
      int count = 0;
      excess = 0;
      for (int c = 0; c < cycles.count(); c++) {
        double own = balance(c);
        excess += own;
        if (own > threshold) {
          unbalanced[count++] = c;
        }
      }
      for (int again = 0; again < FOCUSED_PASSES; again++) {
        Workers.checkInterrupt();
        for (int j = 0; j < count; j++) {
          balance(unbalanced[j]);
        }
      }
    }
  }

  /** Returns the cycle's excess cost before the step. */
  private double balance(int cycle) {
    SparseVector links = cycles.links.get(cycle);
    double change = cycles.fixedCost[cycle] + links.dot(costs.cost);
    double direction = change > 0 ? -1 : 1;
    double room = change > 0 ? cycles.back[cycle] : cycles.ahead[cycle];
    if (room == 0) {
      return 0;
    }
    int count = links.index().length;
    for (int j = 0; j < count; j++) {
      rate[j] = direction * links.value()[j];
    }
    double step =
        NewtonShift.take(
            costs, links.index(), rate, count, direction * cycles.fixedCost[cycle], room);
    if (step > 0) {
      cycles.takeBack(cycle, cycles.move(cycle, direction * step), costs);
    }
    return step > 0 ? Math.abs(change) * room : 0;
  }
}
