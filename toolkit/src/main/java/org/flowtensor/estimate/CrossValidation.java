package org.flowtensor.estimate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.optimize.ProgressListener;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** How well a {@link BehaviourEstimation} predicts observations that it did not see. Immutable. */
public final class CrossValidation extends Summarised {
  private final int[] fold;
  private final boolean converged;
  private final Map<String, Residuals> models = new LinkedHashMap<>();

  private CrossValidation(
      List<Observation> all, int[] fold, List<BehaviourEstimate> fits, double[] unfitted) {
    this.fold = fold;
    converged = fits.stream().allMatch(BehaviourEstimate::converged);
    models.put(
        "fitted",
        new Residuals(
            all, Vectors.of(fold.length, i -> fits.get(fold[i]).residuals.modelled()[i])));
    models.put("prior", new Residuals(all, unfitted));
    models.put(
        "training mean",
        new Residuals(
            all,
            Vectors.of(
                fold.length,
                i ->
                    IntStream.range(0, fold.length)
                        .filter(j -> fold[j] != fold[i] && all.get(j).kind == all.get(i).kind)
                        .mapToDouble(j -> all.get(j).value)
                        .average()
                        .orElse(unfitted[i]))));
  }

  static CrossValidation of(BehaviourEstimation.Settings settings, int folds) {
    var model = new BehaviourModel(settings);
    int[] fold = folds(settings.observations, folds);
    if (Arrays.stream(fold).distinct().count() < folds) {
      throw new InputException(
          "There are too few detectors for " + folds + " folds; use fewer folds.");
    }
    var fits = new BehaviourEstimate[folds];
    Workers.forEach(
        Workers.available(),
        folds,
        (worker, k) -> {
          var heldOut = new BitSet();
          IntStream.range(0, fold.length).filter(i -> fold[i] == k).forEach(heldOut::set);
          fits[k] =
              model.fit(heldOut, worker == 0 ? settings.stop.listener() : ProgressListener.SILENT);
        });
    return new CrossValidation(settings.observations, fold, List.of(fits), model.unfitted);
  }

  /** An observation with no detector is grouped with the others at its place. */
  private static int[] folds(List<Observation> all, int folds) {
    Map<Observation.Kind, Map<String, Integer>> seen = new EnumMap<>(Observation.Kind.class);
    int[] fold = new int[all.size()];
    for (int i = 0; i < fold.length; i++) {
      Observation each = all.get(i);
      Map<String, Integer> detectors = seen.computeIfAbsent(each.kind, kind -> new HashMap<>());
      fold[i] =
          detectors.computeIfAbsent(
                  each.origin.detector().isEmpty() ? each.place() : each.origin.detector(),
                  name -> detectors.size())
              % folds;
    }
    return fold;
  }

  /** Whether every fold's fit converged. */
  public boolean converged() {
    return converged;
  }

  /**
   * The rows of {@link BehaviourEstimate#observations()}, each as predicted while it was held out,
   * and its {@code fold}.
   */
  public Table observations() {
    return Objects.requireNonNull(models.get("fitted"))
        .table()
        .addColumns(IntColumn.create("fold", fold));
  }

  /**
   * The errors pooled over the folds, for each {@code model}: "fitted", and two baselines, the
   * equilibrium of the "prior" and the "training mean".
   */
  public Table errors() {
    return models.entrySet().stream()
        .map(
            model -> {
              Table own = model.getValue().errors();
              return own.insertColumn(
                  1, Tables.text("model", own.rowCount(), row -> model.getKey()));
            })
        .reduce(Table::append)
        .orElseThrow()
        .sortAscendingOn("kind", "model");
  }

  @Override
  protected Card card() {
    return new Card("Held-out errors")
        .status(converged ? "every fold converged" : "NOT converged in some fold", converged)
        .table(errors());
  }
}
