package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Draws;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * A tensor in CP form (Eq. 28): a weighted sum of components, each the outer product of one vector
 * for each axis. Immutable. The vectors are kept at unit length, so the weights hold the scale.
 *
 * <p>{@code X[i, j, …] = Σ_r λ[r] A[i, r] B[j, r] …}, with weights λ and factors A, B and so on.
 */
public final class CpTensor extends Summarised {
  private static final String COMPONENT = "component";

  private final Shape shape;
  private final double[] weights;
  private final double[][] factors;

  private CpTensor(Shape shape, double[] weights, double[][] factors) {
    this.shape = shape;
    this.weights = weights;
    this.factors = factors;
  }

  /**
   * A tensor from its weights and factors. Each column is scaled to unit length, and its norm goes
   * into the weight.
   *
   * @param factors for each axis, a matrix of that axis × the components
   * @throws InputException if a weight is negative, or a factor has a missing cell or not one
   *     column for each weight
   */
  public static CpTensor of(double[] weights, Tensor... factors) {
    Checks.atLeast("The number of factors", factors.length, 1);
    int rank = Checks.atLeast("The number of weights", weights.length, 1);
    double[] scaled =
        Arrays.stream(weights).map(weight -> Checks.nonNegative("A weight", weight)).toArray();
    double[][] unit = new double[factors.length][];
    for (int n = 0; n < factors.length; n++) {
      if (factors[n].order() != 2
          || factors[n].shape()[1] != rank
          || factors[n].missingCount() > 0) {
        throw new InputException(
            "Factor "
                + n
                + " is "
                + new Shape(factors[n].axes())
                + "; it must be one axis × the "
                + Text.count(rank, COMPONENT)
                + ", with no missing cell.");
      }
      unit[n] = factors[n].values();
      Matrix columns = Matrix.of(unit[n], unit[n].length / rank, rank).transposed();
      // Unit columns are left to the bit, so that a saved model comes back as it was.
      double[] length =
          Arrays.stream(Vectors.of(rank, r -> Vectors.norm(columns.rows(r, r + 1).toArray())))
              .map(value -> Math.abs(value - 1) < 1e-13 ? 1 : value)
              .toArray();
      KhatriRao.scaleColumns(unit[n], Vectors.of(rank, r -> length[r] > 0 ? 1 / length[r] : 0));
      scaled = Vectors.product(scaled, length);
    }
    Arrays.stream(scaled).forEach(weight -> Checks.finite("The size of a component", weight));
    var shape = new Shape(Stream.of(factors).map(factor -> factor.axes().get(0)).toList());
    if (shape.names().stream().anyMatch(COMPONENT::equalsIgnoreCase)) {
      throw new InputException("An axis is named 'component', as the components are; rename it.");
    }
    return new CpTensor(shape, scaled, unit);
  }

  /** The axes, in order. */
  public List<Axis> axes() {
    return shape.axes();
  }

  /** The number of components. */
  public int rank() {
    return weights.length;
  }

  /** Each component's norm: the λ of Eq. 28, for vectors of unit length. */
  public double[] weights() {
    return weights.clone();
  }

  /**
   * The λ of Eq. 29: each component's share of the total, so of the trips if the cells are trips.
   * Negative cells count by their size. All are 0 for a tensor of zeros.
   */
  public double[] shares() {
    double[] mass = weights;
    for (double[] factor : factors) {
      mass = Vectors.product(mass, KhatriRao.columnSums(factor, rank(), Math::abs));
    }
    double total = Vectors.sum(mass);
    return Arrays.stream(mass).map(each -> total > 0 ? each / total : 0).toArray();
  }

  /**
   * The vectors of one axis, as that axis × {@code component}. Components are labelled from 1.
   *
   * @throws InputException if there is no such axis
   */
  public Tensor factor(String axis) {
    int mode = shape.modeOf(axis);
    return Tensor.of(factors[mode], axes().get(mode), Axis.range(COMPONENT, 1, rank()));
  }

  /**
   * The {@link #factor} with each column scaled so that its absolute values sum to 1: how a
   * component spreads over the axis.
   */
  public Tensor profile(String axis) {
    Tensor factor = factor(axis);
    return factor.combine(
        factor.map(Math::abs).sum(axis), (value, sum) -> sum > 0 ? value / sum : 0);
  }

