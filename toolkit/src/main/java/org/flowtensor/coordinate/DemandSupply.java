package org.flowtensor.coordinate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.admm.Iterate;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Logit mode choice against a congested network, by ADMM, after Kim, Lu, Pendyala and Zhou (2024).
 * Immutable: each setting returns a new builder.
 *
 * <p>Of an OD pair's N trips, {@code q = N / (1 + exp(θ (c − transit)))} go by car, where c is the
 * car's cost at equilibrium. The demand block minimises the integral of that curve's inverse, the
 * supply block Beckmann's sum, and the multiplier of the constraint that their car trips agree is
 * c. It stops when a fresh choice at the equilibrium's costs would move no pair's car share by more
 * than the tolerance.
 */
public final class DemandSupply {
  private static final double GAP = 1e-12;
  private static final int STEPS_OF_AN_UPDATE = 5;

  /** The rows are scaled afresh after this many iterations. */
  private static final int STAGE = 10;

  private static final double LEAST_RESPONSE = 1e-6;

  private final Scenario scenario;
  private final double[] transit;
  private final double theta;
  private final StopRule stop;

  private DemandSupply(Scenario scenario, double[] transit, double theta, StopRule stop) {
    this.scenario = scenario;
    this.transit = transit;
    this.theta = theta;
    this.stop = stop;
  }

  /** Starts on a scenario whose trips are those of both modes. */
  public static DemandSupply of(Scenario scenario) {
    return new DemandSupply(scenario, new double[0], 0, StopRule.of(1e-6, 1000));
  }

  /**
   * The minutes that transit costs: one number for all OD pairs, or one for each of {@code
   * scenario.pairs()}. There is no default.
   */
  public DemandSupply transitCost(double... minutes) {
    return new DemandSupply(
        scenario,
        Arrays.stream(Vectors.spread("The transit cost", minutes, scenario.pairs().size()))
            .map(each -> Checks.finite("A transit cost", each))
            .toArray(),
        theta,
        stop);
  }

  /**
   * The logit's scale θ, per minute of cost. There is no default.
   *
   * @throws InputException if it is not positive
   */
  public DemandSupply theta(double perMinute) {
    return new DemandSupply(scenario, transit, Checks.positive("theta", perMinute), stop);
  }

  /** The most that a fresh choice may move any pair's car share; 1e-6 by default. */
  public DemandSupply tolerance(double share) {
    return new DemandSupply(scenario, transit, theta, stop.withTarget("The tolerance", share));
  }

