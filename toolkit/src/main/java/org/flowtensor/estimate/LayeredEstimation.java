package org.flowtensor.estimate;

import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathTolls;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Estimates demand in four layers, zone → OD pair → path → link, from several sources at once (Wu,
 * Guo, Xian and Zhou 2018, doi:10.1016/j.trc.2018.09.021). It is immutable: each setting returns a
 * new one.
 *
 * <pre>
 * q = X_o × π / (sum of π over the origin's pairs)
 * f = q × softmax over the pair's paths of (−θ × time − toll)
 * </pre>
 *
 * <p>Surveys measure the productions X, and phone records the shares π; counts and OD times depend
 * on all the layers. Probe times, given as link times, replace the chain's own; times do not
 * respond to flow. The loss is the sum of squared errors in deviations, minimised by L-BFGS-B from
 * the chain's demand. It is not convex, and an unknown that no observation depends on stays near
 * its start. It has converged when five iterations lower the loss by under 0.01%.
 */
public final class LayeredEstimation {
  private final FlowChain paths;
  private final List<Observation> observations;
  private final double theta;
  private final double priorDeviation;
  private final StopRule stop;

  private LayeredEstimation(
      FlowChain paths,
      List<Observation> observations,
      double theta,
      double priorDeviation,
      StopRule stop) {
    this.paths = paths;
    this.observations = observations;
    this.theta = theta;
    this.priorDeviation = priorDeviation;
    this.stop = stop;
  }

  /** An estimation on these paths, starting from their scenario's demand. */
  public static LayeredEstimation of(FlowChain paths) {
    return new LayeredEstimation(
        paths, List.of(), 0.1, Double.POSITIVE_INFINITY, StopRule.of(1e-4, 2000));
  }

  /**
   * Adds observations to those given so far. Link times are not fitted: they replace the chain's
   * own.
   */
  public LayeredEstimation observe(List<Observation> more) {
    return new LayeredEstimation(
        paths,
        Stream.concat(observations.stream(), more.stream()).toList(),
        theta,
        priorDeviation,
        stop);
  }

  /**
   * Adds observations to those given so far. Link times are not fitted: they replace the chain's
   * own.
   */
  public LayeredEstimation observe(Observation... more) {
    return observe(List.of(more));
  }

  /** Where each pair's θ starts, per minute; 0.1 by default. */
  public LayeredEstimation theta(double start) {
    return new LayeredEstimation(
        paths, observations, Checks.positive("theta", start), priorDeviation, stop);
  }

  /**
   * Also holds each unknown near its start, which may be off by about this share. Use it when the
   * observations are noisy and fewer than the unknowns. By default there is no such term.
   *
   * @throws InputException if the share is not positive and finite
   */
  public LayeredEstimation priorDeviation(double share) {
    return new LayeredEstimation(
        paths, observations, theta, Checks.positive("The deviation", share), stop);
  }

  /** The most iterations to make; 2,000 by default. */
  public LayeredEstimation maxIterations(int iterations) {
    return new LayeredEstimation(
        paths, observations, theta, priorDeviation, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public LayeredEstimation progress(ProgressListener listener) {
    return new LayeredEstimation(
        paths, observations, theta, priorDeviation, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public LayeredEstimation timeLimit(Duration limit) {
    return new LayeredEstimation(
        paths, observations, theta, priorDeviation, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public LayeredEstimation threads(int count) {
    return new LayeredEstimation(
        paths, observations, theta, priorDeviation, stop.withThreads(count));
  }

  /**
   * Estimates the layers. A run that falls short still returns, and says so.
   *
   * @throws InputException if there is no observation other than link times
   */
  public LayeredEstimate solve() {
    return stop.within(this::run);
  }

  private LayeredEstimate run() {
    Scenario scenario = paths.scenario();
    List<Observation> fitted =
        observations.stream().filter(seen -> seen.kind != Observation.Kind.LINK_TIME).toList();
    if (fitted.isEmpty()) {
      throw new InputException(
          "There is nothing to fit: add surveys, shares or counts with observe.");
    }
    var measurements = new Measurements(scenario, fitted);
    int zones = scenario.network().zones().size();
    int[] origin = scenario.pairs().origins();
    int[] pair = paths.pairOfPath();
    double[] prior = paths.odFlow();
    // Each unknown is a multiple of its start, so that trips and shares are of one scale.
    Parameter totals = multiples("productions", zones).atLeast(0);
    Parameter weights = multiples("shares", prior.length).atLeast(1e-9);
    Parameter scales = multiples("theta", prior.length).atLeast(0);
    Expr pull = weights.times(prior);
    Expr demand =
        totals
            .times(Vectors.sumByGroup(prior, origin, zones))
            .over(pull.sumByGroup(origin, zones).max(1e-100))
            .gather(origin)
            .times(pull)
            .named("q");
    double[] linkTime = probeTimes();
    double[] pathTime = Vectors.total(paths.matrixA().times(linkTime), paths.turnTime());
    Expr thetas = scales.times(theta);
    Expr shares =
        thetas
            .gather(pair)
            .times(pathTime)
            .plus(PathTolls.of(paths))
            .negate()
            .softmaxByGroup(pair, prior.length)
            .named("path shares");
    Expr modelled =
        measurements.modelled(
            Expr.transposeProduct(
                paths.matrixA(), paths.graph().withDemand(demand).withShares(shares).pathFlow()),
            Expr.constant(linkTime),
            shares.times(pathTime).sumByGroup(pair, prior.length),
            demand);
    Expr errors =
        Expr.concat(
            measurements.misfit(modelled, new BitSet()),
            Expr.concat(totals, weights, scales).minus(1).times(1 / priorDeviation));
    Minimum found =
        Minimizer.leastSquares(errors)
            .optimizer(Optimizer.lbfgsb())
            .minImprovement(stop.target())
            .maxIterations(stop.maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve();
    return new LayeredEstimate(
        found,
        paths.withTrips(found.value(demand)).withShares(found.value(shares)),
        prior,
        found.value(thetas),
        new Residuals(fitted, found.value(modelled)));
  }

  private static Parameter multiples(String name, int count) {
    return Parameter.of(name, Vectors.filled(count, 1));
  }

  /** The chain's link times, with the mean of the probes wherever there are some. */
  private double[] probeTimes() {
    List<Observation> probes =
        observations.stream().filter(seen -> seen.kind == Observation.Kind.LINK_TIME).toList();
    double[] own = paths.linkTime();
    int[] link =
        probes.stream().mapToInt(seen -> paths.scenario().network().indexOf(seen.links)).toArray();
    double[] sum =
        Vectors.sumByGroup(
            probes.stream().mapToDouble(seen -> seen.value).toArray(), link, own.length);
    double[] count = Vectors.sumByGroup(Vectors.filled(link.length, 1), link, own.length);
    return Vectors.of(own.length, a -> count[a] > 0 ? sum[a] / count[a] : own[a]);
  }
}
