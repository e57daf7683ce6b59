package org.flowtensor.coordinate;

import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.chain.ChainGraph;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Learns OD demand from a survey of some pairs and from measurements on some links (section 4.4).
 * Immutable: each setting returns a new builder.
 *
 * <p>The learning block is a small neural network over the pairs' features, plus a deviation for
 * each pair, fitted to the survey. The flow block is the chain at its fixed shares, fitted to the
 * counts and times. ADMM makes them agree on the logarithm of every pair's trips. Each residual is
 * divided by its standard deviation. It stops when both of ADMM's residuals are under the {@link
 * #tolerance}. The problem is not convex, so the answer is a local one.
 */
public final class DemandLearning {
  private static final double RELAXATION = 1.5;

  private final FlowChain chain;
  private final Data data;
  private final Model model;
  private final StopRule stop;

  /** Values with NaN where there is none, and the relative spread of their errors. */
  private record Measured(double[] values, double spread) {
    static final Measured NONE = new Measured(new double[0], 1);

    int[] known() {
      return IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    }

    /**
     * Half the sum of squared errors in units of their spread. A small value's spread is that of a
     * quarter of the mean.
     */
    Expr misfit(Expr modelled) {
      double[] seen = Vectors.gather(values, known());
      double least = Math.max(1e-9, Vectors.sum(seen) / seen.length / 4);
      return seen.length == 0
          ? Expr.constant(0)
          : modelled
              .gather(known())
              .minus(seen)
              .over(Vectors.of(seen.length, k -> spread * Math.max(least, seen[k])))
              .square()
              .sum()
              .over(2);
    }

    /**
     * The logarithms, with 0 where there is no value. A zero counts as half the least value that is
     * not.
     */
    double[] logs() {
      double least = Arrays.stream(values).filter(value -> value > 0).min().orElse(1) / 2;
      return Arrays.stream(values)
          .map(value -> Double.isNaN(value) ? 0 : Math.log(Math.max(least, value)))
          .toArray();
    }

    double[] precision() {
      return Arrays.stream(values)
          .map(value -> Double.isNaN(value) ? 0 : 1 / (spread * spread))
          .toArray();
    }
  }

  private record Data(double[][] features, Measured survey, Measured counts, Measured times) {}

  private record Model(int hidden, double deviation, long seed, double rho) {}

  private DemandLearning(FlowChain chain, Data data, Model model, StopRule stop) {
    this.chain = chain;
    this.data = data;
    this.model = model;
    this.stop = stop;
  }

  /**
   * Starts on a chain, which gives the OD pairs, their paths and their shares. Its trips are not
   * used.
   */
  public static DemandLearning of(FlowChain chain) {
    return new DemandLearning(
        chain,
        new Data(new double[0][], Measured.NONE, Measured.NONE, Measured.NONE),
        new Model(8, 0.3, 1, 10),
        StopRule.of(1e-2, 300));
  }

  /**
   * The inputs of the neural network. Each array is one feature, with a number for each OD pair in
   * the chain's order.
   *
   * @throws InputException if a length is wrong, or a value is not finite
   */
  public DemandLearning features(double[]... columns) {
    double[][] checked =
        IntStream.range(0, columns.length)
            .mapToObj(
                k -> {
                  Checks.size(
                      "Feature " + k, columns[k].length, chain.matrixB().rows(), "OD pairs");
                  return Arrays.stream(columns[k])
                      .map(value -> Checks.finite("A value of feature " + k, value))
                      .toArray();
                })
            .toArray(double[][]::new);
    return with(new Data(checked, data.survey, data.counts, data.times));
  }

  /**
   * Each OD pair's surveyed trips, NaN where there are none, and their relative error, such as 0.2.
   * The order is the chain's.
   *
   * @throws InputException if the length is wrong, a value is negative, or the spread is not
   *     positive
   */
  public DemandLearning survey(double[] trips, double spread) {
    return with(
        new Data(
            data.features,
            measured("survey", trips, spread, chain.matrixB().rows(), "OD pairs"),
            data.counts,
            data.times));
  }

