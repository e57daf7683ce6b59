package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;

/**
 * A {@link PathStore} that grows, with an array for each path. A pair's list is replaced and never
 * changed, so copies share their lists, and threads may work on different pairs.
 */
public final class PathLists implements PathStore {
  private final int[][][] paths;

  /** The lengths of the lists, side by side, so that a scan need not visit each list. */
  private final int[] count;

  /** No paths yet. */
  public PathLists(int pairs) {
    this(new int[pairs][][], new int[pairs]);
    Arrays.fill(paths, new int[0][]);
  }

  private PathLists(int[][][] paths, int[] count) {
    this.paths = paths;
    this.count = count;
  }

  public static PathLists of(int[][][] paths) {
    return new PathLists(paths.clone(), Stream.of(paths).mapToInt(own -> own.length).toArray());
  }

  public static PathLists of(FlowChain chain) {
    var lists = new PathLists(chain.matrixB().rows());
    int[] pair = chain.pairOfPath();
    Topology topology = Topology.of(chain.scenario().network());
    for (int first = 0, end = 1; end <= pair.length; end++) {
      if (end == pair.length || pair[end] != pair[first]) {
        lists.put(
            pair[first],
            IntStream.range(first, end)
                .mapToObj(chain.matrixA()::columnsOf)
                .map(topology::withTurns)
                .toArray(int[][]::new));
        first = end;
      }
    }
    return lists;
  }

  public static PathLists copyOf(PathStore store) {
    return copyOf(store, 0, store.pairs());
  }

  /** The pairs from one up to, and without, another. */
  public static PathLists copyOf(PathStore store, int from, int to) {
    if (store instanceof PathLists lists) {
      return new PathLists(
          Arrays.copyOfRange(lists.paths, from, to), Arrays.copyOfRange(lists.count, from, to));
    }
    var copy = new PathLists(to - from);
    IntStream.range(from, to).forEach(pair -> copy.set(pair - from, store.of(pair)));
    return copy;
  }

  @Override
  public int pairs() {
    return count.length;
  }

  @Override
  public int count(int pair) {
    return count[pair];
  }

  @Override
  public int[] links(int pair, int path) {
    return paths[pair][path];
  }

  /** An object that stays the same for as long as a pair's paths do, in copies too. */
  public Object version(int pair) {
    return paths[pair];
  }

  /** Adds a path, and returns its position. */
  public int add(int pair, int[] links) {
    int[][] more = new int[count[pair] + 1][];
    System.arraycopy(paths[pair], 0, more, 0, count[pair]);
    more[count[pair]] = links;
    put(pair, more);
    return more.length - 1;
  }

  public void set(int pair, List<int[]> own) {
    put(pair, own.toArray(int[][]::new));
  }

  /** Keeps only the paths at these positions. */
  public void keep(int pair, int[] positions) {
    int[][] kept = new int[positions.length][];
    for (int k = 0; k < kept.length; k++) {
      kept[k] = paths[pair][positions[k]];
    }
    put(pair, kept);
  }

  private void put(int pair, int[][] own) {
    paths[pair] = own;
    count[pair] = own.length;
  }

  /** The chain on these paths, with shares by pair and path. */
  public FlowChain chain(Scenario scenario, double[][] shares) {
    Topology topology = Topology.of(scenario.network());
    return FlowChain.of(
        scenario,
        topology.segments == topology.tail.length
            ? paths
            : Stream.of(paths)
                .map(own -> Stream.of(own).map(topology::linksOf).toArray(int[][]::new))
                .toArray(int[][][]::new),
        shares);
  }
}
