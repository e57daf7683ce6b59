package org.flowtensor.estimate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.chain.internal.FixedInputs;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Journal;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Adjusts a scenario's demand, the prior, to fit observations at the user equilibrium. It is
 * immutable: each setting returns a new one.
 *
 * <pre>{@code
 * OdEstimation.of(city).observe(ObservationFiles.read(Path.of("counts.csv"))).holdOut(0.2).solve();
 * }</pre>
 *
 * <p>A pair's trips are its prior times a factor for all trips, one for its origin, one for its
 * destination and one of its own. So they stay positive, empty cells stay empty, and pairs that no
 * observation covers keep the prior's pattern. The factors' logarithms are normal around 0, within
 * five deviations; the estimate is the most probable one, found by L-BFGS-B through the
 * equilibrium. Each {@linkplain Observation#period period} has factors of its own, and is fitted on
 * its own.
 *
 * <p>The loss is {@code Σ ((modelled − observed) / deviation)² + Σ (ln factor / its deviation)²}.
 * An evaluation costs one warm equilibrium, to a gap of 1e-6, and one adjoint solve. See {@link
 * #minImprovement} for the stop rule.
 */
public final class OdEstimation {

  /** Rougher equilibria than a final one serve the search, and cost half as much. */
  private static final double SEARCH_GAP = 1e-6;

  private final FixedInputs prior;
  private final List<Observation> observations;
  private final Model model;
  private final StopRule stop;

  record Model(
      double zoneDeviation, double cellDeviation, double holdOut, long seed, boolean fixedShares) {}

  private OdEstimation(
      FixedInputs prior, List<Observation> observations, Model model, StopRule stop) {
    this.prior = prior;
    this.observations = observations;
    this.model = model;
    this.stop = stop;
  }

  /** An estimation with this scenario's demand as the prior. */
  public static OdEstimation of(Scenario prior) {
    return new OdEstimation(
        FixedInputs.of(prior), List.of(), new Model(0.3, 0.3, 0, 1, false), StopRule.of(0.02, 200));
  }

  /**
   * Adds counts, times, zone totals or shares to those given so far. They are matched to the
   * network in {@link #solve}.
   */
  public OdEstimation observe(List<Observation> more) {
    return new OdEstimation(
        prior, Stream.concat(observations.stream(), more.stream()).toList(), model, stop);
  }

  /**
   * Adds counts, times, zone totals or shares to those given so far. They are matched to the
   * network in {@link #solve}.
   */
  public OdEstimation observe(Observation... more) {
    return observe(List.of(more));
  }

  /**
   * Adds the {@linkplain Observation#counts counts of a tensor} of {@code link} × {@code period}.
   */
  public OdEstimation observe(Tensor counts) {
    return observe(Observation.counts(counts));
  }

  /**
   * The prior, in place of the scenario's demand. It has the axis {@code od}, or {@code origin} and
   * {@code destination}; {@code class} if the scenario has several; and may have {@code period}.
   */
  public OdEstimation demand(Tensor trips) {
    return new OdEstimation(prior.withDemand(trips), observations, model, stop);
  }

  /**
   * An attribute of the links along {@code link} or {@code period}, such as the capacity of periods
   * of unequal length.
   */
  public OdEstimation with(LinkAttribute attribute, Tensor values) {
    return new OdEstimation(prior.with(attribute, values), observations, model, stop);
  }

  /**
   * How wrong the prior may well be, as standard deviations of the logarithm of a zone's factor
   * (and of the common one) and of a cell's. Both are 0.3 by default; 0 fixes that kind.
   *
   * @throws InputException if either is negative or not finite
   */
  public OdEstimation priorDeviation(double zones, double cells) {
    return with(
        new Model(
            Checks.nonNegative("The zones' deviation", zones),
            Checks.nonNegative("The cells' deviation", cells),
            model.holdOut,
            model.seed,
            model.fixedShares));
  }

  /**
   * Keeps this share of the counts, drawn at random, out of the fit, to score it on. None is held
   * out by default; the number is rounded up.
   *
   * @throws InputException if the share is not between 0 and 1
   */
  public OdEstimation holdOut(double share) {
    return with(
        new Model(
            model.zoneDeviation,
            model.cellDeviation,
            Checks.share("The share held out", share),
            model.seed,
            model.fixedShares));
  }

  /** The seed of that draw; 1 by default. */
  public OdEstimation seed(long seed) {
    return with(
        new Model(
            model.zoneDeviation, model.cellDeviation, model.holdOut, seed, model.fixedShares));
  }

  /**
   * Fits with the prior's route shares held fixed, as Eq. 23 does. It is quicker, and fits worse
   * once travellers re-route.
   */
  public OdEstimation fixedShares() {
    return with(
        new Model(model.zoneDeviation, model.cellDeviation, model.holdOut, model.seed, true));
  }

  /**
   * Converges when five iterations lower the loss by less than this share; 0.02 by default.
   *
   * @throws InputException if the share is not between 0 and 1
   */
  public OdEstimation minImprovement(double share) {
    return new OdEstimation(
        prior,
        observations,
        model,
        stop.withTarget("minImprovement", Checks.share("minImprovement", share)));
  }

  /** The most iterations to make; 200 by default. */
  public OdEstimation maxIterations(int iterations) {
    return new OdEstimation(prior, observations, model, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public OdEstimation progress(ProgressListener listener) {
    return new OdEstimation(prior, observations, model, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public OdEstimation timeLimit(Duration limit) {
    return new OdEstimation(prior, observations, model, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public OdEstimation threads(int count) {
    return new OdEstimation(prior, observations, model, stop.withThreads(count));
  }

  private OdEstimation with(Model changed) {
    return new OdEstimation(prior, observations, changed, stop);
  }

  /**
   * Estimates the demand, and scores it at an equilibrium of its own, solved to a gap of 1e-10. A
   * run that falls short still returns, and says so.
   *
   * @throws InputException if a period has nothing to fit, only some observations have a period, or
   *     one names an unknown link or zone, or trips that the prior lacks
   */
  public OdEstimate solve() {
    return stop.within(this::run);
  }

  private OdEstimate run() {
    long start = System.nanoTime();
    BitSet heldOut = drawHeldOut();
    Slices slices = prior.slices("OD estimation", "period");
    List<Scenario> priors = slices.scenarios();
    List<String> periods = periods(slices.batch);
    List<PeriodFit> fits = new ArrayList<>();
    for (String period : periods) {
      int[] rows =
          IntStream.range(0, observations.size())
              .filter(i -> observations.get(i).origin.period().equals(period))
              .toArray();
      var ownHeldOut = new BitSet();
      IntStream.range(0, rows.length).filter(k -> heldOut.get(rows[k])).forEach(ownHeldOut::set);
      if (ownHeldOut.cardinality() == rows.length) {
        throw new InputException(
            "There is nothing to fit"
                + (period.isEmpty() ? "" : " in period '" + period + "'")
                + ": "
                + (rows.length == 0
                    ? "add observations with observe."
                    : "every observation is held out."));
      }
      Scenario own = priors.get(priors.size() == 1 ? 0 : fits.size());
      fits.add(
          fit(period, own, Arrays.stream(rows).mapToObj(observations::get).toList(), ownHeldOut));
    }
    return new OdEstimate(fits, (System.nanoTime() - start) * 1e-9, model, slices.warnings());
  }

  /** The prior's periods, or else the observations'; one with an empty label if there are none. */
  private List<String> periods(Shape ofPrior) {
    List<String> seen = observations.stream().map(each -> each.origin.period()).distinct().toList();
    if (seen.contains("") && (seen.size() > 1 || ofPrior.order() > 0)) {
      throw new InputException(
          "The "
              + observations.stream()
                  .filter(each -> each.origin.period().isEmpty())
                  .findFirst()
                  .orElseThrow()
              + " has no period, but "
              + (seen.size() > 1 ? "other observations have" : "the prior has")
              + ". Give every observation its period.");
    }
    if (seen.stream().map(label -> label.toLowerCase(Locale.ROOT)).distinct().count()
        < seen.size()) {
      throw new InputException(
          "Some of the periods '"
              + String.join("', '", seen)
              + "' differ only in letter case. Spell each period one way.");
    }
    if (ofPrior.order() == 0) {
      return seen.isEmpty() ? List.of("") : seen;
    }
    seen.forEach(ofPrior.axes().get(0)::indexOf);
    return ofPrior.axes().get(0).labels();
  }

  private PeriodFit fit(String period, Scenario scenario, List<Observation> seen, BitSet heldOut) {
    var measurements = new Measurements(scenario, seen);
    Assignment tight = Assignment.of(scenario).progress(stop.listener());
    Equilibrium before = tight.solve();
    DemandFactors factors = DemandFactors.of(scenario, model.zoneDeviation, model.cellDeviation);
    Expr demand = factors.demand();
    Expr modelled;
    Function<Minimum, Equilibrium> last = found -> before;
    if (model.fixedShares) {
      modelled = measurements.atSharesOf(before, demand);
    } else {
      EquilibriumNode node = before.assignment().gap(SEARCH_GAP).solve().node().withDemand(demand);
      modelled = measurements.through(node, demand);
      last = found -> node.equilibrium(found.evaluation());
    }
    Expr misfit = measurements.misfit(modelled, heldOut);
    Minimum found =
        Minimizer.of(misfit.square().sum().plus(factors.deviations().square().sum()))
            .minImprovement(stop.target())
            .maxIterations(stop.maxIterations())
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve();
    Equilibrium after =
        tight
            .scenario(scenario.withTrips(found.value(demand)))
            .warmStart(last.apply(found))
            .solve();
    return PeriodFit.of(
        period, OdEstimate.recordOf(found), model, before, after, measurements, heldOut);
  }

  private BitSet drawHeldOut() {
    List<Integer> counts =
        IntStream.range(0, observations.size())
            .filter(i -> observations.get(i).kind == Observation.Kind.COUNT)
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(counts, new Random(Journal.seed("held-out counts", model.seed)));
    var heldOut = new BitSet();
    counts.stream()
        .limit((long) Math.ceil(model.holdOut * counts.size() - 1e-9))
        .forEach(heldOut::set);
    return heldOut;
  }
}
