package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.OdPairs;

/**
 * All of a loading that does not change with time: sections, streams, and the order in which a step
 * passes the junctions.
 *
 * <p>Junctions are passed from upstream to downstream, so that traffic can cross several short
 * sections within a step. Where a path runs against that order, its sections are passed again in a
 * further sweep.
 */
final class Layout {
  private static final int MOST_SWEEPS = 63;

  final Sections sections;
  final Streams streams;

  /** By path: its pair, its place among the pair's paths, and its entrance and sections. */
  final int[] pair;

  final int[] place;
  final int[][] paths;
  final double[] carUnits;

  final List<NodeModel> passes = new ArrayList<>();

  /** By section, how often a step passes it; and the sum of those. */
  final int[] rounds;

  final int entries;

  Layout(Roads roads, PathStore store, OdPairs pairs) {
    int[][] rows = store.rows();
    sections = new Sections(roads, rows);
    pair = store.pairOfRow();
    place = new int[pair.length];
    Arrays.setAll(place, p -> p > 0 && pair[p] == pair[p - 1] ? place[p - 1] + 1 : 0);
    paths = Stream.of(rows).map(sections::along).toArray(int[][]::new);
    carUnits = Vectors.gather(pairs.carUnits(), pair);
    int[] classes = pairs.classes();
    streams =
        new Streams(
            paths,
            Arrays.stream(pair).map(w -> classes[w]).toArray(),
            carUnits,
            2 * sections.count);
    int[] order = order(junctions());
    long[] sweeps = sweeps(order);
    rounds = Arrays.stream(sweeps).mapToInt(Long::bitCount).toArray();
    int offset = 0;
    for (long sweep = 1; sweep > 0; sweep <<= 1) {
      long bit = sweep;
      for (List<Integer> in :
          IntStream.range(0, sweeps.length)
              .filter(a -> (sweeps[a] & bit) != 0)
              .boxed()
              .collect(Collectors.groupingBy(a -> order[a], TreeMap::new, Collectors.toList()))
              .values()) {
        passes.add(
            new NodeModel(in.stream().mapToInt(a -> a).toArray(), offset, streams, sections));
        offset += in.size();
      }
    }
    entries = offset;
  }

  /**
   * By section, one that stands for all which compete with it for room. With point queues, none
   * does.
   */
  private int[] junctions() {
    int[] leader = IntStream.range(0, streams.turns.length).toArray();
    IntUnaryOperator root =
        start -> {
          int a = start;
          while (leader[a] != a) {
            a = leader[a];
          }
          return a;
        };
    Map<Integer, Integer> feeder = new HashMap<>();
    for (int a = 0; sections.roads.spillback && a < leader.length; a++) {
      for (int b : streams.turns[a]) {
        Integer other = b == Streams.EXIT ? null : feeder.putIfAbsent(b, a);
        if (other != null) {
          leader[root.applyAsInt(a)] = root.applyAsInt(other);
        }
      }
    }
    return IntStream.range(0, leader.length).map(root).toArray();
  }

  /** By section, the place of the junction at its end. */
  private int[] order(int[] junction) {
    var next = new Successors(junction.length);
    for (int a = 0; a < junction.length; a++) {
      for (int b : streams.turns[a]) {
        if (b != Streams.EXIT && sections.whole[b] == 0) {
          next.add(junction[a], junction[b]);
        }
      }
    }
    int[] rank = next.ranks();
    return Arrays.stream(junction).map(j -> rank[j]).toArray();
  }

  /** By section, a bit for each sweep that passes it. */
  private long[] sweeps(int[] order) {
    long[] sweeps = new long[order.length];
    for (int[] path : paths) {
      for (int i = 0, sweep = 0; i < path.length; i++) {
        sweep =
            i == 0 || sections.whole[path[i]] > 0
                ? 0
                : (sweep + (order[path[i]] <= order[path[i - 1]] ? 1 : 0)) % MOST_SWEEPS;
        sweeps[path[i]] |= 1 | 1L << sweep;
      }
    }
    return sweeps;
  }

  /**
   * The packet that the early part of what enters a section in a step joins; {@code opened} of its
   * packets have reached its end.
   */
  int early(int section, int step, int opened) {
    return sections.whole[section] > 0 ? step + sections.whole[section] : opened;
  }

  /** The packet that the rest joins, which arrives a step later. */
  int late(int section, int step) {
    return (step + 1 + sections.whole[section]) * rounds[section];
  }

  /** The steps within which a trip ends if it meets no queue. */
  int longestTrip() {
    return Stream.of(paths)
        .mapToInt(path -> Arrays.stream(path).map(a -> sections.whole[a] + 1).sum())
        .max()
        .orElse(0);
  }
}
