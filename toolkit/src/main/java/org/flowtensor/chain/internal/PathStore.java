package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;

/**
 * Each OD pair's paths, as segments: links, and the turns between them that have a penalty.
 * Whatever walks, costs or loads a path does it here.
 *
 * <p>A pair's list is replaced and never changed, so copies share their lists, and threads may work
 * on different pairs.
 */
public final class PathStore {
  private final int[][][] paths;

  /** The lengths of the lists, side by side, so that a scan need not visit each list. */
  private final int[] count;

  /** No paths yet. */
  public PathStore(int pairs) {
    this(new int[pairs][][], new int[pairs]);
    Arrays.fill(paths, new int[0][]);
  }

  private PathStore(int[][][] paths, int[] count) {
    this.paths = paths;
    this.count = count;
  }

  public static PathStore of(int[][][] paths) {
    return new PathStore(paths.clone(), Stream.of(paths).mapToInt(own -> own.length).toArray());
  }

  public static PathStore of(FlowChain chain) {
    var lists = new PathStore(chain.matrixB().rows());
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

  public static PathStore copyOf(PathStore store) {
    return copyOf(store, 0, store.pairs());
  }

  /** The pairs from one up to, and without, another. */
  public static PathStore copyOf(PathStore store, int from, int to) {
    return new PathStore(
        Arrays.copyOfRange(store.paths, from, to), Arrays.copyOfRange(store.count, from, to));
  }

  public int pairs() {
    return count.length;
  }

  /** The number of a pair's paths. */
  public int count(int pair) {
    return count[pair];
  }

  /** A path's links, from the origin on. Nobody may change them. */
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

  /** The number of all paths. */
  public int total() {
    int total = 0;
    for (int pair = 0; pair < pairs(); pair++) {
      total += count(pair);
    }
    return total;
  }

  /** The links of each of a pair's paths. */
  public List<int[]> of(int pair) {
    return IntStream.range(0, count(pair)).mapToObj(path -> links(pair, path)).toList();
  }

  /** The links of all paths, pair after pair: the rows of {@code A}. */
  public int[][] rows() {
    int[][] rows = new int[total()][];
    for (int pair = 0, row = 0; pair < pairs(); pair++) {
      for (int path = 0; path < count(pair); path++) {
        rows[row++] = links(pair, path);
      }
    }
    return rows;
  }

  /** The pair of each of the {@link #rows}. */
  public int[] pairOfRow() {
    int[] owner = new int[total()];
    for (int pair = 0, row = 0; pair < pairs(); row += count(pair++)) {
      Arrays.fill(owner, row, row + count(pair), pair);
    }
    return owner;
  }

  /** The position among a pair's paths of the one over these links; -1 if there is none. */
  public int indexOf(int pair, int[] links) {
    int path = count(pair) - 1;
    while (path >= 0 && !Arrays.equals(links(pair, path), links)) {
      path--;
    }
    return path;
  }

  /** Adds an amount to each link of a path. */
  public void load(int pair, int path, double amount, double[] byLink) {
    if (amount != 0) {
      for (int link : links(pair, path)) {
        byLink[link] += amount;
      }
    }
  }

  /** The sum of a value over a path's links. */
  public double along(int pair, int path, double[] byLink) {
    return along(links(pair, path), byLink);
  }

  /**
   * The same for any links. It adds from the origin on, as a search does, and so to the same bits.
   */
  public static double along(int[] links, double[] byLink) {
    double sum = 0;
    for (int link : links) {
      sum += byLink[link];
    }
    return sum;
  }
}
