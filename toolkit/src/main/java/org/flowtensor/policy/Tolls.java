package org.flowtensor.policy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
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
 * and, if it is lower, from the best of some trial tolls. That problem is not convex, so the answer
 * is a local optimum.
 */
public final class Tolls {
  private final Scenario scenario;
  private final @Nullable Links chosen;
  private final double least;
  private final double most;
  private final boolean firstBest;
  private final StopRule stop;

  private Tolls(
      Scenario scenario,
      @Nullable Links chosen,
      double least,
      double most,
      boolean firstBest,
      StopRule stop) {
    this.scenario = scenario;
    this.chosen = chosen;
    this.least = least;
    this.most = most;
    this.firstBest = firstBest;
    this.stop = stop;
  }

  /** Follow it with {@link #firstBest} or {@link #on}. */
  public static Tolls of(Scenario scenario) {
    return new Tolls(scenario, null, 0, Double.POSITIVE_INFINITY, false, StopRule.of(1e-6, 200));
  }

  /**
   * Every link charges the delay that one more car causes the others, in place of its present toll.
   * The user equilibrium is then the system optimum.
   */
  public Tolls firstBest() {
    return new Tolls(scenario, chosen, least, most, true, stop);
  }

  /** The links whose tolls may change. */
  public Tolls on(Links links) {
    return new Tolls(scenario, links, least, most, firstBest, stop);
  }

  /** The bounds on each toll; by default 0 and none. */
  public Tolls between(double lowest, double highest) {
    if (!(Checks.finite("The lowest toll", lowest) <= highest)) {
      throw new InputException(
          "The tolls' bounds are "
              + Text.exact(lowest)
              + " and "
              + Text.exact(highest)
              + "; give the lower first.");
    }
    return new Tolls(scenario, chosen, lowest, highest, firstBest, stop);
  }

  /** The most iterations to make; 200 by default. */
  public Tolls maxIterations(int iterations) {
    return new Tolls(scenario, chosen, least, most, firstBest, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public Tolls progress(ProgressListener listener) {
    return new Tolls(scenario, chosen, least, most, firstBest, stop.withListener(listener));
  }

  /** Finds the tolls. */
  public LinkPlan solve() {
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
    Function<double[], Expr> from =
        start ->
            Parameter.of(
                    "toll", Vectors.of(link.length, i -> Math.max(least, Math.min(most, start[i]))))
                .between(least, most)
                .sumByGroup(link, others.length)
                .plus(others);
    LinkPlan plan =
        LinkPlan.search("Best tolls", before, LinkAttribute.TOLL, from.apply(present), stop);
    Expr better = null;
    double lowest = plan.after().totalTime() * (1 - 1e-9);
    for (double[] trial : trials(before, link)) {
      Expr tolls = from.apply(trial);
      double total =
          before
              .assignment()
              .scenario(scenario.withValues(LinkAttribute.TOLL, tolls.evaluate().value(tolls)))
              .solve()
              .totalTime();
      better = total < lowest ? tolls : better;
      lowest = Math.min(lowest, total);
    }
    return better == null
        ? plan
        : LinkPlan.search("Best tolls", before, LinkAttribute.TOLL, better, stop);
  }

  /**
   * Small tolls may change nothing, and then have no slope to follow. These are shares of the mean
   * trip, and of the delay that a car causes others.
   */
  private List<double[]> trials(Equilibrium before, int[] link) {
    double weight =
        scenario.classes().stream().mapToDouble(scenario::tollWeight).average().orElseThrow();
    double meanTrip = before.totalTime() > 0 ? before.totalTime() / before.assignedTrips() : 1;
    double[] flow = Vectors.gather(before.linkFlow(), link);
    double[] delay =
        Vectors.scaled(flow, i -> scenario.network().links().get(link[i]).slope(flow[i]));
    return Stream.of(1 / 256.0, 1 / 16.0, 0.25, 0.5)
        .flatMap(
            share ->
                Stream.of(
                    Vectors.filled(link.length, share * meanTrip / weight),
                    Vectors.scaled(delay, i -> share / weight)))
        .toList();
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
            .maxIterations(stop.maxIterations())
            .progress(stop.listener())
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
