package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.network.internal.Topology;

/**
 * The roads that a loading moves traffic on. Short links of one capacity that follow each other
 * with no junction between are one <em>section</em>, so the result does not depend on how a road is
 * cut. Any other link is a section by itself. After the sections come their entrances.
 */
final class Sections {
  /** A link is short if it takes fewer steps than this. */
  private static final double SHORT = 4;

  /** Capacities that differ by less than this share are one. */
  private static final double ALIKE = 1e-3;

  final Roads roads;
  final int count;

  /** By section, its links; by link, its section. */
  final int[][] links;

  final int[] of;

  /** By section: the links whose capacities hold at its start and at its end. */
  final int[] narrowest;

  final int[] exit;

  /** By section and entrance: the free-flow time, as whole steps and a share of one. */
  final int[] whole;

  final double[] part;

  /**
   * By section: the time for a gap to travel back, which is at least a step; and the cars that it
   * holds when jammed.
   */
  final double[] waveTime;

  final double[] storage;

  /**
   * By section, the time that was added to make up that step, in which it holds more cars than it
   * has room for.
   */
  final double[] added;

  Sections(Roads roads, int[][] paths) {
    this.roads = roads;
    links = runs(roads, followers(roads, paths));
    count = links.length;
    of = new int[roads.links];
    narrowest = new int[count];
    exit = new int[count];
    whole = new int[2 * count];
    part = new double[2 * count];
    waveTime = new double[count];
    storage = new double[count];
    added = new double[count];
    for (int s = 0; s < count; s++) {
      double steps = 0;
      narrowest[s] = links[s][0];
      for (int a : links[s]) {
        of[a] = s;
        narrowest[s] = roads.capacity[a] <= roads.capacity[narrowest[s]] ? a : narrowest[s];
        steps += roads.freeFlow[a] / roads.step;
        waveTime[s] += roads.waveTime[a];
        storage[s] += roads.storage(a);
      }
      exit[s] = roads.varies(last(s)) ? last(s) : narrowest[s];
      whole[s] = (int) (steps + 1e-9);
      part[s] = steps - whole[s] < 1e-9 ? 0 : steps - whole[s];
      added[s] = Math.max(0, roads.step - waveTime[s]);
      waveTime[s] += added[s];
      storage[s] += added[s] == 0 ? 0 : added[s] * roads.capacity[narrowest[s]];
    }
  }

  int last(int section) {
    return links[section][links[section].length - 1];
  }

  /** By link, the one link that continues its road, and all of its traffic; -1 if there is none. */
  private static int[] followers(Roads roads, int[][] paths) {
    Topology topology = Topology.of(roads.network);
    int[] next = new int[roads.links];
    Arrays.fill(next, -1);
    int[] before = next.clone();
    for (int[] around : topology.around()) {
      for (int k = 0; around.length <= 4 && k < around.length; k++) {
        int a = ~around[k];
        int[] out =
            Arrays.stream(around)
                .filter(b -> a >= 0 && b >= 0 && topology.head[b] != topology.tail[a])
                .toArray();
        if (out.length == 1
            && Arrays.stream(around)
                .noneMatch(
                    other ->
                        other < 0 && ~other != a && topology.tail[~other] != topology.head[out[0]])
            && !roads.varies(a)
            && Math.min(roads.freeFlow[a], roads.freeFlow[out[0]]) < SHORT * roads.step) {
          next[a] = out[0];
          before[out[0]] = a;
        }
      }
    }
    for (int[] path : paths) {
      for (int i = 0; i < path.length; i++) {
        if (i + 1 == path.length || next[path[i]] != path[i + 1]) {
          next[path[i]] = -1;
        }
        if (before[path[i]] >= 0 && (i == 0 || before[path[i]] != path[i - 1])) {
          next[before[path[i]]] = -1;
        }
      }
    }
    return next;
  }

  /** A point queue stands at the first link of a capacity, so that link stays by itself. */
  private static int[][] runs(Roads roads, int[] next) {
    var follows = new BitSet();
    Arrays.stream(next).filter(b -> b >= 0).forEach(follows::set);
    var placed = new BitSet();
    List<int[]> runs = new ArrayList<>();
    for (int at = 0; at < 2 * next.length; at++) {
      // The second round takes the rings that no path uses.
      for (int a = at >= next.length || !follows.get(at) ? at % next.length : -1;
          a >= 0 && !placed.get(a); ) {
        double capacity = roads.capacity[a];
        IntStream.Builder run = IntStream.builder();
        for (;
            a >= 0
                && !placed.get(a)
                && (roads.capacity[a] == capacity
                    || Math.abs(roads.capacity[a] / capacity - 1) < ALIKE);
            a = next[a]) {
          placed.set(a);
          run.add(a);
        }
        int[] own = run.build().toArray();
        int cut = roads.spillback || own.length == 1 ? 0 : 1;
        Stream.of(Arrays.copyOf(own, cut), Arrays.copyOfRange(own, cut, own.length))
            .filter(each -> each.length > 0)
            .forEach(runs::add);
      }
    }
    return runs.toArray(int[][]::new);
  }

  /** A path's entrance and sections; none if it has no link. */
  int[] along(int[] path) {
    int[] found = new int[path.length + 1];
    int size = 1;
    for (int a : path) {
      if (links[of[a]][0] == a) {
        found[size++] = of[a];
      }
    }
    found[0] = size == 1 ? 0 : count + found[1];
    return Arrays.copyOf(found, size == 1 ? 0 : size);
  }

  /** The cars that may leave a section or an entrance in a step. */
  double exitCapacity(int section, int k) {
    return section < count ? roads.exitCapacity(exit[section], k) : Double.POSITIVE_INFINITY;
  }
}
