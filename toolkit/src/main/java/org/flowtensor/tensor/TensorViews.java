package org.flowtensor.tensor;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A tensor as a table and as a card. */
final class TensorViews {
  private static final int MOST_CELLS_SHOWN = 240;
  private static final int MOST_COLUMNS_SHOWN = 12;
  private static final int MOST_ROWS_SHOWN = 30;

  private TensorViews() {}

  static Table table(Cells cells) {
    Shape shape = cells.shape();
    double[] values = cells.stored();
    Memory.require(
        "A table of " + Text.count(values.length, "row"),
        values.length * (16.0 + 8 * shape.order()),
        "Select or sum over an axis first.");
    Table table = Table.create("cells");
    for (int n = 0; n < shape.order(); n++) {
      Axis axis = shape.axes().get(n);
      int stride = cells instanceof DenseCells ? shape.strides()[n] : 1;
      int[] positions =
          cells instanceof SparseCells sparse
              ? sparse.index()[n]
              : IntStream.range(0, values.length)
                  .map(cell -> cell / stride % axis.size())
                  .toArray();
      table.addColumns(labels(axis, positions));
    }
    return table.addColumns(
        DoubleColumn.create(table.containsColumn("value") ? "cell_value" : "value", values));
  }

  /** Labels that are all whole numbers make a column of numbers, which can be plotted. */
  private static Column<?> labels(Axis axis, int[] positions) {
    if (axis.isNumbered()) {
      return IntColumn.create(axis.name(), positions.clone());
    }
    return axis.labels().stream().allMatch(label -> label.matches("0|-?[1-9]\\d{0,8}"))
        ? IntColumn.create(
            axis.name(),
            Arrays.stream(positions).map(i -> Integer.parseInt(axis.label(i))).toArray())
        : Tables.text(axis.name(), positions.length, row -> axis.label(positions[row]));
  }

  /** A row for each cell of the other axes, and a column for each label of one axis. */
  static Table wide(Cells cells, String across) {
    Shape shape = cells.shape();
    int mode = shape.modeOf(across);
    int[] others = shape.modesOf(shape.others(across));
    Axis axis = shape.axes().get(mode);
    double[] values = cells.keep(Contraction.join(others, new int[] {mode})).dense().stored();
    int rows = values.length / axis.size();
    Table table = table(new DenseCells(shape.pick(others), new double[rows]));
    table.removeColumns(others.length);
    for (int k = 0; k < axis.size(); k++) {
      int column = k;
      String name =
          axis.label(k).matches("-?[\\d.]*") ? across + " " + axis.label(k) : axis.label(k);
      table.addColumns(
          Tables.numbers(
              Tables.freeName(table, name, " (" + k + ")"),
              rows,
              row -> values[row * axis.size() + column]));
    }
    return table;
  }

  static Card card(Tensor tensor, Cells cells) {
    Shape shape = cells.shape();
    Card card =
        new Card((tensor.isSparse() ? "Sparse tensor: " : "Tensor: ") + shape)
            .notes(tensor.notes());
    if (shape.order() == 0) {
      return card.row("value", tensor.get());
    }
    Axis last = shape.axes().get(shape.order() - 1);
    if (shape.order() == 1 && last.size() <= MOST_ROWS_SHOWN) {
      return card.table(table(cells.dense()));
    }
    if (shape.cells() <= Math.min(MOST_CELLS_SHOWN, MOST_ROWS_SHOWN * last.size())
        && last.size() <= MOST_COLUMNS_SHOWN) {
      return card.table(wide(cells, last.name()));
    }
    card.row("cells", shape.cells()).row("not zero", tensor.nonZeroCount() - tensor.missingCount());
    if (tensor.missingCount() > 0) {
      card.row(
          "missing",
          Text.number(tensor.missingCount())
              + " ("
              + Text.percent(tensor.missingCount() / shape.cells())
              + ")");
    }
    return card.row("total", tensor.total()).table(axes(shape));
  }

  static Table axes(Shape shape) {
    List<Axis> axes = shape.axes();
    return Table.create(
        "axes",
        Tables.text("axis", axes.size(), n -> axes.get(n).name()),
        IntColumn.create("size", shape.sizes()),
        Tables.text(
            "labels",
            axes.size(),
            n -> {
              List<String> all = axes.get(n).labels();
              return all.size() <= 5
                  ? String.join(", ", all)
                  : all.get(0) + ", " + all.get(1) + " … " + all.get(all.size() - 1);
            }));
  }
}
