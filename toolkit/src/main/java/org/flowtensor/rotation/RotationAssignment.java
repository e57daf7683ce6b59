package org.flowtensor.rotation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.FixedInputs;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * Routes every day of a {@link Rotation} on a network (Eq. 24 and 31). Immutable: each setting
 * returns a new assignment.
 *
 * <p>The demand is the scenario's on all days, unless {@link #demand} gives each day and period its
 * own. Days of one demand on which the same share of every OD pair is on duty are solved once, so
 * equal groups in turn cost one solve besides the user equilibrium and the optimum.
 */
public final class RotationAssignment {
  /**
   * Shares that agree to this many parts make the same day, whatever the order in which they were
   * summed.
   */
  private static final double SAME_SHARE = 1e-14;

  private final FixedInputs inputs;
  private final Rotation rotation;
  private final Equilibria equilibria;
  private final Guidance guidance;
  private final Leader.Options leader;
  private final @Nullable FlowChain routes;

  private record Equilibria(Assignment assignment, StopRule limits) {}

  private RotationAssignment(
      FixedInputs inputs,
      Rotation rotation,
      Equilibria equilibria,
      Guidance guidance,
      Leader.Options leader,
      @Nullable FlowChain routes) {
    this.inputs = inputs;
    this.rotation = rotation;
    this.equilibria = equilibria;
    this.guidance = guidance;
    this.leader = leader;
    this.routes = routes;
  }

  /** A schedule on a scenario, with {@link Guidance#MARGINAL} guidance. */
  public static RotationAssignment of(Scenario scenario, Rotation rotation) {
    return new RotationAssignment(
        FixedInputs.of(scenario),
        rotation,
        new Equilibria(
            Assignment.of(scenario).gap(1e-11).progress(ProgressListener.SILENT),
            StopRule.of(0, 0).withThreads(Workers.available())),
        Guidance.MARGINAL,
        new Leader.Options(Double.POSITIVE_INFINITY, 1e-3, 30, Monitor.TO_DEFAULT),
        null);
  }

  /**
   * The trips, in place of the scenario's. The tensor has the axis {@code od}, or {@code origin}
   * and {@code destination}; {@code class} if the scenario has several; and may have {@code period}
   * and {@code day}, with as many days as the cycle. Any other axis is refused.
   */
  public RotationAssignment demand(Tensor trips) {
    return with(inputs.withDemand(trips));
  }

  /** The same for a demand in CP form, such as the one whose components are the groups. */
  public RotationAssignment demand(CpTensor trips) {
    return demand(trips.toTensor());
  }

  /**
   * An attribute of the links along any of {@code link}, {@code period} and {@code day}, such as
   * the capacity of periods of unequal length.
   */
  public RotationAssignment with(LinkAttribute attribute, Tensor values) {
    return with(inputs.with(attribute, values));
  }

  /** How those on duty are routed; {@link Guidance#MARGINAL} by default. */
  public RotationAssignment guidance(Guidance kind) {
    return new RotationAssignment(inputs, rotation, equilibria, kind, leader, routes);
  }

  /**
   * Chooses {@link Guidance#BLEND}, with this chain's paths and shares for those on duty in place
   * of the optimum's.
   */
  public RotationAssignment onDutyRoutes(FlowChain chain) {
    return new RotationAssignment(inputs, rotation, equilibria, Guidance.BLEND, leader, chain);
  }

  /**
   * For {@link Guidance#LEADER}: on no day may an OD pair's mean time exceed its time at the user
   * equilibrium by more than this share, such as 0.02. By default there is no cap.
   */
  public RotationAssignment maxLoss(double share) {
    return with(
        new Leader.Options(
            Checks.nonNegative("maxLoss", share),
            leader.tolerance(),
            leader.maxRounds(),
            leader.listener()));
  }

  /**
   * For {@link Guidance#LEADER}: stops when a round changes the total by less than this share of
   * the gap between the user equilibrium and the optimum; 0.001 by default.
   */
  public RotationAssignment tolerance(double share) {
    return with(
        new Leader.Options(
            leader.maxLoss(),
            Checks.share("The tolerance", share),
            leader.maxRounds(),
            leader.listener()));
  }

  /** For {@link Guidance#LEADER}: the most rounds, of 20 steps each; 30 by default. */
  public RotationAssignment maxRounds(int rounds) {
    return with(
        new Leader.Options(
            leader.maxLoss(),
            leader.tolerance(),
            Checks.atLeast("maxRounds", rounds, 0),
            leader.listener()));
  }

