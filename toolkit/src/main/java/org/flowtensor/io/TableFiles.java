package org.flowtensor.io;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Notices;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.text.Latex;
import org.flowtensor.io.internal.text.Meanings;
import org.flowtensor.io.internal.text.TextTable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Reads a table of your own, such as a survey or a detector's records, as people save it: in any
 * usual encoding, delimiter and decimal mark, and perhaps under a title or zipped; an xlsx
 * workbook; or the HDF5 of pandas. Writes any table as CSV or LaTeX.
 */
public final class TableFiles {
  /**
   * Digits that a number would lose: too many, or zeros in front of more than an hour or a month.
   */
  private static final Pattern LONG_ID = Pattern.compile("\\d{16,}|0\\d{2,}");

  /** In a column of ids, every zero counts but those of a spreadsheet's 19.0. */
  private static final Pattern SPELLED_ID = Pattern.compile("\\d{16,}|0\\d.*|\\d+\\.0*[1-9]\\d*0");

  private TableFiles() {}

  /**
   * A column in which every cell is a number, empty or {@code NA} becomes one of numbers; any other
   * stays text, and so do ids that would lose a digit, such as 06001. {@code NA} is a missing cell.
   * A name that is blank or repeated gets its column's number added.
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
    boolean ids = Meanings.namesIds(text.name(column));
    boolean whole = true;
    for (int row = 0; row < values.length; row++) {
      String cell = text.text(row, column);
      boolean absent = Meanings.isGap(cell);
      if (!absent
          && (!Meanings.isNumber(cell) || (ids ? SPELLED_ID : LONG_ID).matcher(cell).matches())) {
        return words(text, column);
      }
      values[row] = absent ? Double.NaN : text.number(row, column);
      whole &= Math.abs(values[row]) < Integer.MAX_VALUE && values[row] == Math.rint(values[row]);
    }
    DoubleColumn numbers = DoubleColumn.create("", values);
    return whole ? numbers.asIntColumn() : numbers;
  }

  /** Among codes of two letters, NA is one more. */
  private static Column<?> words(TextTable text, int column) {
    boolean codes =
        IntStream.range(0, text.size())
            .allMatch(row -> text.text(row, column).matches("|[A-Z]{2}"));
    return Tables.text(
        "",
        text.size(),
        row -> !codes && Meanings.isGap(text.text(row, column)) ? "" : text.text(row, column));
  }
}
