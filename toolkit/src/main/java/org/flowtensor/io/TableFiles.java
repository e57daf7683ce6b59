package org.flowtensor.io;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Notices;
import org.flowtensor.io.internal.text.Latex;
import org.flowtensor.io.internal.text.TableOptions;
import tech.tablesaw.api.Table;

/**
 * Reads a table of your own, such as a survey or a detector's records, as people save it: in any
 * usual encoding, delimiter and decimal mark, and perhaps under a title or zipped; Parquet; an xlsx
 * workbook; or the HDF5 of pandas. Writes any table as CSV or LaTeX.
 */
public final class TableFiles {
  private TableFiles() {}

  /**
   * Reads a whole table. A column in which every cell is a number, empty or {@code NA} becomes one
   * of numbers; any other stays text, and so do ids that would lose a digit, such as 06001. {@code
   * NA} is a missing cell. A name that is blank or repeated gets its column's number added.
   *
   * @throws InputException if the file is faulty or does not fit the heap
   */
  public static Table read(Path file) {
    return reader(file).read();
  }

  /**
   * A reader with options: for some columns, for what a file cannot settle, or to read in parts.
   */
  public static TableReader reader(Path file) {
    return new TableReader(file, List.of(), List.of(), TableOptions.NONE);
  }

  /**
   * Writes a table in the format that the file's ending names: {@code .csv}, with every digit, or
   * {@code .tex}, with four.
   *
   * @throws InputException if the ending is another, or the file cannot be written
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
   *
   * @throws InputException if the digits are outside that range, or the table has no column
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
}