  /** The relative gap of every equilibrium; 1e-11 by default. */
  public RotationAssignment gap(double gap) {
    return with(new Equilibria(equilibria.assignment.gap(gap), equilibria.limits));
  }

  /**
   * Takes the solver's own path flows, in place of the most likely ones. Totals are the same; who
   * loses can differ.
   */
  public RotationAssignment solverPaths() {
    return with(new Equilibria(equilibria.assignment.solverPaths(), equilibria.limits));
  }

  /** The most iterations of every equilibrium; 1,000 by default. */
  public RotationAssignment maxIterations(int iterations) {
    return with(new Equilibria(equilibria.assignment.maxIterations(iterations), equilibria.limits));
  }

  /** The number of threads; all cores by default. It changes no bit of the result. */
  public RotationAssignment threads(int threads) {
    return with(
        new Equilibria(
            equilibria.assignment.threads(threads), equilibria.limits.withThreads(threads)));
  }

  /**
   * Once this time has passed, each equilibrium and search that is left ends after one iteration.
   */
  public RotationAssignment timeLimit(Duration limit) {
    return with(new Equilibria(equilibria.assignment, equilibria.limits.withTimeLimit(limit)));
  }

  /** Who hears of the progress, in place of the default listener. */
  public RotationAssignment progress(ProgressListener listener) {
    return with(
        new Leader.Options(leader.maxLoss(), leader.tolerance(), leader.maxRounds(), listener));
  }

  private RotationAssignment with(FixedInputs changed) {
    return new RotationAssignment(changed, rotation, equilibria, guidance, leader, routes);
  }

  private RotationAssignment with(Equilibria changed) {
    return new RotationAssignment(inputs, rotation, changed, guidance, leader, routes);
  }

  private RotationAssignment with(Leader.Options changed) {
    return new RotationAssignment(inputs, rotation, equilibria, guidance, changed, routes);
  }

  /**
   * Solves each kind of day. A run that falls short still returns, and says so.
   *
   * @throws InputException if {@link #maxLoss} is set without leader guidance, or {@link
   *     #onDutyRoutes} with other guidance than a blend, or for other links or OD pairs
   */
  public RotationOutcome solve() {
    if (guidance != Guidance.LEADER && Double.isFinite(leader.maxLoss())) {
      throw new InputException(
          "A cap on losses needs leader guidance, which alone can keep one. Choose it, or leave out"
              + " the cap.");
    }
    if (guidance != Guidance.BLEND && routes != null) {
      throw new InputException(
          "onDutyRoutes goes with BLEND guidance only; leave out one of the two.");
    }
    long begun = System.nanoTime();
    DoubleSupplier seconds = () -> (System.nanoTime() - begun) * 1e-9;
    try {
      return equilibria.limits.within(
          () -> solve(new Conditions(inputs, rotation.tensor().axis("day")), seconds));
    } finally {
      leader.listener().report(new Progress("Rotation", "", 1, seconds.getAsDouble()));
    }
  }

  /**
   * A problem to solve: one of the distinct scenarios, and the share of each pair that is on duty.
   */
  private record Kind(int scenario, double[] share) {}

