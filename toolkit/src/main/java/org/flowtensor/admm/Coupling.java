package org.flowtensor.admm;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;

/**
 * Linear conditions on the shared variables of some blocks (Eq. 35). Immutable.
 *
 * <pre>{@code
 * Coupling.named("seats").plus(passengers, 1).plus(vehicles, -40).atMost(0)
 * }</pre>
 *
 * <p>Each row has a price λ: what the objective would fall by if the row's right side rose by one.
 */
public final class Coupling {
  final Map<Block, SparseMatrix> terms;
  final double[] right;
  final boolean inequality;
  final double[] scale;
  private final String name;
  private final List<String> labels;

  private Coupling(
      String name,
      Map<Block, SparseMatrix> terms,
      double[] right,
      boolean inequality,
      double[] scale,
      List<String> labels) {
    this.name = name;
    this.terms = terms;
    this.right = right;
    this.inequality = inequality;
    this.scale = scale;
    this.labels = labels;
  }

  /** Starts a coupling. It needs terms, then {@link #equalTo} or {@link #atMost}. */
  public static Coupling named(String name) {
    return new Coupling(name, Map.of(), new double[0], false, new double[] {1}, List.of());
  }

  /** Two blocks share the same values. */
  public static Coupling agree(Block first, Block second) {
    return named(first.name() + " = " + second.name()).plus(first, 1).plus(second, -1).equalTo(0);
  }

  /**
   * Eq. 41: passengers are at most seats × vehicles. Give one number of seats, or one for each
   * link.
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

  /** Frequencies in step: each of the first block's is {@code ratio} times the second's. */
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
   * capacity.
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
    int[] each = IntStream.range(0, block.size()).toArray();
    Coupling added =
        plus(
            block,
            SparseMatrix.of(
                each.length,
                each.length,
                each,
                each,
                Vectors.spread("The factor of " + block, factor, each.length)));
    return terms.isEmpty() ? added.labelled(block.labels()) : added;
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

  /** Adds a matrix times a block's variables. */
  public Coupling plus(Block block, SparseMatrix matrix) {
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
    return new Coupling(name, more, right, inequality, scale, labels);
  }

  /** The sum of the terms equals this: one number for all rows, or one for each. */
  public Coupling equalTo(double... value) {
    return new Coupling(name, terms, rightSide(value), false, scale, labels);
  }

  /** The sum of the terms is at most this. */
  public Coupling atMost(double... value) {
    return new Coupling(name, terms, rightSide(value), true, scale, labels);
  }

  private double[] rightSide(double[] value) {
    String what = "The right side of coupling '" + name + "'";
    return Arrays.stream(Vectors.spread(what, value, rows()))
        .map(each -> Checks.finite(what, each))
        .toArray();
  }

  /**
   * The typical size of the rows: one for all, or one for each. A row's penalty is ρ over its
   * square, and its residual counts in that unit. Prices keep their own units.
   */
  public Coupling scaledBy(double... size) {
    String what = "The scale of coupling '" + name + "'";
    return new Coupling(
        name,
        terms,
        right,
        inequality,
        Arrays.stream(Vectors.spread(what, size, rows()))
            .map(each -> Checks.positive(what, each))
            .toArray(),
        labels);
  }

  /** A label for each row's price. */
  public Coupling labelled(List<String> each) {
    Checks.size("The list of labels", each.size(), rows(), "rows of coupling '" + name + "'");
    return new Coupling(name, terms, right, inequality, scale, List.copyOf(each));
  }

  /** The name. */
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
    return labels.isEmpty() ? Integer.toString(row) : labels.get(row);
  }

  @Override
  public String toString() {
    return "coupling '" + name + "'";
  }
}
