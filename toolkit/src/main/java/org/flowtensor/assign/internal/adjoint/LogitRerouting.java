package org.flowtensor.assign.internal.adjoint;

import java.util.stream.IntStream;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.PackedPaths;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.logit.LogitResponse;
import org.flowtensor.internal.Vectors;

/** {@link Rerouting} at a logit equilibrium. A shift costs one {@link LogitResponse}. */
final class LogitRerouting implements Rerouting {
  private final PathFlows state;
  private final LogitResponse response;
  private final double tolerance;

  LogitRerouting(SolverState at, Setup setup, LinkCosts costs) {
    state = at.flows();
    response =
        new LogitResponse(
            state.fixedPaths(),
            state.problem.demand,
            state.flatShares(),
            setup.logit().theta(),
            costs.slope);
    tolerance = Math.max(TOLERANCE, Math.min(USABLE, setup.stop().target()) / 10);
  }

  @Override
  public Shift shift(PathValue saving) {
    PackedPaths paths = state.fixedPaths();
    int[] pair = paths.pair;
    double[] gain = state.alongFixed(k -> saving.byClass()[k]);
    Vectors.add(
        gain,
        1,
        Vectors.product(Vectors.gather(saving.timeWeight(), pair), paths.along(saving.time())));
    double[] shift = Rerouting.checked(response.solve(gain, tolerance));
    return new Shift() {
      @Override
      public double[][] byLink() {
        return IntStream.range(0, state.problem.carUnits.length)
            .mapToObj(
                k ->
                    paths.load(
                        Vectors.scaled(shift, p -> state.problem.userClass[pair[p]] == k ? 1 : 0)))
            .toArray(double[][]::new);
      }

      @Override
      public double[] byPair(double[] time) {
        return Vectors.sumByGroup(
            Vectors.product(shift, paths.along(time)), pair, state.flow.length);
      }
    };
  }
}
