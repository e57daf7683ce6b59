package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Tries methods of completion on {@link HeldOut} cells, and keeps the root mean square of each
 * one's errors.
 */
public final class Contest {
  private static final double[] SHARES = {0.05, 0.1, 0.2, 0.3};
  private static final double[] WEIGHTS = {0.03, 0.3, 3, 30};
  private static final int SHORTEST_SERIES = 8;

  /** A trial need not settle as far as the answer. */
  private static final double TOLERANCE = 1e-3;

  /** A blend needs so many held-out cells, and must cut their error to this share. */
  private static final int FEWEST_FOR_BLEND = 200;

  private static final double WORTHWHILE = 0.99;

  private final Settings settings;
  private final double rho;
  private final double[] truth;
  private final int[] held;
  private final Tensor training;
  private final Map<Filling, Double> errors = new LinkedHashMap<>();
  private final Map<Filling, double[]> residuals = new LinkedHashMap<>();

  /** A second method, the share that it has in the estimates, and the error of the two together. */
  public record Blend(Filling partner, double share, double error) {}

  public Contest(Tensor tensor, Settings settings, double rho) {
    Memory.require(
        "Completion of " + new Shape(tensor.axes()),
        8.0 * (7 + 4 * tensor.order()) * new Shape(tensor.axes()).cells(),
        "Select or sum over an axis first, or use CP on a sparse tensor.");
    this.settings = settings;
    this.rho = rho;
    truth = tensor.values();
    held = tensor.missingCount() == 0 ? new int[0] : HeldOut.of(truth, tensor.shape());
    double[] rest = truth.clone();
    Arrays.stream(held).forEach(cell -> rest[cell] = Double.NaN);
    training = Tensor.of(rest, tensor.axes());
  }

  /** Whether the time limit has cut the trials short. */
  public boolean outOfTime() {
    return held.length > 0 && spare() <= 0;
  }

  private double spare() {
    double limit = settings.rule().maxSeconds();
    return Double.isFinite(limit) ? Workers.secondsLeft() - limit / 2 : limit;
  }

  public int cells() {
    return held.length;
  }

  /** The best of all methods. Time is taken to be the axis along which the data are smoothest. */
  public Filling choose() {
    for (Filling.Kind kind : List.of(Filling.Kind.MEAN, Filling.Kind.INTERPOLATION)) {
      IntStream.range(0, training.order()).forEach(n -> score(new Filling(kind, n, 0, 0)));
    }
    score(Filling.CONVEX);
    double theta = share();
    int[] sizes = training.shape();
    double[] roughness = Vectors.of(sizes.length, n -> Series.along(sizes, n).roughness(truth));
    IntStream.range(0, sizes.length)
        .filter(n -> sizes[n] >= SHORTEST_SERIES)
        .boxed()
        .min(Comparator.comparingDouble(n -> roughness[n]))
        .ifPresent(time -> autoregressive(time, theta));
    return best(each -> true).orElse(Filling.CONVEX);
  }

  /** The best share of singular values to spare. */
  public double share() {
    return descend(SHARES, Filling::truncated).theta();
  }

  /** LATC at its best weight. */
  public Filling autoregressive(int time, double theta) {
    return descend(WEIGHTS, weight -> new Filling(Filling.Kind.LOW_RANK, time, theta, weight));
  }

  /** Goes through the settings until one does worse than the one before. */
  private Filling descend(double[] options, DoubleFunction<Filling> method) {
    Filling best = method.apply(options[held.length == 0 ? 1 : 0]);
    for (int k = 1;
        k < options.length && score(best) > score(method.apply(options[k])) * (1 - 1e-9);
        k++) {
      best = method.apply(options[k]);
    }
    return best;
  }

  /** NaN if it cannot be tried: no cell is held out, or half of the time is spent. */
  private double score(Filling method) {
    double spare = spare();
    if (errors.containsKey(method)
        || held.length == 0
        || (method.kind() == Filling.Kind.LOW_RANK && spare <= 0)) {
      return errors.getOrDefault(method, Double.NaN);
    }
    var rule =
        new StopRule(
            TOLERANCE, 300, spare > 0 ? spare : Double.POSITIVE_INFINITY, ProgressListener.SILENT);
    double[] filled = method.fill(training, settings.withRule(rule), rho, false).values();
    double[] missed = Vectors.of(held.length, k -> filled[held[k]] - truth[held[k]]);
    double error = Vectors.norm(missed) / Math.sqrt(held.length);
    residuals.put(method, missed);
    errors.put(method, error);
    return error;
  }

  /**
   * The method whose weighted mean with the chosen one does best, if that is worth a second fit.
   */
  public Optional<Blend> blend(Filling chosen) {
    double[] own = residuals.get(chosen);
    if (own == null || held.length < FEWEST_FOR_BLEND) {
      return Optional.empty();
    }
    return residuals.entrySet().stream()
        .map(
            other -> {
              double[] apart = Vectors.difference(other.getValue(), own);
              double share =
                  Math.max(0, Math.min(1, -Vectors.dot(own, apart) / Vectors.dot(apart, apart)));
              return new Blend(
                  other.getKey(),
                  share,
                  Vectors.norm(Vectors.of(own.length, k -> own[k] + share * apart[k]))
                      / Math.sqrt(own.length));
            })
        .filter(each -> each.share > 0 && each.error < WORTHWHILE * error(chosen))
        .min(Comparator.comparingDouble(Blend::error));
  }

  /** Of equals, the one tried first, which is the plainer. */
  public Optional<Filling> best(Predicate<Filling> among) {
    return errors.keySet().stream().filter(among).min(Comparator.comparingDouble(this::error));
  }

  /** NaN for a method that was not tried. */
  public double error(Filling method) {
    return errors.getOrDefault(method, Double.NaN);
  }
}
