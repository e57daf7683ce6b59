package org.flowtensor.admm;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * One module of Eq. 34: an objective of its own, over variables of which some are shared. Couplings
 * see only the shared ones. Immutable.
 */
public final class Block {
  final Kernel kernel;
  private final String name;
  private final Axis axis;

  /** The axes of a block of tensors; null for a plain vector. */
  final @Nullable Shape shape;

  /** Whether {@link #labelled} gave the labels. */
  final boolean hasLabels;

  /** Solves a block of your own. It must not keep state, other than in what it returns. */
  @FunctionalInterface
  public interface Update {
    /**
     * Minimises {@code J(x) + ½ Σ weight[j] × (x[j] − centre[j])²}. Every weight is positive.
     *
     * @param earlier this block's last answer, as a warm start; null at first
     */
    Answer solve(double[] centre, double[] weight, @Nullable Answer earlier);
  }

  /** A block's answer to one update. A class of your own can keep private variables in it. */
  public interface Answer {
    /** The shared variables. Nobody may change them. */
    double[] shared();

    /** The block's own objective there, without the penalty. */
    double objective();

    /** Whether the update was solved. A run does not converge on an answer that was not. */
    default boolean solved() {
      return true;
    }

    /** An answer with no private variables. */
    static Answer of(double[] shared, double objective) {
      return new PlainAnswer(shared.clone(), objective);
    }
  }

  private record PlainAnswer(double[] shared, double objective) implements Answer {}

  /**
   * Exactly one of the first two is there.
   *
   * @param cheap whether the update is a closed form, which may be repeated
   * @param oneWeight whether the update needs the same weight for all variables
   */
  record Kernel(
      @Nullable Update update, @Nullable GraphUpdate graph, boolean cheap, boolean oneWeight) {}

  private Block(String name, Axis axis, Kernel kernel, @Nullable Shape shape, boolean hasLabels) {
    this.name = name;
    this.axis = axis;
    this.kernel = kernel;
    this.shape = shape;
    this.hasLabels = hasLabels;
  }

  /**
   * A block of this many shared variables that your own function solves.
   *
   * @throws InputException if the name is blank, or the size is under 1
   */
  public static Block of(String name, int size, Update update) {
    return new Block(name, axis(name, size), new Kernel(update, null, false, false), null, false);
  }

  /**
   * A loss on the graph. The shared variables are any expression of its parameters, and all else is
   * private. If they are a {@link TensorExpr}, the block has its axes. Each update is minimised to
   * a tolerance of 1e-10.
   *
   * @throws InputException if the loss is not one number
   */
  public static Block minimising(String name, Expr loss, Expr shared) {

    return minimising(name, loss, shared, minimizer -> minimizer.tolerance(1e-10));
  }

  /** The same, with your own settings for the minimizer of each update. */
  public static Block minimising(
      String name, Expr loss, Expr shared, UnaryOperator<Minimizer> settings) {
    Checks.size("The loss of block '" + name + "'", loss.size(), 1, "losses");
    if (shared instanceof TensorExpr tensor) {
      return minimising(name, loss, tensor.flatten(), settings).withAxes(tensor.axes());
    }
    return new Block(
        name,
        axis(name, shared.size()),
        new Kernel(null, new GraphUpdate(loss, shared, settings), false, false),
        null,
        false);
  }

  /**
   * The closed form of {@code Σ ½ curvature × x² + cost × x} between bounds, which may be infinite.
   * Each array but the costs may hold one number for all variables.
   *
   * @throws InputException if a length is wrong, a cost is not finite, a curvature is negative, or
   *     a lower bound exceeds its upper one
   */
  public static Block quadratic(
      String name, double[] curvature, double[] cost, double[] lower, double[] upper) {
    int size = cost.length;
    String of = " of block '" + name + "'";
    double[] linear = Arrays.stream(cost).map(each -> Checks.finite("A cost" + of, each)).toArray();
    double[] square =
        Arrays.stream(Vectors.spread("The curvature" + of, curvature, size))
            .map(each -> Checks.nonNegative("A curvature" + of, each))
            .toArray();
    double[] low = Vectors.spread("The lower bound" + of, lower, size);
    double[] high = Vectors.spread("The upper bound" + of, upper, size);
    for (int j = 0; j < size; j++) {
      if (!(low[j] <= high[j])) {
        throw new InputException(
            "Variable "
                + j
                + of
                + " lies between "
                + Text.exact(low[j])
                + " and "
                + Text.exact(high[j])
                + "; the lower bound must not pass the upper.");
      }
    }
    return closedForm(
        name,
        size,
        (centre, weight, earlier) -> {
          double[] x =
              Vectors.of(
                  size,
                  j ->
                      Math.max(
                          low[j],
                          Math.min(
                              high[j],
                              (weight[j] * centre[j] - linear[j]) / (weight[j] + square[j]))));
          return new PlainAnswer(
              x, Vectors.dot(x, Vectors.of(size, j -> linear[j] + square[j] * x[j] / 2)));
        });
  }

