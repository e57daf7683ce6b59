package org.flowtensor.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** Nodes that gather entries, or work on groups of them. */
record Groups(Expr input, int[] group, int groups) {
  Groups {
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
        x -> Vectors.gather(x, positions),
        adjoint -> Vectors.sumByGroup(adjoint, positions, input.size()));
  }

  static Expr slice(Expr input, int from, int to) {
    checkRange("position", from < to ? new int[] {from, to - 1} : new int[0], input.size(), input);
    return Expr.of(
        "gather",
        to - from,
        (inputs, earlier) ->
            new Slice(from < to ? Arrays.copyOfRange(inputs[0], from, to) : new double[0], from),
        input);
  }

  /** Its way back touches its own entries only, however long the input is. */
  private record Slice(double[] value, int from) implements Operation.Step {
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
        x -> Vectors.sumByGroup(x, group, groups),
        adjoint -> Vectors.gather(adjoint, group));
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
          return Operation.step(
              least, List.of(adjoint -> Vectors.sumByGroup(adjoint, where, x.length)));
        },
        input);
  }

  Expr softmax() {
    return Expr.of(
        "softmax by group",
        group.length,
        (inputs, earlier) -> {
          double[] share = Vectors.softmax(inputs[0], group, groups);
          return Operation.step(
              share,
              List.of(
                  adjoint -> {
                    double[] mean =
                        Vectors.sumByGroup(Vectors.product(adjoint, share), group, groups);
                    return Vectors.of(share.length, i -> share[i] * (adjoint[i] - mean[group[i]]));
                  }));
        },
        input);
  }

  Expr logSumExp() {
    return Expr.of(
        "log-sum-exp by group",
        groups,
        (inputs, earlier) ->
            Operation.step(
                Vectors.logSumExp(inputs[0], group, groups),
                List.of(
                    adjoint ->
                        Vectors.product(
                            Vectors.softmax(inputs[0], group, groups),
                            Vectors.gather(adjoint, group)))),
        input);
  }
}
