package org.flowtensor.graph;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Anderson;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * The vector that a map on the graph leaves unchanged, {@code x = map(x)}: feedback. It is
 * immutable: each setting returns a new one.
 *
 * <pre>{@code
 * var a = Parameter.of("a", 2);
 * Expr root = FixedPoint.of(new double[] {1}, x -> x.plus(a.over(x)).over(2)).node();   // √a
 * }</pre>
 *
 * <p>It is found by Anderson mixing (1965, doi:10.1145/321296.321305), at one evaluation of the map
 * a step, until the largest entry of {@code map(x) − x} is under the tolerance times the largest of
 * x, and the step that would remove it is under a thousand times that. The second test fails where
 * x only drifts ever further. The gradient is implicit: it solves a second, linear fixed point, and
 * does not go back through the iterations.
 */
public final class FixedPoint {
  private static final double ADJOINT_TOLERANCE = 1e-10;
  private static final int MOST_RETREATS = 20;

  private final Parameter state;
  private final Expr image;
  private final StopRule stop;

  private FixedPoint(Parameter state, Expr image, StopRule stop) {
    this.state = state;
    this.image = image;
    this.stop = stop;
  }

  /**
   * By default: a tolerance of 1e-9, and at most 200 iterations. The map may use any parameters.
   *
   * @throws InputException if the map's result differs in size from the start
   */
  public static FixedPoint of(double[] start, UnaryOperator<Expr> map) {
    var state = Parameter.of("state", start);
    Expr image = map.apply(state);
    Checks.size("The map's result " + image, image.size(), start.length, "entries of the start");
    // Adding 0 × x keeps the state in the graph of a map that ignores it.
    return new FixedPoint(state, image.plus(state.times(0)), StopRule.of(1e-9, 200));
  }

  /** The relative residual to reach; 1e-9 by default. */
  public FixedPoint tolerance(double tolerance) {
    return new FixedPoint(state, image, stop.withTarget("The tolerance", tolerance));
  }