  /**
   * The same on the axes of the costs. The other tensors may lack some of them, and a gap in a
   * bound is no bound.
   */
  public static Block quadratic(
      String name, Tensor curvature, Tensor cost, Tensor lower, Tensor upper) {
    var shape = new Shape(cost.axes());
    BiFunction<Tensor, Double, double[]> cells =
        (part, gap) ->
            Arrays.stream(Vectors.gather(part.values(), shape.positionsIn(new Shape(part.axes()))))
                .map(each -> Double.isNaN(each) ? gap : each)
                .toArray();
    return quadratic(
            name,
            cells.apply(curvature, Double.NaN),
            cost.values(),
            cells.apply(lower, Double.NEGATIVE_INFINITY),
            cells.apply(upper, Double.POSITIVE_INFINITY))
        .withAxes(cost.axes());
  }

  /** The closed form of {@code Σ cost × x} with no x negative, on the axes of the costs. */
  public static Block linear(String name, Tensor cost) {
    return linear(name, cost.values()).withAxes(cost.axes());
  }

  /** The closed form of {@code Σ cost × x} with no x negative. */
  public static Block linear(String name, double... cost) {
    return quadratic(
        name, new double[] {0}, cost, new double[] {0}, new double[] {Double.POSITIVE_INFINITY});
  }

  /**
   * The exact step for {@code Σ weight × |x|}: soft thresholding. There is a weight for each
   * variable.
   *
   * @throws InputException if a weight is negative or not finite
   */
  public static Block l1(String name, double... weight) {
    Arrays.stream(weight)
        .forEach(each -> Checks.nonNegative("A weight of block '" + name + "'", each));
    return closedForm(
        name,
        weight.length,
        Proximal.kinked(
            Vectors.scaled(weight, j -> -1), weight.clone(), new double[weight.length]));
  }

  /**
   * The exact step for {@code Σ max(0, slope × (x − threshold))}. There is a slope for each
   * variable, of either sign, and one threshold for all or one for each.
   */
  public static Block hinge(String name, double[] slope, double... threshold) {
    String of = " of block '" + name + "'";
    double[] at = Vectors.spread("The threshold" + of, threshold, slope.length);
    Arrays.stream(Vectors.total(slope, at))
        .forEach(each -> Checks.finite("A slope or threshold" + of, each));
    return closedForm(
        name,
        slope.length,
        Proximal.kinked(
            Vectors.of(at.length, j -> Math.min(0, slope[j])),
            Vectors.of(at.length, j -> Math.max(0, slope[j])),
            at));
  }

  /**
   * Variables that cost nothing between their bounds, which may be infinite. There is a lower bound
   * for each.
   */
  public static Block bounded(String name, double[] lower, double... upper) {
    return quadratic(name, new double[] {0}, new double[lower.length], lower, upper);
  }

  /**
   * The exact step for a weight times the sum of the singular values of a matrix with these two
   * axes. The shared variables are its cells, row after row.
   *
   * @throws InputException if the weight is negative or not finite
   */
  public static Block nuclearNorm(String name, double weight, Axis rows, Axis columns) {
    Checks.nonNegative("The weight of block '" + name + "'", weight);
    var cells = new Shape(List.of(rows, columns));
    return new Block(
        name,
        axis(name, cells.denseCells()),
        new Kernel(Proximal.nuclearNorm(weight, rows.size(), columns.size()), null, false, true),
        cells,
        false);
  }

  private static Block closedForm(String name, int size, Update update) {
    return new Block(name, axis(name, size), new Kernel(update, null, true, false), null, false);
  }

  private static Axis axis(String name, int size) {
    if (name.isBlank()) {
      throw new InputException("A block's name is blank; give it one.");
    }
    return Axis.of(
        name, Checks.atLeast("The number of shared variables of block '" + name + "'", size, 1));
  }

  /**
   * A new block with a label for each shared variable. Set them before you build couplings on it.
   *
   * @throws InputException unless there is one label for each
   */
  public Block labelled(List<String> labels) {
    Checks.size("The list of labels", labels.size(), size(), "shared variables of " + this);
    return new Block(name, Axis.of(name, labels), kernel, null, true);
  }

  /**
   * A new block whose shared variables are the cells of these axes, with the last index fastest.
   * Couplings then pair it by those axes. Set them before you build couplings on it.
   *
   * @throws InputException unless the axes have one cell for each shared variable
   */
  public Block withAxes(List<Axis> axes) {
    var cells = new Shape(axes);
    Checks.size("A tensor of " + cells, cells.denseCells(), size(), "shared variables of " + this);
    return new Block(name, axis, kernel, cells, false);
  }

  /** The axes of the shared variables. Those of a plain vector are one, with the block's name. */
  public List<Axis> axes() {
    return shape == null ? List.of(axis) : shape.axes();
  }

  /** The loss and the shared node of a block on the graph; empty for any other block. */
  public List<Expr> graph() {
    GraphUpdate graph = kernel.graph();
    return graph == null ? List.of() : List.of(graph.loss(), graph.sharedNode());
  }

  /** The name, by which {@link AdmmSolution#value(String)} finds the block. */
  public String name() {
    return name;
  }

  /** The number of shared variables. */
  public int size() {
    return axis.size();
  }

  /**
   * The shared variables' labels, in the variables' order: for a block of tensors, with the last
   * index fastest.
   */
  public List<String> labels() {
    return shape == null ? axis.labels() : shape.labels();
  }

  @Override
  public String toString() {
    return "block '" + name + "'";
  }
}
