package org.flowtensor.admm;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Minimises the sum of some blocks' objectives under couplings (Eq. 34 to 40). Immutable: each
 * setting returns a new builder.
 *
 * <pre>{@code
 * AdmmSolution result = Admm.of(Coupling.agree(demand, supply)).solve();
 * }</pre>
 *
 * <p>The method is the alternating direction method of multipliers (Boyd, Parikh, Chu, Peleato and
 * Eckstein 2011, doi:10.1561/2200000016), for {@code min Σ Jᵢ(xᵢ)} subject to {@code Σ Cᵢ xᵢ = b}
 * or {@code ≤ b}. An iteration costs one update of each block.
 *
 * <p>It stops when every row holds to the tolerance, relative to its own terms, and every variable
 * is as near to its optimum, relative to its own prices. By default each row has a penalty of its
 * own, which adapts; the tolerance is 1e-6, and there are at most 10,000 iterations.
 */
public final class Admm {

  private final Settings settings;

  /** Changed only between being copied and being handed to a new builder. */
  private static final class Settings {
    final Rows rows;
    StopRule stop = StopRule.of(1e-6, 10_000);
    double rho = 1;
    boolean adaptive = true;
    double relaxation = 1;
    int threads = Workers.available();
    @Nullable State start;
    double @Nullable [] startWeights;
    String measureName = "residual";
    @Nullable ToDoubleFunction<Iterate> measure;

    Settings(Rows rows) {
      this.rows = rows;
    }

    Settings copy() {
      var copy = new Settings(rows);
      copy.stop = stop;
      copy.rho = rho;
      copy.adaptive = adaptive;
      copy.relaxation = relaxation;
      copy.threads = threads;
      copy.start = start;
      copy.startWeights = startWeights;
      copy.measureName = measureName;
      copy.measure = measure;
      return copy;
    }
  }

  private Admm(Settings settings) {
    this.settings = settings;
  }

  /**
   * The problem of these couplings and their blocks. Two blocks are solved in the order first
   * named.
   *
   * @throws InputException if there is no coupling
   */
  public static Admm of(Coupling... couplings) {
    Checks.atLeast("The number of couplings", couplings.length, 1);
    return new Admm(new Settings(new Rows(List.of(couplings))));
  }

  /**
   * The penalty ρ to start from; 1 by default. It then adapts, ever more rarely, so that neither
   * residual lags.
   *
   * @throws InputException if it is not positive and finite
   */
  public Admm rho(double penalty) {
    return with(
        s -> {
          s.rho = Checks.positive("rho", penalty);
          s.startWeights = null;
        });
  }

  /**
   * One penalty for all rows, which stays as it is: Eq. 38 to 40 with no scaling.
   *
   * @throws InputException if it is not positive and finite
   */
  public Admm fixedRho(double penalty) {
    return rho(penalty).with(s -> s.adaptive = false);
  }

  /**
   * Over-relaxation, between 0 and 2. The default, 1, is none; 1.6 is often quicker.
   *
   * @throws InputException unless it lies strictly between 0 and 2
   */
  public Admm relaxation(double factor) {
    if (!(factor > 0 && factor < 2)) {
      throw new InputException(
          "The relaxation is " + Text.exact(factor) + "; it must lie strictly between 0 and 2.");
    }
    return with(s -> s.relaxation = factor);
  }

  /**
   * The relative size of the primal and dual residuals at which to stop; 1e-6 by default.
   *
   * @throws InputException if it is negative or not finite
   */
  public Admm tolerance(double tolerance) {
    return with(s -> s.stop = s.stop.withTarget("The tolerance", tolerance));
  }

  /**
   * Holds a measure of your own, such as a duality gap, against the tolerance in place of the
   * residuals.
   */
  public Admm stopOn(String name, ToDoubleFunction<Iterate> measure) {
    return with(
        s -> {
          s.measureName = name;
          s.measure = measure;
        });
  }

