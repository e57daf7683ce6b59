package org.flowtensor.assign.internal.adjoint;

import java.util.function.IntToDoubleFunction;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.internal.Vectors;

/**
 * An equilibrium to first order. What does not depend on the loss is prepared once, so that each
 * {@link Adjoint} costs one linear solve.
 */
public final class Linearization {
  final SolverState at;
  final Setup setup;
  final LinkCosts costs;
  final double[] time;
  final Rerouting rerouting;

  public Linearization(SolverState at, Setup setup) {
    this.at = at;
    this.setup = setup;
    costs = new LinkCosts(at.problem().links, setup.systemOptimum());
    costs.setAll(at.linkFlow());
    time = Vectors.of(costs.flow.length, a -> at.problem().links.get(a).time(costs.flow[a]));
    rerouting =
        setup.logit().isOn()
            ? new LogitRerouting(at, setup, costs)
            : new DetourRerouting(at, setup, costs);
  }

  /** An empty link's slope may be infinite; no flow moves there, so it must not count. */
  double[] onUsedLinks(double[] values, IntToDoubleFunction slope) {
    return Vectors.scaled(
        values,
        a -> costs.flow[a] > 0 || Double.isFinite(costs.slope[a]) ? slope.applyAsDouble(a) : 0);
  }
}
