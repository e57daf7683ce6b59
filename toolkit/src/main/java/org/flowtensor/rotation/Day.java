package org.flowtensor.rotation;

import java.util.List;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.StopReason;

/** The routes, flows and times of one kind of day. */
final class Day {
  /** For each OD pair, the share of its trips that is on duty. */
  final double[] share;

  final PathSet onDuty;
  final PathSet offDuty;
  final double[] linkTime;
  final double[] timeOnDuty;
  final double[] timeOffDuty;
  final double totalTime;
  final double gap;
  final StopReason reason;

  Day(
      Scenario scenario,
      double[] share,
      PathSet onDuty,
      PathSet offDuty,
      double gap,
      StopReason reason) {
    this.share = share;
    this.onDuty = onDuty;
    this.offDuty = offDuty;
    this.gap = gap;
    this.reason = reason;
    List<Link> links = scenario.network().links();
    double[] cars = cars(scenario);
    double[] flow =
        Vectors.total(
            onDuty.load(Vectors.product(cars, share), scenario.network()),
            offDuty.load(Vectors.scaled(cars, pair -> 1 - share[pair]), scenario.network()));
    linkTime =
        Vectors.of(
            flow.length,
            a -> Checks.nonNegative("The time on " + links.get(a), links.get(a).time(flow[a])));
    timeOnDuty = onDuty.mean(TurnRules.bySegment(scenario.network(), linkTime));
    timeOffDuty = offDuty.mean(TurnRules.bySegment(scenario.network(), linkTime));
    totalTime = Vectors.sum(Vectors.product(scenario.pairs().trips(), pairTime()));
  }

  /** Each OD pair's trips in car units. */
  static double[] cars(Scenario scenario) {
    return Vectors.product(scenario.pairs().trips(), scenario.pairs().carUnits());
  }

  /** Each pair's mean time, on duty and off. */
  double[] pairTime() {
    return Vectors.of(
        share.length,
        pair -> share[pair] * timeOnDuty[pair] + (1 - share[pair]) * timeOffDuty[pair]);
  }
}
