package org.flowtensor.decompose.internal.fitting;

import java.util.BitSet;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * A tensor as the dense methods take it: scaled to norm 1, so that no setting depends on its units,
 * and with zeros in its missing cells.
 *
 * @param norm the tensor's norm before scaling
 */
public record DenseTarget(BareTensor block, BitSet holes, double norm) {
  /**
   * Under this, an error found from norms alone is mostly rounding, and the residual is summed
   * instead.
   */
  public static final double CHEAP_ERROR_FLOOR = 1e-4;

  /** Over this, such an error has all the digits that a result reports. */
  public static final double FINAL_ERROR_FLOOR = 0.03;

  /** Takes a tensor, once it is sure that the method's copies of it fit in memory. */
  public static DenseTarget of(Tensor tensor, String method, int copies) {
    var shape = new Shape(tensor.axes());
    Memory.require(
        method + " of " + shape,
        8.0 * copies * shape.cells(),
        "Select or sum over an axis first, or use CP on a sparse tensor.");
    double[] values = tensor.values();
    double norm = Checks.finite("The tensor's norm", tensor.norm());
    var holes = new BitSet();
    for (int cell = 0; tensor.missingCount() > 0 && cell < values.length; cell++) {
      if (Double.isNaN(values[cell])) {
        holes.set(cell);
        values[cell] = 0;
      }
    }
    double divisor = norm > 0 ? norm : 1;
    for (int cell = 0; cell < values.length; cell++) {
      values[cell] /= divisor;
    }
    return new DenseTarget(new BareTensor(values, shape.sizes()), holes, norm);
  }

  public double[] values() {
    return block.values();
  }

  public int[] sizes() {
    return block.sizes();
  }

  /** 1, or 0 for a tensor of zeros. */
  public double squaredNorm() {
    return norm > 0 ? 1 : 0;
  }

  /** The error of a model of the scaled tensor. The model's cells are overwritten. */
  public double error(double[] model) {
    Vectors.add(model, -1, values());
    holes.stream().forEach(cell -> model[cell] = 0);
    return Vectors.norm(model);
  }

  /** The error of a projection of the scaled tensor, from the norm of what it keeps. */
  public double errorKeeping(double[] core) {
    double kept = Vectors.norm(core);
    return Math.sqrt(Math.max(0, squaredNorm() - kept * kept));
  }

  /** Numbers in the tensor's own units. */
  public double[] unscaled(double[] values) {
    return Vectors.of(values.length, i -> values[i] * norm);
  }
}
