package org.flowtensor.coordinate;

import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.LinearLayer;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A neural network of one hidden layer, from each OD pair's features to the logarithm of its trips.
 * A pair may deviate from the network's output, at a cost.
 */
final class DemandNetwork {
  private static final int MOST_STEPS = 3000;

  private final Expr output;
  private final Expr decay;
  private final double variance;

  /** The trained weights, each pair's value, and what the weights and the deviations cost. */
  record Trained(Minimum minimum, double[] logTrips, double cost) {}

  /** Features are scaled to mean 0 and spread 1. The output starts near {@code level}. */
  DemandNetwork(double[][] features, int hidden, double deviation, long seed, double level) {
    var feature = Axis.of("feature", features.length);
    var unit = Axis.of("unit", hidden);
    Tensor inputs =
        Tensor.of(
            Vectors.joined(Stream.of(features).map(DemandNetwork::standardised).toList()),
            feature,
            Axis.of("pair", features[0].length));
    var random = new SplittableRandom(Journal.seed("weights of a network", seed));
    ToDoubleFunction<int[]> normal = cell -> random.nextGaussian() / Math.sqrt(features.length + 1);
    Tensor bias = Tensor.builder(unit).build(normal);
    var first = LinearLayer.of("hidden", Tensor.builder(feature, unit).build(normal), bias);
    var second =
        LinearLayer.of(
            "output",
            Tensor.builder(unit).build(cell -> 0.1 * random.nextGaussian()),
            Tensor.of(new double[] {level}));
    output = second.apply(first.apply(inputs).tanh()).flatten();
    decay =
        Stream.of(first.weights(), first.bias(), second.weights())
            .map(each -> each.square().total())
            .reduce(TensorExpr::plus)
            .orElseThrow()
            .over(2);
    variance = deviation * deviation;
  }

  private static double[] standardised(double[] values) {
    double mean = Vectors.sum(values) / values.length;
    double[] centred = Vectors.of(values.length, i -> values[i] - mean);
    double spread = Vectors.norm(centred) / Math.sqrt(values.length);
    return Vectors.scaled(centred, i -> 1 / spread);
  }

  /**
   * Trains against {@code ½ Σ precision × (value − target)²}. The best deviations are a closed
   * form, so only the weights are searched.
   */
  Trained train(double[] target, double[] precision, @Nullable Trained earlier) {
    double[] weight =
        Vectors.of(target.length, pair -> precision[pair] / (1 + variance * precision[pair]));
    Minimizer minimizer =
        Minimizer.of(output.minus(target).square().times(weight).sum().over(2).plus(decay))
            .minImprovement(1e-5)
            .maxIterations(MOST_STEPS)
            .progress(ProgressListener.SILENT);
    Minimum minimum = (earlier == null ? minimizer : minimizer.warmStart(earlier.minimum)).solve();
    double[] predicted = minimum.value(output);
    double[] deviation =
        Vectors.of(
            target.length, pair -> variance * weight[pair] * (target[pair] - predicted[pair]));
    return new Trained(
        minimum,
        Vectors.total(predicted, deviation),
        minimum.value(decay)[0] + Vectors.dot(deviation, deviation) / variance / 2);
  }
}
