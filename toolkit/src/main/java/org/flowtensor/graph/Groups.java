package org.flowtensor.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.jspecify.annotations.Nullable;

/** Nodes that gather entries, or work on groups of them. */
record Groups(Expr input, int[] group, int groups) {
  Groups {
    FlatInputs.vector("An operation by group", input);
    group = group.clone();
    Checks.size("The list of groups", group.length, input.size(), "entries of " + input);
    checkRange("group", group, groups, input);
  }

  static Expr gather(Expr input, int[] positions) {
    checkRange("position", positions, input.size(), input);
    return LinearOperations.linear(
        "gather",
        positions.length,
        input.size(),
        input,
        LinearMap.gather(() -> positions, input.size()));
  }

  static Expr slice(Expr input, int from, int to) {
    FlatInputs.vector("A slice", input);
    checkRange("position", from < to ? new int[] {from, to - 1} : new int[0], input.size(), input);
    return Expr.of(
        "gather",
        to - from,
        (inputs, earlier) ->
            new Slice(from < to ? Arrays.copyOfRange(inputs[0], from, to) : new double[0], from),
        input);
  }

  /** Its way back touches its own entries only, however long the input is. */
  private record Slice(double[] value, int from) implements TangentStep {
    @Override
    public double[] forward(double[] @Nullable [] changes) {
      return value.length == 0
          ? value
          : Arrays.copyOfRange(Objects.requireNonNull(changes[0]), from, from + value.length);
    }

    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      double[] target = Objects.requireNonNull(inputAdjoints[0]);
      for (int i = 0; i < adjoint.length; i++) {
        target[from + i] += adjoint[i];
      }
    }
  }

  private static void checkRange(String what, int[] indices, int size, Expr input) {
    for (int index : indices) {
      if (index < 0 || index >= size) {
        throw new InputException(
            "For "
                + input
                + " there is no "
                + what
                + " "
                + index
                + "; they run from 0 to "
                + (size - 1)
                + ".");
      }
    }
  }

  Expr sum() {
    return LinearOperations.linear(
        "sum by group",
        groups,
        group.length,
        input,
        LinearMap.gather(() -> group, groups).transposed());
  }

  Expr min() {
    return Expr.of(
        "min by group",
        groups,
        (inputs, earlier) -> {
          double[] x = inputs[0];
          double[] least = Vectors.filled(groups, Double.POSITIVE_INFINITY);
          int[] where = new int[groups];
          for (int i = 0; i < x.length; i++) {
            if (x[i] < least[group[i]]) {
              least[group[i]] = x[i];
              where[group[i]] = i;
            }
          }
          return TangentStep.of(least, List.of(LinearMap.gather(() -> where, x.length)));
        },
        input);
  }

  Expr softmax() {
    return Expr.of(
        "softmax by group",
        group.length,
        (inputs, earlier) -> {
          double[] share = Vectors.softmax(inputs[0], group, groups);
          return TangentStep.of(
              share,
              List.of(
                  LinearMap.symmetric(
                      adjoint -> {
                        double[] mean =
                            Vectors.sumByGroup(Vectors.product(adjoint, share), group, groups);
                        return Vectors.of(
                            share.length, i -> share[i] * (adjoint[i] - mean[group[i]]));
                      })));
        },
        input);
  }

  Expr logSumExp() {
    return Expr.of(
        "log-sum-exp by group",
        groups,
        (inputs, earlier) -> {
          Supplier<double[]> share = Lazy.of(() -> Vectors.softmax(inputs[0], group, groups));
          return TangentStep.of(
              Vectors.logSumExp(inputs[0], group, groups),
              List.of(
                  LinearMap.symmetric(x -> Vectors.product(share.get(), x))
                      .then(LinearMap.gather(() -> group, groups).transposed())));
        },
        input);
  }
}
