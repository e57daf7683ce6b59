package org.flowtensor.tensor;

import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Turns a table of records into a tensor. Immutable.
 *
 * <p>An axis has the labels that occur in its column: numbers, dates and times in rising order, and
 * other text in the order first met. The tensor's notes tell of gaps in time.
 */
public final class Tabulation {
  private final Iterable<Table> records;
  private final List<String> columns;
  private final Map<String, Axis> fixed;

  /** The column whose list of labels another shares. */
  private final Map<String, String> shared;

  private final @Nullable TimeBins bins;
  private final boolean skipping;

  Tabulation(
      Iterable<Table> records,
      List<String> columns,
      Map<String, Axis> fixed,
      Map<String, String> shared,
      @Nullable TimeBins bins,
      boolean skipping) {
    this.skipping = skipping;
    Checks.atLeast("The number of columns that are axes", columns.size(), 1);

    this.records = records;
    this.columns = columns;
    this.fixed = fixed;
    this.shared = shared;
    this.bins = bins;
  }

  /**
   * Fixes the labels, and their order, of the column that has this axis's name. Some may have no
   * record.
   *
   * @throws InputException if no column of the tabulation has that name, or the column is binned
   */
  public Tabulation axis(Axis axis) {
    requireFree(axis.name());
    Map<String, Axis> more = new HashMap<>(fixed);
    more.put(axis.name(), axis);
    return new Tabulation(records, columns, more, shared, bins, skipping);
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
    requireFree(one);
    requireFree(other);
    Map<String, String> more = new HashMap<>(shared);
    more.put(other, shared.getOrDefault(one, one));
    more.putIfAbsent(one, one);
    return new Tabulation(records, columns, fixed, more, bins, skipping);
  }

  /**
   * Replaces a column of time stamps by the axes {@code day} and {@code time}: every day from the
   * first to the last, and every interval of a day. An interval of one day gives {@code day} alone.
   * Stamps with an offset from UTC count at the time of day that they show.
   *
   * @throws InputException if the interval is not whole seconds that divide a day, or a column is
   *     binned already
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
    if (bins != null || fixed.containsKey(other.column()) || shared.containsKey(other.column())) {
      throw new InputException(
          "Only one column can be binned, and its labels cannot be fixed too.");
    }
    requireFree(other.column());
    return new Tabulation(records, columns, fixed, shared, other, skipping);
  }

  /**
   * Leaves out the records that lack a label, which are otherwise an error. The notes count them.
   */
  public Tabulation skipUnlabelled() {
    return new Tabulation(records, columns, fixed, shared, bins, true);
  }

  private Table labelled(Table part) {
    List<Column<?>> cells =
        columns.stream().<Column<?>>map(name -> Checks.column(part, name)).toList();
    return Tables.rows(
        part,
        IntStream.range(0, part.rowCount())
            .filter(row -> cells.stream().noneMatch(each -> each.isMissing(row)))
            .toArray());
  }

  /**
   * The number of records in each cell; 0 where there is none.
   *
   * @throws InputException if a record's label is not on a fixed axis, or is blank without {@link
   *     #skipUnlabelled}
   */
  public Tensor count() {
    return tabulated(null, (sums, values) -> sums.apply(values));
  }

  /**
   * The sum of a column in each cell. A blank value makes its cell missing.
   *
   * @throws InputException if the column is absent or holds text, and as for {@link #count}
   */
  public Tensor sum(String column) {
    return tabulated(column, (sums, values) -> sums.apply(values));
  }

