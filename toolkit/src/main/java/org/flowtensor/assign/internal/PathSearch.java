package org.flowtensor.assign.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.network.internal.TiedRoutes;
import org.jspecify.annotations.Nullable;

/**
 * Searches the whole network from every origin at frozen costs. That gives each pair's cheapest
 * cost, and so the true gap, and adds the cheapest path to each pair that lacks one as cheap.
 */
public final class PathSearch {
  /**
   * The cost of all flows above their pair's least, and the cost if all took that least; by
   * vehicles.
   */
  public record Gap(double excess, double least) {
    public double relative() {
      return excess == 0 ? 0 : excess / least;
    }
  }

  /**
   * All the ways to travel as cheaply as the paths in use.
   *
   * @param flows the paths in use, and each pair's cheapest
   * @param routes the equally cheap stretches, by their {@link TiedRoutes#key}
   * @param nearlyTied by block, the arcs along which a search at nearby costs begins
   */
  public record Ties(
      PathFlows flows, SortedMap<Long, TiedRoutes.Tie> routes, int[] @Nullable [] nearlyTied) {
    /** At a greater gap, costs are too rough to tell a tie. */
    public static final double LARGEST_GAP = 1e-9;
  }

  /** After a greater gap, costs change too much for one search to guide the next. */
  private static final double NEAR = 1e-6;

  public final PathFlows state;

  /** Each pair's least cost, from the last search. */
  public final double[] leastCost;

  /** The position of each pair's cheapest path among its paths, from the last search. */
  public final int[] cheapest;

  /** By block, the order of vertices that speeds the next search; null before the first. */
  final int[] @Nullable [] order;

  private final Problem problem;
  private final PairIndex pairs;
  private final ShortestPathTree[] trees;
  private final int[] @Nullable [] nearlyTied;
  private double lastGap;
  private double negligible;
  private double mostExcess;
  private volatile boolean findingTies;
  private List<TiedRoutes> tieFinders = List.of();
  private List<Map<Long, TiedRoutes.Tie>> tied = List.of();

  /** It starts from an earlier state's paths, if one is given, as far as they still exist. */
  public PathSearch(Problem problem, @Nullable SolverState earlier, int threads) {
    this.problem = problem.searchable();
    pairs = problem.pairs;
    state = earlier == null ? new PathFlows(problem) : WarmStart.copy(earlier.flows(), problem);
    boolean same = earlier != null && earlier.problem().pairs.sameShape(pairs);
    order = earlier != null && same ? earlier.searchOrder().clone() : new int[pairs.blocks()][];
    Ties known = earlier != null && same ? earlier.ties() : null;
    nearlyTied = known == null ? new int[pairs.blocks()][] : known.nearlyTied.clone();
    leastCost = new double[pairs.size()];
    cheapest = new int[pairs.size()];
    trees = new ShortestPathTree[Math.max(1, Math.min(threads, pairs.blocks()))];
    Arrays.setAll(trees, worker -> new ShortestPathTree(pairs.topology.routing));
  }

  /**
   * From now on, each search also finds the {@link #ties}. It adds no path that is cheaper than a
   * known one by less than this share, which still counts in the gap. A search that meets an origin
   * with more than {@code mostExcess} will not be the last, and leaves the ties out.
   */
  public void findTies(double negligibleShare, double mostExcess) {
    negligible = Math.min(negligibleShare, TiedRoutes.TOLERANCE / 100);
    this.mostExcess = mostExcess;
    tieFinders = Stream.of(trees).map(tree -> new TiedRoutes(pairs.topology.routing)).toList();
    tied = Stream.<Map<Long, TiedRoutes.Tie>>generate(HashMap::new).limit(trees.length).toList();
  }

  /** Those of the last search; null if it found none. */
  public @Nullable Ties ties() {
    if (!findingTies) {
      return null;
    }
    return new Ties(state.copyFor(problem), TiedRoutes.joined(tied), nearlyTied);
  }

