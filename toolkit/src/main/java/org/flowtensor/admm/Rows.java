package org.flowtensor.admm;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;

/** All couplings stacked into one system, Σ Cᵢ xᵢ = b or ≤ b, with a matrix for each block. */
final class Rows {
  final List<Coupling> couplings;
  final List<Block> blocks;
  final int count;
  final double[] right;
  final double[] scale;
  final boolean[] inequality;

  /**
   * By row, whether its {@link #scale} is given: by the user, or by a block whose variables are of
   * one kind.
   */
  final boolean[] inUnits;

  /** By block and variable, what a price of 1 in those rows' units asks of it. */
  final double[][] unit;

  /** For each row, how many blocks have a part in it. */
  final int[] parties;

  final SparseMatrix[] matrix;

  /** For each block, the sizes of its matrix's entries. */
  final SparseMatrix[] sizes;

  final SparseMatrix[] squares;

  /** For each block and row, the sum of those sizes. */
  final double[][] reach;

  Rows(List<Coupling> couplings) {
    this.couplings = couplings;
    for (Coupling coupling : couplings) {
      if (coupling.right.length
          != Checks.atLeast("The number of rows of " + coupling, coupling.rows(), 1)) {
        throw new InputException(
            "The " + coupling + " has no right side; end it with equalTo or atMost.");
      }
    }
    blocks =
        couplings.stream()
            .flatMap(coupling -> coupling.terms.keySet().stream())
            .distinct()
            .toList();
    requireDistinct("block", blocks.stream().map(Block::name).toList());
    requireDistinct("coupling", couplings.stream().map(Coupling::name).toList());
    right = couplings.stream().flatMapToDouble(coupling -> Arrays.stream(coupling.right)).toArray();
    scale =
        couplings.stream()
            .flatMapToDouble(
                coupling ->
                    Arrays.stream(
                        coupling.scale.length > 0
                            ? coupling.scale
                            : Vectors.filled(coupling.rows(), 1)))
            .toArray();
    count = right.length;
    inequality = new boolean[count];
    inUnits = new boolean[count];
    for (Coupling each : couplings) {
      int first = start(each);
      Arrays.fill(inequality, first, first + each.rows(), each.inequality);
      Arrays.fill(
          inUnits,
          first,
          first + each.rows(),
          each.scale.length > 0
              || each.terms.keySet().stream().anyMatch(block -> block.kernel.oneWeight()));
    }
    matrix =
        blocks.stream()
            .map(
                block ->
                    SparseMatrix.stack(
                        couplings.stream()
                            .map(
                                coupling ->
                                    coupling.terms.getOrDefault(
                                        block,
                                        SparseMatrix.of(
                                            coupling.rows(),
                                            block.size(),
                                            new int[0],
                                            new int[0],
                                            new double[0])))
                            .toList()))
            .toArray(SparseMatrix[]::new);
    squares =
        Stream.of(matrix).map(own -> own.map(entry -> entry * entry)).toArray(SparseMatrix[]::new);
    sizes = Stream.of(matrix).map(SparseMatrix::abs).toArray(SparseMatrix[]::new);
    unit =
        Stream.of(sizes)
            .map(
                own ->
                    own.transposeTimes(Vectors.of(count, row -> inUnits[row] ? 1 / scale[row] : 0)))
            .toArray(double[][]::new);
    reach =
        Stream.of(sizes)
            .map(own -> own.times(Vectors.filled(own.columns(), 1)))
            .toArray(double[][]::new);
    parties =
        IntStream.range(0, count)
            .map(row -> Math.max(1, (int) Stream.of(reach).filter(own -> own[row] > 0).count()))
            .toArray();
  }

  private static void requireDistinct(String kind, List<String> names) {
    Set<String> seen = new HashSet<>();
    names.stream()
        .filter(name -> !seen.add(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw new InputException(
                  "Two "
                      + kind
                      + "s are named '"
                      + name
                      + "'. Give each its own name; note that a changed copy is a new "
                      + kind
                      + ".");
            });
  }

  int indexOf(Block block) {
    if (!blocks.contains(block)) {
      throw new InputException(
          "No coupling has " + block + ". Note that labelled or withAxes makes a new block.");
    }
    return blocks.indexOf(block);
  }

  /** A coupling's first row. It is found by name, so that a scaled or labelled copy serves too. */
  int start(Coupling wanted) {
    List<String> names = couplings.stream().map(Coupling::name).toList();
    if (!names.contains(wanted.name())) {
      throw Checks.unknown("coupling", wanted.name(), names);
    }
    return couplings.stream().limit(names.indexOf(wanted.name())).mapToInt(Coupling::rows).sum();
  }

  /** Whether Eq. 38 to 40 apply as they stand: two blocks, and no inequality. */
  boolean isClassical() {
    return blocks.size() == 2 && couplings.stream().noneMatch(coupling -> coupling.inequality);
  }

  boolean allInUnits() {
    return IntStream.range(0, count).allMatch(row -> inUnits[row]);
  }

  /** The length of a vector over the rows whose units are given, in those units. */
  double length(double[] byRow) {
    return Vectors.norm(Vectors.of(count, row -> inUnits[row] ? byRow[row] / scale[row] : 0));
  }

  /** These sizes, but in a coupling whose units are given, none under the root mean square. */
  double[] pooled(double[] byRow, IntToDoubleFunction unitOfRow) {
    double[] raised = byRow.clone();
    int end = 0;
    for (Coupling each : couplings) {
      int first = end;
      end += each.rows();
      if (inUnits[first]) {
        double mean =
            Vectors.norm(
                    Vectors.of(
                        end - first, k -> byRow[first + k] / unitOfRow.applyAsDouble(first + k)))
                / Math.sqrt(end - first);
        IntStream.range(first, end)
            .forEach(
                row -> raised[row] = Math.max(raised[row], mean * unitOfRow.applyAsDouble(row)));
      }
    }
    return raised;
  }
}
