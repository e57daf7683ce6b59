package org.flowtensor.rotation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.StopRule;

/**
 * A scenario's user equilibrium and system optimum, and the days that follow from them without a
 * search.
 */
final class Baselines {
  final Scenario scenario;
  final Equilibrium ue;
  final Equilibrium so;
  final double[] ueTime;
  final PathSet selfish;
  final PathSet optimal;

  static Baselines solve(Scenario scenario, Assignment assignment) {
    Assignment own = assignment.scenario(scenario);
    Equilibrium ue = own.timeLimit(StopRule.timeLeft()).solve();
    return new Baselines(
        ue, own.systemOptimum().warmStart(ue).timeLimit(StopRule.timeLeft()).solve());
  }

  Baselines(Equilibrium ue, Equilibrium so) {
    scenario = ue.scenario();
    this.ue = ue;
    this.so = so;
    ueTime = ue.odTime();
    selfish = PathSet.of(ue.chain());
    optimal = PathSet.of(so.chain());
  }

  /**
   * Whether the optimum is that of total time: no toll or distance is felt, and all vehicles are of
   * one size.
   */
  boolean optimumIsOfTime() {
    return scenario.classes().stream().mapToDouble(UserClass::carUnits).distinct().count() == 1
        && scenario.classes().stream()
            .allMatch(
                own ->
                    scenario.network().links().stream()
                        .allMatch(
                            link ->
                                scenario.tollWeight(own) * own.toll(link) == 0
                                    && scenario.distanceWeight(own) * link.length() == 0));
  }

  /** Those on duty take these routes, and the rest those of the user equilibrium. */
  Day blend(double[] share, PathSet routes) {
    return new Day(scenario, share, routes, selfish, ue.gap(), StopReason.CONVERGED);
  }

  /**
   * The mixed equilibrium. It starts from the user equilibrium, so it does not depend on other
   * days.
   */
  Day marginal(double[] share) {
    if (Arrays.stream(share).allMatch(each -> each == 1)) {
      return new Day(scenario, share, optimal, selfish, so.gap(), so.stopReason());
    }
    List<String> taken = scenario.classes().stream().map(UserClass::name).toList();
    String suffix =
        Stream.iterate(" on duty", text -> text + "'")
            .filter(text -> taken.stream().noneMatch(name -> name.endsWith(text)))
            .findFirst()
            .orElseThrow();
    List<UserClass> guided =
        scenario.classes().stream().map(own -> own.name(own.name() + suffix)).toList();
    double[] trips = scenario.pairs().trips();
    int pairs = trips.length;
    Scenario doubled =
        scenario
            .withClasses(
                Stream.concat(scenario.classes().stream(), guided.stream())
                    .toArray(UserClass[]::new))
            .withTrips(
                Vectors.of(
                    2 * pairs,
                    i ->
                        i < pairs
                            ? (1 - share[i]) * trips[i]
                            : share[i - pairs] * trips[i - pairs]));
    Equilibrium mixed =
        ue.assignment()
            .scenario(doubled)
            .marginalCostFor(guided.stream().map(UserClass::name).toArray(String[]::new))
            .timeLimit(StopRule.timeLeft())
            .solve();
    PathSet all = PathSet.of(mixed.chain());
    return new Day(
        scenario,
        share,
        all.pairs(pairs, 2 * pairs),
        all.pairs(0, pairs),
        mixed.gap(),
        mixed.stopReason());
  }

  /** The equilibrium of those off duty, around the fixed routes of those on duty. */
  Equilibrium followers(double[] share, PathSet onDuty) {
    double[] preload = scenario.network().values(LinkAttribute.PRELOAD);
    Vectors.add(
        preload, 1, onDuty.load(Vectors.product(Day.cars(scenario), share), scenario.network()));
    return ue.assignment()
        .scenario(
            scenario
                .withTrips(Vectors.scaled(scenario.pairs().trips(), pair -> 1 - share[pair]))
                .withValues(LinkAttribute.PRELOAD, preload))
        .timeLimit(StopRule.timeLeft())
        .solve();
  }

  Day day(double[] share, PathSet onDuty, Equilibrium followers) {
    return new Day(
        scenario,
        share,
        onDuty,
        PathSet.of(followers.chain()),
        followers.gap(),
        followers.stopReason());
  }
}
