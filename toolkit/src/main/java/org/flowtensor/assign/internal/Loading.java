package org.flowtensor.assign.internal;

import org.flowtensor.chain.FlowChain;
import org.flowtensor.network.Scenario;

/** Path flows that a method improves again and again, under surcharges that change. Immutable. */
public interface Loading {
  /** What an assignment extends, so that other packages can reach its solver. */
  abstract class Source {
    protected Source() {}

    protected abstract Loading loading();
  }

  /** On each link, the cost rises by {@code max(floor, weight × (flow − threshold))}. */
  record Surcharge(double[] weight, double[] threshold, double[] floor) {}

  /** All trips on their cheapest paths through the empty network. */
  static Loading of(Source assignment) {
    return assignment.loading();
  }

  /**
   * The flows after rounds of gradient projection: one at least, and no more once the gap is this
   * small.
   */
  Loading settle(Surcharge surcharge, double gap, int mostRounds);

  Scenario scenario();

  /** In car units. */
  double[] linkFlow();

  /** The relative gap, with the surcharge, at the last search. */
  double gap();

  /** What the assignment minimises, without the surcharge. */
  double objective();

  /** The cost, in car units, if every trip took a cheapest path at these link costs. */
  double leastCost(double[] linkCost);

  FlowChain chain();
}
