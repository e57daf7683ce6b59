package org.flowtensor.io.internal.text;

import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;

/** Finds the header among a file's first rows, and holds the other rows to it. */
final class HeaderSearch {
  private static final int HEADER_SEARCH_ROWS = 20;

  private HeaderSearch() {}

  static CsvRows.@Nullable Row findHeader(CsvRows reader, Headers headers, String... telltale) {
    return findRow(
        reader,
        row ->
            Stream.of(telltale)
                .map(Headers::key)
                .anyMatch(headers.standard(row.fields())::contains));
  }

  static CsvRows.@Nullable Row findRow(CsvRows reader, Predicate<CsvRows.Row> wanted) {
    try {
      for (int tried = 0; tried < HEADER_SEARCH_ROWS; tried++) {
        CsvRows.Row row = reader.next();
        if (row == null || wanted.test(row)) {
          return row;
        }
      }
      return null;
    } catch (InputException wrongDelimiter) {
      return null;
    }
  }

  static void checkWidth(Path file, CsvRows.Row header, CsvRows.Row row) {
    int width = header.fields().length;
    int found = row.fields().length;
    if (found > width && Stream.of(row.fields()).skip(width).anyMatch(field -> !field.isEmpty())) {
      throw TextFile.error(
          file,
          row.line(),
          "the row has "
              + found
              + " fields, but the header has "
              + width
              + ". Put quotation marks around a field that holds the delimiter.");
    }
  }
}
