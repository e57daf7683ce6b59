package org.flowtensor.assign.internal.likely;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.SelectLink;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.internal.Bush;
import org.flowtensor.network.internal.BushSearch;
import org.flowtensor.network.internal.PairIndex;
import org.jspecify.annotations.Nullable;

/**
 * The most likely path flows of an equilibrium (Rossi, McNeil and Hendrickson 1989,
 * doi:10.1061/(ASCE)0733-9488(1989)115:2(51)): those that maximise {@code −Σ f ln(f / trips)} in
 * car units over all tied paths, with the link flows fixed. Only {@linkplain #looseLinks loose
 * links} have no flow of their own to keep. Every pair and class then splits alike over two
 * alternative segments.
 *
 * <p>They are held by origin, so the cost grows with origins × links and not with the number of
 * paths. Pairs with no trips keep the solver's path.
 */
public final class LikelyFlows {
  /** Above this gap, ties cannot be told from paths that are merely close. */
  public static final double LARGEST_GAP = 1e-7;

  /** A chain lists all paths while they are no more than this, and ten for each pair. */
  private static final double MOST_PATHS = 1e6;

  private static final int FEW_PATHS = 16;

  private final PathFlows known;
  private final Problem problem;
  private final PairIndex pairs;
  private final int threads;

  /**
   * By block: its bush, or null if it keeps the solver's paths; and where its merges' shares begin.
   */
  private final @Nullable Bush[] bushes;

  private final int[] offset;
  private final double[] shares;

  /** The links of constant time, if flow could move among them at no cost; else none. */
  public static BitSet looseLinks(Problem problem) {
    var flat = new BitSet();
    for (int a = 0; a < problem.links.size(); a++) {
      flat.set(a, problem.links.get(a).time(0) == problem.links.get(a).time(1e9));
    }
    return problem.pairs.topology.routing.hasRing(flat, a -> problem.links.get(a).time(0) == 0)
        ? flat
        : new BitSet();
  }

  public LikelyFlows(SolverState state, Setup setup) {
    BitSet loose = looseLinks(state.problem());
    known = state.flows();
    problem = known.problem;
    pairs = problem.pairs;
    threads = setup.threads();
    bushes = new Bush[pairs.blocks()];
    double[][] cost = costs(state, setup);
    double tolerance = tolerance(state, cost);
    Comparator<Integer> order =
        Comparator.comparing(
            problem.links::get, Comparator.comparing((Link link) -> link.from() + " " + link.id()));
    var searches = new BushSearch[threads][cost.length];
    Workers.forEach(
        threads,
        bushes.length,
        (worker, block) -> {
          int k = problem.userClass[pairs.first(block)];
          if (searches[worker][k] == null) {
            searches[worker][k] =
                new BushSearch(
                    pairs.topology.routing,
                    cost[k],
                    a -> state.linkFlow()[a] > 0 || loose.get(a),
                    tolerance,
                    order);
          }
          bushes[block] = find(searches[worker][k], block);
        });
    int[] found =
        IntStream.range(0, bushes.length).filter(block -> bushes[block] != null).toArray();
    var merges =
        new Merges(
            Stream.of(bushes).filter(Objects::nonNull).toList(), b -> ending(found[b]), loose);
    offset = new int[bushes.length];
    IntStream.range(0, found.length).forEach(b -> offset[found[b]] = merges.firstOfBush[b]);
    shares = EntropyDual.shares(merges, state.linkFlow());
  }

  private double[][] costs(SolverState state, Setup setup) {
    double[][] cost = new double[problem.carUnits.length][];
    for (int k = 0; k < cost.length; k++) {
      var links =
          new LinkCosts(
              problem.links,
              setup.systemOptimum()
                  || setup.guided().contains(problem.scenario.classes().get(k).name()));
      links.setAll(state.linkFlow());
      cost[k] = Vectors.total(links.cost, problem.fixedCost[k]);
    }
    return cost;
  }

  /**
   * Paths tie if they differ by little more than the solver's own do, and always within a billionth
   * of a mean trip.
   */
  private double tolerance(SolverState state, double[][] cost) {
    double spread = 0;
    double total = 0;
    for (int pair = 0; pair < pairs.size(); pair++) {
      total += problem.demand[pair] * state.odCost()[pair];
      double least = Double.POSITIVE_INFINITY;
      double most = 0;
      for (int k = 0; known.paths.count(pair) > 1 && k < known.paths.count(pair); k++) {
        double own = known.paths.along(pair, k, cost[problem.userClass[pair]]);
        least = Math.min(least, own);
        most = known.flow[pair][k] > 0 ? Math.max(most, own) : most;
      }
      spread = Math.max(spread, most - least);
    }
    double mean = total > 0 ? total / Vectors.sum(problem.demand) : 0;
    return Math.min(1e-5 * mean, Math.max(10 * spread, mean * Math.max(1e-9, 100 * state.gap())));
  }

  private IntStream travelled(int block) {
    return IntStream.range(pairs.first(block), pairs.end(block))
        .filter(pair -> problem.demand[pair] > 0);
  }

  private @Nullable Bush find(BushSearch search, int block) {
    int origin = pairs.origin[pairs.first(block)];
    travelled(block)
        .forEach(
            pair -> {
              for (int k = 0; k < known.paths.count(pair); k++) {
                search.use(
                    origin,
                    pairs.destination[pair],
                    known.paths.links(pair, k),
                    known.flow[pair][k]);
              }
            });
    return search.find(origin, travelled(block).map(pair -> pairs.destination[pair]).toArray());
  }

