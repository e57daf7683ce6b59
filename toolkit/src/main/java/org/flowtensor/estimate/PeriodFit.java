package org.flowtensor.estimate;

import java.util.BitSet;
import java.util.function.Supplier;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.graph.Minimum;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.tensor.Tensor;

/**
 * The demand that was fitted to the observations of one period.
 *
 * @param period empty if the observations name none
 */
record PeriodFit(
    String period,
    Minimum search,
    Supplier<DemandCovariance> errors,
    Equilibrium before,
    Equilibrium after,
    Measurements measurements,
    BitSet heldOut) {
  StopReason reason() {
    // A prior that already fits leaves the search nothing but the equilibrium's rounding to follow.
    boolean fits =
        search.stopReason() == StopReason.STALLED
            && search.value() <= measurements.observations.size() - heldOut.cardinality();
    return !after.converged()
        ? after.stopReason()
        : fits ? StopReason.CONVERGED : search.stopReason();
  }

  /** A value for each pair, as {@code od} × {@code class}. */
  Tensor labelled(double[] byPair) {
    return DemandAxes.tensorOf(after.scenario().withTrips(byPair));
  }
}
