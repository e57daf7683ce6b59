package org.flowtensor.coordinate;

import java.util.Arrays;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;

/** The trips that {@link DemandLearning} found. Check {@link #converged()}. Immutable. */
public final class LearnedDemand extends AbstractSolution {
  private final String method;
  private final FlowChain chain;

  LearnedDemand(String method, Solution run, FlowChain paths, double[] logTrips) {
    super(runOf(run));
    this.method = method;
    chain = paths.withTrips(Arrays.stream(logTrips).map(Math::exp).toArray());
  }

  @Override
  public String method() {
    return method;
  }

  /** Each OD pair's estimated trips, in the order of the chain's pairs. */
  public double[] trips() {
    return chain.odFlow();
  }

  /** The chain with these trips, at the shares that it had. Its scenario can be assigned afresh. */
  public FlowChain chain() {
    return chain;
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card("Demand by " + method)
        .row("OD pairs", trips().length)
        .row("trips", Vectors.sum(trips()));
  }
}
