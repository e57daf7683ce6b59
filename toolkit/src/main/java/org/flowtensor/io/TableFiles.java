package org.flowtensor.io;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Locale;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Notices;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.Latex;
import org.flowtensor.io.internal.text.TextTable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Reads a table of your own, such as a survey or a detector's records, as people save it: in any
 * usual encoding, delimiter and decimal mark, and perhaps under a title. Writes any table as CSV or
 * LaTeX.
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

  /**
   * Writes a table in the format that the file's ending names: {@code .csv}, with every digit, or
   * {@code .tex}, with four.
   */
  public static void write(Table table, Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (name.endsWith(".tex")) {
      writeLatex(table, file, 4);
    } else if (name.endsWith(".csv")) {
      ResultFiles.writeCsv(table, file);
      Notices.saved(file);
    } else {
      throw new InputException(file + ": the ending names no table format; use .csv or .tex.");
    }
  }

  /** The same by the file's name, such as {@code "links.tex"}. */
  public static void write(Table table, String file) {
    write(table, Checks.path(file));
  }

  /**
   * Writes a LaTeX {@code tabular} that needs no package, with all text escaped. The largest number
   * of each column gets so many significant digits, 1 to 15, and the others the same decimals;
   * digits before the point always stay.
   */
  public static void writeLatex(Table table, Path file, int digits) {
    Checks.atLeast("The number of columns", table.columnCount(), 1);
    if (digits < 1 || digits > 15) {
      throw new InputException("The number of digits is " + digits + "; it must be 1 to 15.");
    }
    String text = Latex.table(table, digits);
    AtomicFiles.write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    Notices.saved(file);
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