  private RotationOutcome solve(Conditions conditions, DoubleSupplier seconds) {
    List<String> notes = new ArrayList<>();
    double[][][][] participants = rotation.participants(conditions, notes);
    List<Kind> kinds = new ArrayList<>();
    int[][] kindOf = new int[rotation.dayCount()][conditions.periods.size()];
    for (int d = 0; d < kindOf.length; d++) {
      int day = d;
      Arrays.setAll(
          kindOf[day],
          period ->
              positionOf(
                  new Kind(conditions.at(day, period), shareOnDuty(participants[day][period], day)),
                  kinds));
    }
    report(0, kinds.size(), "the user equilibrium and the optimum", seconds)
        .report(new Progress("", "", 0, 0));
    var bases = new Baselines[conditions.distinct.size()];
    Workers.forEach(
        equilibria.limits.threads(),
        bases.length,
        (worker, k) ->
            bases[k] = Baselines.solve(conditions.distinct.get(k), equilibria.assignment));
    double basesEnded = seconds.getAsDouble();
    Day[] solved = new Day[kinds.size()];
    double[] ended = new double[solved.length];
    // Only the calling thread reports progress, and a leader has much to report.
    Workers.forEach(
        guidance == Guidance.LEADER ? 1 : equilibria.limits.threads(),
        solved.length,
        (worker, k) -> {
          ProgressListener listener =
              report(
                  k + 1, kinds.size(), "kind of day " + (k + 1) + " of " + kinds.size(), seconds);
          solved[k] =
              solve(
                  bases[kinds.get(k).scenario],
                  kinds.get(k).share,
                  worker > 0 ? ProgressListener.SILENT : listener);
          ended[k] = seconds.getAsDouble();
        });
    var slots = new Cycle.Slot[kindOf.length][conditions.periods.size()];
    for (int d = 0; d < slots.length; d++) {
      int day = d;
      Arrays.setAll(
          slots[day],
          period ->
              new Cycle.Slot(
                  bases[conditions.at(day, period)],
                  participants[day][period],
                  solved[kindOf[day][period]]));
    }
    var cycle = new Cycle(conditions, rotation, slots);
    List<Equilibrium> baselines =
        Stream.of(bases).flatMap(base -> Stream.of(base.ue, base.so)).toList();
    List<double[]> rows = new ArrayList<>();
    rows.add(
        new double[] {
          baselines.stream().mapToDouble(Equilibrium::gap).max().orElseThrow(),
          cycle.onMeanDay(slot -> slot.base().ue.totalTime()),
          basesEnded
        });
    IntStream.range(0, solved.length)
        .forEach(k -> rows.add(new double[] {solved[k].gap, solved[k].totalTime, ended[k]}));
    StopReason reason =
        Stream.concat(
                baselines.stream().map(Equilibrium::stopReason),
                Stream.of(solved).map(day -> day.reason))
            .filter(each -> each != StopReason.CONVERGED)
            .findFirst()
            .orElse(StopReason.CONVERGED);
    return new RotationOutcome(
        new Run(reason, seconds.getAsDouble(), List.of("gap", "total_time"), rows),
        guidance,
        leader,
        cycle,
        notes);
  }

  /** Reports one stage's progress as a part of the whole. */
  private ProgressListener report(int stage, int kinds, String what, DoubleSupplier seconds) {
    return progress ->
        leader
            .listener()
            .report(
                new Progress(
                    "Rotation",
                    what + (progress.detail().isEmpty() ? "" : ", " + progress.detail()),
                    Math.min(0.99, (stage + progress.fraction()) / (kinds + 1)),
                    seconds.getAsDouble()));
  }

  private double[] shareOnDuty(double[][] participants, int day) {
    double[] share = new double[participants[0].length];
    IntStream.range(0, participants.length)
        .filter(group -> rotation.isOnDuty(group, day))
        .forEach(group -> Vectors.add(share, 1, participants[group]));
    return Arrays.stream(share).map(each -> each > 1 - SAME_SHARE ? 1 : each).toArray();
  }

  private static int positionOf(Kind own, List<Kind> kinds) {
    for (int k = 0; k < kinds.size(); k++) {
      if (kinds.get(k).scenario == own.scenario
          && Vectors.largest(Vectors.difference(kinds.get(k).share, own.share)) <= SAME_SHARE) {
        return k;
      }
    }
    kinds.add(own);
    return kinds.size() - 1;
  }

  private Day solve(Baselines base, double[] share, ProgressListener listener) {
    listener.report(new Progress("", "", 0, 0));
    if (Vectors.dot(share, base.scenario.pairs().trips()) == 0) {
      return base.blend(share, base.selfish);
    }
    return switch (guidance) {
      case BLEND ->
          base.blend(share, routes == null ? base.optimal : checked(routes, base.scenario));
      case MARGINAL -> base.marginal(share);
      case LEADER ->
          new Leader(
                  base,
                  share,
                  new Leader.Options(
                      leader.maxLoss(), leader.tolerance(), leader.maxRounds(), listener))
              .solve();
    };
  }

  /** The chain's paths, once it is sure that they serve this scenario's pairs. */
  private static PathSet checked(FlowChain chain, Scenario scenario) {
    Function<Scenario, List<?>> layout =
        own ->
            List.of(
                own.network().links().stream().map(Link::toString).toList(),
                IntStream.range(0, own.pairs().size()).mapToObj(own.pairs()::label).toList());
    if (!layout.apply(chain.scenario()).equals(layout.apply(scenario))) {
      throw new InputException(
          "The on-duty routes are for other links or OD pairs than those of "
              + scenario.name()
              + ". Build their chain on this scenario.");
    }
    return PathSet.of(PathSet.of(chain).chain(scenario));
  }

  @Override
  public String toString() {
    return "A rotation on " + inputs.scenario().name() + ", not yet solved; call solve()";
  }
}
