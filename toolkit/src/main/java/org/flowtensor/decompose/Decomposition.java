package org.flowtensor.decompose;

import java.util.List;
import org.flowtensor.optimize.Solution;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** A low-rank model that was fitted to a tensor. Immutable. Only this library implements it. */
public interface Decomposition extends Solution {
  /** The tensor's axes. */
  List<Axis> axes();

  /** The ranks in use, which {@link #warnings()} names if they are lower than those asked for. */
  int[] ranks();

  /** ‖X − model‖ / ‖X‖ over the observed cells; 0 for a tensor of zeros. */
  double relativeError();

  /** How many numbers the model holds. */
  long parameterCount();

  /** The model's value for every cell, missing ones included. */
  Tensor toTensor();

  /** What a reader of the model should know. */
  List<String> warnings();
}
