package org.flowtensor.decompose;

import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.TuckerTensor;

/**
 * A fitted Tucker model (Eq. 33): a small core, multiplied along each axis by a matrix of
 * orthonormal columns.
 */
public interface TuckerModel extends Decomposition {
  /** The core. For an axis {@code day} it has the axis {@code day_component}. */
  Tensor core();

  /** The matrix of one axis, as {@code day} × {@code day_component}. */
  Tensor factor(String axis);

  /** The core and the matrices, as {@code Parameter.of} takes them. */
  default TuckerTensor tuckerTensor() {
    return TuckerTensor.of(
        core(), axes().stream().map(axis -> factor(axis.name())).toArray(Tensor[]::new));
  }
}
