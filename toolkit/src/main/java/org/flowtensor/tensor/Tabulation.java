package org.flowtensor.tensor;

import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;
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
  private final @Nullable TimeBins bins;

  Tabulation(
      Table records, List<String> columns, Map<String, Axis> fixed, @Nullable TimeBins bins) {
    Checks.atLeast("The number of columns that are axes", columns.size(), 1);
    columns.forEach(column -> Checks.column(records, column));
    this.records = records;
    this.columns = columns;
    this.fixed = fixed;
    this.bins = bins;
  }

  /**
   * Fixes the labels, and their order, of the column that has this axis's name. Some may have no
   * record.
   */
  public Tabulation axis(Axis axis) {
    requireFree(axis.name());
    Map<String, Axis> more = new HashMap<>(fixed);
    more.put(axis.name(), axis);
    return new Tabulation(records, columns, more, bins);
  }

  private void requireFree(String name) {
    if (!columns.contains(name)) {
      throw Checks.unknown("axis", name, columns);
    }
    if (bins != null && bins.column().equals(name)) {
      throw new InputException(
          "Column "
              + name
              + " is binned, so its labels cannot be fixed. Slice the tensor instead.");
    }
  }

  /**
   * Gives two columns one list of labels, those that occur in either, as for origins and
   * destinations.
   */
  public Tabulation sameLabels(String one, String other) {
    Map<String, Integer> met = new LinkedHashMap<>();
    for (String name : List.of(one, other)) {
      requireFree(name);
      positions(name, met);
    }
    Axis both = RecordLabels.axis(one, met.keySet(), new ArrayList<>());
    return axis(both).axis(both.named(other));
  }

  /**
   * Replaces a column of time stamps by the axes {@code day} and {@code time}: every day from the
   * first to the last, and every interval of a day. An interval of one day gives {@code day} alone.
   * Stamps with an offset from UTC are put on the clock of the first.
   */
  public Tabulation bin(String column, Duration interval) {
    return with(TimeBins.of(column, interval, null));
  }

  /**
   * The same on the clock of a time zone, which stamps with no offset are taken to show. Intervals
   * that the clock skips are missing, and those that it passes twice hold both passes; the notes
   * name them.
   */
  public Tabulation bin(String column, Duration interval, ZoneId zone) {
    return with(TimeBins.of(column, interval, zone));
  }

  private Tabulation with(TimeBins other) {
    if (bins != null || fixed.containsKey(other.column())) {
      throw new InputException(
          "Only one column can be binned, and its labels cannot be fixed too.");
    }
    requireFree(other.column());
    return new Tabulation(records, columns, fixed, other);
  }

  /** The number of records in each cell. */
  public Tensor count() {
    return tabulated(sums -> sums.apply(Vectors.filled(records.rowCount(), 1)));
  }

  /** The sum of a column in each cell. A blank value makes its cell missing. */
  public Tensor sum(String column) {
    double[] values = Checks.numbers(records, column);
    return tabulated(sums -> sums.apply(values));
  }

  /**
   * The mean of a column's values in each cell, as a dense tensor. A cell with no value is missing.
   */
  public Tensor mean(String column) {
    double[] values = Checks.numbers(records, column);
    return tabulated(
        sums ->
            sums.apply(
                    Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : values[row]))
                .combine(
                    sums.apply(Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : 1)),
                    (sum, count) -> sum / count));
  }

  /** {@code statistic} is given the way to sum a value of each record by cell. */
  private Tensor tabulated(Function<Function<double[], Tensor>, Tensor> statistic) {
    List<Axis> axes = new ArrayList<>();
    List<Axis> guessed = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    List<int[]> index = new ArrayList<>();
    for (String name : columns) {
      if (bins != null && bins.column().equals(name)) {
        bins.cut(records.column(name), axes, index);
        continue;
      }
      Map<String, Integer> met = new LinkedHashMap<>();
      int[] positions = positions(name, met);
      Axis axis = fixed.get(name);
      if (axis == null) {
        axis = RecordLabels.axis(name, met.keySet(), notes);
        guessed.add(axis);
      }
      int[] place = met.keySet().stream().mapToInt(axis::indexOf).toArray();
      Arrays.setAll(positions, row -> place[positions[row]]);
      axes.add(axis);
      index.add(positions);
    }
    RecordLabels.noteEnds(guessed, notes);
    Function<double[], Tensor> sums =
        values ->
            new Tensor(
                SparseCells.of(
                        new Shape(axes),
                        index.stream().map(int[]::clone).toArray(int[][]::new),
                        values)
                    .compact(),
                List.of());
    Tensor tensor = statistic.apply(sums).addNotes(notes);
    return bins == null
        ? tensor
        : bins.marked(tensor, sums.apply(Vectors.filled(records.rowCount(), 1)));
  }

  /** Each record's label, as its number among those met, to which new ones are added. */
  private int[] positions(String name, Map<String, Integer> met) {
    Column<?> column = records.column(name);
    int[] positions = new int[records.rowCount()];
    for (int row = 0; row < positions.length; row++) {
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
    return positions;
  }
}
