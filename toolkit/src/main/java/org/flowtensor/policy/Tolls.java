package org.flowtensor.policy;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Finds tolls that lower the total time at the user equilibrium. It is immutable: each setting
 * returns a new one.
 *
 * <pre>{@code
 * Tolls.of(city).firstBest().solve();
 * Tolls.of(city).on(Links.type("bridge")).between(0, 5).solve();
 * }</pre>
 *
 * <p>Tolls on chosen links are found by L-BFGS-B through the equilibrium, from their present values
 * and from seeded starts, since small tolls may change nothing and then have no slope to follow.
 * That problem is not convex, so the answer is a local optimum. A search has converged when five
 * iterations change the relative saving by under a millionth of itself. An evaluation costs one
 * warm equilibrium and one adjoint solve.
 */
public final class Tolls {
  private final Scenario scenario;
  private final @Nullable Links chosen;
  private final double least;
  private final double most;
  private final boolean firstBest;
  private final PlanSearch search;

  private Tolls(
      Scenario scenario,
      @Nullable Links chosen,
      double least,
      double most,
      boolean firstBest,
      PlanSearch search) {
    this.scenario = scenario;
    this.chosen = chosen;
    this.least = least;
    this.most = most;
    this.firstBest = firstBest;
    this.search = search;
  }

  /** A search for tolls on this scenario. Follow it with {@link #firstBest} or {@link #on}. */
  public static Tolls of(Scenario scenario) {
    return new Tolls(
        scenario,
        null,
        0,
        Double.POSITIVE_INFINITY,
        false,
        new PlanSearch(StopRule.of(1e-6, 200), 0, 1));
  }

  /**
   * Every link charges the delay that one more car causes the others, {@code x φ′(x)} over the toll
   * weight, in place of its present toll. The user equilibrium is then the system optimum.
   */
  public Tolls firstBest() {
    return new Tolls(scenario, chosen, least, most, true, search);
  }

  /** The links whose tolls may change. */
  public Tolls on(Links links) {
    return new Tolls(scenario, links, least, most, firstBest, search);
  }

  /**
   * The bounds on each toll, in the unit of {@link Link#toll()}; by default 0 and none.
   *
   * @throws InputException if the lowest is not finite, or exceeds the highest
   */
  public Tolls between(double lowest, double highest) {
    if (!(Checks.finite("The lowest toll", lowest) <= highest)) {
      throw new InputException(
          "The tolls' bounds are "
              + Text.exact(lowest)
              + " and "
              + Text.exact(highest)
              + "; give the lower first.");
    }
    return new Tolls(scenario, chosen, lowest, highest, firstBest, search);
  }

  /** The most iterations to make; 200 by default. */
  public Tolls maxIterations(int iterations) {
    return new Tolls(
        scenario,
        chosen,
        least,
        most,
        firstBest,
        search.with(search.stop().withMaxIterations(iterations)));
  }

  /** Who hears of the progress, in place of the default listener. */
  public Tolls progress(ProgressListener listener) {
    return new Tolls(
        scenario,
        chosen,
        least,
        most,
        firstBest,
        search.with(search.stop().withListener(listener)));
  }

  /**
   * The number of starts. By default there are from 4 to 200, more for a small network and few
   * chosen links; and 1 for over 200 of those.
   */
  public Tolls starts(int count) {
    return new Tolls(scenario, chosen, least, most, firstBest, search.withStarts(count));
  }

  /** The seed of those starts; 1 by default. */
  public Tolls seed(long seed) {
    return new Tolls(scenario, chosen, least, most, firstBest, search.withSeed(seed));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Tolls timeLimit(Duration limit) {
    return new Tolls(
        scenario, chosen, least, most, firstBest, search.with(search.stop().withTimeLimit(limit)));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public Tolls threads(int count) {
    return new Tolls(
        scenario, chosen, least, most, firstBest, search.with(search.stop().withThreads(count)));
  }

  /**
   * Finds the tolls, with the equilibrium before and after.
   *
   * @throws InputException unless exactly one of {@link #on} and {@link #firstBest} was called; or
   *     if first-best tolls are given bounds, or the classes do not share one toll weight above 0
   */
  public LinkPlan solve() {
    return search.stop().within(this::run);
  }

  private LinkPlan run() {
    if (firstBest && (chosen != null || least != 0 || Double.isFinite(most))) {
      throw new InputException(
          "First-best tolls are on every link and have no bounds; leave out either firstBest, or on"
              + " and between.");
    }
    if (firstBest) {
      return marginalCostTolls();
    }
    if (chosen == null) {
      throw new InputException("No links are chosen for tolls; call on(links) or firstBest().");
    }
    int[] link = scenario.network().indicesOf(chosen);
    double[] others = scenario.network().values(LinkAttribute.TOLL);
    double[] present = Vectors.gather(others, link);
    Arrays.stream(link).forEach(a -> others[a] = 0);
    Equilibrium before = LinkPlan.base(scenario);
    double weight =
        scenario.classes().stream().mapToDouble(scenario::tollWeight).average().orElseThrow();
    double meanTrip =
        before.totalTime() > 0 && weight > 0
            ? before.totalTime() / before.assignedTrips() / weight
            : 1;
    // Starts with no upper bound spread around one unit. A power of 2 keeps the bounds exact.
    double unit = Math.scalb(1.0, Math.getExponent(meanTrip / 2));
    Expr tolls =
        Parameter.of(
                "toll",
                Vectors.of(link.length, i -> Math.max(least, Math.min(most, present[i])) / unit))
            .between(least / unit, most / unit)
            .times(unit)
            .sumByGroup(link, others.length)
            .plus(others)
            .named("the tolls");
    return search.run("Best tolls", before, LinkAttribute.TOLL, tolls, link.length);
  }

  private LinkPlan marginalCostTolls() {
    double[] weights =
        scenario.classes().stream().mapToDouble(scenario::tollWeight).distinct().toArray();
    if (weights.length > 1 || weights[0] == 0) {
      throw new InputException(
          "First-best tolls need one toll weight above 0 for all classes, but "
              + scenario.name()
              + " has "
              + Text.numbers(weights, 5)
              + ". Set one, or optimise with on(Links.all()).");
    }
    List<Link> links = scenario.network().links();
    Equilibrium before = LinkPlan.base(scenario);
    Equilibrium optimum =
        before
            .assignment()
            .scenario(scenario.withToll(Links.all(), 0))
            .systemOptimum()
            .maxIterations(search.stop().maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(search.stop().listener())
            .solve();
    double[] flow = optimum.linkFlow();
    Scenario tolled =
        scenario.withValues(
            LinkAttribute.TOLL,
            Vectors.scaled(flow, a -> links.get(a).slope(flow[a]) / weights[0]));
    return new LinkPlan(
        "First-best tolls",
        optimum,
        LinkAttribute.TOLL,
        before,
        before.assignment().scenario(tolled).warmStart(optimum).solve());
  }
}
