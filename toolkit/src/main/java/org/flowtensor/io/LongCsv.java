package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.internal.Tables;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A tensor as a long table: a column for each axis, and one of values. */
final class LongCsv {
  private static final List<String> VALUE_NAMES =
      List.of("cell_value", "value", "volume", "count", "trips");
  private static final Pattern GUARDED = Pattern.compile("'\\s*[=+\\-@].*", Pattern.DOTALL);

  private LongCsv() {}

  static Tensor read(Path file, @Nullable String valueColumn) {
    List<String> notes = new ArrayList<>();
    TextTable table = TextTable.readAny(file, notes);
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
    if (table.size() == 0) {
      throw TextFile.error(
          file, 2, "there is no row under the header. Save or download the file again.");
    }
    Table records = Table.create("cells");
    for (String name : names) {
      int column = table.required(name);
      records.addColumns(
          Tables.text(unguarded(name), table.size(), row -> unguarded(table.id(row, column))));
    }
    String[] axes = records.columnNames().toArray(String[]::new);
    int source = value;
    records.addColumns(
        Tables.numbers(table.name(value), table.size(), row -> table.number(row, source)));
    return Tensor.from(records, axes).sum(table.name(value)).addNotes(notes);
  }

  /** Takes off the apostrophe that keeps a spreadsheet from running text. */
  private static String unguarded(String text) {
    return GUARDED.matcher(text).matches() ? text.substring(1) : text;
  }

  static void write(Tensor tensor, Path file) {
    Table table = tensor.table();
    if (tensor.isSparse()) {
      // Rows of zeros come first, and name every label in order. Rows for one cell add up.
      int rows = Arrays.stream(tensor.shape()).max().orElse(0);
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
