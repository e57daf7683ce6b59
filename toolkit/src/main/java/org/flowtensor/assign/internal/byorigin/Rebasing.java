package org.flowtensor.assign.internal.byorigin;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.network.internal.RoutingGraph;
import org.flowtensor.network.internal.TiedRoutes;

/**
 * Puts an origin's flows on its shortest-path tree, and finds the cycles that the used arcs outside
 * the tree close. One instance is one thread's scratch space.
 *
 * <p>One side of a cycle is the tree's way to an arc's head. The other goes back from the arc along
 * the greatest flows, so that it has flow to lose. Only arcs into a merge can be the first to run
 * dry, so only they get a <em>slot</em> that holds their flow.
 */
final class Rebasing {
  /** The change in link flows along each cycle met so far, by its key. */
  final Long2ObjectMap<SparseVector> met = new Long2ObjectOpenHashMap<>();

  final OrderedTree search;

  private final Problem problem;
  private final RoutingGraph graph;
  private final int[] via;
  private final long[] word;
  private final double[] byVertex;
  private final double[] byArc;

  /** By arc; -1 if it has none. */
  private final int[] slot;

  /** By vertex, the arc that brings it most flow. */
  private final int[] main;

  private final int[] visited;
  private final IntArrayList sides = new IntArrayList();
  private final LongArrayList keys = new LongArrayList();
  private final IntArrayList used = new IntArrayList();
  private final IntArrayList cheap = new IntArrayList();
  private int visit;

  /**
   * One origin after a search.
   *
   * @param key by cycle, what it is known by among all origins
   * @param sides for each cycle: the numbers of slots that gain and that lose, and then those slots
   * @param slots first those of the arcs outside the tree
   * @param excess the cost of its flows above the least
   */
  record Based(int[] tree, int[] outside, long[] key, int[] sides, double[] slots, double excess) {}

  Rebasing(Problem problem) {
    this.problem = problem;
    graph = problem.pairs.topology.routing;
    search = new OrderedTree(problem);
    via = search.tree.via;
    word = IntStream.range(0, graph.link.length).mapToLong(TiedRoutes::fingerprint).toArray();
    byVertex = new double[graph.vertices];
    byArc = new double[word.length];
    slot = new int[word.length];
    main = new int[graph.vertices];
    visited = new int[graph.vertices];
  }

  /**
   * Searches, and sets the block's least costs. If {@code thorough}, an arc also gets the cycle
   * that goes back along the tree, which takes over once the flows before it have moved there.
   */
  Based rebase(
      int block, TreeFlows before, double[] arcCost, double[] leastCost, boolean thorough) {
    int[] tree = search.grow(block, arcCost, before, leastCost);
    search.number(tree);
    before.expand(problem, block, byVertex);
    Arrays.fill(byArc, 0);
    before.addTo(graph, byVertex, byArc);
    used.clear();
    addOutside(before.tree());
    addOutside(before.outside());
    int[] outside = used.toIntArray();
    double[] slots = new double[2 * outside.length];
    double[] distance = search.tree.distance;
    Arrays.fill(slot, -1);
    System.arraycopy(via, 0, main, 0, main.length);
    int count = outside.length;
    double excess = 0;
    for (int k = 0; k < outside.length; k++) {
      int arc = outside[k];
      int v = graph.head[arc];
      excess += byArc[arc] * (distance[graph.tail[arc]] + arcCost[arc] - distance[v]);
      slot[arc] = k;
      slots[k] = byArc[arc];
      if (slot[via[v]] < 0) {
        slot[via[v]] = count;
        slots[count++] = byArc[via[v]];
      }
      main[v] = byArc[arc] > byArc[main[v]] ? arc : main[v];
    }
    sides.clear();
    keys.clear();
    int userClass = problem.userClass[problem.pairs.first(block)];
    for (int arc : outside) {
      boolean found = trace(arc, main);
      if (found) {
        addCycle(userClass);
      }
      if ((!found || (thorough && leavesTree())) && trace(arc, via)) {
        addCycle(userClass);
      }
    }
    return new Based(
        tree, outside, keys.toLongArray(), sides.toIntArray(), Arrays.copyOf(slots, count), excess);
  }

  private void addOutside(int[] arcs) {
    for (int arc : arcs) {
      if (via[graph.head[arc]] != arc && byArc[arc] > 0) {
        used.add(arc);
      }
    }
  }

  /** Goes back from an arc until it meets the tree's way to the arc's head. Fails on a loop. */
  private boolean trace(int arc, int[] back) {
    int head = graph.head[arc];
    used.clear();
    used.add(arc);
    visit++;
    int fork = graph.tail[arc];
    while (!search.leadsTo(fork, head)) {
      if (visited[fork] == visit) {
        return false;
      }
      visited[fork] = visit;
      used.add(back[fork]);
      fork = graph.tail[back[fork]];
    }
    cheap.clear();
    for (int v = head; v != fork; v = graph.tail[via[v]]) {
      cheap.add(via[v]);
    }
    return true;
  }

  private boolean leavesTree() {
    int k = 1;
    while (k < used.size() && via[graph.head[used.getInt(k)]] == used.getInt(k)) {
      k++;
    }
    return k < used.size();
  }

  private void addCycle(int userClass) {
    long difference = print(used) - print(cheap);
    long key = TiedRoutes.key(difference, userClass);
    keys.add(key);
    IntArrayList gains = difference < 0 ? cheap : used;
    IntArrayList loses = difference < 0 ? used : cheap;
    int start = sides.size();
    sides.size(start + 2);
    sides.set(start, addSlots(gains));
    sides.set(start + 1, addSlots(loses));
    if (!met.containsKey(key)) {
      met.put(key, links(gains, loses));
    }
  }

  private long print(IntArrayList arcs) {
    long sum = 0;
    for (int k = 0; k < arcs.size(); k++) {
      sum += word[arcs.getInt(k)];
    }
    return sum;
  }

  private int addSlots(IntArrayList arcs) {
    int before = sides.size();
    for (int k = 0; k < arcs.size(); k++) {
      if (slot[arcs.getInt(k)] >= 0) {
        sides.add(slot[arcs.getInt(k)]);
      }
    }
    return sides.size() - before;
  }

  /** In the order of the links, so that it is the same whichever origin meets it first. */
  private SparseVector links(IntArrayList gains, IntArrayList loses) {
    int[] coded = new int[gains.size() + loses.size()];
    for (int k = 0; k < coded.length; k++) {
      coded[k] =
          k < gains.size()
              ? 2 * graph.link[gains.getInt(k)]
              : 2 * graph.link[loses.getInt(k - gains.size())] + 1;
    }
    Arrays.sort(coded);
    double[] value = new double[coded.length];
    int count = 0;
    for (int code : coded) {
      if (code >= 0) {
        // Where turns have rules, a link has several arcs, and may lie on both sides.
        count -= count > 0 && coded[count - 1] == code / 2 ? 1 : 0;
        coded[count] = code / 2;
        value[count] += code % 2 == 0 ? 1 : -1;
        count += value[count] == 0 ? 0 : 1;
      }
    }
    return count == coded.length
        ? new SparseVector(coded, value)
        : new SparseVector(Arrays.copyOf(coded, count), Arrays.copyOf(value, count));
  }
}
