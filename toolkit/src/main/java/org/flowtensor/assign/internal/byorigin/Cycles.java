package org.flowtensor.assign.internal.byorigin;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.assign.internal.shift.Moves;
import org.flowtensor.internal.Workers;

/**
 * The cycles of all origins. Hundreds of origins may have the same one; they are its members, and
 * are emptied one after another, so that few stay split between its two sides.
 */
final class Cycles extends Moves {
  private static final int PARTS = 128;

  private final Rebasing.Based[] origins;
  private final int threads;

  /** By origin, its first slot. */
  private final int[] firstSlot;

  private final double[] slots;

  /** By slot, how many cycles with room both ways draw on it. */
  private final int[] users;

  /** Each cycle's members, one after another, as in {@link Rebasing.Based#sides}. */
  private final int[] sides;

  private final int[] firstSide;

  /** By cycle, the member that moved last. */
  private final int[] cursor;

  /** By cycle, about how much flow could move along it, and against it. */
  final double[] ahead;

  final double[] back;

  Cycles(Problem problem, Rebasing.Based[] origins, List<Rebasing> workers, int threads) {
    this.origins = origins;
    this.threads = threads;
    var position = new Long2IntOpenHashMap();
    position.defaultReturnValue(-1);
    var sizes = new IntArrayList();
    var classes = new IntArrayList();
    firstSlot = new int[origins.length + 1];
    int[][] cycleOf = new int[origins.length][];
    int[][] offset = new int[origins.length][];
    for (int block = 0; block < origins.length; block++) {
      Rebasing.Based own = origins[block];
      firstSlot[block + 1] = Math.addExact(firstSlot[block], own.slots().length);
      cycleOf[block] = new int[own.key().length];
      offset[block] = new int[own.key().length];
      for (int k = 0, at = 0; k < own.key().length; k++) {
        long key = own.key()[k];
        int cycle = position.putIfAbsent(key, links.size());
        if (cycle < 0) {
          cycle = links.size();
          links.add(find(workers, key));
          sizes.add(0);
          classes.add(problem.userClass[problem.pairs.first(block)]);
        }
        int length = 2 + own.sides()[at] + own.sides()[at + 1];
        cycleOf[block][k] = cycle;
        offset[block][k] = sizes.set(cycle, sizes.getInt(cycle) + length);
        at += length;
      }
    }
    allocate(links.size());
    userClass = classes.toIntArray();
    firstSide = new int[count() + 1];
    for (int c = 0; c < count(); c++) {
      firstSide[c + 1] = Math.addExact(firstSide[c], sizes.getInt(c));
      fixedCost[c] = links.get(c).dot(problem.ownCost[userClass[c]]);
    }
    cursor = firstSide.clone();
    ahead = new double[count()];
    back = new double[count()];
    sides = new int[firstSide[count()]];
    slots = new double[firstSlot[origins.length]];
    users = new int[slots.length];
    Workers.forEach(
        threads, origins.length, (worker, block) -> gather(block, cycleOf[block], offset[block]));
  }

  private static SparseVector find(List<Rebasing> workers, long key) {
    int worker = 0;
    while (!workers.get(worker).met.containsKey(key)) {
      worker++;
    }
    return workers.get(worker).met.get(key);
  }

  private void gather(int block, int[] cycleOf, int[] offset) {
    int[] own = origins[block].sides();
    System.arraycopy(
        origins[block].slots(), 0, slots, firstSlot[block], origins[block].slots().length);
    int at = 0;
    for (int k = 0; k < cycleOf.length; k++) {
      int to = firstSide[cycleOf[k]] + offset[k];
      int end = at + 2 + own[at] + own[at + 1];
      sides[to++] = own[at++];
      sides[to++] = own[at++];
      while (at < end) {
        sides[to++] = firstSlot[block] + own[at++];
      }
    }
  }

  private int after(int member) {
    return member + 2 + sides[member] + sides[member + 1];
  }