  /**
   * Each link's count in car units, NaN where there is none, and their relative error. The order is
   * the chain's.
   *
   * @throws InputException if the length is wrong, a value is negative, or the spread is not
   *     positive
   */
  public DemandLearning counts(double[] flows, double spread) {
    return with(
        new Data(
            data.features,
            data.survey,
            measured("counts", flows, spread, chain.matrixA().columns(), "links"),
            data.times));
  }

  /**
   * Each link's measured time in minutes, NaN where there is none, and their relative error. The
   * order is the chain's.
   *
   * @throws InputException if the length is wrong, a value is negative, or the spread is not
   *     positive
   */
  public DemandLearning times(double[] minutes, double spread) {
    return with(
        new Data(
            data.features,
            data.survey,
            data.counts,
            measured("times", minutes, spread, chain.matrixA().columns(), "links")));
  }

  private static Measured measured(
      String what, double[] values, double spread, int size, String things) {
    Checks.size("The array of the " + what, values.length, size, things);
    IntStream.range(0, size)
        .filter(i -> !Double.isNaN(values[i]))
        .forEach(i -> Checks.nonNegative("Entry " + i + " of the " + what, values[i]));
    return new Measured(values.clone(), Checks.positive("The spread of the " + what, spread));
  }

  private DemandLearning with(Data changed) {
    return new DemandLearning(chain, changed, model, stop);
  }

  /** The size of the network's hidden layer; 8 by default. */
  public DemandLearning hiddenUnits(int count) {
    return new DemandLearning(
        chain,
        data,
        new Model(Checks.atLeast("hiddenUnits", count, 1), model.deviation, model.seed, model.rho),
        stop);
  }

  /**
   * How far the logarithm of a pair's trips typically lies from what its features predict; 0.3 by
   * default.
   */
  public DemandLearning deviation(double spread) {
    return new DemandLearning(
        chain,
        data,
        new Model(model.hidden, Checks.positive("The deviation", spread), model.seed, model.rho),
        stop);
  }

  /** The seed of the network's first weights; 1 by default. */
  public DemandLearning seed(long seed) {
    return new DemandLearning(
        chain, data, new Model(model.hidden, model.deviation, seed, model.rho), stop);
  }

  /** ADMM's penalty, which stays fixed; 10 by default. Raise it if the residuals cycle. */
  public DemandLearning rho(double penalty) {
    return new DemandLearning(
        chain,
        data,
        new Model(model.hidden, model.deviation, model.seed, Checks.positive("rho", penalty)),
        stop);
  }

  /** The relative size of both residuals at which ADMM stops; 0.01 by default. */
  public DemandLearning tolerance(double tolerance) {
    return new DemandLearning(chain, data, model, stop.withTarget("The tolerance", tolerance));
  }