  /**
   * The most iterations to make; 10,000 by default.
   *
   * @throws InputException if it is under 1
   */
  public Admm maxIterations(int iterations) {
    return with(
        s -> s.stop = s.stop.withMaxIterations(Checks.atLeast("maxIterations", iterations, 1)));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Admm timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * The number of blocks to solve at once; by default as many as there are cores. It changes no bit
   * of the result.
   */
  public Admm threads(int threads) {
    return with(s -> s.threads = Checks.atLeast("The number of threads", threads, 1));
  }

  /** Who hears of the progress, in place of the default listener. */
  public Admm progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /**
   * Starts from an earlier result's variables and prices, and from its ρ unless that is fixed. Its
   * blocks and couplings may differ, but not in number or size.
   *
   * @throws InputException if the number of rows or blocks, or a block's size, differs
   */
  public Admm warmStart(AdmmSolution earlier) {
    List<AdmmSolution.Part> parts = earlier.parts;
    double[][] x = parts.stream().map(part -> part.answer().shared()).toArray(double[][]::new);
    Rows rows = settings.rows;
    Checks.size(
        "The earlier result's list of prices",
        earlier.allPrices().length,
        rows.count,
        "rows of the couplings");
    Checks.size("The earlier result's list of blocks", x.length, rows.blocks.size(), "blocks");
    IntStream.range(0, x.length)
        .forEach(
            i ->
                Checks.size(
                    "The earlier value of " + rows.blocks.get(i),
                    x[i].length,
                    rows.blocks.get(i).size(),
                    "shared variables"));
    return with(
        s -> {
          s.start =
              new State(
                  rows,
                  0,
                  IntStream.range(0, x.length)
                          .allMatch(i -> rows.blocks.get(i).equals(parts.get(i).block()))
                      ? parts.stream().map(AdmmSolution.Part::answer).toList()
                      : List.of(),
                  x,
                  parts.stream().map(AdmmSolution.Part::copies).toArray(double[][]::new),
                  earlier.allPrices(),
                  Residuals.none(rows));
          s.startWeights = earlier.weights;
          s.rho = s.adaptive ? earlier.rho() : s.rho;
        });
  }

  private Admm with(Consumer<Settings> change) {
    Settings copy = settings.copy();
    change.accept(copy);
    return new Admm(copy);
  }

  /** Solves. A run that falls short, is infeasible or diverges still returns, and says so. */
  public AdmmSolution solve() {
    return settings.stop.withThreads(settings.threads).within(this::run);
  }

  private AdmmSolution run() {
    var iteration = new Iteration(settings.rows, settings.relaxation, settings.threads);
    var detector = new InfeasibilityDetector(iteration);
    var test = new StopTest(iteration, settings.stop.target());
    var penalties =
        new Penalties(
            settings.rows,
            settings.rho,
            settings.adaptive,
            settings.adaptive ? settings.startWeights : null);
    State state = settings.start == null ? State.zero(settings.rows) : settings.start;
    int nextTrial = 0;
    try (var monitor =
        new Monitor(
            "ADMM",
            settings.stop,
            settings.measureName,
            "primal_residual",
            "dual_residual",
            "objective",
            "rho")) {
      monitor.proceed(
          Double.POSITIVE_INFINITY, Double.NaN, Double.NaN, Double.NaN, penalties.rho());
      while (true) {
        State before = state;
        double[] weight = penalties.weights();
        double rho = penalties.rho();
        state = iteration.next(before, weight);
        test.measure(state, weight);
        double residual =
            state.answers().stream().allMatch(Block.Answer::solved)
                ? Math.max(test.primal(), test.dual())
                : 1;
        if (settings.measure == null && residual <= settings.stop.target()) {
          double[] change = state.iterations() < nextTrial ? null : test.confirm(state, weight);
          if (change == null || Arrays.stream(change).anyMatch(each -> each != 1)) {
            residual = Math.sqrt(settings.stop.target());
            nextTrial =
                change == null ? nextTrial : state.iterations() + 3 + state.iterations() / 16;
            for (int row = 0; change != null && settings.adaptive && row < change.length; row++) {
              penalties.times(row, settings.rows.inUnits[row] ? 1 : change[row]);
            }
          }
        }
        Optional<StopReason> verdict = detector.verdict(before, state, weight);
        boolean lost = verdict.equals(Optional.of(StopReason.DIVERGED));
        boolean going =
            monitor.proceed(
                settings.measure == null || lost ? residual : settings.measure.applyAsDouble(state),
                test.primal(),
                test.dual(),
                state.objective(),
                rho);
        if (!going || verdict.isPresent()) {
          if (going || lost) {
            monitor.stop(verdict.orElseThrow());
          }
          return AdmmSolution.of(monitor.run(), state, rho, weight, settings.adaptive);
        }
        if (settings.adaptive) {
          penalties.adapt(before, state);
        }
      }
    }
  }

  @Override
  public String toString() {
    return "ADMM on "
        + Text.count(settings.rows.blocks.size(), "block")
        + ", not yet solved; call solve()";
  }
}
