package org.flowtensor.assign;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Text;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.ConjugateGradient;

/**
 * The adjoint solve at an equilibrium: given what a car on each path adds to a loss, it finds the
 * shift of flow that would offset that if it were a saving in cost. The system is symmetric, so
 * this one shift gives the loss's slope by every link's cost.
 *
 * <p>For a deterministic equilibrium the shift keeps the paths in use equally cheap. Path flows are
 * not unique, which makes that system singular; it is solved in a {@link DetourBasis}, where it is
 * not.
 */
final class Rerouting {
  private static final double TOLERANCE = 1e-13;
  private static final double USABLE = 1e-6;

  /** Paths whose costs differ by less than about this share are tied. */
  private static final double TIE = 1e-9;

  /**
   * What one car unit on a path adds to the loss: its class's values along it, and its pair's
   * weight times its time.
   */
  record PathValue(double[][] byClass, double[] timeWeight, double[] time) {
    double of(Problem problem, int pair, int[] path) {
      return PathFlows.along(path, byClass[problem.userClass[pair]])
          + (timeWeight[pair] == 0 ? 0 : timeWeight[pair] * PathFlows.along(path, time));
    }
  }

  private Rerouting() {}

  /** The shift, by class and link. */
  static double[][] solve(Equilibrium at, LinkCosts costs, PathValue value) {
    return at.settings().logit.isOn() ? logit(at, costs, value) : deterministic(at, costs, value);
  }

  private static double[][] logit(Equilibrium at, LinkCosts costs, PathValue value) {
    PathFlows state = at.routes().state();
    PackedPaths paths = state.fixedPaths();
    int[] pair = paths.pair;
    double[] gain = state.alongFixed(k -> value.byClass[k]);
    Vectors.add(
        gain, 1, Vectors.product(Vectors.gather(value.timeWeight, pair), paths.along(value.time)));
    double[] shift =
        checked(
            new LogitResponse(
                    paths,
                    state.problem.demand,
                    state.flatShares(),
                    at.settings().logit.theta(),
                    costs.slope)
                .solve(
                    gain, Math.max(TOLERANCE, Math.min(USABLE, at.settings().stop.target()) / 10)));
    return IntStream.range(0, state.problem.carUnits.length)
        .mapToObj(
            k ->
                paths.load(
                    Vectors.scaled(shift, p -> state.problem.userClass[pair[p]] == k ? 1 : 0)))
        .toArray(double[][]::new);
  }

  private static double[][] deterministic(Equilibrium at, LinkCosts costs, PathValue value) {
    PathFlows state = withTiedPaths(at, costs);
    var choice = new Alternatives(state);
    choice.gather();
    var detours = new Detours(choice, state.problem);
    int[] order =
        IntStream.range(0, detours.count())
            .filter(
                d ->
                    Arrays.stream(detours.links.get(d).index())
                        .allMatch(link -> costs.flow[link] > 0))
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    d -> -Math.min(detours.roomAhead[d], detours.roomBack[d])))
            .mapToInt(d -> d)
            .toArray();
    // Along a move that changes no cost, flows are not determined; they are left as they are.
    List<DetourBasis.Move> moves =
        new DetourBasis(detours, order, costs.slope)
            .moves.stream().filter(move -> move.links().squareNorm(costs.slope) > 0).toList();
    double[] worth =
        detours.meanDifference(
            (i, k) -> value.of(state.problem, choice.pair[i], state.paths[choice.pair[i]][k]));
    double[] amount =
        checked(
            ConjugateGradient.solve(
                y -> {
                  double[] change = new double[costs.flow.length];
                  for (int m = 0; m < y.length; m++) {
                    moves.get(m).links().addTo(change, y[m]);
                  }
                  double[] costChange = Vectors.scaled(change, link -> costs.slope[link]);
                  return Vectors.of(y.length, m -> moves.get(m).links().dot(costChange));
                },
                Vectors.of(moves.size(), m -> moves.get(m).links().squareNorm(costs.slope)),
                Vectors.of(moves.size(), m -> moves.get(m).detours().dot(worth)),
                TOLERANCE));
    double[] taken = new double[detours.count()];
    for (int m = 0; m < amount.length; m++) {
      moves.get(m).detours().addTo(taken, amount[m]);
    }
    double[][] shift = new double[state.problem.carUnits.length][costs.flow.length];
    for (int d = 0; d < taken.length; d++) {
      detours.links.get(d).addTo(shift[detours.userClass[d]], taken[d]);
    }
    return shift;
  }

  /**
   * In a symmetric network a path can be as cheap as those in use and be empty only by chance. Two
   * searches that break ties in opposite ways find such paths.
   */
  private static PathFlows withTiedPaths(Equilibrium at, LinkCosts costs) {
    PathFlows solved = at.routes().state();
    if (at.gap() > TIE) {
      return solved;
    }
    var state = new PathFlows(solved.problem);
    var search = new PathSearch(state, at.settings().threads);
    WarmStart.copy(at.routes(), state, search);
    double[] noise = new SplittableRandom(1).doubles(costs.cost.length, 0, TIE).toArray();
    search.run(Vectors.of(noise.length, a -> costs.cost[a] * (1 + noise[a])));
    search.run(Vectors.of(noise.length, a -> costs.cost[a] * (1 + TIE - noise[a])));
    return state;
  }

  private static double[] checked(ConjugateGradient.Result result) {
    if (!(result.residual() <= USABLE)) {
      throw new InputException(
          "The equilibrium's adjoint did not converge (residual "
              + Text.number(result.residual())
              + "). Solve to a smaller gap, or use a smaller theta.");
    }
    return result.x();
  }
}