  /** The most iterations of ADMM; 300 by default. */
  public DemandLearning maxIterations(int iterations) {
    return new DemandLearning(chain, data, model, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public DemandLearning progress(ProgressListener listener) {
    return new DemandLearning(chain, data, model, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public DemandLearning timeLimit(Duration limit) {
    return new DemandLearning(chain, data, model, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public DemandLearning threads(int count) {
    return new DemandLearning(chain, data, model, stop.withThreads(count));
  }

  /**
   * Trains both blocks until they agree. They start from the network trained alone, and share their
   * corrections to it.
   *
   * @throws InputException if features, a survey, or both counts and times are lacking
   */
  public LearnedDemand solve() {
    return stop.within(this::run);
  }

  private LearnedDemand run() {
    DemandNetwork network = network();
    DemandNetwork.Trained alone = network.train(data.survey.logs(), data.survey.precision(), null);
    Parameter correction = Parameter.of("correction", new double[alone.logTrips().length]);
    Block learner =
        Block.of(
            "learning",
            correction.size(),
            (centre, weight, earlier) -> learn(network, alone, centre, weight, earlier));
    Block loader =
        Block.minimising(
            "flow",
            flowLoss(correction.plus(alone.logTrips())),
            correction,
            minimizer -> minimizer.minImprovement(1e-6));
    AdmmSolution run =
        Admm.of(Coupling.agree(loader, learner).scaledBy(1))
            .fixedRho(model.rho)
            .relaxation(RELAXATION)
            .tolerance(stop.target())
            .maxIterations(stop.maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve();
    return new LearnedDemand(
        "learning with flow", run, chain, Vectors.total(alone.logTrips(), run.value(loader)));
  }

  private record Learned(
      double[] shared, double objective, boolean solved, DemandNetwork.Trained trained)
      implements Block.Answer {}

  /** The survey and the penalty are both squares, so together they are one target. */
  private Block.Answer learn(
      DemandNetwork network,
      DemandNetwork.Trained alone,
      double[] centre,
      double[] weight,
      Block.@Nullable Answer earlier) {
    double[] surveyed = data.survey.logs();
    double[] own = data.survey.precision();
    double[] precision = Vectors.total(own, weight);
    double[] target =
        Vectors.of(
            centre.length,
            pair ->
                (own[pair] * surveyed[pair]
                        + weight[pair] * (alone.logTrips()[pair] + centre[pair]))
                    / precision[pair]);
    DemandNetwork.Trained trained =
        network.train(
            target, precision, earlier instanceof Learned before ? before.trained : alone);
    double[] error = Vectors.difference(trained.logTrips(), surveyed);
    return new Learned(
        Vectors.difference(trained.logTrips(), alone.logTrips()),
        trained.cost() + Vectors.dot(error, Vectors.product(own, error)) / 2,
        trained.minimum().stopReason() != StopReason.ITERATION_LIMIT,
        trained);
  }

  /**
   * The network fitted to the survey, with no counts or times.
   *
   * @throws InputException if features or a survey are lacking
   */
  public LearnedDemand learningAlone() {
    DemandNetwork.Trained trained =
        network().train(data.survey.logs(), data.survey.precision(), null);
    return new LearnedDemand("learning alone", trained.minimum(), chain, trained.logTrips());
  }

  /**
   * The chain fitted to the counts and times, with no features or survey. They cannot settle every
   * pair, so the logarithm of each pair's trips has a normal prior of standard deviation 1 around a
   * common level.
   *
   * @throws InputException if there are neither counts nor times
   */
  public LearnedDemand flowAlone() {
    return stop.within(this::fitFlow);
  }

  private LearnedDemand fitFlow() {
    Parameter departure = Parameter.of("departure", new double[chain.matrixB().rows()]);
    Expr logTrips = departure.plus(Parameter.of("level", 0));
    Minimum minimum =
        Minimizer.of(flowLoss(logTrips).plus(departure.square().sum().over(2)))
            .minImprovement(1e-7)
            .maxIterations(5000)
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve();
    return new LearnedDemand("flow alone", minimum, chain, minimum.value(logTrips));
  }

  private DemandNetwork network() {
    int surveyed = data.survey.known().length;
    if (data.features.length == 0 || surveyed == 0) {
      throw new InputException(
          "The network needs features(…) and a survey(…) of at least one OD pair to learn from.");
    }
    return new DemandNetwork(
        data.features,
        model.hidden,
        model.deviation,
        model.seed,
        Vectors.sum(data.survey.logs()) / surveyed);
  }

  private Expr flowLoss(Expr logTrips) {
    if (data.counts.known().length + data.times.known().length == 0) {
      throw new InputException(
          "The chain needs counts(…) or times(…) of at least one link to fit.");
    }
    ChainGraph layers = chain.graph().withDemand(logTrips.exp());
    return data.counts.misfit(layers.linkFlow()).plus(data.times.misfit(layers.linkTime()));
  }

  @Override
  public String toString() {
    return "Learning the demand of " + chain.scenario().name() + ", not yet solved; call solve()";
  }
}