  /** The state as it stands. Search no more afterwards. */
  public SolverState finish(double[] linkFlow, double gap, double objective, @Nullable Ties ties) {
    return new SolverState(
        state,
        Arrays.copyOf(linkFlow, problem.links.size()),
        leastCost,
        gap,
        objective,
        order,
        ties);
  }

  public Gap run(double[] sharedCost) {
    return run(sharedCost, block -> true);
  }

  /** Whether a pair of this block has no path yet. */
  public boolean lacksPath(int block) {
    int pair = pairs.first(block);
    while (pair < pairs.end(block) && state.paths.count(pair) > 0) {
      pair++;
    }
    return pair < pairs.end(block);
  }

  /** Searches only for the chosen blocks. */
  public Gap run(double[] sharedCost, IntPredicate chosen) {
    double[][] linkCost = problem.routingCosts(sharedCost);
    double[][] arcCost =
        Stream.of(linkCost).map(pairs.topology.routing::arcCosts).toArray(double[][]::new);
    double[] excess = new double[pairs.blocks()];
    double[] least = new double[pairs.blocks()];
    tied.forEach(Map::clear);
    findingTies = !tied.isEmpty();
    Workers.forEach(
        trees.length,
        pairs.blocks(),
        (worker, block) -> {
          if (!chosen.test(block)) {
            return;
          }
          int first = pairs.first(block);
          int k = pairs.userClass[first];
          ShortestPathTree tree = grow(worker, block, arcCost[k]);
          double above = 0;
          double floor = 0;
          for (int pair = first; pair < pairs.end(block); pair++) {
            above += visit(pair, tree, linkCost[k]);
            floor += problem.demand[pair] * leastCost[pair];
          }
          excess[block] = above * problem.costUnit[k] / problem.carUnits[k];
          least[block] = floor / problem.carUnits[k];
          if (findingTies && excess[block] > mostExcess) {
            findingTies = false;
          } else if (findingTies) {
            tieFinders.get(worker).collect(tree, pairs, block, tied.get(worker));
          }
        });
    var gap = new Gap(Vectors.sum(excess), Vectors.sum(least));
    lastGap = gap.relative();
    return gap;
  }

  private ShortestPathTree grow(int worker, int block, double[] arcCost) {
    ShortestPathTree tree = trees[worker];
    int origin = pairs.origin[pairs.first(block)];
    int[] arcs = tied.isEmpty() ? null : nearlyTied[block];
    if (arcs == null || !tieFinders.get(worker).retrace(tree, origin, arcCost, arcs)) {
      int[] known = order[block];
      order[block] =
          known == null ? tree.grow(origin, arcCost) : tree.regrow(origin, arcCost, known);
      nearlyTied[block] =
          !tied.isEmpty() && lastGap < NEAR
              ? tieFinders.get(worker).nearlyTied(tree, arcCost)
              : null;
      if (findingTies) {
        tieFinders.get(worker).findTight(tree, arcCost);
      }
    }
    return tree;
  }

  /**
   * Returns the pair's excess cost. A stored path adds up exactly as the tree does, so none is
   * stored twice.
   */
  private double visit(int pair, ShortestPathTree tree, double[] linkCost) {
    double least = problem.requireFinite(pair, tree.costTo(pairs.destination[pair]));
    int count = state.paths.count(pair);
    int best = count;
    double excess = 0;
    for (int k = 0; k < count; k++) {
      double above = state.paths.along(pair, k, linkCost) - least;
      excess += above == 0 ? 0 : state.flow[pair][k] * above;
      best = above <= negligible * least && best == count ? k : best;
    }
    if (best == count) {
      state.add(pair, tree.pathTo(pairs.destination[pair]));
    }
    leastCost[pair] = least * problem.costUnit[pairs.userClass[pair]];
    cheapest[pair] = best;
    return excess;
  }
}