  /**
   * A row for each component: its {@code share} and {@code weight}, and on each axis the label
   * where it peaks.
   */
  public Table components() {
    Table table =
        Table.create(
            "components",
            IntColumn.indexColumn(COMPONENT, rank(), 1),
            DoubleColumn.create("share", shares()),
            DoubleColumn.create("weight", weights));
    for (int n = 0; n < factors.length; n++) {
      Axis axis = axes().get(n);
      Matrix factor = Matrix.of(factors[n], axis.size(), rank());
      table.addColumns(
          Tables.text(
              "top " + axis.name(),
              rank(),
              r ->
                  axis.label(
                      IntStream.range(0, axis.size())
                          .reduce(
                              (a, b) ->
                                  Math.abs(factor.get(b, r)) > Math.abs(factor.get(a, r)) ? b : a)
                          .orElse(0))));
    }
    return table;
  }

  /**
   * For each of our components and each of another tensor's, the product of their vectors' cosines
   * over all axes: 1 if they are alike, and -1 if they cancel. The axes are {@code component} ×
   * {@code other}.
   */
  public Tensor cosines(CpTensor other) {
    Checks.size("The other's list of axes", other.axes().size(), shape.order(), "axes");
    double[] product = Vectors.filled(rank() * other.rank(), 1);
    for (int n = 0; n < factors.length; n++) {
      Axis axis = axes().get(n);
      product =
          Vectors.product(
              product,
              Dense.loop(
                  Matrix.of(factors[n], axis.size(), rank()).transposed(),
                  Matrix.of(other.factors[other.shape.match(axis)], axis.size(), other.rank())));
    }
    return Tensor.of(
        product, Axis.range(COMPONENT, 1, rank()), Axis.range("other", 1, other.rank()));
  }

  /**
   * The factor match score (Acar, Dunlavy, Kolda and Mørup 2011): 1 for the same components in any
   * order. A pair scores the size of its {@link #cosines} times its smaller weight over its larger.
   * The score is the mean over the best pairing, of as many pairs as the lower rank.
   */
  public double matchScore(CpTensor other) {
    if (rank() > other.rank()) {
      return other.matchScore(this);
    }
    double[] cosines = cosines(other).values();
    double[][] score = new double[rank()][];
    Arrays.setAll(
        score,
        r ->
            Vectors.of(
                other.rank(),
                s -> {
                  double larger = Math.max(weights[r], other.weights[s]);
                  return larger == 0
                      ? 1
                      : Math.min(weights[r], other.weights[s])
                          / larger
                          * Math.abs(cosines[r * other.rank() + s]);
                }));
    return Hungarian.best(score) / rank();
  }

  /**
   * One component alone, counted from 1.
   *
   * @throws InputException if the number is not from 1 to the rank
   */
  public CpTensor component(int number) {
    int r = Axis.range(COMPONENT, 1, rank()).indexOf(Integer.toString(number));
    return new CpTensor(
        shape,
        new double[] {weights[r]},
        Stream.of(factors)
            .map(factor -> Vectors.of(factor.length / rank(), i -> factor[i * rank() + r]))
            .toArray(double[][]::new));
  }

  /**
   * The axis of this name.
   *
   * @throws InputException if there is no such axis
   */
  public Axis axis(String name) {
    return axes().get(shape.modeOf(name));
  }

  /**
   * The slice at one label, without that axis. It works on the factors and expands no cells, as do
   * the other slices, sums and products.
   *
   * @throws InputException if the axis or label is unknown, or it is the only axis
   */
  public CpTensor select(String axis, Object label) {
    return without(axis, factor(axis).select(axis, label));
  }

  /** The slices at these labels, in this order. */
  public CpTensor select(String axis, List<?> labels) {
    return with(axis, factor(axis).select(axis, labels));
  }

  /** The slices from one position up to, and without, another. */
  public CpTensor slice(String axis, int from, int to) {
    return with(axis, factor(axis).slice(axis, from, to));
  }

  /** Sums over these axes. One axis must remain; {@link #total} sums over all. */
  public CpTensor sum(String... axes) {
    CpTensor rest = this;
    for (String axis : shape.pick(axes).names()) {
      rest = rest.without(axis, factor(axis).sum(axis));
    }
    return rest;
  }

