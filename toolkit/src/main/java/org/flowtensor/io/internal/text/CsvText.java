package org.flowtensor.io.internal.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;

/**
 * Turns a table of another format into the text of a CSV file, so that one set of rules reads them
 * all.
 */
final class CsvText {
  private final Path file;
  private final StringBuilder text = new StringBuilder();
  private int lines;

  CsvText(Path file) {
    this.file = file;
  }

  /** The text of a file, whatever kind of table its ending names. */
  static String read(Path file, String sheet, List<String> notes) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (!sheet.isEmpty() && !name.endsWith(".xlsx")) {
      throw new InputException(
          file + " is no xlsx workbook, so it has no sheets; leave sheet(…) out.");
    }
    if (!Files.isRegularFile(file) || !isConverted(file)) {
      return TextFile.read(file, notes);
    }
    try {
      return name.endsWith(".xlsx") ? Workbook.text(file, sheet) : PandasFrame.text(file);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      // The libraries meet a file that they cannot read with whatever is at hand.
      throw new InputException(
          file + " cannot be read (" + e.getMessage() + "). Save it again, or as CSV.", e);
    }
  }

  static boolean isConverted(Path file) {
    return Stream.of(".xlsx", ".h5", ".hdf5")
        .anyMatch(file.toString().toLowerCase(Locale.ROOT)::endsWith);
  }

  /** Adds a row on this line, from 1, so that an error names the sheet's own row. */
  void add(int line, Stream<String> cells) {
    text.append("\n".repeat(Math.max(0, Math.min(line, 1 << 20) - 1 - lines)));
    text.append(
        cells
            .map(
                cell ->
                    '"'
                        + SafeText.guarded(cell.equals("NaN") ? "" : cell).replace("\"", "\"\"")
                        + '"')
            .collect(Collectors.joining(",", "", "\n")));
    lines = line;
    Memory.require(file + ", as text,", 4.0 * text.length(), "Save fewer rows.");
  }

  static String stamp(LocalDateTime moment) {
    return moment.toLocalDate() + " " + moment.toLocalTime();
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
