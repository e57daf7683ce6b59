package org.flowtensor.assign;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Text;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.RoutingGraph;

/** A scenario as primitive arrays. Flows inside the solvers are car units. */
final class Problem {
  final Scenario scenario;
  final List<Link> links;
  final RoutingGraph graph;
  final int[] userClass;
  final int[] origin;
  final int[] destination;
  final double[] demand;
  final double[] carUnits;

  /** By class and link, the minutes of toll and distance; infinite where the class is barred. */
  final double[][] fixedCost;

  /**
   * By class and link, what routing adds to the cost that all classes share; see {@link
   * GuidedCosts}.
   */
  final double[][] ownCost;

  /** By class, the minutes that one unit of its routing cost stands for. */
  final double[] costUnit;

  /**
   * The pairs of one class and origin form a block, which one tree serves. Ends with the pair
   * count.
   */
  final int[] firstPairOfBlock;

  Problem(Scenario scenario) {
    this.scenario = scenario;
    links = scenario.network().links();
    graph = new RoutingGraph(scenario.network());
    OdPairs pairs = scenario.pairs();
    userClass = pairs.classes();
    origin = pairs.origins();
    destination = pairs.destinations();
    carUnits = scenario.classes().stream().mapToDouble(UserClass::carUnits).toArray();
    demand = pairs.trips();
    for (int pair = 0; pair < demand.length; pair++) {
      demand[pair] *= carUnits[userClass[pair]];
    }
    fixedCost =
        scenario.classes().stream()
            .map(c -> Vectors.of(links.size(), a -> fixedCost(c, links.get(a))))
            .toArray(double[][]::new);
    ownCost = fixedCost.clone();
    costUnit = Vectors.filled(carUnits.length, 1);
    firstPairOfBlock =
        IntStream.rangeClosed(0, demand.length)
            .filter(
                i ->
                    i == 0
                        || i == demand.length
                        || origin[i] != origin[i - 1]
                        || userClass[i] != userClass[i - 1])
            .toArray();
  }

  private double fixedCost(UserClass travellers, Link link) {
    if (!travellers.mayUse(link)) {
      return Double.POSITIVE_INFINITY;
    }
    return scenario.tollWeight(travellers) * link.toll()
        + scenario.distanceWeight(travellers) * link.length();
  }

  /** This problem, once it is sure that no cost is negative. Only a search for paths needs that. */
  Problem searchable() {
    for (double[] cost : fixedCost) {
      for (int a = 0; a < cost.length; a++) {
        if (cost[a] < 0 && cost[a] + links.get(a).time(0) < 0) {
          throw new InputException(
              "The toll of "
                  + Text.exact(links.get(a).toll())
                  + " makes the cost of "
                  + links.get(a)
                  + " negative; a subsidy may not exceed the link's free-flow cost.");
        }
      }
    }
    return this;
  }

  int pairs() {
    return demand.length;
  }

  int blocks() {
    return firstPairOfBlock.length - 1;
  }

  /** Each class's whole cost on each link, given the part that depends on flow. */
  double[][] classCosts(double[] shared) {
    return added(fixedCost, shared);
  }

  /** The cost by which each class is routed. */
  double[][] routingCosts(double[] shared) {
    return added(ownCost, shared);
  }

  private static double[][] added(double[][] byClass, double[] shared) {
    return Stream.of(byClass)
        .map(fixed -> Vectors.of(shared.length, a -> shared[a] + fixed[a]))
        .toArray(double[][]::new);
  }
}
