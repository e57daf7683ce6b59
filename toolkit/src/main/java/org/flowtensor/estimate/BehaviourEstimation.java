package org.flowtensor.estimate;

import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.network.internal.LinkValues;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Estimates route preferences, OD demand and link parameters together, from counts and times
 * (Guarda, Battifarano and Qian 2024). It is immutable: each setting returns a new one.
 *
 * <p>A link's utility is {@code −θ × time} plus a coefficient times each attribute. The logit
 * equilibrium on the given paths is a layer of the graph, solved at every step, so the flows scored
 * are the flows loaded. Demand has {@link OdEstimation}'s factors; each link's alpha and beta have
 * a common factor and one of their own. All unknowns have normal priors around their starts, and
 * the estimate is the most probable one, found by L-BFGS-B.
 */
public final class BehaviourEstimation {
  private final Settings settings;

  /** A link attribute, with the bounds of its coefficient. */
  record Attribute(double[] values, double lower, double upper) {}

  /** Changed only between being copied and being handed to a new estimation. */
  static final class Settings {
    final FlowChain paths;
    List<Observation> observations = List.of();
    Map<String, Attribute> attributes = Map.of();
    double theta = 1;
    double zoneDeviation = 0.3;
    double cellDeviation = 0.3;
    double alphaDeviation = 1;
    double betaDeviation = 0.3;
    double constantDeviation;
    StopRule stop = StopRule.of(0.005, 500);

    Settings(FlowChain paths) {
      this.paths = paths;
    }

    Settings copy() {
      var copy = new Settings(paths);
      copy.observations = observations;
      copy.attributes = attributes;
      copy.theta = theta;
      copy.zoneDeviation = zoneDeviation;
      copy.cellDeviation = cellDeviation;
      copy.alphaDeviation = alphaDeviation;
      copy.betaDeviation = betaDeviation;
      copy.constantDeviation = constantDeviation;
      copy.stop = stop;
      return copy;
    }
  }

  private BehaviourEstimation(Settings settings) {
    this.settings = settings;
  }

  /** An estimation on these paths, with their scenario as the prior. */
  public static BehaviourEstimation of(FlowChain paths) {
    return new BehaviourEstimation(new Settings(paths));
  }

  /** Adds observations to those given so far. All must be of one period. */
  public BehaviourEstimation observe(List<Observation> more) {
    return with(
        s -> s.observations = Stream.concat(s.observations.stream(), more.stream()).toList());
  }

  /** Adds observations to those given so far. All must be of one period. */
  public BehaviourEstimation observe(Observation... more) {
    return observe(List.of(more));
  }

  /**
   * Adds an attribute of the links, whose coefficient may have either sign. Its values are in the
   * order of {@link org.flowtensor.network.Network#links()}.
   *
   * @throws InputException if the name is taken or is "time", or the values are not one finite
   *     number for each link
   */
  public BehaviourEstimation attribute(String name, double[] byLink) {
    return attribute(name, byLink, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /**
   * Adds an attribute that travellers avoid, or ignore: its coefficient is at most 0. Its values
   * are in the order of {@link org.flowtensor.network.Network#links()}.
   *
   * @throws InputException if the name is taken or is "time", or the values are not one finite
   *     number for each link
   */
  public BehaviourEstimation disliked(String name, double[] byLink) {
    return attribute(name, byLink, Double.NEGATIVE_INFINITY, 0);
  }

  /**
   * Adds an attribute that travellers seek, or ignore: its coefficient is at least 0. Its values
   * are in the order of {@link org.flowtensor.network.Network#links()}.
   *
   * @throws InputException if the name is taken or is "time", or the values are not one finite
   *     number for each link
   */
  public BehaviourEstimation liked(String name, double[] byLink) {
    return attribute(name, byLink, 0, Double.POSITIVE_INFINITY);
  }

  private BehaviourEstimation attribute(String name, double[] byLink, double lower, double upper) {
    if (settings.attributes.containsKey(name) || name.equals(BehaviourEstimate.TIME)) {
      throw new InputException(
          "There is an attribute '" + name + "' already; give each its own name.");
    }
    var attribute =
        new Attribute(
            LinkValues.finite(settings.paths.scenario().network(), name, byLink), lower, upper);
    return with(s -> s.attributes = Lists.plus(s.attributes, name, attribute));
  }

  /**
   * Where θ starts, per minute; 1 by default.
   *
   * @throws InputException if it is not positive and finite
   */
  public BehaviourEstimation theta(double start) {
    return with(s -> s.theta = Checks.positive("theta", start));
  }

  /** As {@link OdEstimation#priorDeviation}: 0.3 and 0.3 by default, and 0 fixes that kind. */
  public BehaviourEstimation priorDeviation(double zones, double cells) {
    return with(
        s -> {
          s.zoneDeviation = Checks.nonNegative("The zones' deviation", zones);
          s.cellDeviation = Checks.nonNegative("The cells' deviation", cells);
        });
  }

  /**
   * The standard deviations of the logarithms of alpha and beta: 1 and 0.3 by default, and 0 fixes
   * one.
   */
  public BehaviourEstimation linkDeviation(double alpha, double beta) {
    return with(
        s -> {
          s.alphaDeviation = Checks.nonNegative("Alpha's deviation", alpha);
          s.betaDeviation = Checks.nonNegative("Beta's deviation", beta);
        });
  }

  /**
   * Gives each link a utility of its own, with this standard deviation, for what the attributes
   * miss. By default it is 0, and links have none.
   */
  public BehaviourEstimation linkConstants(double deviation) {
    return with(
        s -> s.constantDeviation = Checks.nonNegative("The constants' deviation", deviation));
  }

  /** Converges when five iterations lower the loss by less than this share; 0.005 by default. */
  public BehaviourEstimation minImprovement(double share) {
    return with(
        s -> s.stop = s.stop.withTarget("minImprovement", Checks.share("minImprovement", share)));
  }

  /** The most iterations to make; 500 by default. */
  public BehaviourEstimation maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public BehaviourEstimation progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public BehaviourEstimation timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public BehaviourEstimation threads(int count) {
    return with(s -> s.stop = s.stop.withThreads(count));
  }

  /** Fits all the observations. A run that falls short still returns, and says so. */
  public BehaviourEstimate solve() {
    return settings.stop.within(this::run);
  }

  private BehaviourEstimate run() {
    return new BehaviourModel(settings).fit(new BitSet(), settings.stop.listener());
  }

  /**
   * Fits once for each fold with that fold held out, and scores each observation in the fit that
   * did not see it. Observations of one {@link Observation#detector detector} stay together: the
   * i-th detector of a kind is in fold i mod {@code folds}.
   *
   * @throws InputException if there are fewer than 2 folds, or too few detectors to fill them
   */
  public CrossValidation crossValidate(int folds) {
    return settings.stop.within(
        () -> CrossValidation.of(settings, Checks.atLeast("The number of folds", folds, 2)));
  }

  private BehaviourEstimation with(Consumer<Settings> change) {
    Settings copy = settings.copy();
    change.accept(copy);
    return new BehaviourEstimation(copy);
  }
}
