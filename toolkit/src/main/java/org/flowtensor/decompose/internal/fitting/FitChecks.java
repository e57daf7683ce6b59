package org.flowtensor.decompose.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.FittedModel;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** Checks that a tensor suits a method, before any work. */
public final class FitChecks {
  private FitChecks() {}

  public static Shape shapeOf(Tensor tensor) {
    var shape = new Shape(tensor.axes());
    if (shape.order() < 2) {
      throw new InputException(
          "The tensor is "
              + shape
              + "; a low-rank model needs two axes or more. Split an axis, as hours into day ×"
              + " hour.");
    }
    return shape;
  }

  public static void requireComplete(Tensor tensor, String method) {
    if (tensor.missingCount() > 0) {
      throw new InputException(
          method
              + " needs every cell, but "
              + firstCell(tensor, Double::isNaN)
              + " is missing ("
              + Text.number(tensor.missingCount())
              + " in all). Fill them with Completion or 'ftt complete', or use CP, which skips"
              + " them.");
    }
  }

  public static void requireNonNegative(Tensor tensor, String method) {
    if (hasNegative(tensor.isSparse() ? tensor.nonZeroValues() : tensor.values())) {
      throw new InputException(
          "Cell "
              + firstCell(tensor, value -> value < 0)
              + " is negative, which "
              + method
              + " cannot fit. Correct or hide it, or use plain CP.");
    }
  }

  private static boolean hasNegative(double[] values) {
    for (double value : values) {
      if (value < 0) {
        return true;
      }
    }
    return false;
  }

  private static String firstCell(Tensor tensor, DoublePredicate test) {
    double[] values = tensor.nonZeroValues();
    int entry =
        IntStream.range(0, values.length)
            .filter(k -> test.test(values[k]))
            .findFirst()
            .orElseThrow();
    return new Shape(tensor.axes())
        .cell(Stream.of(tensor.nonZeroIndices()).mapToInt(mode -> mode[entry]).toArray());
  }

  /**
   * The slices, in words, that have gaps and fewer observed cells than this; empty if there are
   * none.
   */
  public static Optional<String> thinSlices(Tensor tensor, int least) {
    if (tensor.missingCount() == 0) {
      return Optional.empty();
    }
    Tensor holes = holes(tensor);
    List<String> thin = new ArrayList<>();
    for (Axis axis : tensor.axes()) {
      double cells = new Shape(tensor.axes()).cells() / axis.size();
      double[] lost = holes.sumTo(axis.name()).values();
      IntStream.range(0, lost.length)
          .filter(i -> lost[i] > 0 && cells - lost[i] < least)
          .forEach(i -> thin.add(axis.name() + " " + axis.label(i)));
    }
    return thin.isEmpty()
        ? Optional.empty()
        : Optional.of(
            thin.stream().limit(8).collect(Collectors.joining(", "))
                + (thin.size() > 8 ? " and " + (thin.size() - 8) + " more" : ""));
  }

  /** A tensor of ones where cells are missing. */
  public static Tensor holes(Tensor tensor) {
    return tensor.map(value -> 0).fillMissing(1);
  }

  public static void requireNoEmptySlice(Tensor tensor, String remedy) {
    thinSlices(tensor, 1)
        .ifPresent(
            slices -> {
              throw new InputException(
                  "No cell is observed at "
                      + slices
                      + ", so nothing can be estimated there. "
                      + remedy);
            });
  }

  /** One rank for each of some places; a single one serves for all. */
  public static int[] ranks(int[] given, int count, String places, Shape shape) {
    if (given.length != 1 && given.length != count) {
      throw new InputException(
          (given.length == 0 ? "No rank was" : given.length + " ranks were")
              + " given for "
              + shape
              + ". Give one for each of the "
              + count
              + " "
              + places
              + ", or one for all.");
    }
    return IntStream.range(0, count).map(n -> given[n % given.length]).toArray();
  }

  public static double targetError(double error) {
    return Checks.share("The target error", Checks.positive("The target error", error));
  }

  public static int[] positive(int... ranks) {
    return Arrays.stream(ranks).map(rank -> Checks.atLeast("A rank", rank, 1)).toArray();
  }

  /** The warning, if any, that ranks were lowered. */
  public static List<String> lowered(int[] asked, int[] used) {
    return asked.length == 0 || Arrays.equals(asked, used)
        ? List.of()
        : List.of(
            "Ranks "
                + FittedModel.listed(asked)
                + " cannot all be used on this shape; the model has ranks "
                + FittedModel.listed(used)
                + ".");
  }
}
