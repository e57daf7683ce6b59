package org.flowtensor.decompose;

import java.util.List;
import org.flowtensor.optimize.Solution;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** A low-rank model that was fitted to a tensor. Immutable. Only this library implements it. */
public interface Decomposition extends Solution {
  /** The axes of the fitted tensor, in its order. */
  List<Axis> axes();

  /** The ranks in use, which {@link #warnings()} names if they are lower than those asked for. */
  int[] ranks();

  /** ‖X − model‖ / ‖X‖ over the observed cells; 0 for a tensor of zeros. */
  double relativeError();

  /** How many numbers the model holds. */
  long parameterCount();

  /** The model's value for every cell, missing ones included, in the unit of the data. */
  Tensor toTensor();

  /**
   * Sentences on doubtful parts of the fit, such as lowered ranks or empty components; empty if
   * there are none.
   */
  List<String> warnings();
}
