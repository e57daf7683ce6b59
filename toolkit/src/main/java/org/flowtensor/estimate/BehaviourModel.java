package org.flowtensor.estimate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;

/**
 * The graph of a {@link BehaviourEstimation}: from the unknowns, through the equilibrium, to what
 * was observed.
 */
final class BehaviourModel {
  private static final double RESIDUAL = 1e-6;

  /**
   * A warm solve that needs more than this is at a wild trial point, which the search then drops.
   */
  private static final int MOST_STEPS = 25;

  private static final double FINAL_RESIDUAL = 1e-10;

  /** What the model gives for each observation before any fit. */
  final double[] unfitted;

  private final BehaviourEstimation.Settings settings;
  private final Measurements measurements;
  private final EquilibriumNode node;
  private final Expr modelled;
  private final Map<String, Expr> coefficients = new LinkedHashMap<>();
  private final List<Expr> deviations = new ArrayList<>();

  BehaviourModel(BehaviourEstimation.Settings settings) {
    this.settings = settings;
    if (settings.observations.isEmpty()) {
      throw new InputException("There is nothing to fit: add observations with observe.");
    }
    Scenario prior = feelingTolls(settings.paths.scenario());
    Network network = prior.network();
    measurements = new Measurements(prior, settings.observations);
    Equilibrium start =
        Assignment.of(prior)
            .logit(settings.theta)
            .paths(settings.paths)
            .gap(RESIDUAL)
            .progress(ProgressListener.SILENT)
            .solve();
    unfitted = measurements.modelled(start);
    DemandFactors demand = DemandFactors.of(prior, settings.zoneDeviation, settings.cellDeviation);
    deviations.add(demand.deviations());
    int links = network.links().size();
    Expr theta =
        unknown(DemandFactors.common("theta", links)).exp().times(settings.theta).named("θ");
    coefficients.put(BehaviourEstimate.TIME, theta.negate());
    Expr utility =
        unknown(DemandFactors.factors("constants", links, 0)).times(settings.constantDeviation);
    for (Map.Entry<String, BehaviourEstimation.Attribute> entry : settings.attributes.entrySet()) {
      BehaviourEstimation.Attribute attribute = entry.getValue();
      Expr inSpreads =
          Parameter.of(entry.getKey(), 0)
              .between(attribute.lower(), attribute.upper())
              .over(Math.sqrt(links));
      Expr coefficient = unknown(inSpreads).over(spread(entry.getKey(), attribute.values()));
      coefficients.put(entry.getKey(), coefficient);
      utility = utility.plus(coefficient.times(attribute.values()));
    }
    // A link's utility acts as a toll that is worth as many minutes.
    Expr toll =
        utility
            .over(theta)
            .over(-prior.tollWeight(prior.classes().get(0)))
            .plus(network.values(LinkAttribute.TOLL));
    node =
        start
            .assignment()
            .maxIterations(MOST_STEPS)
            .solve()
            .node()
            .withTheta(theta)
            .withDemand(demand.demand())
            .with(LinkAttribute.TOLL, toll)
            .with(
                LinkAttribute.ALPHA, varied(network, LinkAttribute.ALPHA, settings.alphaDeviation))
            .with(LinkAttribute.BETA, varied(network, LinkAttribute.BETA, settings.betaDeviation));
    modelled =
        measurements.modelled(node.linkVehicles(), node.linkTime(), node.odTime(), demand.demand());
  }

  private static Scenario feelingTolls(Scenario scenario) {
    double[] weights =
        scenario.classes().stream().mapToDouble(scenario::tollWeight).distinct().toArray();
    if (weights.length > 1) {
      throw new InputException(
          "The classes weigh tolls differently, but share one set of preferences here. Give them"
              + " one toll weight.");
    }
    return weights[0] > 0
        ? scenario
        : scenario
            .withValues(LinkAttribute.TOLL, new double[scenario.network().links().size()])
            .withClasses(
                scenario.classes().stream()
                    .map(each -> each.tollWeight(1))
                    .toArray(UserClass[]::new));
  }

  /** Registers an unknown that is in standard deviations of its prior. */
  private Expr unknown(Expr standardised) {
    deviations.add(standardised);
    return standardised;
  }

  private Expr varied(Network network, LinkAttribute attribute, double deviation) {
    double[] own = network.values(attribute);
    return unknown(DemandFactors.common("common " + attribute, own.length))
        .plus(unknown(DemandFactors.factors(attribute.name(), own.length, deviation)))
        .times(deviation)
        .exp()
        .times(own);
  }

  /**
   * How much an attribute's sum differs among the paths of a pair. Its inverse is the coefficient's
   * prior deviation.
   */
  private double spread(String name, double[] byLink) {
    FlowChain paths = settings.paths;
    int[] pair = paths.pairOfPath();
    int pairs = paths.matrixB().rows();
    double[] sum = paths.matrixA().times(byLink);
    double[] count = Vectors.sumByGroup(Vectors.filled(sum.length, 1), pair, pairs);
    double[] total = Vectors.sumByGroup(sum, pair, pairs);
    double spread =
        Vectors.norm(Vectors.of(sum.length, p -> sum[p] - total[pair[p]] / count[pair[p]]));
    if (spread <= 1e-12 * Vectors.norm(sum)) {
      throw new InputException(
          "The data cannot identify "
              + name
              + ": it is the same on all paths of each OD pair. Remove it, or add paths.");
    }
    return spread / Math.sqrt(sum.length);
  }

  BehaviourEstimate fit(BitSet heldOut, ProgressListener listener) {
    Minimum found =
        Minimizer.leastSquares(
                Expr.concat(
                    measurements.misfit(modelled, heldOut),
                    Expr.concat(deviations.toArray(Expr[]::new))))
            .optimizer(Optimizer.lbfgsb())
            .minImprovement(settings.stop.target())
            .maxIterations(settings.stop.maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(listener)
            .solve();
    Equilibrium tight =
        node.equilibrium(found.evaluation()).assignment().gap(FINAL_RESIDUAL).solve();

    return new BehaviourEstimate(
        found,
        settings.paths.scenario(),
        tight,
        coefficients,
        new Residuals(settings.observations, measurements.modelled(tight)));
  }
}