  /** The most iterations to make; 200 by default. */
  public FixedPoint maxIterations(int iterations) {
    return new FixedPoint(state, image, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress of {@link #solve}, in place of the default listener. */
  public FixedPoint progress(ProgressListener listener) {
    return new FixedPoint(state, image, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public FixedPoint timeLimit(Duration limit) {
    return new FixedPoint(state, image, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public FixedPoint threads(int count) {
    return new FixedPoint(state, image, stop.withThreads(count));
  }

  /**
   * Solves at the parameters' starting values. A run that falls short still returns, and says so.
   */
  public Result solve() {
    return stop.within(() -> solve(image.evaluate(), stop));
  }

  /** The fixed point as a node. Its evaluation fails if the run does not converge. */
  public Expr node() {
    List<Expr> inputs = inputs();
    return Expr.of(
        "fixed point",
        state.size(),
        (values, earlier) -> {
          Map<Expr, double[]> given = new HashMap<>();
          IntStream.range(0, values.length).forEach(k -> given.put(inputs.get(k), values[k]));
          Result found =
              solve(
                  earlier instanceof Solved solved
                      ? solved.at.with(given)
                      : new Evaluation(image, given),
                  stop.withListener(ProgressListener.SILENT));
          if (!found.converged()) {
            throw new InputException(
                "The fixed point was not reached: the residual is "
                    + Text.number(found.residual())
                    + " after "
                    + Text.count(found.iterations(), "iteration")
                    + ". Allow a larger tolerance or more iterations.");
          }
          return new Solved(found.at, inputs);
        },
        inputs.toArray(Expr[]::new));
  }

  /**
   * The nodes from outside that the map takes in: those that feed one that moves with the state.
   */
  private List<Expr> inputs() {
    Set<Expr> moving = new HashSet<>(List.of(state));
    Set<Expr> inputs = new LinkedHashSet<>();
    for (Expr node : image.nodes()) {
      if (node.inputs().stream().anyMatch(moving::contains)) {
        moving.add(node);
        node.inputs().stream().filter(input -> !moving.contains(input)).forEach(inputs::add);
      }
    }
    return List.copyOf(inputs);
  }

  private Result solve(Evaluation first, StopRule rule) {
    try (var monitor = new Monitor("Fixed point", rule, "residual")) {
      var mixer = new Anderson();
      Evaluation at = first;
      double firstSize =
          Math.max(Vectors.largest(at.value(state)), Vectors.largest(at.value(image)));
      boolean drifting = false;
      while (true) {
        double[] x = at.value(state);
        double[] residual = Vectors.difference(at.value(image), x);
        double measure = relative(residual, x);
        if (measure == 0 && (drifting || Vectors.largest(x) > 1e12 * firstSize)) {
          // The residual may only have been rounded away.
          measure = distance(at, Vectors.scaled(x, i -> 1e-16), x);
        } else if (measure > 0 && measure <= rule.target()) {
          measure = Math.max(measure, distance(at, residual, x));
          drifting = measure > rule.target();
        }
        boolean going = monitor.proceed(measure);
        if (!going || Vectors.isZero(residual)) {
          if (going) {
            monitor.stop(StopReason.DIVERGED);
          }
          return new Result(monitor.run(), at, x);
        }
        at = tried(at, mixer.next(x, residual), mixer);
      }
    }
  }

  /** A thousandth of Newton's step along a residual, relative to x, and at most 1. */
  private double distance(Evaluation at, double[] residual, double[] x) {
    try {
      double[] change =
          Vectors.difference(
              residual, new Tape(at, image, List.of(state)).transposeTimes(residual));
      return Math.min(
          1, 1e-3 * relative(residual, x) * Vectors.norm(residual) / Vectors.norm(change));
    } catch (InputException infinitelySteep) {
      return 0;
    }
  }

  /** A mixed point may fall where the map is not defined. */
  private Evaluation tried(Evaluation from, double[] x, Anderson mixer) {
    double[] next = x;
    for (int retreats = 0; retreats < MOST_RETREATS; retreats++) {
      try {
        return from.with(state, next);
      } catch (InputException undefined) {
        next = mixer.retreat();
      }
    }
    return from.with(state, next);
  }

  private static double relative(double[] residual, double[] x) {
    double largest = Vectors.largest(residual);
    return largest == 0 ? 0 : largest / Math.max(largest, Vectors.largest(x));
  }

  /** With J the map's Jacobian by the state, both derivatives solve a linear fixed point in J. */
  private final class Solved implements TangentStep {
    final Evaluation at;
    private final List<Expr> inputs;
    private final Supplier<Tape> byState;

    Solved(Evaluation at, List<Expr> inputs) {
      this.at = at;
      this.inputs = inputs;
      byState = Lazy.of(() -> new Tape(at, image, List.of(state)));
    }

    @Override
    public double[] value() {
      return at.step(state).value();
    }

    @Override
    public synchronized void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      List<Expr> wanted = chosen(inputAdjoints);
      double[] all =
          new Tape(at, image, wanted)
              .transposeTimes(settle(adjoint, byState.get()::transposeTimes));
      int from = 0;
      for (double[] target : inputAdjoints) {
        for (int i = 0; target != null && i < target.length; i++) {
          target[i] += all[from++];
        }
      }
    }

    @Override
    public synchronized double[] forward(double[] @Nullable [] changes) {
      double[] joined = Vectors.joined(Stream.of(changes).filter(Objects::nonNull).toList());
      return settle(new Tape(at, image, chosen(changes)).times(joined), byState.get()::times);
    }

    private List<Expr> chosen(double[] @Nullable [] byInput) {
      return IntStream.range(0, byInput.length)
          .filter(k -> byInput[k] != null)
          .mapToObj(inputs::get)
          .toList();
    }

    /** Solves {@code x = right + map(x)}. */
    private double[] settle(double[] right, UnaryOperator<double[]> map) {
      var mixer = new Anderson();
      double[] x = right.clone();
      for (int iteration = 0; iteration < 500; iteration++) {
        Workers.checkInterrupt();
        double[] residual = Vectors.difference(Vectors.total(right, map.apply(x)), x);
        if (Vectors.largest(residual) <= ADJOINT_TOLERANCE * Vectors.largest(right)) {
          return x;
        }
        x = mixer.next(x, residual);
      }
      throw new InputException(
          "The fixed point's adjoint did not converge; the point may not be an isolated one. Check"
              + " the map.");
    }
  }

  /** Where the search for a fixed point ended. Check {@link #converged()}. Immutable. */
  public static final class Result extends AbstractSolution {
    private final Evaluation at;
    private final double[] point;

    private Result(Run run, Evaluation at, double[] point) {
      super(run);
      this.at = at;
      this.point = point;
    }

    @Override
    public String method() {
      return "Anderson mixing";
    }

    /** The last x, in the order of the start; the fixed point if the run converged. */
    public double[] value() {
      return point.clone();
    }

    /**
     * The largest entry of {@code map(x) − x} there, relative to the largest of x. Where x still
     * drifts, it is the larger measure of the second test.
     */
    public double residual() {
      return runOf(this).last();
    }

    /** The map's graph there. */
    public Evaluation evaluation() {
      return at;
    }

    @Override
    protected Card card(Run finished) {
      return finished
          .card("Fixed point")
          .row("residual", residual())
          .row("point", Text.numbers(point, 6));
    }
  }
}
