package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.TextTable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Reads a table of your own, such as a survey or a detector's records, as people save it: in any
 * usual encoding, delimiter and decimal mark, and perhaps under a title.
 */
public final class TableFiles {
  private TableFiles() {}

  /**
   * A column in which every cell is a number, empty or {@code NA} becomes one of numbers; any other
   * stays text. A name that is blank or repeated gets its column's number added.
   */
  public static Table read(Path file) {
    TextTable text = TextTable.readAny(file, new ArrayList<>());
    Table table = Table.create(String.valueOf(file.getFileName()));
    for (int column = 0; column < text.width(); column++) {
      String name = text.name(column);
      Column<?> cells = column(text, column);
      if (!name.isEmpty() || cells.countMissing() < cells.size()) {
        boolean usable = !name.isEmpty() && !table.containsColumn(name);
        table.addColumns(
            cells.setName(usable ? name : (name.isEmpty() ? "column" : name) + "_" + (column + 1)));
      }
    }
    return table;
  }

  private static Column<?> column(TextTable text, int column) {
    double[] values = new double[text.size()];
    boolean whole = true;
    for (int row = 0; row < values.length; row++) {
      String cell = text.text(row, column);
      boolean absent = cell.isEmpty() || cell.equals("NA") || cell.equals("#N/A");
      if (!absent && !isAmount(cell)) {
        return Tables.text("", values.length, each -> text.text(each, column));
      }
      values[row] = absent ? Double.NaN : text.number(row, column);
      whole &= Math.abs(values[row]) < Integer.MAX_VALUE && values[row] == Math.rint(values[row]);
    }
    DoubleColumn numbers = DoubleColumn.create("", values);
    return whole ? numbers.asIntColumn() : numbers;
  }

  /** An id of more digits than a double holds stays text. */
  private static boolean isAmount(String cell) {
    return (Double.isFinite(Decimals.withMark(cell, '.'))
            || Double.isFinite(Decimals.withMark(cell, ',')))
        && !(cell.length() > 15 && cell.chars().allMatch(Character::isDigit));
  }
}
