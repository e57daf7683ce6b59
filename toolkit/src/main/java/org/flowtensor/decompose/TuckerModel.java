package org.flowtensor.decompose;

import org.flowtensor.tensor.Tensor;

/**
 * A fitted Tucker model (Eq. 33): a small core, multiplied along each axis by a matrix of
 * orthonormal columns.
 */
public interface TuckerModel extends Decomposition {
  /** The core. For an axis {@code day} it has the axis {@code day_component}. */
  Tensor core();

  /** The matrix of one axis, as {@code day} × {@code day_component}. */
  Tensor factor(String axis);
}
