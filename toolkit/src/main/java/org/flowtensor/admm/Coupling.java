package org.flowtensor.admm;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Linear conditions on the shared variables of some blocks (Eq. 35). Immutable.
 *
 * <pre>{@code
 * Coupling.named("seats").plus(passengers, 1).plus(vehicles, -40).atMost(0)
 * }</pre>
 *
 * <p>Blocks of tensors pair by their axes, in any order, and a term that lacks some axes is
 * repeated along them. A fleet for each period is {@code plus(frequency, roundTrip,
 * "line").atMost(buses)}.
 *
 * <p>Each row has a price λ: what the objective would fall by if the row's right side rose by one.
 */
public final class Coupling {
  final Map<Block, SparseMatrix> terms;
  final double[] right;
  final boolean inequality;

  /** Empty unless the user gave the rows' units. */
  final double[] scale;

  private final String name;
  private final RowAxes axes;

  private Coupling(
      String name,
      Map<Block, SparseMatrix> terms,
      double[] right,
      boolean inequality,
      double[] scale,
      RowAxes axes) {
    this.name = name;
    this.terms = terms;
    this.right = right;
    this.inequality = inequality;
    this.scale = scale;
    this.axes = axes;
  }

  /** Starts a coupling. It needs terms, then {@link #equalTo} or {@link #atMost}. */
  public static Coupling named(String name) {
    return new Coupling(name, Map.of(), new double[0], false, new double[0], RowAxes.POSITIONS);
  }

  /** Two blocks share the same values: {@code first − second = 0}, with a row for each variable. */
  public static Coupling agree(Block first, Block second) {
    return named(first.name() + " = " + second.name()).plus(first, 1).plus(second, -1).equalTo(0);
  }

  /**
   * Eq. 41: passengers are at most seats × vehicles. Give one number of seats, or one for each
   * link.
   *
   * @throws InputException if a number of seats is not positive and finite
   */
  public static Coupling seats(Block passengers, Block vehicles, double... seats) {
    return named("seats")
        .plus(passengers, 1)
        .plus(
            vehicles,
            Arrays.stream(seats)
                .map(each -> -Checks.positive("The number of seats", each))
                .toArray())
        .atMost(0);
  }

  /**
   * Frequencies in step: each of the first block's is {@code ratio} times the second's. Give one
   * ratio for all, or one for each.
   *
   * @throws InputException if a ratio is not positive and finite
   */
  public static Coupling inStep(Block first, Block second, double... ratio) {
    return named(first.name() + " in step with " + second.name())
        .plus(first, 1)
        .plus(
            second,
            Arrays.stream(ratio)
                .map(each -> -Checks.positive("The ratio of frequencies", each))
                .toArray())
        .equalTo(0);
  }

  /**
   * Road space: each mode's flow times the room that a unit of it takes, summed, is at most the
   * capacity. {@code room} is in the order of the modes; give one capacity for all rows, or one for
   * each.
   */
  public static Coupling roadSpace(List<Block> modes, double[] room, double... capacity) {
    Checks.size("The list of room taken", room.length, modes.size(), "modes");
    Coupling coupling = named("road space");
    for (int m = 0; m < room.length; m++) {
      coupling =
          coupling.plus(
              modes.get(m), Checks.positive("The room taken by " + modes.get(m), room[m]));
    }
    return coupling.atMost(
        Arrays.stream(capacity).map(each -> Checks.nonNegative("A capacity", each)).toArray());
  }

  /**
   * Adds each of a block's variables, in a row of its own, times a factor: one for all, or one for
   * each.
   */
  public Coupling plus(Block block, double... factor) {
    Shape own =
        block.shape == null && axes.shape() != null
            ? RowAxes.of(block).meeting(axes.shape(), block.size(), block.toString())
            : block.shape;
    if (own != null) {
      if (factor.length == 1) {
        return plus(block, own, Tensor.of(factor));
      }
      RowAxes.of(block).requireOneAxis("The factor of " + block);
      return plus(
          block,
          own,
          Tensor.of(Vectors.spread("The factor of " + block, factor, block.size()), own.axes()));
    }
    int[] each = IntStream.range(0, block.size()).toArray();
    Coupling added =
        plus(
            block,
            SparseMatrix.of(
                each.length,
                each.length,
                axes.rowsOf(block),
                each,
                Vectors.spread("The factor of " + block, factor, each.length)));
    return terms.isEmpty() ? added.with(RowAxes.of(block)) : added;
  }