  /** The most iterations to make; 1,000 by default. Each costs a few warm equilibria. */
  public DemandSupply maxIterations(int iterations) {
    return new DemandSupply(scenario, transit, theta, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public DemandSupply progress(ProgressListener listener) {
    return new DemandSupply(scenario, transit, theta, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public DemandSupply timeLimit(Duration limit) {
    return new DemandSupply(scenario, transit, theta, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public DemandSupply threads(int count) {
    return new DemandSupply(scenario, transit, theta, stop.withThreads(count));
  }

  /**
   * Finds the car trips at which mode choice and the road equilibrium agree. A run that falls short
   * still returns; check {@link ModeSplit#converged()}.
   *
   * @throws InputException if {@link #transitCost} or {@link #theta} is not set
   */
  public ModeSplit solve() {
    return stop.within(this::run);
  }

  private ModeSplit run() {
    if (transit.length == 0 || theta == 0) {
      throw new InputException(
          "The choice of mode needs transitCost(minutes) and theta(perMinute); give both.");
    }
    double[] all = scenario.pairs().trips();
    double[] units = scenario.pairs().carUnits();
    // A row's penalty is then like the curvature of the demand block at an even split.
    double[] scale =
        Vectors.of(
            all.length, pair -> all[pair] > 0 ? Math.sqrt(theta * all[pair] / units[pair] / 4) : 1);
    Equilibrium road =
        Assignment.of(scenario.withTrips(Vectors.scaled(all, pair -> 0.5)))
            .gap(GAP)
            .progress(ProgressListener.SILENT)
            .solve();
    Block demand =
        Block.of(
            "demand", all.length, (centre, weight, earlier) -> choose(all, units, centre, weight));
    List<AdmmSolution> stages = new ArrayList<>();
    double[] rows = scale;
    for (int left = stop.maxIterations(); ; left -= STAGE) {
      Roads supply = roads(road, rows, units);
      Admm admm =
          Admm.of(Coupling.agree(demand, supply.block).scaledBy(rows))
              .fixedRho(1)
              .stopOn("share_residual", at -> residual(all, supply.equilibrium(at)))
              .tolerance(stop.target())
              .maxIterations(Math.min(left, STAGE))
              .timeLimit(StopRule.timeLeft())
              .progress(stop.listener());
      AdmmSolution stage =
          (stages.isEmpty() ? admm : admm.warmStart(stages.get(stages.size() - 1))).solve();
      stages.add(stage);
      road = supply.equilibrium(stage);
      if (stage.stopReason() != StopReason.ITERATION_LIMIT || left <= STAGE) {
        return new ModeSplit(stages, scenario, road, transit);
      }
      double[] cars = stage.value(demand);
      rows = Vectors.scaled(scale, pair -> all[pair] > 0 ? flatness(cars[pair] / all[pair]) : 1);
    }
  }

  private record Roads(Block block, Expr beckmann) {
    Equilibrium equilibrium(Iterate at) {
      return ((Supply) at.minimum(block).evaluation().step(beckmann)).equilibrium;
    }
  }

  /**
   * The supply block, from an equilibrium. Its variables are in the rows' units, in which the
   * penalty is round.
   */
  private Roads roads(Equilibrium start, double[] scale, double[] units) {
    Expr cars =
        Parameter.of(
                "car trips",
                Vectors.scaled(start.scenario().pairs().trips(), pair -> 1 / scale[pair]))
            .atLeast(0)
            .times(scale);
    Expr beckmann =
        Expr.of(
            "Beckmann",
            1,
            (inputs, earlier) ->
                new Supply(
                    (earlier instanceof Supply before ? before.equilibrium : start)
                        .assignment()
                        .scenario(scenario.withTrips(inputs[0]))
                        .solve(),
                    units),
            cars);
    return new Roads(
        Block.minimising(
            "supply",
            beckmann,
            cars,
            minimizer -> minimizer.tolerance(0).maxIterations(STEPS_OF_AN_UPDATE)),
        beckmann);
  }

  /**
   * A pair that hardly uses one of the modes barely responds to its price, and needs a stiffer
   * penalty. With hardly any cars both blocks are stiff; with hardly any transit only one is.
   */
  private static double flatness(double share) {
    return Math.pow(Math.max(LEAST_RESPONSE, 4 * share * (1 - share)), share < 0.5 ? 0.5 : 0.25);
  }

  /** The least Beckmann sum at some trips. Its slope by a pair's trips is that pair's cost. */
  private record Supply(Equilibrium equilibrium, double[] units) implements Operation.Step {
    @Override
    public double[] value() {
      return new double[] {equilibrium.objective()};
    }

    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      Vectors.add(
          Objects.requireNonNull(inputAdjoints[0]),
          adjoint[0],
          Vectors.product(units, equilibrium.odCost()));
    }
  }

  private double residual(double[] all, Equilibrium road) {
    double[] cars = road.scenario().pairs().trips();
    double[] cost = road.odCost();
    return !road.converged()
        ? 1
        : Vectors.largest(
            Vectors.of(
                all.length,
                pair ->
                    all[pair] > 0
                        ? cars[pair] / all[pair] - logistic(theta * (transit[pair] - cost[pair]))
                        : 0));
  }

  private static double logistic(double utility) {
    return 1 / (1 + Math.exp(-utility));
  }

  /**
   * For each pair, the utility u at which {@code units × (u / θ − transit) + weight × (q − centre)}
   * is zero. It rises with u.
   */
  private Block.Answer choose(double[] all, double[] units, double[] centre, double[] weight) {
    double[] cars = new double[all.length];
    double objective = 0;
    for (int pair = 0; pair < all.length; pair++) {
      double pull = theta * weight[pair] / units[pair];
      double high = theta * transit[pair] + pull * centre[pair];
      double low = high - pull * all[pair];
      double top = high;
      while (high - low > 1e-13 * Math.max(1, Math.abs(low))) {
        double middle = (low + high) / 2;
        boolean above = middle + pull * all[pair] * logistic(middle) > top;
        high = above ? middle : high;
        low = above ? low : middle;
      }
      double share = logistic(low);
      cars[pair] = all[pair] * share;
      double entropy =
          share > 0 && share < 1 ? share * Math.log(share) + (1 - share) * Math.log1p(-share) : 0;
      objective += units[pair] * (all[pair] * entropy / theta - transit[pair] * cars[pair]);
    }
    return Block.Answer.of(cars, objective);
  }

  @Override
  public String toString() {
    return "Demand and supply on " + scenario.name() + ", not yet solved; call solve()";
  }
}
