package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;

/** Factor matrices as the CP methods hold them, with the weights spread evenly over the modes. */
public final class CpFactors {
  /** Two components whose cosines multiply to less than this are cancelling each other. */
  private static final double OPPOSED = -0.85;

  private static final double UNSEEN = 1e-30;

  private CpFactors() {}

  /** The factors of a model, divided by a number. */
  public static double[][] of(CpTensor model, double divisor) {
    double[] scale =
        Arrays.stream(model.weights())
            .map(weight -> divisor > 0 ? Math.pow(weight / divisor, 1.0 / model.axes().size()) : 0)
            .toArray();
    double[][] factors =
        model.axes().stream()
            .map(axis -> model.factor(axis.name()).values())
            .toArray(double[][]::new);
    Stream.of(factors).forEach(factor -> KhatriRao.scaleColumns(factor, scale));
    return factors;
  }

  /**
   * A warm start. A component that is all zeros could never move, so it is drawn afresh, too small
   * to see.
   */
  static double[][] revived(CpTensor model, double divisor, SplittableRandom random) {
    double[][] factors = of(model, divisor);
    double[] weights = model.weights();
    for (double[] factor : factors) {
      for (int i = 0; divisor > 0 && i < factor.length; i++) {
        factor[i] =
            weights[i % weights.length] > UNSEEN * divisor
                ? factor[i]
                : Math.pow(UNSEEN, 1.0 / factors.length) * random.nextDouble();
      }
    }
    return factors;
  }

  /** Multiplies the model by a number that is not negative. */
  static void scale(double[][] factors, int rank, double by) {
    double[] each = Vectors.filled(rank, Math.pow(by, 1.0 / factors.length));
    Stream.of(factors).forEach(factor -> KhatriRao.scaleColumns(factor, each));
  }

  /** Gives a component's vectors one length, and leaves the model as it is. */
  static void balance(double[][] factors, int rank) {
    double[][] squares =
        Stream.of(factors)
            .map(factor -> KhatriRao.columnSums(factor, rank, value -> value * value))
            .toArray(double[][]::new);
    double[] mean =
        Vectors.of(
            rank,
            r ->
                Math.exp(
                    Stream.of(squares).mapToDouble(own -> Math.log(own[r])).sum()
                        / factors.length));
    for (int n = 0; n < factors.length; n++) {
      double[] own = squares[n];
      KhatriRao.scaleColumns(
          factors[n], Vectors.of(rank, r -> mean[r] > 0 ? Math.sqrt(mean[r] / own[r]) : 1));
    }
  }

  /**
   * The model times a number, with its components by falling share, and any negative sign on the
   * last axis.
   */
  public static CpTensor finish(double[][] factors, List<Axis> axes, int rank, double multiplier) {
    for (int n = 0; n < factors.length - 1; n++) {
      double[] signs =
          Arrays.stream(KhatriRao.columnSums(factors[n], rank, value -> value))
              .map(sum -> sum < 0 ? -1 : 1)
              .toArray();
      KhatriRao.scaleColumns(factors[n], signs);
      KhatriRao.scaleColumns(factors[factors.length - 1], signs);
    }
    double[] weights = Vectors.filled(rank, multiplier);
    Tensor[] matrices =
        IntStream.range(0, factors.length)
            .mapToObj(n -> Tensor.of(factors[n], axes.get(n), Axis.of("component", rank)))
            .toArray(Tensor[]::new);
    double[] shares = CpTensor.of(weights, matrices).shares();
    List<Integer> order =
        IntStream.range(0, rank)
            .boxed()
            .sorted(Comparator.comparingDouble(r -> -shares[r]))
            .toList();
    return CpTensor.of(
        weights,
        Stream.of(matrices)
            .map(matrix -> matrix.select("component", order))
            .toArray(Tensor[]::new));
  }

  /** The warning, if any, that components grow and cancel (Krijnen, Dijkstra and Stegeman 2008). */
  public static Optional<String> degeneracy(CpTensor model, double norm) {
    int rank = model.rank();
    double[] cosines = model.cosines(model).values();
    double[] weights = model.weights();
    int worst =
        IntStream.range(0, cosines.length)
            .reduce((a, b) -> cosines[b] < cosines[a] ? b : a)
            .orElse(0);
    String remedy = " Do not read the components; use nonNegative(), a ridge or a lower rank.";
    if (cosines[worst] < OPPOSED
        && Math.min(weights[worst / rank], weights[worst % rank]) > 1e-6 * norm) {
      return Optional.of(
          "The fit is degenerate: components "
              + (worst / rank + 1)
              + " and "
              + (worst % rank + 1)
              + " cancel each other (their cosines multiply to "
              + String.format(Locale.ROOT, "%.2f", cosines[worst])
              + ")."
              + remedy);
    }
    double ratio = Vectors.largest(weights) / norm;
    return ratio > 1.01
        ? Optional.of(
            "The fit may be degenerate: a component is "
                + String.format(Locale.ROOT, "%.2f", ratio)
                + " times as large as the data."
                + remedy)
        : Optional.empty();
  }
}
