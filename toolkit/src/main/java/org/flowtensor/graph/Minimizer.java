package org.flowtensor.graph;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.tensor.Axis;

/**
 * Minimises a loss over all its parameters, within their bounds. It is immutable: each setting
 * returns a new minimizer.
 *
 * <p>The slope is the largest {@code |∂loss/∂x| × max(1, |x|)} over the entries x that their bounds
 * leave free to move downhill. Where parameters are scaled, x is the scaled entry. The
 * <em>stationarity</em> is the slope over the lesser of the loss and the first slope. The run has
 * converged when that is under the tolerance; or, once no step lowers the loss, when the slope over
 * the greater of the two is under the square root of the tolerance. At a kink it has converged when
 * no direction descends: some mean of the gradients on all sides is that small. A loss that has no
 * single minimum gives a local one; see {@link #starts}.
 */
public final class Minimizer {
  private final SearchSettings settings;

  private Minimizer(SearchSettings settings) {
    this.settings = settings;
  }

  /** By default: L-BFGS-B, a tolerance of 1e-8, and at most 1,000 iterations. */
  public static Minimizer of(Expr loss) {
    return new Minimizer(new SearchSettings(loss)).optimizer(Optimizer.lbfgsb());
  }

  /**
   * Minimises the sum of the squares of these residuals, by Levenberg–Marquardt. If each residual
   * is in units of its standard deviation, the result has {@linkplain Minimum#standardError(Expr)
   * standard errors}. With another {@link #optimizer}, each parameter is scaled now and then by how
   * far it moves the residuals.
   */
  public static Minimizer leastSquares(Expr residuals) {
    return new Minimizer(new SearchSettings(residuals.square().sum()))
        .with(s -> s.residuals = residuals);
  }

  /**
   * Trains on batches of examples, by Adam at a rate of 0.01 unless told otherwise. An iteration is
   * one pass over all examples, in an order drawn from the seed. The trace and the result are of
   * the loss of them all, which counts as converged once ten passes lower its best value by under
   * 0.1%.
   *
   * <pre>{@code
   * Minimizer.onBatches(x.axis("row"), 32, 1, rows -> layer.apply(x.select("row", rows)).squaredError(y.select("row", rows)))
   * }</pre>
   *
   * @param loss gives the loss of the examples with these labels; it must make no new parameter
   */
  public static Minimizer onBatches(
      Axis examples, int batchSize, long seed, Function<List<String>, Expr> loss) {
    var batches =
        new Batches(examples, Checks.atLeast("The size of a batch", batchSize, 1), seed, loss);
    return of(loss.apply(examples.labels()))
        .optimizer(Optimizer.adam(0.01))
        .minImprovement(1e-3)
        .with(s -> s.batches = batches);
  }

  /**
   * Adds constraints, which are met by the method of multipliers. An iteration is then a round of
   * that method, of which there are at most 60, and {@link #maxIterations} also limits the search
   * within each. They count as {@code INFEASIBLE} if no penalty brings the search nearer to them.
   */
  public Minimizer subjectTo(Constraint... more) {
    return with(
        s ->
            s.constraints =
                Stream.concat(s.constraints.stream(), Stream.of(more)).distinct().toList());
  }

  /**
   * Searches from this many starts, side by side, and keeps the best; 1 by default. The first is
   * the parameters' own. The others are spread between the bounds, or around the start where there
   * are none.
   *
   * @throws org.flowtensor.InputException if the count is under 1
   */
  public Minimizer starts(int count) {
    return with(s -> s.starts = Checks.atLeast("The number of starts", count, 1));
  }

  /** The seed of those starts; 1 by default. */
  public Minimizer seed(long seed) {
    return with(s -> s.seed = seed);
  }

  /**
   * Measures each parameter by how far it moves these entries, which should be in like units. It
   * helps where the parameters' own units differ by orders of magnitude.
   */
  public Minimizer scaledBy(Expr entries) {
    return with(s -> s.scaledBy = entries);
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public Minimizer threads(int count) {
    return with(s -> s.stop = s.stop.withThreads(count));
  }

  /**
   * The algorithm. By default it is L-BFGS-B; Levenberg–Marquardt for {@link #leastSquares}; and
   * Adam for {@link #onBatches}.
   */
  public Minimizer optimizer(Optimizer method) {
    return with(s -> s.optimizer = method);
  }

  /**
   * The stationarity to reach, as the class comment defines it; 1e-8 by default.
   *
   * @throws org.flowtensor.InputException if it is negative or not finite
   */
  public Minimizer tolerance(double tolerance) {
    return with(s -> s.stop = s.stop.withTarget("The tolerance", tolerance));
  }

  /**
   * Also counts as converged when the loss changes by less than this share in five iterations, or
   * no step lowers it after at least one has. Use it for a loss with kinks, such as one through an
   * equilibrium, whose gradient need not vanish at the minimum. Levenberg–Marquardt does so by
   * itself once it meets kinks: at 1e-9, or at 1e-4 with over 100 residuals and unknowns.
   *
   * @throws org.flowtensor.InputException if the share is not between 0 and 1
   */
  public Minimizer minImprovement(double share) {
    return with(s -> s.minImprovement = Checks.share("minImprovement", share));
  }

  /**
   * The most iterations to make; 1,000 by default.
   *
   * @throws org.flowtensor.InputException if it is negative
   */
  public Minimizer maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Minimizer timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * Starts each parameter where an earlier minimum left it. That may be of another loss. After a
   * run of Adam, Adam also goes on with its moments.
   */
  public Minimizer warmStart(Minimum earlier) {
    return with(s -> s.from = earlier);
  }

  /** Who hears of the progress, in place of the default listener. */
  public Minimizer progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  private Minimizer with(Consumer<SearchSettings> change) {
    SearchSettings copy = settings.copy();
    change.accept(copy);
    return new Minimizer(copy);
  }

  /**
   * Minimises. A run that falls short still returns, and says so.
   *
   * @throws org.flowtensor.InputException if the loss is not one number
   */
  public Minimum solve() {
    long begun = System.nanoTime();
    return settings.stop.within(
        () -> new Minimum(Starts.run(settings), settings, (System.nanoTime() - begun) * 1e-9));
  }
}
