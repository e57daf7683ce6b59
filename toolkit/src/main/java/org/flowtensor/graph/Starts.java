package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.flowtensor.InputException;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Searches from several starts side by side, and keeps the best. The first is the parameters' own.
 * The rest are a Latin hypercube: even between two bounds, spread by the logarithm from a single
 * bound, and normal around the start with none.
 */
final class Starts {
  /** Losses that differ by less than this share are of one optimum. */
  static final double SAME = 1e-7;

  private Starts() {}

  /**
   * The outcome of each start, the best first. A drawn start at which the loss is undefined has
   * none.
   */
  static List<Minimum.Outcome> run(SearchSettings settings) {
    Evaluation given = settings.from == null ? null : settings.from.knowing(settings.whole());
    if (settings.starts == 1) {
      return List.of(search(settings, given));
    }
    Expr whole = settings.whole();
    List<Map<Parameter, double[]>> points =
        draw(whole.parameters(), settings.starts - 1, settings.seed);
    var found = new Minimum.Outcome[settings.starts];
    var done = new AtomicInteger();
    long begun = System.nanoTime();
    ProgressListener listener = settings.stop.listener();
    try {
      Workers.forEach(
          Math.min(settings.stop.threads(), Workers.available()),
          found.length,
          (worker, k) -> {
            if (worker == 0) {
              listener.report(
                  new Progress(
                      "Minimising",
                      done + " of " + found.length + " starts",
                      (double) done.get() / found.length,
                      (System.nanoTime() - begun) * 1e-9));
            }
            SearchSettings own = settings.copy();
            own.stop =
                settings
                    .stop
                    .withListener(ProgressListener.SILENT)
                    .withTimeLimit(StopRule.timeLeft());
            own.from = k == 0 ? settings.from : null;
            try {
              found[k] = search(own, k == 0 ? given : new Evaluation(whole, points.get(k - 1)));
            } catch (InputException undefined) {
              if (k == 0) {
                throw undefined;
              }
            }
            done.incrementAndGet();
          });
    } finally {
      listener.report(new Progress("Minimising", "", 1, (System.nanoTime() - begun) * 1e-9));
    }
    return ranked(Stream.of(found).filter(Objects::nonNull).toList(), settings);
  }

  private static Minimum.Outcome search(SearchSettings settings, @Nullable Evaluation from) {
    return settings.constraints.isEmpty()
        ? new LocalSearch(settings, from).run()
        : new ConstrainedSearch(settings).run(from);
  }

  /**
   * The best is the first converged start among those of the least loss. Under constraints, only a
   * converged one is known to meet them.
   */
  private static List<Minimum.Outcome> ranked(List<Minimum.Outcome> all, SearchSettings settings) {
    List<Minimum.Outcome> usable =
        settings.constraints.isEmpty() || all.stream().noneMatch(Minimum.Outcome::converged)
            ? all
            : all.stream().filter(Minimum.Outcome::converged).toList();
    Minimum.Outcome lowest =
        Collections.min(usable, Comparator.comparingDouble(Minimum.Outcome::loss));
    Minimum.Outcome best =
        usable.stream()
            .filter(
                each ->
                    each.converged()
                        && each.loss() <= lowest.loss() + 1e-11 * Math.abs(lowest.loss()))
            .findFirst()
            .or(
                () ->
                    usable.stream()
                        .filter(
                            each ->
                                each.converged()
                                    && each.loss()
                                        <= lowest.loss() + SAME * Math.abs(lowest.loss()))
                        .findFirst())
            .orElse(lowest);
    List<Minimum.Outcome> ranked = new ArrayList<>(all);
    ranked.sort(
        Comparator.comparingDouble(
            each -> each.equals(best) ? Double.NEGATIVE_INFINITY : each.loss()));
    return ranked;
  }

  private static List<Map<Parameter, double[]>> draw(
      List<Parameter> parameters, int count, long seed) {
    Memory.require(
        "A search from " + Text.count(count + 1, "start"),
        100.0 * count * (100 + parameters.stream().mapToInt(Expr::size).sum()),
        "Take fewer.");
    var random = new Random(Journal.seed("starts", seed));
    List<Map<Parameter, double[]>> points =
        Stream.<Map<Parameter, double[]>>generate(HashMap::new).limit(count).toList();
    List<Integer> strata = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    for (Parameter each : parameters) {
      for (int j = 0; j < each.size(); j++) {
        Collections.shuffle(strata, random);
        for (int k = 0; k < count; k++) {
          points.get(k).computeIfAbsent(each, own -> new double[own.size()])[j] =
              quantile(each, j, (strata.get(k) + 0.01 + 0.98 * random.nextDouble()) / count);
        }
      }
    }
    return points;
  }

  private static double quantile(Parameter parameter, int j, double share) {
    double low = parameter.lower[j];
    double high = parameter.upper[j];
    double start = parameter.start[j];
    if (Double.isFinite(low) && Double.isFinite(high)) {
      return low + share * (high - low);
    }
    if (Double.isInfinite(low) && Double.isInfinite(high)) {
      return start + Math.max(1, Math.abs(start)) * Math.sqrt(2) * Erf.erfInv(2 * share - 1);
    }
    double bound = Double.isFinite(low) ? low : high;
    return bound
        + (Double.isFinite(low) ? 1 : -1)
            * Math.max(1, Math.abs(start - bound))
            * Math.pow(2, 10 * share - 6);
  }
}