  /** What a member can move: the least flow on the side that loses. */
  private double room(int member, boolean along) {
    int from = member + 2 + (along ? sides[member] : 0);
    int to = from + sides[along ? member + 1 : member];
    // Round a loop, more flow is never of use.
    double room = from == to ? 0 : Double.POSITIVE_INFINITY;
    for (int at = from; at < to && room > 0; at++) {
      room = slots[sides[at]] < room ? slots[sides[at]] : room;
    }
    return room;
  }

  private void eachCycle(IntConsumer task) {
    long all = count();
    Workers.forEach(
        sides.length < 100_000 ? 1 : threads,
        PARTS,
        (worker, part) ->
            IntStream.range((int) (all * part / PARTS), (int) (all * (part + 1) / PARTS))
                .forEach(task));
  }

  /** Sums the members' room afresh. */
  void measure() {
    eachCycle(
        c -> {
          double along = 0;
          double against = 0;
          for (int member = firstSide[c]; member < firstSide[c + 1]; member = after(member)) {
            along += room(member, true);
            against += room(member, false);
          }
          ahead[c] = along;
          back[c] = against;
        });
  }

  /**
   * After {@link #measure}, gives the cycles with room both ways shares of it that they can all use
   * at once.
   */
  void allot() {
    Arrays.fill(users, 0);
    for (int c = 0; c < count(); c++) {
      for (int member = firstSide[c];
          ahead[c] > 0 && back[c] > 0 && member < firstSide[c + 1];
          member = after(member)) {
        for (int at = member + 2; at < after(member); at++) {
          users[sides[at]]++;
        }
      }
    }
    eachCycle(
        c -> {
          roomAhead[c] = 0;
          roomBack[c] = 0;
          for (int member = firstSide[c];
              ahead[c] > 0 && back[c] > 0 && member < firstSide[c + 1];
              member = after(member)) {
            roomBack[c] += allowance(member + 2, member + 2 + sides[member]);
            roomAhead[c] += allowance(member + 2 + sides[member], after(member));
          }
        });
  }

  private double allowance(int from, int to) {
    double room = from == to ? 0 : Double.POSITIVE_INFINITY;
    for (int at = from; at < to; at++) {
      room = Math.min(room, slots[sides[at]] / users[sides[at]]);
    }
    return room;
  }

  /**
   * Moves flow along a cycle, or for a negative amount against it. Returns what could not be moved.
   */
  double move(int cycle, double amount) {
    boolean along = amount > 0;
    double left = Math.abs(amount);
    int member = cursor[cycle];
    do {
      double moved = Math.min(left, room(member, along));
      if (moved > 0) {
        int middle = member + 2 + sides[member];
        for (int at = member + 2, end = after(member); at < end; at++) {
          slots[sides[at]] += at < middle == along ? moved : -moved;
        }
        left -= moved;
      }
      if (left > 0) {
        member = after(member) == firstSide[cycle + 1] ? firstSide[cycle] : after(member);
      }
    } while (left > 0 && member != cursor[cycle]);
    cursor[cycle] = member;
    double done = amount - Math.copySign(left, amount);
    ahead[cycle] = along && left > 0 ? 0 : Math.max(0, ahead[cycle] - done);
    back[cycle] = !along && left > 0 ? 0 : Math.max(0, back[cycle] + done);
    return amount - done;
  }

  @Override
  public void apply(double[] amount, LinkCosts costs) {
    double[] left = amount.clone();
    for (int round = 0; round < 2; round++) {
      Arrays.setAll(left, c -> left[c] == 0 ? 0 : move(c, left[c]));
    }
    IntStream.range(0, left.length).forEach(c -> takeBack(c, left[c], costs));
  }

  /** Takes what could not be moved off the links again. */
  void takeBack(int cycle, double amount, LinkCosts costs) {
    SparseVector change = links.get(cycle);
    for (int j = 0; amount != 0 && j < change.index().length; j++) {
      costs.set(change.index()[j], costs.flow[change.index()[j]] - amount * change.value()[j]);
    }
  }

  /** An origin's flows as they now stand. */
  TreeFlows flows(int block) {
    return TreeFlows.of(
        origins[block].tree(), origins[block].outside(), k -> slots[firstSlot[block] + k]);
  }
}