  /** Adds a block of tensors times a number, summed over some of its axes. */
  public Coupling plus(Block block, double factor, String summed, String... more) {
    return plus(
        block,
        Tensor.of(new double[] {factor}),
        Stream.concat(Stream.of(summed), Stream.of(more)).toArray(String[]::new));
  }

  /**
   * Adds a block times a tensor, cell by cell over the axes of both, and summed over those named.
   *
   * @throws InputException unless the term has all the axes of the rows so far, or only some of
   *     them
   */
  public Coupling plus(Block block, Tensor factor, String... summed) {
    return plus(
        block,
        RowAxes.of(block).meeting(new Shape(factor.axes()), block.size(), block.toString()),
        factor,
        summed);
  }

  private Coupling plus(Block block, Shape own, Tensor factor, String... summed) {
    var factorShape = new Shape(factor.axes());
    Shape whole = own.union(factorShape);
    Shape term = whole.without(summed);
    double[] entries = Vectors.gather(factor.values(), whole.positionsIn(factorShape));
    Arrays.stream(entries).forEach(each -> Checks.finite("A factor of " + block, each));
    int[] kept = IntStream.range(0, entries.length).filter(at -> entries[at] != 0).toArray();
    int[] row = whole.positionsIn(term);
    int[] column = whole.positionsIn(own);
    SparseMatrix matrix =
        SparseMatrix.of(
            term.denseCells(),
            block.size(),
            Arrays.stream(kept).map(at -> row[at]).toArray(),
            Arrays.stream(kept).map(at -> column[at]).toArray(),
            Vectors.gather(entries, kept));
    Shape before = terms.isEmpty() ? term : axes.meeting(term, rows(), toString());
    Shape all = before.union(term);
    if (all.order() > Math.max(before.order(), term.order())) {
      throw new InputException(
          "In "
              + this
              + ", the rows are "
              + before
              + ", but the term of "
              + block
              + " is "
              + term
              + ". Name an axis to sum over after the factor, or rename one with withNames.");
    }
    int[] earlier = all.positionsIn(before);
    Map<Block, SparseMatrix> spread = new LinkedHashMap<>();
    terms.forEach((other, its) -> spread.put(other, its.gatherRows(earlier)));
    return new Coupling(
            name,
            spread,
            right.length == 0 ? right : Vectors.gather(right, earlier),
            inequality,
            scale.length == 0 ? scale : Vectors.gather(scale, earlier),
            new RowAxes(all, List.of()))
        .add(block, matrix.gatherRows(all.positionsIn(term)));
  }

  /** Adds a matrix, given by its rows, times a block's variables. */
  public Coupling plus(Block block, double[][] rows) {
    Stream.of(rows)
        .forEach(
            row ->
                Checks.size(
                    "A row of coupling '" + name + "'",
                    row.length,
                    block.size(),
                    "shared variables of " + block));
    double[] flat = Stream.of(rows).flatMapToDouble(Arrays::stream).toArray();
    int[] kept = IntStream.range(0, flat.length).filter(at -> flat[at] != 0).toArray();
    return plus(
        block,
        SparseMatrix.of(
            rows.length,
            block.size(),
            Arrays.stream(kept).map(at -> at / block.size()).toArray(),
            Arrays.stream(kept).map(at -> at % block.size()).toArray(),
            Vectors.gather(flat, kept)));
  }

  /**
   * Adds a matrix times a block's variables. It has a row for each row of the coupling, and a
   * column for each shared variable.
   *
   * @throws InputException if its size is wrong, or the block has a term already
   */
  public Coupling plus(Block block, SparseMatrix matrix) {
    RowAxes.of(block).requireOneAxis("The matrix of " + block);
    axes.requireOneAxis("The matrix of " + block);
    return add(block, matrix);
  }

  private Coupling add(Block block, SparseMatrix matrix) {
    if (matrix.columns() != block.size() || (!terms.isEmpty() && matrix.rows() != rows())) {
      throw new InputException(
          "In coupling '"
              + name
              + "', the term of "
              + block
              + " is "
              + matrix.rows()
              + " × "
              + matrix.columns()
              + "; it must be "
              + (terms.isEmpty() ? matrix.rows() : rows())
              + " × "
              + block.size()
              + ", the coupling's rows by the block's shared variables.");
    }
    if (terms.containsKey(block)) {
      throw new InputException(
          "Coupling '" + name + "' has two terms of " + block + "; join them in one matrix.");
    }
    Map<Block, SparseMatrix> more = new LinkedHashMap<>(terms);
    more.put(block, matrix);
    return new Coupling(name, more, right, inequality, scale, axes);
  }

