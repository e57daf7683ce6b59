package org.flowtensor.graph;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.Tensor;

/**
 * A vector that is computed from parameters: one node of a differentiable graph. Immutable; nothing
 * is computed until it is {@link #evaluate() evaluated}.
 *
 * <p>A number is a vector of size 1. Arithmetic goes entry by entry, and a number pairs with every
 * entry. Any other difference in size throws {@link org.flowtensor.InputException} when the node is
 * built. A {@link TensorExpr} has named axes as well.
 */
public sealed class Expr permits Parameter, TensorArithmetic {
  static final String NAME = "name";

  private final String name;
  private final String kind;
  private final int size;
  final Operation operation;
  private final List<Expr> inputs;

  Expr(String name, String kind, int size, Operation operation, List<Expr> inputs) {
    this.name = name;
    this.kind = kind;
    this.size = size;
    this.operation = operation;
    this.inputs = inputs;
  }

  /** A fixed vector: a copy of these values, which no optimizer changes. */
  public static Expr constant(double... values) {
    double[] own = values.clone();
    return of("constant", own.length, (inputs, earlier) -> Operation.step(own, List.of()));
  }

  /** A node of your own; {@code kind} names the operation in drawings and errors. */
  public static Expr of(String kind, int size, Operation operation, Expr... inputs) {
    return new Expr(
        "", kind, Checks.atLeast("The size of " + kind, size, 0), operation, List.of(inputs));
  }

  /** The vectors one after another. */
  public static Expr concat(Expr... parts) {
    return LinearOperations.concat(parts);
  }

  /**
   * The product {@code M x}.
   *
   * @throws org.flowtensor.InputException if the size of x does not fit the matrix
   */
  public static Expr product(SparseMatrix matrix, Expr x) {
    return LinearOperations.linear("M x", matrix.rows(), matrix.columns(), x, LinearMap.of(matrix));
  }

  /**
   * The product {@code M x} of a dense matrix, given by rows.
   *
   * @throws org.flowtensor.InputException if the size of x does not fit the matrix
   */
  public static Expr product(double[][] matrix, Expr x) {
    Stream.of(matrix)
        .forEach(row -> Checks.size("A row of the matrix", row.length, x.size, "entries of " + x));
    return matrixProduct(
        constant(Stream.of(matrix).flatMapToDouble(Arrays::stream).toArray()), x, x.size);
  }

  /**
   * The product {@code Mᵀ x}.
   *
   * @throws org.flowtensor.InputException if the size of x does not fit the matrix
   */
  public static Expr transposeProduct(SparseMatrix matrix, Expr x) {
    return LinearOperations.linear(
        "Mᵀ x", matrix.columns(), matrix.rows(), x, LinearMap.of(matrix).transposed());
  }

  /**
   * The product of two matrices, each stored row after row; the first has {@code inner} columns and
   * the second as many rows.
   */
  public static Expr matrixProduct(Expr left, Expr right, int inner) {
    return LinearOperations.matrixProduct(left, right, inner);
  }

  /** The number of entries. */
  public final int size() {
    return size;
  }

  /** The name given with {@link #named}; empty if none was. */
  public final String name() {
    return name;
  }

  /** The operation, such as "exp". */
  public final String kind() {
    return kind;
  }

  /** The nodes that it is computed from. */
  public final List<Expr> inputs() {
    return inputs;
  }

  /** A node of the kind "name" that passes this one on. Drawings and errors use the name. */
  public Expr named(String newName) {
    return alike(newName, NAME, TangentStep.linear(LinearMap.IDENTITY), List.of(this));
  }

  /** A node of the same size, and of the same axes if there are any. */
  Expr alike(String newName, String newKind, Operation rule, List<Expr> from) {
    return new Expr(newName, newKind, size, rule, from);
  }

  /**
   * Computes it at the parameters' starting values.
   *
   * @throws org.flowtensor.InputException if any node has an entry that is not finite
   */
  public final Evaluation evaluate() {
    return new Evaluation(this, Map.of());
  }

  /** {@code this + other}, entry by entry. */
  public Expr plus(Expr other) {
    return Elementwise.binary("+", this, other, (a, b) -> a + b, (a, b) -> 1, (a, b) -> 1);
  }

