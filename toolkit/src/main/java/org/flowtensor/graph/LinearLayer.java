package org.flowtensor.graph;

import java.util.SplittableRandom;
import org.flowtensor.internal.Journal;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * A layer of a neural network, {@code weights × input + bias}, from one axis to another. Follow it
 * with {@code tanh()}, {@code max(0)}, {@code softplus()} or {@code softmax(axis)}. Immutable.
 *
 * <pre>{@code
 * var hidden = LinearLayer.random("hidden", features.axis("feature"), Axis.of("unit", 8), 1);
 * TensorExpr units = hidden.apply(features).tanh();   // the input's other axes × unit
 * }</pre>
 */
public final class LinearLayer {
  private final TensorParameter weights;
  private final TensorParameter bias;

  private LinearLayer(TensorParameter weights, TensorParameter bias) {
    this.weights = weights;
    this.bias = bias;
  }

  /**
   * A layer that starts from these values. The bias has the axes of the output, and may have none;
   * the weights have those, and the axes that are summed over.
   */
  public static LinearLayer of(String name, Tensor weights, Tensor bias) {
    bias.axes().forEach(new Shape(weights.axes())::match);
    return new LinearLayer(
        Parameter.of(name + " weights", weights), Parameter.of(name + " bias", bias));
  }

  /**
   * A layer whose weights start normal with variance 1 over the number of inputs, and its bias at
   * 0.
   */
  public static LinearLayer random(String name, Axis input, Axis output, long seed) {
    var random = new SplittableRandom(Journal.seed("weights of a layer", seed));
    return of(
        name,
        Tensor.builder(input, output)
            .build(cell -> random.nextGaussian() / Math.sqrt(input.size())),
        Tensor.builder(output).build());
  }

  /** The weights, for a penalty or to read back. */
  public TensorParameter weights() {
    return weights;
  }

  /** The bias, along the output's axes, for a penalty or to read back. */
  public TensorParameter bias() {
    return bias;
  }

  /** The layer's output for each cell of the input's other axes. */
  public TensorExpr apply(TensorExpr input) {
    return input
        .contract(weights, weights.shape.others(bias.shape.names().toArray(String[]::new)))
        .plus(bias);
  }

  /** The same for fixed inputs. */
  public TensorExpr apply(Tensor input) {
    return apply(TensorExpr.of(input));
  }

  @Override
  public String toString() {
    return "A layer with " + weights.name() + " of " + weights.shape;
  }
}
