package org.flowtensor.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text into rows of fields, keeping each row's line number. Rows with no content
 * are passed over.
 */
final class CsvRows {
  static final int MOST_COLUMNS = 100_000;

  private final Object file;
  private final String text;
  private final char delimiter;
  private int at;
  private int line;

  record Row(int line, String[] fields) {}

  CsvRows(Object file, String text, char delimiter) {
    this(file, text, delimiter, 1);
  }

  /** For text that starts on this line of its file. */
  CsvRows(Object file, String text, char delimiter, int line) {
    this.line = line;
    this.file = file;
    this.text = text;
    this.delimiter = delimiter;
  }

  int line() {
    return line;
  }

  /** The next row; null at the end. */
  @Nullable Row next() {
    while (at < text.length()) {
      int start = line;
      List<String> fields = new ArrayList<>();
      boolean content = false;
      do {
        String field = field();
        content |= !field.isEmpty();
        fields.add(field);
        if (fields.size() > MOST_COLUMNS) {
          throw TextFile.error(
              file,
              start,
              "the row has over "
                  + Text.number(MOST_COLUMNS)
                  + " fields, the limit. Save one record on each line.");
        }
      } while (at < text.length() && text.charAt(at++) == delimiter);
      line++;
      if (content) {
        return new Row(start, fields.toArray(new String[0]));
      }
    }
    return null;
  }

  /** The fields that hold something, and a row as one more; quotation marks are not heeded. */
  double roughCells() {
    long count = 0;
    for (int i = at + 1; i < text.length(); i++) {
      char c = text.charAt(i);
      char before = text.charAt(i - 1);
      count += before == delimiter || before == '\n' ? 0 : c == '\n' ? 2 : c == delimiter ? 1 : 0;
    }
    return (double) count;
  }

  private String field() {
    while (at < text.length() && text.charAt(at) == ' ') {
      at++;
    }
    if (at == text.length() || text.charAt(at) != '"') {
      return untilDelimiter();
    }
    int opened = line;
    var field = new StringBuilder();
    while (true) {
      int close = text.indexOf('"', at + 1);
      if (close < 0) {
        throw TextFile.error(
            file,
            opened,
            "a quotation mark is never closed. The file may be cut short; save it again.");
      }
      field.append(text, at + 1, close);
      at = close + 1;
      if (at == text.length() || text.charAt(at) != '"') {
        break;
      }
      field.append('"');
    }
    line += (int) field.chars().filter(c -> c == '\n').count();
    if (!untilDelimiter().isEmpty()) {
      throw TextFile.error(
          file,
          opened,
          "text follows a closing quotation mark. Double each quotation mark that belongs inside a"
              + " field.");
    }
    return field.toString().strip();
  }

  private String untilDelimiter() {
    int start = at;
    while (at < text.length() && text.charAt(at) != delimiter && text.charAt(at) != '\n') {
      at++;
    }
    return text.substring(start, at).strip();
  }
}
