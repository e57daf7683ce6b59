package org.flowtensor.admm;

import org.flowtensor.InputException;
import org.flowtensor.graph.Minimum;
import org.flowtensor.tensor.Tensor;

/** Where a run of ADMM stands. */
public interface Iterate {
  /** The number of iterations made. */
  int iterations();

  /** A block's last answer, with whatever private variables it keeps. */
  Block.Answer answer(Block block);

  /** A block's shared variables. */
  default double[] value(Block block) {
    return answer(block).shared().clone();
  }

  /** The same on the block's {@linkplain Block#axes axes}. */
  default Tensor valueTensor(Block block) {
    return Tensor.of(answer(block).shared(), block.axes());
  }

  /**
   * Where the last update of a block on the graph ended: {@code minimum(block).value(node)} gives
   * any expression, private ones too.
   *
   * @throws InputException if the block is not on the graph, or the result was loaded from a file
   */
  default Minimum minimum(Block block) {
    if (answer(block) instanceof GraphUpdate.Solved solved) {
      return solved.minimum();
    }
    throw new InputException(
        "The "
            + block
            + " is no loss on the graph, or the result was loaded from a file; use value(block) or"
            + " answer(block).");
  }

  /** The multipliers of a coupling's rows. Those of an inequality are not negative. */
  double[] prices(Coupling coupling);

  /** The same on the coupling's {@linkplain Coupling#axes axes}. */
  default Tensor priceTensor(Coupling coupling) {
    return Tensor.of(prices(coupling), coupling.axes());
  }
}
