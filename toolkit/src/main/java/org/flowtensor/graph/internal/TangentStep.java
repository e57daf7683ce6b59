package org.flowtensor.graph.internal;

import java.util.List;
import java.util.Objects;
import org.flowtensor.graph.Operation;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.jspecify.annotations.Nullable;

/** A step that can also carry a small change forward. Several threads may use it at once. */
public interface TangentStep extends Operation.Step {
  /**
   * The Jacobian times the inputs' changes, of which at least one is given; null stands for none.
   * Nobody may change the result.
   */
  double[] forward(double[] @Nullable [] changes);

  /** A step from a value and its Jacobian by each input. */
  static TangentStep of(double[] value, List<LinearMap> jacobians) {
    Operation.Step back =
        Operation.step(value, jacobians.stream().map(LinearMap::backward).toList());
    return new TangentStep() {
      @Override
      public double[] value() {
        return value;
      }

      @Override
      public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
        back.backward(adjoint, inputAdjoints);
      }

      @Override
      public double[] forward(double[] @Nullable [] changes) {
        double[] total = null;
        for (int k = 0; k < changes.length; k++) {
          double[] change = changes[k];
          if (change != null) {
            double[] part = jacobians.get(k).times(change);
            total = total == null ? part : Vectors.total(total, part);
          }
        }
        return Objects.requireNonNull(total);
      }
    };
  }

  /** The operation that applies a linear map to its one input. */
  static Operation linear(LinearMap map) {
    return (inputs, earlier) -> of(map.times(inputs[0]), List.of(map));
  }
}