  /** The sum with a fixed number or vector. */
  public Expr plus(double... other) {
    return plus(constant(other));
  }

  /** {@code this − other}, entry by entry. */
  public Expr minus(Expr other) {
    return Elementwise.binary("−", this, other, (a, b) -> a - b, (a, b) -> 1, (a, b) -> -1);
  }

  /** This less a fixed number or vector. */
  public Expr minus(double... other) {
    return minus(constant(other));
  }

  /** The product, entry by entry. */
  public Expr times(Expr other) {
    return Elementwise.binary("×", this, other, (a, b) -> a * b, (a, b) -> b, (a, b) -> a);
  }

  /** The product with a fixed number or vector. */
  public Expr times(double... other) {
    return times(constant(other));
  }

  /** The product of one number with each cell of a tensor that has no gaps. */
  public TensorExpr times(Tensor other) {
    return TensorExpr.of(other).times(this);
  }

  /** {@code this / other}, entry by entry. Evaluation fails where {@code other} is 0. */
  public Expr over(Expr other) {
    return Elementwise.binary(
        "÷", this, other, (a, b) -> a / b, (a, b) -> 1 / b, (a, b) -> -a / b / b);
  }

  /** This divided by a fixed number or vector. */
  public Expr over(double... other) {
    return over(constant(other));
  }

  /**
   * Each entry raised to its exponent. Both have a gradient; that by the exponent needs a base that
   * is not negative.
   */
  public Expr pow(Expr exponent) {
    return Elementwise.binary(
        "power",
        this,
        exponent,
        Math::pow,
        (a, b) -> b == 0 ? 0 : b * Math.pow(a, b - 1),
        (a, b) -> a == 0 ? 0 : Math.pow(a, b) * Math.log(a));
  }

  /**
   * Each entry raised to a fixed power. Evaluation fails at a negative entry unless the power is a
   * whole number.
   */
  public Expr pow(double exponent) {
    return pow(constant(exponent));
  }

  /** The larger of the two. At a tie the gradient goes to {@code other}. */
  public Expr max(Expr other) {
    return Elementwise.binary(
        "max", this, other, Math::max, (a, b) -> a > b ? 1 : 0, (a, b) -> a > b ? 0 : 1);
  }

  /** The larger of this and a fixed number or vector; {@code max(0)} is the rectifier. */
  public Expr max(double... other) {
    return max(constant(other));
  }

  /** The smaller of the two. At a tie the gradient goes to {@code other}. */
  public Expr min(Expr other) {
    return Elementwise.binary(
        "min", this, other, Math::min, (a, b) -> a < b ? 1 : 0, (a, b) -> a < b ? 0 : 1);
  }

  /** The smaller of this and a fixed number or vector. */
  public Expr min(double... other) {
    return min(constant(other));
  }

  /** Each entry with its sign changed. */
  public Expr negate() {
    return Elementwise.unary("negate", this, x -> -x, (x, y) -> -1);
  }

  /** The square of each entry. */
  public Expr square() {
    return Elementwise.unary("square", this, x -> x * x, (x, y) -> 2 * x);
  }

  /**
   * The square root of each entry. Evaluation fails at a negative one, and the slope at 0 is
   * infinite.
   */
  public Expr sqrt() {
    return Elementwise.unary("sqrt", this, Math::sqrt, (x, y) -> 0.5 / y);
  }

  /** The absolute value; its gradient at 0 is 0. */
  public Expr abs() {
    return Elementwise.unary("abs", this, Math::abs, (x, y) -> Math.signum(x));
  }

  /** {@code eˣ} of each entry. Evaluation fails where that overflows, above about 709. */
  public Expr exp() {
    return Elementwise.unary("exp", this, Math::exp, (x, y) -> y);
  }

  /** The natural logarithm of each entry. Evaluation fails unless all are positive. */
  public Expr log() {
    return Elementwise.unary("log", this, Math::log, (x, y) -> 1 / x);
  }

  /** The hyperbolic tangent of each entry, between −1 and 1. */
  public Expr tanh() {
    return Elementwise.unary("tanh", this, Math::tanh, (x, y) -> 1 - y * y);
  }

