package org.flowtensor.assign.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.TurnRules;

/**
 * A scenario as primitive arrays. Flows inside the solvers are car units. The topology and the
 * pairs are the scenario's own, so making one costs a pass over the pairs and one over the links.
 */
public final class Problem {
  /** For messages, and for carrying paths over to another network. */
  public final Scenario scenario;

  /**
   * The segments: the links, and then the turns with a penalty. So is all that a solver has by
   * link.
   */
  public final List<Link> links;

  public final PairIndex pairs;

  /** By pair. */
  public final int[] userClass;

  public final double[] demand;

  /** By class. */
  public final double[] carUnits;

  /** By class and link, the minutes of toll and distance; infinite where the class is barred. */
  public final double[][] fixedCost;

  /** By class and link, what routing adds to the cost that all classes share. */
  public final double[][] ownCost;

  /** By class, the minutes that one unit of its routing cost stands for. */
  public final double[] costUnit;

  public Problem(Scenario scenario) {
    this.scenario = scenario;
    links = TurnRules.segments(scenario.network());
    pairs = PairIndex.of(scenario);
    userClass = pairs.userClass;
    carUnits = scenario.classes().stream().mapToDouble(UserClass::carUnits).toArray();
    demand = scenario.pairs().trips();
    for (int pair = 0; pair < demand.length; pair++) {
      demand[pair] *= carUnits[userClass[pair]];
    }
    fixedCost = new double[carUnits.length][];
    for (int k = 0; k < fixedCost.length; k++) {
      double toll = scenario.tollWeight(scenario.classes().get(k));
      double distance = scenario.distanceWeight(scenario.classes().get(k));
      double[] paid = tolls(k);
      fixedCost[k] = pairs.barring(k, a -> toll * paid[a] + distance * links.get(a).length());
    }
    ownCost = fixedCost.clone();
    costUnit = Vectors.filled(carUnits.length, 1);
  }

  /** What a class pays on each segment. */
  public double[] tolls(int travellers) {
    UserClass own = scenario.classes().get(travellers);
    return Vectors.of(
        links.size(), a -> a < pairs.topology.tail.length ? own.toll(links.get(a)) : 0);
  }

  /** The links' part of values by segment, as a copy. */
  public double[] onLinks(double[] bySegment) {
    return Arrays.copyOf(bySegment, pairs.topology.tail.length);
  }

  /** Values by link, with 0 for each turn. */
  public double[] onSegments(double[] byLink) {
    return Arrays.copyOf(byLink, links.size());
  }

  /** This problem, once it is sure that no cost is negative. Only a search for paths needs that. */
  public Problem searchable() {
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

  /** Whether any class feels a toll or a distance. */
  public boolean hasFixedCosts() {
    return Stream.of(fixedCost)
        .flatMapToDouble(Arrays::stream)
        .anyMatch(cost -> cost != 0 && Double.isFinite(cost));
  }

  public double requireFinite(int pair, double leastCost) {
    if (leastCost == Double.POSITIVE_INFINITY) {
      throw new InputException(
          "The cost of OD pair "
              + scenario.pairs().label(pair)
              + " overflows; check the units of capacity and demand.");
    }
    return leastCost;
  }

  /** Each class's whole cost on each link, given the part that depends on flow. */
  public double[][] classCosts(double[] shared) {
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