  /** Sums over all axes but these, which come in the order given. */
  public CpTensor sumTo(String... axes) {
    return sum(shape.others(axes)).reorder(axes);
  }

  /** Averages over these axes. */
  public CpTensor mean(String... axes) {
    return sum(axes).times(1 / shape.pick(axes).cells());
  }

  /** The same tensor with the axes in this order. */
  public CpTensor reorder(String... axes) {
    return of(
        weights, shape.reordered(axes).names().stream().map(this::factor).toArray(Tensor[]::new));
  }

  /** A copy with another axis, of the same size, in the place of the named one. */
  public CpTensor withAxis(String name, Axis axis) {
    return with(name, factor(name).withAxis(name, axis));
  }

  /** See {@link Tensor#modeProduct}. */
  public CpTensor modeProduct(String axis, Tensor matrix) {
    return with(axis, factor(axis).modeProduct(axis, matrix));
  }

  /** Each cell times a number. */
  public CpTensor times(double factor) {
    String first = axes().get(0).name();
    return with(first, factor(first).times(factor));
  }

  /** The sum of all cells. */
  public double total() {
    double[] mass = weights;
    for (double[] factor : factors) {
      mass = Vectors.product(mass, KhatriRao.columnSums(factor, rank(), value -> value));
    }
    return Vectors.sum(mass);
  }

  private CpTensor with(String axis, Tensor matrix) {
    return of(
        weights,
        shape.names().stream()
            .map(name -> name.equals(axis) ? matrix : factor(name))
            .toArray(Tensor[]::new));
  }

  /**
   * What is left of an axis, a number for each component, goes into the first factor that remains.
   */
  private CpTensor without(String axis, Tensor byComponent) {
    Tensor[] rest = Stream.of(shape.others(axis)).map(this::factor).toArray(Tensor[]::new);
    if (rest.length == 0) {
      throw new InputException(
          "'"
              + axis
              + "' is the last axis of this CP tensor, which needs one. Use total() or"
              + " toTensor().");
    }
    rest[0] = rest[0].times(byComponent);
    return of(weights, rest);
  }

  /**
   * Multiplies the factors out into a dense tensor.
   *
   * @throws InputException if that does not fit in memory
   */
  public Tensor toTensor() {
    shape.denseCells();
    double[][] weighted = factors.clone();
    weighted[0] = factors[0].clone();
    KhatriRao.scaleColumns(weighted[0], weights);
    try (Dense dense = Dense.inDouble(Workers.available())) {
      return new Tensor(
          new DenseCells(shape, KhatriRao.expand(dense, weighted, rank())), List.of());
    }
  }

  /**
   * Counts of records drawn at random, each falling in a cell in proportion to its value. The
   * result is sparse where that saves room, and the cells are never expanded.
   *
   * @throws InputException if a factor has a negative entry, or all weights are 0
   */
  public Tensor sample(int records, long seed) {
    Checks.atLeast("The number of records", records, 0);
    if (Stream.of(factors).flatMapToDouble(Arrays::stream).anyMatch(value -> value < 0)
        || Vectors.sum(weights) == 0) {
      throw new InputException(
          "Records can be drawn only from components that are not negative and not all zero; fit"
              + " with nonNegative().");
    }
    Memory.require(
        Text.count(records, "record"), records * (12.0 + 4 * factors.length), "Draw fewer.");
    var random = new SplittableRandom(Journal.seed("sample", seed));
    int[] component =
        IntStream.generate(Draws.inProportion(shares(), random)).limit(records).toArray();
    int[][] index = new int[factors.length][];
    for (int n = 0; n < factors.length; n++) {
      Matrix columns = Matrix.of(factors[n], factors[n].length / rank(), rank()).transposed();
      List<IntSupplier> byPosition =
          IntStream.range(0, rank())
              .mapToObj(r -> Draws.inProportion(columns.rows(r, r + 1).toArray(), random))
              .toList();
      index[n] = Arrays.stream(component).map(r -> byPosition.get(r).getAsInt()).toArray();
    }
    return new Tensor(
        SparseCells.of(shape, index, Vectors.filled(records, 1)).compact(), List.of());
  }

  @Override
  protected Card card() {
    return new Card("Tensor in CP form: " + shape).table(components());
  }
}