  private int sink(int block, int pair) {
    return Objects.requireNonNull(bushes[block]).sink(pairs.destination[pair]);
  }

  /** By vertex, the block's car units that end there. */
  private double[] ending(int block) {
    double[] trips = new double[Objects.requireNonNull(bushes[block]).vertices()];
    travelled(block).forEach(pair -> trips[sink(block, pair)] += problem.demand[pair]);
    return trips;
  }

  private Optional<OriginFlows> flows(int block) {
    Workers.checkInterrupt();
    return Optional.ofNullable(bushes[block])
        .map(bush -> new OriginFlows(bush, shares, offset[block]));
  }

  /** For each pair, the mean over its paths of the sum of a value on the links. */
  public double[] meanAlong(double[] byLink) {
    double[] mean = known.meanAlong(k -> byLink, threads);
    Workers.forEach(
        threads,
        bushes.length,
        (worker, block) ->
            flows(block)
                .map(own -> own.meanAlong(byLink))
                .ifPresent(
                    own -> travelled(block).forEach(pair -> mean[pair] = own[sink(block, pair)])));
    return mean;
  }

  /** The flow on each link in car units. */
  public double[] linkFlow() {
    double[] flow = new double[problem.links.size()];
    double[] unused = new double[pairs.size()];
    IntStream.range(0, bushes.length).forEach(block -> select(block, link -> true, unused, flow));
    return flow;
  }

  /** One class's vehicles on each link. */
  public double[] classFlow(int userClass) {
    double[] flow = new double[problem.links.size()];
    double[] unused = new double[pairs.size()];
    IntStream.range(0, bushes.length)
        .filter(block -> problem.userClass[pairs.first(block)] == userClass)
        .forEach(block -> select(block, link -> true, unused, flow));
    return Vectors.scaled(flow, a -> 1 / problem.carUnits[userClass]);
  }

  /** The trips that use any of some links. */
  public SelectLink selectLink(Links links) {
    var chosen = new BitSet();
    Arrays.stream(problem.scenario.network().indicesOf(links)).forEach(chosen::set);
    double[] share = new double[pairs.size()];
    double[] flow = new double[problem.links.size()];
    IntStream.range(0, bushes.length).forEach(block -> select(block, chosen::get, share, flow));
    return SelectLink.of(
        problem.scenario,
        links,
        Vectors.product(share, problem.scenario.pairs().trips()),
        problem.onLinks(flow));
  }

  private void select(int block, IntPredicate chosen, double[] shareOfPair, double[] linkFlow) {
    double[] hit =
        flows(block).map(own -> own.select(ending(block), chosen, linkFlow)).orElse(null);
    for (int pair : travelled(block).toArray()) {
      shareOfPair[pair] = hit == null ? 0 : hit[sink(block, pair)];
      for (int k = 0; hit == null && k < known.paths.count(pair); k++) {
        if (Arrays.stream(known.paths.links(pair, k)).anyMatch(chosen)) {
          shareOfPair[pair] += known.share(pair, k);
          known.paths.load(pair, k, known.flow[pair][k], linkFlow);
        }
      }
    }
  }

  /**
   * The paths, listed. If they are too many, a pair with many gets a few that load each link as all
   * of them would.
   */
  public FlowChain chain() {
    double[] count = new double[bushes.length];
    Workers.forEach(
        threads,
        bushes.length,
        (worker, block) ->
            flows(block)
                .ifPresent(
                    own ->
                        count[block] =
                            travelled(block)
                                .mapToDouble(pair -> own.pathsTo(pairs.destination[pair]))
                                .sum()));
    double most =
        Vectors.sum(count) <= MOST_PATHS + 10.0 * pairs.size()
            ? Double.POSITIVE_INFINITY
            : FEW_PATHS;
    Memory.require(
        "A list of the most likely paths",
        400 * Math.min(Vectors.sum(count), Double.isFinite(most) ? 100.0 * pairs.size() : most),
        "Use selectLink, which lists none, or solverPaths().");
    PathStore paths = PathStore.copyOf(known.paths);
    double[][] share = new double[pairs.size()][];
    Arrays.setAll(share, pair -> Vectors.of(paths.count(pair), k -> known.share(pair, k)));
    Workers.forEach(
        threads,
        bushes.length,
        (worker, block) -> {
          OriginFlows own = flows(block).orElse(null);
          for (int pair : own == null ? new int[0] : travelled(block).toArray()) {
            int zone = pairs.destination[pair];
            double all = Objects.requireNonNull(own).pathsTo(zone);
            if (all > 1) {
              List<OriginFlows.Route> routes =
                  new ArrayList<>(all <= most ? own.all(zone) : own.few(zone));

              routes.sort(
                  Comparator.comparing(
                      route -> known.paths.indexOf(pair, route.links()), Integer::compareUnsigned));
              double sum = routes.stream().mapToDouble(OriginFlows.Route::share).sum();
              paths.set(pair, routes.stream().map(OriginFlows.Route::links).toList());
              share[pair] = routes.stream().mapToDouble(route -> route.share() / sum).toArray();
            }
          }
        });
    return paths.chain(problem.scenario, share);
  }
}
