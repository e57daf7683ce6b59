package org.flowtensor.io.internal.arrays;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.Meanings;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A tensor as a long table: a column for each axis, and one of values. */
public final class LongCsv {
  static final List<String> VALUE_NAMES =
      List.of("cell_value", "value", "volume", "count", "trips");

  private LongCsv() {}

  static Tensor read(Path file, TextTable table, @Nullable String valueColumn, List<String> notes) {
    List<String> names = new ArrayList<>(table.unusedColumns());
    int value =
        valueColumn != null
            ? table.required(valueColumn)
            : table.column(VALUE_NAMES.toArray(String[]::new));
    if (value < 0) {
      value = table.required(names.get(names.size() - 1));
      notes.add("The values are those of the last column, " + table.name(value) + ".");
    }
    names.remove(table.name(value));

    Table records = Table.create("cells");
    for (String name : names) {
      int column = table.required(name);
      if (records.containsColumn(name.trim())
          || name.trim().equalsIgnoreCase(table.name(value).trim())) {
        throw new InputException(
            "column " + TextFile.quote(name) + " appears twice; remove or rename one.");
      }
      records.addColumns(
          Tables.text(
              name,
              table.size(),
              row -> Normalizer.normalize(table.id(row, column), Normalizer.Form.NFC)));
    }
    String[] axes = records.columnNames().toArray(String[]::new);
    int source = value;
    checkAxes(file, records, notes);
    DoubleColumn values =
        Tables.numbers(
            table.name(value),
            table.size(),
            row ->
                Meanings.isGap(table.text(row, source)) ? Double.NaN : table.number(row, source));
    if (values.countMissing() == values.size()) {
      throw new InputException(
          "column "
              + values.name()
              + " has no value at all. Name the column of values, as with --variable.");
    }
    records.addColumns(values);
    String name = values.name();
    if (Meanings.namesAverages(name)) {
      notes.add(
          "Column "
              + name
              + " does not add up: a cell is the mean of its rows, and missing if it has none.");
      return Tensor.from(records, axes).mean(name).addNotes(notes);
    }
    List<String> found = new ArrayList<>();
    Table cells = Totals.without(records, found);
    // In a file that this class may have written, every label is the user's own.
    if (name.matches("(cell_)?value") && cells.rowCount() < records.rowCount()) {
      cells = records;
      found =
          List.of(
              "Warning: cells labelled as totals are kept, though they hold the sums of the others."
                  + " Select the other labels before you sum.");
    }
    notes.addAll(found);
    Table counted = cells.where(cells.doubleColumn(name).isNotEqualTo(0));
    int repeats =
        counted.isEmpty()
            ? 0
            : counted.rowCount() - Tensor.from(counted, axes).count().nonZeroValues().length;
    if (repeats > 0) {
      notes.add("Rows for one cell were added up (" + Text.count(repeats, "repeat") + ").");
    }
    return Tensor.from(cells, axes).sum(name).addNotes(notes);
  }

  /**
   * A column of numbers that mostly differ, and that the rows do not need to be told apart, is
   * likely a second measure.
   */
  private static void checkAxes(Path file, Table records, List<String> notes) {
    int rows = records.rowCount();
    for (String name : records.columnNames()) {
      Set<String> labels = new TreeSet<>(records.stringColumn(name).asSet());
      Set<String> folded = new HashSet<>();
      labels.stream()
          .filter(
              label ->
                  !folded.add(
                      Normalizer.normalize(label, Normalizer.Form.NFKC)
                          .toLowerCase(Locale.ROOT)
                          .replaceAll("[\\s.]+$", "")))
          .findFirst()
          .ifPresent(
              label ->
                  notes.add(
                      "Column "
                          + name
                          + " spells "
                          + TextFile.quote(label)
                          + " in more than one way, and each is a label of its own."));
      if (records.columnCount() > 1
          && rows > 2
          && 2 * labels.size() > rows
          && labels.stream()
              .noneMatch(label -> Double.isNaN(Decimals.withMark(label.replace(',', '.'), '.')))
          && records.rejectColumns(name).dropDuplicateRows().rowCount() == rows) {
        String doubt =
            "column "
                + name
                + " looks like values, but every column but one is taken as an axis. Keep one"
                + " column of values, and one row for each cell.";
        if (labels.stream().anyMatch(label -> label.matches(".*[.,]\\d*[1-9].*"))) {
          throw new InputException(file + ": " + doubt);
        }
        notes.add("Check the axes: " + doubt);
      }
    }
  }

  public static void write(Tensor tensor, Path file) {
    Table table = tensor.table();
    if (tensor.isSparse()) {
      // Rows of zeros come first, and name every label in order. Rows for one cell add up.
      int rows = Arrays.stream(tensor.shape()).max().orElse(0);
      Memory.require(
          "A CSV file that lists " + Text.count(rows, "label"),
          100.0 * rows,
          "Write .npz or .tns instead.");
      Table listing = table.emptyCopy(rows);
      for (int n = 0; n < tensor.order(); n++) {
        Column<?> column = listing.column(n);
        Axis axis = tensor.axes().get(n);
        column.clear();
        IntStream.range(0, rows)
            .forEach(row -> column.appendCell(axis.label(Math.min(row, axis.size() - 1))));
      }
      table =
          listing
              .replaceColumn(
                  tensor.order(),
                  DoubleColumn.create(table.column(tensor.order()).name(), new double[rows]))
              .append(table);
    }
    ResultFiles.writeCsv(table, file);
  }
}
