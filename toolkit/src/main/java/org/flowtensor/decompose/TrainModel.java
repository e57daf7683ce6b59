package org.flowtensor.decompose;

import org.flowtensor.tensor.Tensor;

/**
 * A fitted tensor train, or a ring, which is a train that closes on itself. A cell is the trace of
 * the product of one slice of each core.
 */
public interface TrainModel extends Decomposition {
  /**
   * The core of the n-th axis, as {@code bond_n} × that axis × the next bond. The last core ends in
   * {@code bond_0}, which in a train has size 1.
   */
  Tensor core(String axis);
}
