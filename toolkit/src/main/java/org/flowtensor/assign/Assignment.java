package org.flowtensor.assign;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.flowtensor.InputException;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.assign.internal.Logit;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.byorigin.OriginSolver;
import org.flowtensor.assign.internal.logit.LogitSolver;
import org.flowtensor.assign.internal.shift.ColumnGeneration;
import org.flowtensor.assign.internal.shift.PathLoading;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Sets up an equilibrium. It is immutable: each setting returns a new assignment.
 *
 * <pre>{@code
 * Equilibrium ue = Assignment.of(city).gap(1e-12).solve();
 * }</pre>
 *
 * <p>By default it finds the user equilibrium to a gap of 1e-10, by gradient projection on all
 * cores. The result is the same to the bit on any number of threads.
 *
 * <p>The user equilibrium minimises {@code Σ ∫ φ(x) dx} over the links (Eq. 8), plus turn penalties
 * and weighted tolls and distance. An iteration costs a shortest-path tree per origin and class.
 *
 * <p>With many OD pairs, the default solver keeps the flows by origin in place of by path, and
 * balances cycles of links. Its stop rule is the same.
 */
public final class Assignment extends Loading.Source {
  private final Settings settings;

  /** Changed only between being copied and being handed to a new assignment. */
  static final class Settings {
    Scenario scenario;
    StopRule stop = StopRule.of(1e-10, 1000);
    Solver solver = Solver.GRADIENT_PROJECTION;
    boolean systemOptimum;
    boolean solverPaths;
    List<String> guided = List.of();
    Logit logit = Logit.NONE;
    int threads = Workers.available();
    @Nullable Equilibrium start;
    @Nullable FlowChain startPaths;

    Settings(Scenario scenario) {
      this.scenario = scenario;
    }

    Settings copy() {
      var copy = new Settings(scenario);
      copy.stop = stop;
      copy.solver = solver;
      copy.systemOptimum = systemOptimum;
      copy.solverPaths = solverPaths;
      copy.guided = guided;
      copy.logit = logit;
      copy.threads = threads;
      copy.start = start;
      copy.startPaths = startPaths;
      return copy;
    }
  }

  private Assignment(Settings settings) {
    this.settings = settings;
  }

  /** The user equilibrium of a scenario: nobody can lower their own cost by changing route. */
  public static Assignment of(Scenario scenario) {
    return new Assignment(new Settings(scenario));
  }

  /** The same settings on another scenario. */
  public Assignment scenario(Scenario scenario) {
    return with(s -> s.scenario = scenario);
  }

  /**
   * Asks for the system optimum: the least sum of cost over all car units. Tolls and distance count
   * as far as they are weighted.
   */
  public Assignment systemOptimum() {
    return with(s -> s.systemOptimum = true);
  }

  /**
   * Asks for a mixed equilibrium: these classes follow the marginal cost of all traffic, the others
   * their own cost, and each side responds to the other.
   */
  public Assignment marginalCostFor(String... classes) {
    return with(s -> s.guided = List.of(classes));
  }

  /**
   * The relative gap to reach: total cost over the cost if all took a cheapest path of the whole
   * network, less 1. It is 1e-10 by default.
   *
   * @throws InputException if it is negative or not finite
   */
  public Assignment gap(double gap) {
    return with(s -> s.stop = s.stop.withTarget("The gap", gap));
  }

  /**
   * Asks for the logit stochastic equilibrium: shares in proportion to {@code exp(-theta × cost)},
   * with theta per minute, on a fixed set of paths. The {@link #gap} is then the share of trips
   * that a fresh logit loading would move.
   *
   * @throws InputException if theta is not positive and finite
   */
  public Assignment logit(double theta) {
    return with(
        s ->
            s.logit =
                new Logit(
                    Checks.positive("theta", theta),
                    s.logit.pathSize(),
                    s.logit.paths(),
                    s.logit.pathsPerPair()));
  }

  /**
   * For logit: multiplies each path's weight by its path size to this power, so that paths which
   * overlap count for less. 1 is usual, and 0 the default.
   *
   * @throws InputException if the power is negative or not finite
   */
  public Assignment pathSize(double power) {
    return with(
        s ->
            s.logit =
                new Logit(
                    s.logit.theta(),
                    Checks.nonNegative("pathSize", power),
                    s.logit.paths(),
                    s.logit.pathsPerPair()));
  }

  /** For logit: the paths to choose among. Otherwise they are generated for each scenario. */
  public Assignment paths(FlowChain chain) {
    return with(
        s ->
            s.logit =
                new Logit(s.logit.theta(), s.logit.pathSize(), chain, s.logit.pathsPerPair()));
  }

  /**
   * For logit: how many paths to generate for a pair, 5 by default. Those of the deterministic
   * equilibrium are always kept.
   *
   * @throws InputException if the count is under 1
   */
  public Assignment pathsPerPair(int count) {
    return with(
        s ->
            s.logit =
                new Logit(
                    s.logit.theta(),
                    s.logit.pathSize(),
                    s.logit.paths(),
                    Checks.atLeast("pathsPerPair", count, 1)));
  }

