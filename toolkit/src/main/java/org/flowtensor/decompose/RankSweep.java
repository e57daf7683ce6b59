package org.flowtensor.decompose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import org.flowtensor.InputException;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * CP at several ranks, each fitted to four fifths of the cells and scored on the rest. Immutable.
 */
public final class RankSweep extends Summarised {
  private static final double HELD_OUT = 0.2;

  private final List<Row> rows = new ArrayList<>();

  private record Row(
      int rank, double error, double heldOutError, double coreConsistency, boolean converged) {}

  RankSweep(Tensor tensor, long seed, int[] ranks, BiFunction<Tensor, Integer, CpModel> fit) {
    Tensor visible = visible(tensor, seed);
    Tensor held = tensor.hide(visible, value -> !Double.isNaN(value));
    if (held.norm() == 0) {
      throw new InputException(
          "The cells held out of "
              + new Shape(tensor.axes())
              + " are all zero, or none. The tensor is too small or empty to choose a rank by.");
    }
    int shortest = Arrays.stream(tensor.shape()).min().orElse(0);
    for (int rank : ranks) {
      CpModel model = fit.apply(visible, rank);
      rows.add(
          new Row(
              rank,
              model.relativeError(),
              held.minus(model.toTensor()).norm() / held.norm(),
              rank <= shortest ? model.coreConsistency(visible) : Double.NaN,
              model.converged()));
    }
  }

  /**
   * A slice that would lose all its cells keeps them. The mask has a stream apart from the starts'.
   */
  private static Tensor visible(Tensor tensor, long seed) {
    Tensor visible =
        tensor.hideAtRandom(
            HELD_OUT,
            new SplittableRandom(Journal.seed("held-out cells", seed)).split().nextLong());
    for (Axis axis : tensor.axes()) {
      Tensor seen = visible.mean(new Shape(tensor.axes()).others(axis.name()));
      visible =
          seen.missingCount() == 0
              ? visible
              : visible.fillMissing(tensor.hide(seen, mean -> !Double.isNaN(mean)));
    }
    return visible;
  }

  /**
   * The rank with the least error on the held-out cells; the lowest, among those within 1e-6 of
   * that.
   */
  public int bestRank() {
    double least = rows.stream().mapToDouble(Row::heldOutError).min().orElseThrow();
    return rows.stream()
        .filter(row -> row.heldOutError <= least + 1e-6)
        .mapToInt(Row::rank)
        .min()
        .orElseThrow();
  }

  /**
   * A row for each {@code rank}: {@code fitted_error}, {@code held_out_error}, {@code
   * core_consistency} (blank above the shortest axis's size) and {@code converged}.
   */
  public Table table() {
    return Table.create(
        "ranks",
        IntColumn.create("rank", rows.stream().mapToInt(Row::rank).toArray()),
        Tables.numbers("fitted_error", rows.size(), i -> rows.get(i).error),
        Tables.numbers("held_out_error", rows.size(), i -> rows.get(i).heldOutError),
        Tables.numbers("core_consistency", rows.size(), i -> rows.get(i).coreConsistency),
        BooleanColumn.create("converged", rows.stream().map(Row::converged).toList()));
  }

  @Override
  protected Card card() {
    boolean atTheTop = rows.stream().allMatch(row -> row.rank <= bestRank());
    return new Card("CP by rank, with " + Text.percent(HELD_OUT) + " of the cells held out")
        .row("best rank", bestRank() + (atTheTop ? " (the highest tried)" : ""))
        .table(table());
  }
}