  /**
   * The sum of the terms equals this: one number for all rows, or one for each.
   *
   * @throws InputException if there is no term yet, the length is wrong, or a number is not finite
   */
  public Coupling equalTo(double... value) {
    return ending(false, rightSide(byPosition("The right side of " + this, value)));
  }

  /** The same with a tensor along some or all of the rows' axes. */
  public Coupling equalTo(Tensor value) {
    return meeting(value).ending(false, rightSide(meeting(value).byAxes(value)));
  }

  /**
   * The sum of the terms is at most this: one number for all rows, or one for each.
   *
   * @throws InputException if there is no term yet, the length is wrong, or a number is not finite
   */
  public Coupling atMost(double... value) {
    return ending(true, rightSide(byPosition("The right side of " + this, value)));
  }

  /** The same with a tensor along some or all of the rows' axes. */
  public Coupling atMost(Tensor value) {
    return meeting(value).ending(true, rightSide(meeting(value).byAxes(value)));
  }

  private Coupling ending(boolean isInequality, double[] value) {
    return new Coupling(name, terms, value, isInequality, scale, axes);
  }

  private double[] rightSide(double[] value) {
    return Arrays.stream(value)
        .map(each -> Checks.finite("The right side of " + this, each))
        .toArray();
  }

  private double[] byPosition(String what, double[] value) {
    if (value.length > 1) {
      axes.requireOneAxis(what);
    }
    return Vectors.spread(what, value, rows());
  }

  /** This, with axes for its rows. */
  private Coupling meeting(Tensor value) {
    return value.order() == 0
        ? this
        : with(
            new RowAxes(axes.meeting(new Shape(value.axes()), rows(), toString()), axes.labels()));
  }

  private double[] byAxes(Tensor value) {
    return Vectors.gather(value.values(), new Shape(axes()).positionsIn(new Shape(value.axes())));
  }

  /**
   * The typical size of the rows: one for all, or one for each. It replaces the automatic scaling.
   * A row's penalty is then ρ over its square, and the stop test, in that unit, takes no row's
   * terms as smaller than the coupling's mean. Prices keep their own units.
   *
   * @throws InputException if a size is not positive and finite
   */
  public Coupling scaledBy(double... size) {
    return scaled(byPosition("The scale of " + this, size));
  }

  /** The same with a tensor along some or all of the rows' axes. */
  public Coupling scaledBy(Tensor size) {
    return meeting(size).scaled(meeting(size).byAxes(size));
  }

  private Coupling scaled(double[] size) {
    return new Coupling(
        name,
        terms,
        right,
        inequality,
        Arrays.stream(size).map(each -> Checks.positive("The scale of " + this, each)).toArray(),
        axes);
  }

  /**
   * A label for each row's price.
   *
   * @throws InputException unless there is one label for each row
   */
  public Coupling labelled(List<String> each) {
    Checks.size("The list of labels", each.size(), rows(), "rows of coupling '" + name + "'");
    return with(new RowAxes(axes.shape(), List.copyOf(each)));
  }

  private Coupling with(RowAxes changed) {
    return new Coupling(name, terms, right, inequality, scale, changed);
  }

  /** The axes of the rows. With no tensor among the terms they are one, {@code row}. */
  public List<Axis> axes() {
    Shape shape = axes.shape();
    return shape != null
        ? shape.axes()
        : List.of(axes.labels().isEmpty() ? Axis.of("row", rows()) : Axis.of("row", axes.labels()));
  }

  /** Each block's matrix: the rows by its shared variables, in the order added. */
  public Map<Block, SparseMatrix> terms() {
    return Collections.unmodifiableMap(terms);
  }

  /** What the terms must meet, in words, such as "sum ≤ 0 in 8 rows". */
  public String relation() {
    String bound = Arrays.stream(right).distinct().count() == 1 ? Text.number(right[0] + 0.0) : "b";
    return "sum " + (inequality ? "≤ " : "= ") + bound + " in " + Text.count(rows(), "row");
  }

  /** The name, by which a result finds the coupling's prices. */
  public String name() {
    return name;
  }

  int rows() {
    return terms.values().stream()
        .findFirst()
        .orElseThrow(
            () ->
                new InputException("Coupling '" + name + "' has no term; add one with plus first."))
        .rows();
  }

  String label(int row) {
    return axes.label(row);
  }

  @Override
  public String toString() {
    return "coupling '" + name + "'";
  }
}