  /**
   * The most iterations to make; 1,000 by default. Each costs a shortest-path tree per origin and
   * class.
   */
  public Assignment maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Assignment timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * The algorithm; {@link Solver#GRADIENT_PROJECTION} by default. Logit and mixed equilibria allow
   * no other.
   */
  public Assignment solver(Solver solver) {
    return with(s -> s.solver = solver);
  }

  /**
   * Gives the path flows that the solver reached, in place of the most likely ones. They cost
   * nothing more and have fewer paths, but depend on the order of the input and on any warm start.
   */
  public Assignment solverPaths() {
    return with(s -> s.solverPaths = true);
  }

  /**
   * The number of threads; all cores by default. It changes no bit of the result.
   *
   * @throws InputException if it is under 1
   */
  public Assignment threads(int threads) {
    return with(s -> s.threads = Checks.atLeast("The number of threads", threads, 1));
  }

  /**
   * Starts from an earlier result's paths and shares. It may be of an edited scenario; paths that
   * no longer exist are replaced.
   */
  public Assignment warmStart(Equilibrium earlier) {
    return cold().with(s -> s.start = earlier);
  }

  /**
   * Starts from a chain's paths and shares, such as those read from a file. A logit equilibrium
   * takes {@link #paths} instead.
   */
  public Assignment warmStart(FlowChain paths) {
    return cold().with(s -> s.startPaths = paths);
  }

  /** Who hears of the progress, in place of the default listener. */
  public Assignment progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /**
   * Finds the equilibrium. A run that falls short still returns, and says so.
   *
   * @throws InputException if the scenario has no trips, or if settings conflict: a logit setting
   *     without {@link #logit}, another solver with logit, or {@link #marginalCostFor} with logit,
   *     the system optimum or another solver
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public Equilibrium solve() {
    if (settings.scenario.classes().stream().allMatch(c -> c.demand().size() == 0)) {
      throw new InputException(
          settings.scenario.name()
              + " has no trips, so there is nothing to assign. Give it a demand with volumes above"
              + " 0, or invent one with SyntheticDemand or --synthetic-demand.");
    }
    if (!settings.logit.isOn() && !settings.logit.equals(Logit.NONE)) {
      throw new InputException(
          "paths, pathsPerPair and pathSize are settings of the logit equilibrium; add"
              + " logit(theta).");
    }
    if (settings.logit.isOn() && settings.solver != Solver.GRADIENT_PROJECTION) {
      throw new InputException(
          "The logit equilibrium has a solver of its own; leave solver("
              + settings.solver
              + ") out.");
    }
    if (!settings.guided.isEmpty()
        && (settings.logit.isOn()
            || settings.systemOptimum
            || settings.solver != Solver.GRADIENT_PROJECTION)) {
      throw new InputException(
          "marginalCostFor goes with the default solver alone; leave out logit, systemOptimum and"
              + " solver.");
    }
    SolverState start = start();
    return settings.logit.isOn()
        ? run(LogitSolver::solve, logitStart())
        : run(
            OriginSolver.suits(settings.scenario, setup(), start)
                ? OriginSolver::solve
                : ColumnGeneration::solve,
            start);
  }

  /** A solver, which takes arrays and a warm state and leaves a state behind. */
  private interface Method {
    SolverState solve(Problem problem, Setup setup, @Nullable SolverState warm, Monitor monitor);
  }

  private Equilibrium run(Method method, @Nullable SolverState warm) {
    try (var monitor =
        new Monitor(
            title(),
            settings.stop,
            settings.logit.isOn() ? "residual" : "gap",
            "objective",
            "paths")) {
      SolverState state = method.solve(new Problem(settings.scenario), setup(), warm, monitor);
      return new Equilibrium(cold(), monitor.run(), state);
    }
  }

  /**
   * Solves from the equilibrium of the same roads and pairs at other values, ready for the adjoint.
   */
  Equilibrium follow(SolverState near) {
    if (OriginSolver.suits(settings.scenario, setup(), near)) {
      return run(OriginSolver::solve, near);
    }
    return run(
        (problem, setup, warm, monitor) -> ColumnGeneration.follow(problem, setup, near, monitor),
        near);
  }

  private @Nullable SolverState start() {
    if (settings.start != null) {
      return settings.start.state();
    }
    return settings.startPaths == null ? null : SolverState.of(settings.startPaths);
  }

  /** Generated paths belong to their scenario, so only that one may start from them. */
  private @Nullable SolverState logitStart() {
    Equilibrium start = settings.start;
    return start != null
            && (settings.logit.paths() != null || start.scenario().equals(settings.scenario))
            && start.settings().logit.sharesPathsWith(settings.logit)
        ? start.state()
        : null;
  }

  @Override
  protected Loading loading() {
    if (settings.logit.isOn() || !settings.guided.isEmpty()) {
      throw new InputException(
          "Only a user equilibrium or a system optimum can be coupled; leave out logit and"
              + " marginalCostFor.");
    }
    return PathLoading.of(new Problem(settings.scenario), setup());
  }

  Setup setup() {
    return new Setup(
        settings.solver,
        settings.systemOptimum,
        settings.guided,
        settings.logit,
        settings.stop,
        settings.threads);
  }

  Settings settings() {
    return settings;
  }

  String title() {
    if (settings.logit.isOn()) {
      return settings.systemOptimum ? "Logit equilibrium in marginal costs" : "Logit equilibrium";
    }
    return settings.systemOptimum
        ? "System optimum"
        : settings.guided.isEmpty() ? "User equilibrium" : "Mixed equilibrium";
  }

  /** The default solver and limits, to this gap. */
  Assignment tight(double gap) {
    return with(
        s -> {
          s.solver = Solver.GRADIENT_PROJECTION;
          s.stop = StopRule.of(gap, 1000).withListener(s.stop.listener());
        });
  }

  /**
   * These settings without the warm start, so that a result does not keep all earlier ones alive.
   */
  Assignment cold() {
    return with(
        s -> {
          s.start = null;
          s.startPaths = null;
        });
  }

  private Assignment with(Consumer<Settings> change) {
    Settings copy = settings.copy();
    change.accept(copy);
    return new Assignment(copy);
  }

  @Override
  public String toString() {
    return title() + " of " + settings.scenario.name() + ", not yet solved; call solve()";
  }
}
