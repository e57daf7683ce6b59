package org.flowtensor.assign.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.assign.internal.byorigin.OriginRoutes;
import org.flowtensor.assign.internal.shift.DetourBasis;
import org.flowtensor.assign.internal.shift.Detours;
import org.flowtensor.assign.internal.shift.Moves;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.ConjugateGradient;
import org.flowtensor.network.internal.TiedRoutes;

/**
 * {@link Rerouting} at a deterministic equilibrium: the shift keeps the paths in use equally cheap.
 *
 * <p>Path flows are not unique, which makes that system singular; it is solved in a {@link
 * DetourBasis}, where it is not. In a symmetric network a route can be as cheap as those in use and
 * be empty only by chance, so such ties count too.
 */
final class DetourRerouting implements Rerouting {

  /** A large product is cut into parts by its size alone, so that its sums repeat to the bit. */
  private static final int PARTS = 4;

  private static final int MOVES_A_PART = 1000;

  private final Problem problem;
  private final double[] slope;
  private final double tolerance;

  private final Moves detours;

  /** The detours between known paths, then the ties that none of those is. */
  private final List<SparseVector> all;

  private final List<TiedRoutes.Tie> ties = new ArrayList<>();
  private final List<DetourBasis.Move> moves;

  static DetourRerouting of(SolverState at, Setup setup, LinkCosts costs) {
    PathSearch.Ties found =
        at.gap() > PathSearch.Ties.LARGEST_GAP ? null : at.withTies(setup).ties();
    PathFlows state = found == null ? at.flows() : found.flows();
    return new DetourRerouting(
        state.problem,
        new Detours(state.alternatives(), state.problem),
        found == null ? Map.of() : found.routes(),
        costs,
        TOLERANCE);
  }

  /** At this size the solve is most of the work, so it is no more exact than the equilibrium. */
  static DetourRerouting of(OriginRoutes routes, double gap, LinkCosts costs) {
    SortedMap<Long, TiedRoutes.Tie> tied = new TreeMap<>();
    return new DetourRerouting(
        routes.problem(),
        routes.cycles(costs.cost, gap > PathSearch.Ties.LARGEST_GAP ? null : tied),
        tied,
        costs,
        Math.max(TOLERANCE, Math.min(USABLE / 2, gap)));
  }

  private DetourRerouting(
      Problem problem,
      Moves detours,
      Map<Long, TiedRoutes.Tie> tied,
      LinkCosts costs,
      double tolerance) {
    this.tolerance = tolerance;
    this.problem = problem;
    this.detours = detours;
    slope = costs.slope;
    all = new ArrayList<>(detours.links);
    tied.forEach(
        (key, tie) -> {
          if (!detours.has(key)) {
            ties.add(tie);
            all.add(difference(tie));
          }
        });
    double[] room =
        Vectors.of(
            all.size(),
            d -> d < detours.count() ? Math.min(detours.roomAhead[d], detours.roomBack[d]) : 0);
    int[] order =
        Vectors.descending(
            IntStream.range(0, all.size())
                .filter(
                    d -> Arrays.stream(all.get(d).index()).allMatch(link -> costs.flow[link] > 0))
                .toArray(),
            room);
    // Along a move that changes no cost, flows are not determined; they are left as they are.
    moves =
        new DetourBasis(all, new double[all.size()], order, slope)
            .moves.stream().filter(move -> move.links().squareNorm(slope) > 0).toList();
  }

  private static SparseVector difference(TiedRoutes.Tie tie) {
    // Where turns have rules, the two stretches may share links.
    int[] one = without(tie.one(), tie.other());
    int[] links =
        IntStream.concat(Arrays.stream(one), Arrays.stream(without(tie.other(), tie.one())))
            .toArray();
    return new SparseVector(links, Vectors.of(links.length, k -> k < one.length ? 1 : -1));
  }

  private static int[] without(int[] links, int[] others) {
    int[] sorted = others.clone();
    Arrays.sort(sorted);
    int[] kept = new int[links.length];
    int count = 0;
    for (int link : links) {
      if (Arrays.binarySearch(sorted, link) < 0) {
        kept[count++] = link;
      }
    }
    return Arrays.copyOf(kept, count);
  }

  private int classOf(int detour) {
    return detour < detours.count()
        ? detours.userClass[detour]
        : problem.userClass[ties.get(detour - detours.count()).pair()];
  }

  @Override
  public Shift shift(PathValue saving) {
    double[] worth = worthOfTime(saving);
    Vectors.add(
        worth, 1, Vectors.of(worth.length, d -> all.get(d).dot(saving.byClass()[classOf(d)])));
    double[] amount =
        Rerouting.checked(
            ConjugateGradient.solve(
                this::hessianTimes,
                Vectors.of(moves.size(), m -> moves.get(m).links().squareNorm(slope)),
                Vectors.of(moves.size(), m -> moves.get(m).detours().dot(worth)),
                tolerance));
    double[] taken = new double[all.size()];
    for (int m = 0; m < amount.length; m++) {
      moves.get(m).detours().addTo(taken, amount[m]);
    }
    return new Shift() {
      @Override
      public double[][] byLink() {
        double[][] shift = new double[problem.carUnits.length][slope.length];
        for (int d = 0; d < taken.length; d++) {
          all.get(d).addTo(shift[classOf(d)], taken[d]);
        }
        return shift;
      }

      @Override
      public double[] byPair(double[] time) {
        double[] change = Vectors.of(taken.length, d -> taken[d] * all.get(d).dot(time));
        if (!(detours instanceof Detours byPath)) {
          return new double[problem.demand.length];
        }
        double[] byPair = byPath.shareOut(change, problem.demand.length);
        for (int k = 0; k < ties.size(); k++) {
          byPair[ties.get(k).pair()] += change[detours.count() + k];
        }
        return byPair;
      }
    };
  }

  /** By detour, the change in time, as the pairs that share it weigh that. */
  private double[] worthOfTime(PathValue saving) {
    double[] weight = saving.timeWeight();
    if (Vectors.largest(weight) == 0 || !(detours instanceof Detours byPath)) {
      return new double[all.size()];
    }
    double[] shared = byPath.meanOverPairs(weight);
    return Vectors.of(
        all.size(),
        d ->
            (d < shared.length ? shared[d] : weight[ties.get(d - shared.length).pair()])
                * all.get(d).dot(saving.time()));
  }

  private double[] hessianTimes(double[] amount) {
    int parts = amount.length < MOVES_A_PART * PARTS ? 1 : PARTS;
    double[][] change = new double[parts][slope.length];
    Workers.forEach(
        Workers.available(),
        parts,
        (worker, part) -> {
          for (int m = part; m < amount.length; m += parts) {
            moves.get(m).links().addTo(change[part], amount[m]);
          }
        });
    double[] costChange = Vectors.scaled(Vectors.total(change), link -> slope[link]);
    double[] image = new double[amount.length];
    Workers.forEach(
        Workers.available(),
        parts,
        (worker, part) -> {
          for (int m = part * image.length / parts; m < (part + 1) * image.length / parts; m++) {
            image[m] = moves.get(m).links().dot(costChange);
          }
        });
    return image;
  }
}
