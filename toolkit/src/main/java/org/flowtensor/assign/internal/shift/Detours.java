package org.flowtensor.assign.internal.shift;

import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.Alternatives;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.network.internal.TiedRoutes;

/**
 * The distinct ways in which flow can move between the known paths.
 *
 * <p>A detour is the change in link flows when one car leaves its pair's main path, the one with
 * most flow, for another. Thousands of pairs may face the same detour; they are merged, and move in
 * proportion to the room that each has.
 */
public final class Detours extends Moves {
  private final Alternatives choice;
  private final Long2IntMap known = new Long2IntOpenHashMap();

  /**
   * By path: its detour (-1 for a main path), whether it runs with or against it, and its pair's
   * main path.
   */
  private final int[] detourOf;

  private final boolean[] against;
  private final int[] mainOf;

  /** By path: the part of its main path's flow that it may take. */
  private final double[] allowance;

  public Detours(Alternatives choice, Problem problem) {
    this.choice = choice;
    int paths = choice.flow.length;
    detourOf = new int[paths];
    against = new boolean[paths];
    mainOf = new int[paths];
    allowance = new double[paths];
    allocate(paths);
    // Equal detours have equal differences of fingerprints.
    long[] word =
        IntStream.range(0, problem.links.size()).mapToLong(TiedRoutes::fingerprint).toArray();
    double[] scratch = new double[word.length];
    for (int i = 0; i < choice.count; i++) {
      int first = choice.firstPath[i];
      int end = choice.firstPath[i + 1];
      int main = first;
      for (int p = first; p < end; p++) {
        main = choice.flow[p] > choice.flow[main] ? p : main;
      }
      detourOf[main] = -1;
      long mainPrint = print(main, word);
      for (int p = first; p < end; p++) {
        if (p != main) {
          long difference = print(p, word) - mainPrint;
          against[p] = difference < 0;
          mainOf[p] = main;
          allowance[p] = choice.flow[main] / (end - first - 1);
          long key = TiedRoutes.key(difference, problem.userClass[choice.pair[i]]);
          detourOf[p] = known.getOrDefault(key, links.size());
          if (detourOf[p] == links.size()) {
            known.put(key, links.size());
          }
          userClass[detourOf[p]] = problem.userClass[choice.pair[i]];
          join(p, scratch);
        }
      }
    }
  }

  private long print(int path, long[] word) {
    long sum = 0;
    for (int at = choice.firstLink[path]; at < choice.firstLink[path + 1]; at++) {
      sum += word[choice.link[at]];
    }
    return sum;
  }

  private void join(int path, double[] scratch) {
    int detour = detourOf[path];
    if (detour == links.size()) {
      int gains = against[path] ? mainOf[path] : path;
      int loses = against[path] ? path : mainOf[path];
      links.add(choice.difference(gains, loses, scratch));
      fixedCost[detour] = choice.fixedCost[gains] - choice.fixedCost[loses];
    }
    roomAhead[detour] += against[path] ? choice.flow[path] : allowance[path];
    roomBack[detour] += against[path] ? allowance[path] : choice.flow[path];
  }

  @Override
  public boolean has(long key) {
    return known.containsKey(key);
  }

  /**
   * For each detour, the mean of a value over the pairs that share it, weighted by their flow on
   * it.
   */
  public double[] meanOverPairs(double[] byPair) {
    double[] mean = new double[count()];
    forEachShare((pair, detour, share) -> mean[detour] += share * byPair[pair]);
    return mean;
  }

  /** Its transpose: an amount for each detour, shared out among its pairs. */
  public double[] shareOut(double[] byDetour, int pairs) {
    double[] byPair = new double[pairs];
    forEachShare((pair, detour, share) -> byPair[pair] += share * byDetour[detour]);
    return byPair;
  }

  private interface Share {
    void of(int pair, int detour, double share);
  }

  private void forEachShare(Share visit) {
    double trace = 1e-12;
    double[] total = new double[count()];
    for (int p = 0; p < detourOf.length; p++) {
      if (detourOf[p] >= 0) {
        total[detourOf[p]] += choice.flow[p] + trace;
      }
    }
    for (int i = 0; i < choice.count; i++) {
      for (int p = choice.firstPath[i]; p < choice.firstPath[i + 1]; p++) {
        if (detourOf[p] >= 0) {
          visit.of(choice.pair[i], detourOf[p], (choice.flow[p] + trace) / total[detourOf[p]]);
        }
      }
    }
  }

  /** Call it once. */
  @Override
  public void apply(double[] amount, LinkCosts costs) {
    for (int p = 0; p < detourOf.length; p++) {
      int detour = detourOf[p];
      if (detour >= 0 && amount[detour] != 0) {
        boolean ahead = amount[detour] > 0;
        double used =
            Math.min(1, Math.abs(amount[detour]) / (ahead ? roomAhead[detour] : roomBack[detour]));
        double gain = used * (ahead == against[p] ? -choice.flow[p] : allowance[p]);
        choice.flow[p] += gain;
        choice.flow[mainOf[p]] = Math.max(0, choice.flow[mainOf[p]] - gain);
      }
    }
  }
}
