package org.flowtensor.dynamic.internal.state;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Finds the roughness that best predicts held-out speeds, by doubling and halving one number at a
 * time.
 */
public final class RoughnessSearch {
  private static final int MOST_TRIALS = 40;

  /** A gain under this share of the error is not worth a move. */
  private static final double WORTH = 0.002;

  private record Fold(
      List<DetectorReading> readings, Probes probes, SparseMatrix test, double[] truth) {}

  private final Grid grid;
  private final double interval;
  private final List<Fold> folds = new ArrayList<>();
  private final double[][] warm;

  public RoughnessSearch(
      Grid grid, List<DetectorReading> readings, double interval, Probes probes, int count) {
    this.grid = grid;
    this.interval = interval;
    List<Double> places =
        readings.stream()
            .filter(each -> !Double.isNaN(each.speed()))
            .map(DetectorReading::position)
            .distinct()
            .sorted()
            .toList();
    for (int k = 0; k < count; k++) {
      int fold = k;
      Probes hidden = probes.keeping(at -> probes.trip()[at] % count == fold, "");
      Predicate<DetectorReading> inner =
          each -> {
            int place = places.indexOf(each.position());
            return !Double.isNaN(each.speed())
                && place > 0
                && place < places.size() - 1
                && place % count == fold;
          };
      if (hidden.size() > 0 && hidden.size() < probes.size()) {
        folds.add(
            new Fold(
                readings,
                probes.keeping(at -> probes.trip()[at] % count != fold, ""),
                hidden.on(grid),
                hidden.speed()));
      } else if (probes.size() == 0 && readings.stream().anyMatch(inner)) {
        Grid.Sums sums = grid.sums();
        readings.stream()
            .filter(inner)
            .forEach(each -> sums.next().mean(each.position(), each.start(), interval));
        folds.add(
            new Fold(
                readings.stream().filter(inner.negate()).toList(),
                probes,
                sums.matrix(),
                readings.stream().filter(inner).mapToDouble(DetectorReading::speed).toArray()));
      }
    }
    if (folds.isEmpty()) {
      throw new InputException(
          "Tuning needs two trips, or three loops, to hold some out. Set the roughness by hand.");
    }
    warm =
        Collections.nCopies(folds.size(), StateModel.flat(grid, readings, probes))
            .toArray(double[][]::new);
  }

  public double[] from(double[] start, ProgressListener listener) {
    try (var monitor =
        new Monitor(
            "Tuning", StopRule.of(0, MOST_TRIALS).withListener(listener), "held_out_error")) {
      double[] best = start;
      double least = error(best);
      int move = 0;
      int failures = 0;
      while (failures < 2 * start.length && monitor.proceed(least)) {
        double[] tried = best.clone();
        tried[move / 2] *= move % 2 == 0 ? 2 : 0.5;
        double error = error(tried);
        if (error < (1 - WORTH) * least) {
          best = tried;
          least = error;
          failures = 0;
        } else {
          failures++;
          move = (move + 1) % (2 * start.length);
        }
      }
      return best;
    }
  }

  private double error(double[] roughness) {
    double[] misses = new double[folds.size()];
    Workers.forEach(
        Workers.available(),
        folds.size(),
        (worker, k) -> {
          Fold fold = folds.get(k);
          var model =
              new StateModel(grid, fold.readings, interval, fold.probes, roughness, warm[k]);
          warm[k] =
              model
                  .minimizer()
                  .minImprovement(1e-4)
                  .progress(ProgressListener.SILENT)
                  .solve()
                  .value(model.speed);
          misses[k] = Vectors.norm(Vectors.difference(fold.test.times(warm[k]), fold.truth));
        });
    return Vectors.norm(misses)
        / Math.sqrt(folds.stream().mapToInt(fold -> fold.truth.length).sum());
  }
}
