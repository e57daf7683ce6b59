package org.flowtensor.estimate;

import java.util.BitSet;
import java.util.function.Supplier;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Lazy;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;

/**
 * The demand that was fitted to the observations of one period.
 *
 * @param period empty if the observations name none
 */
record PeriodFit(
    String period,
    Run search,
    Supplier<DemandCovariance> errors,
    Equilibrium before,
    Equilibrium after,
    Measurements measurements,
    BitSet heldOut) {

  /** Its errors are worked out when they are first asked for. */
  static PeriodFit of(
      String period,
      Run search,
      OdEstimation.Model model,
      Equilibrium before,
      Equilibrium after,
      Measurements measurements,
      BitSet heldOut) {
    Supplier<DemandCovariance> errors =
        Lazy.of(
            () -> {
              Parameter demand = Parameter.of("demand", after.scenario().pairs().trips());
              Expr modelled =
                  model.fixedShares()
                      ? measurements.atSharesOf(before, demand)
                      : measurements.through(after.node().withDemand(demand), demand);
              return new DemandCovariance(
                  after.scenario(),
                  measurements.misfit(modelled, heldOut).evaluate().jacobian(demand).values(),
                  model.zoneDeviation(),
                  model.cellDeviation());
            });
    return new PeriodFit(period, search, errors, before, after, measurements, heldOut);
  }

  StopReason reason() {
    // A prior that already fits leaves the search nothing but the equilibrium's rounding to follow.
    boolean fits =
        search.reason() == StopReason.STALLED
            && search.rows().get(search.iterations())[1]
                <= measurements.observations.size() - heldOut.cardinality();
    return !after.converged() ? after.stopReason() : fits ? StopReason.CONVERGED : search.reason();
  }

  /** A value for each pair, as {@code od} × {@code class}. */
  Tensor labelled(double[] byPair) {
    return DemandAxes.tensorOf(after.scenario().withTrips(byPair));
  }
}