  /**
   * The mean of a column's values in each cell, as a dense tensor. A cell with no value is missing.
   *
   * @throws InputException if the column is absent or holds text, and as for {@link #count}
   */
  public Tensor mean(String column) {
    return tabulated(
        column,
        (sums, values) ->
            sums.apply(
                    Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : values[row]))
                .combine(
                    sums.apply(Vectors.of(values.length, row -> Double.isNaN(values[row]) ? 0 : 1)),
                    (sum, count) -> sum / count));
  }

  /**
   * {@code statistic} is given the way to sum a value of each record by cell, and the values of a
   * column; ones if none is named.
   */
  private Tensor tabulated(
      @Nullable String column, BiFunction<Function<double[], Tensor>, double[], Tensor> statistic) {
    Map<String, Map<String, Integer>> lists = new HashMap<>();
    Function<String, Map<String, Integer>> met =
        name ->
            lists.computeIfAbsent(shared.getOrDefault(name, name), first -> new LinkedHashMap<>());
    List<IntStream.Builder> places =
        columns.stream()
            .map(name -> IntStream.builder())
            .collect(Collectors.toCollection(ArrayList::new));
    DoubleStream.Builder numbers = DoubleStream.builder();
    TimeBins.Cutter cutter = bins == null ? null : bins.new Cutter();
    int rows = 0;
    int skipped = 0;
    for (Table given : records) {
      Table part = skipping ? labelled(given) : given;
      skipped += given.rowCount() - part.rowCount();
      Memory.require(
          "Over " + Text.count(rows, "record"),
          (double) rows * (4 * columns.size() + 8),
          "Tabulate fewer at a time, and add the tensors.");
      for (int n = 0; n < columns.size(); n++) {
        Column<?> cells = Checks.column(part, columns.get(n));
        (cutter != null && isBinned(n)
                ? cutter.intervals(cells, rows)
                : positions(cells, met.apply(columns.get(n)), rows))
            .forEach(places.get(n));
      }
      Arrays.stream(
              column == null ? Vectors.filled(part.rowCount(), 1) : Checks.numbers(part, column))
          .forEach(numbers);
      rows += part.rowCount();
    }
    List<Axis> axes = new ArrayList<>();
    List<Axis> guessed = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    if (skipped > 0) {
      notes.add(Text.count(skipped, "record") + " with a blank label were left out.");
    }
    List<int[]> index = new ArrayList<>();
    for (int n = 0; n < columns.size(); n++) {
      int[] positions = places.remove(0).build().toArray();
      if (cutter != null && isBinned(n)) {
        cutter.addAxes(positions, axes, index);
        continue;
      }
      String name = columns.get(n);
      Axis axis = fixed.get(name);
      if (axis == null) {
        axis = RecordLabels.axis(name, met.apply(name).keySet(), notes);
        guessed.add(axis);
      }
      place(positions, List.copyOf(met.apply(name).keySet()), axis);
      axes.add(axis);
      index.add(positions);
    }
    RecordLabels.noteEnds(guessed, notes);
    Function<double[], Tensor> sums =
        values ->
            new Tensor(
                SparseCells.of(new Shape(axes), index.toArray(int[][]::new), values).compact(),
                List.of());
    Tensor tensor = statistic.apply(sums, numbers.build().toArray()).addNotes(notes);
    return cutter == null ? tensor : cutter.marked(tensor);
  }

  /** Turns the numbers of labels into their positions on an axis. */
  private static void place(int[] positions, List<String> labels, Axis axis) {
    int[] place = new int[labels.size()];
    Arrays.fill(place, -1);
    for (int row = 0; row < positions.length; row++) {
      int label = positions[row];
      place[label] = place[label] < 0 ? axis.indexOf(labels.get(label)) : place[label];
      positions[row] = place[label];
    }
  }

  private boolean isBinned(int column) {
    return bins != null && bins.column().equals(columns.get(column));
  }

  /** Each record's label, as its number among those met, to which new ones are added. */
  private static IntStream positions(Column<?> column, Map<String, Integer> met, int rowsBefore) {
    return IntStream.range(0, column.size())
        .map(
            row -> {
              if (column.isMissing(row)) {
                throw new InputException(
                    "Row "
                        + (rowsBefore + row)
                        + " has no "
                        + column.name()
                        + ". Fill it in, or leave such rows out with skipUnlabelled().");
              }
              return met.computeIfAbsent(Tables.cell(column, row), first -> met.size());
            });
  }
}
