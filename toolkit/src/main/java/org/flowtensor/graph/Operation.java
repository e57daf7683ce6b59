package org.flowtensor.graph;

import java.util.List;
import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * What a node of the graph computes. Implement it to add a node of your own with {@link Expr#of},
 * and test it with {@link GradientCheck}.
 */
@FunctionalInterface
public interface Operation {
  /**
   * Computes the node. It must not change the inputs.
   *
   * @param earlier this node's step at a nearby point, as a warm start; null if there is none
   */
  Step apply(double[][] inputs, @Nullable Step earlier);

  /** A node's value at one point, and the way back from it. */
  interface Step {
    /** The value. Nobody may change it. */
    double[] value();

    /**
     * Adds the adjoint times the Jacobian to each input's adjoint.
     *
     * @param inputAdjoints an array for each input, or null for one that needs no gradient
     */
    void backward(double[] adjoint, double[] @Nullable [] inputAdjoints);
  }

  /**
   * A step from a value and, for each input in turn, the map from the node's adjoint to that
   * input's.
   */
  static Step step(double[] value, List<UnaryOperator<double[]>> pullBacks) {
    return new Step() {
      @Override
      public double[] value() {
        return value;
      }

      @Override
      public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
        for (int k = 0; k < inputAdjoints.length; k++) {
          double[] target = inputAdjoints[k];
          if (target != null) {
            if (k >= pullBacks.size()) {
              throw new InputException(
                  "Input "
                      + (k + 1)
                      + " of a node has no map back; give Operation.step one for each input.");
            }
            double[] part = pullBacks.get(k).apply(adjoint);
            Checks.size(
                "The gradient by input " + (k + 1),
                part.length,
                target.length,
                "entries of that input");
            Vectors.add(target, 1, part);
          }
        }
      }
    };
  }
}
