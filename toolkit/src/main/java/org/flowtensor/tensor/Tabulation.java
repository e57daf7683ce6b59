package org.flowtensor.tensor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Turns a table of records into a tensor. Immutable.
 *
 * <p>An axis has the labels that occur in its column: numbers, dates and times in rising order, and
 * other text in the order first met. The tensor's notes tell of gaps in time.
 */
public final class Tabulation {
  private final Table records;
  private final List<String> columns;
  private final Map<String, Axis> fixed;

  Tabulation(Table records, List<String> columns, Map<String, Axis> fixed) {
    Checks.atLeast("The number of columns that are axes", columns.size(), 1);
    columns.forEach(column -> Checks.column(records, column));
    this.records = records;
    this.columns = columns;
    this.fixed = fixed;
  }

  /**
   * Fixes the labels, and their order, of the column that has this axis's name. Some may have no
   * record.
   */
  public Tabulation axis(Axis axis) {
    if (!columns.contains(axis.name())) {
      throw Checks.unknown("axis", axis.name(), columns);
    }
    Map<String, Axis> more = new HashMap<>(fixed);
    more.put(axis.name(), axis);
    return new Tabulation(records, columns, more);
  }

  /** The number of records in each cell. */
  public Tensor count() {
    return tensor(Vectors.filled(records.rowCount(), 1));
  }

  /** The sum of a column in each cell. A blank value makes its cell missing. */
  public Tensor sum(String column) {
    return tensor(Checks.numbers(records, column));
  }

  /**
   * The mean of a column's values in each cell, as a dense tensor. A cell with no value is missing.
   */
  public Tensor mean(String column) {
    double[] values = Checks.numbers(records, column);
    return tensor(Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : values[row]))
        .combine(
            tensor(Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : 1)),
            (sum, count) -> sum / count);
  }

  private Tensor tensor(double[] values) {
    List<Axis> axes = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    int[][] index = new int[columns.size()][values.length];
    for (String name : columns) {
      Column<?> column = records.column(name);
      Map<String, Integer> met = new LinkedHashMap<>();
      int[] positions = index[axes.size()];
      for (int row = 0; row < values.length; row++) {
        if (column.isMissing(row)) {
          throw new InputException(
              "Row " + row + " has no " + name + ". Fill it in, or drop such rows from the table.");
        }
        String label =
            column instanceof DoubleColumn numbers
                ? Text.exact(numbers.getDouble(row))
                : column.getUnformattedString(row);
        positions[row] = met.computeIfAbsent(label, first -> met.size());
      }
      Axis axis =
          fixed.containsKey(name) ? fixed.get(name) : RecordLabels.axis(name, met.keySet(), notes);
      int[] place = met.keySet().stream().mapToInt(axis::indexOf).toArray();
      Arrays.setAll(positions, row -> place[positions[row]]);
      axes.add(axis);
    }
    RecordLabels.noteEnds(
        axes.stream().filter(axis -> !fixed.containsKey(axis.name())).toList(), notes);
    return new Tensor(SparseCells.of(new Shape(axes), index, values).compact(), List.copyOf(notes));
  }
}