  /** {@code 1 / (1 + exp(-x))}. */
  public Expr logistic() {
    return Elementwise.unary("logistic", this, x -> 1 / (1 + Math.exp(-x)), (x, y) -> y * (1 - y));
  }

  /** {@code log(1 + exp(x))}, safe from overflow. */
  public Expr softplus() {
    return Elementwise.unary(
        "softplus",
        this,
        x -> Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x))),
        (x, y) -> 1 / (1 + Math.exp(-x)));
  }

  /** The sum of all entries. */
  public Expr sum() {
    return of("sum", 1, TangentStep.linear(LinearOperations.sum(size)), this);
  }

  /** The mean of all entries. */
  public Expr mean() {
    return sum().over(size);
  }

  /**
   * The inner product {@code Σ this[i] × other[i]}, as a vector of size 1.
   *
   * @throws org.flowtensor.InputException if the sizes differ
   */
  public final Expr dot(Expr other) {
    Checks.size(other.toString(), other.size, size, "entries of " + this);
    return times(other).sum();
  }

  /**
   * The entries at these positions, which count from 0 and may repeat.
   *
   * @throws org.flowtensor.InputException if a position is out of range
   */
  public final Expr gather(int... positions) {
    return Groups.gather(this, positions.clone());
  }

  /**
   * The entries from one position up to, but not including, another. Positions count from 0.
   *
   * @throws org.flowtensor.InputException if the range runs backwards, or takes in a position that
   *     does not exist
   */
  public final Expr slice(int from, int to) {
    return Groups.slice(this, from, Checks.atLeast("The end of the slice", to, from));
  }

  /**
   * The sum in each group. Entry {@code i} belongs to {@code group[i]}, from 0 to {@code groups -
   * 1}. It is the transpose of {@link #gather}: use it to scatter.
   */
  public final Expr sumByGroup(int[] group, int groups) {
    return new Groups(this, group, groups).sum();
  }

  /** The least entry in each group. At a tie the gradient goes to the first. */
  public final Expr minByGroup(int[] group, int groups) {
    return new Groups(this, group, groups).min();
  }

  /** Each entry's exponential as a share of its group's, safe from overflow: logit shares. */
  public final Expr softmaxByGroup(int[] group, int groups) {
    return new Groups(this, group, groups).softmax();
  }

  /** The logarithm of each group's sum of exponentials, safe from overflow. */
  public final Expr logSumExpByGroup(int[] group, int groups) {
    return new Groups(this, group, groups).logSumExp();
  }

  /** This node and all that it depends on, each after its inputs. */
  public final List<Expr> nodes() {
    return nodes(node -> false);
  }

  /** The same, without looking behind the leaves. */
  final List<Expr> nodes(Predicate<Expr> isLeaf) {
    Set<Expr> done = new LinkedHashSet<>();
    Deque<Expr> pending = new ArrayDeque<>(List.of(this));
    while (!pending.isEmpty()) {
      Optional<Expr> open =
          isLeaf.test(pending.element())
              ? Optional.empty()
              : pending.element().inputs.stream()
                  .filter(input -> !done.contains(input))
                  .findFirst();
      open.ifPresentOrElse(pending::push, () -> done.add(pending.pop()));
    }
    return List.copyOf(done);
  }

  /** The parameters that it depends on. */
  public final List<Parameter> parameters() {
    return nodes().stream().filter(Parameter.class::isInstance).map(Parameter.class::cast).toList();
  }

  private String describe(int depth) {
    if (!name.isEmpty() || inputs.isEmpty()) {
      return name.isEmpty() ? kind : name;
    }
    List<String> parts =
        inputs.stream()
            .limit(3)
            .map(input -> depth == 0 ? "…" : input.describe(depth - 1))
            .toList();
    return kind.length() == 1 && parts.size() == 2
        ? "(" + parts.get(0) + " " + kind + " " + parts.get(1) + ")"
        : kind + "(" + String.join(", ", parts) + ")";
  }

  @Override
  public final String toString() {
    return "'" + describe(2) + "'";
  }
}
