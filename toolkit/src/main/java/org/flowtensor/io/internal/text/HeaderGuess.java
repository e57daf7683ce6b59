package org.flowtensor.io.internal.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;

/**
 * The delimiter and header of a table whose column names are not known.
 *
 * <p>The delimiter is the one that cuts most of the first rows into the same number of fields. The
 * header is the first of those rows that fills them.
 */
record HeaderGuess(char delimiter, CsvRows.Row header) {
  private static final int ROWS_SEEN = 20;

  static HeaderGuess of(Path file, String text) {
    HeaderGuess best = null;
    int most = 0;
    boolean aboveTimes = false;
    // A comma comes last: it may also be the decimal mark.
    for (char delimiter : new char[] {'\t', ';', '|', ','}) {
      List<CsvRows.Row> usual = usualRows(file, text, delimiter);
      if (usual.size() > most && width(usual.get(0)) > 1) {
        best = new HeaderGuess(delimiter, usual.get(0));
        most = usual.size();
        aboveTimes =
            most > 1
                && Meanings.isMoment(usual.get(1).fields()[0])
                && usual.get(0).fields()[0].matches("(?s)\\D.*");
      }
    }
    if (best == null || !(aboveTimes || isHeader(best.header))) {
      throw TextFile.error(
          file,
          best == null ? 1 : best.header.line(),
          "there is no header of two or more names. Give the file a column for each axis and one"
              + " for the value, and name them.");
    }
    return best;
  }

  /** A row that ends in a number is a header only if its corner is that of a wide sheet. */
  private static boolean isHeader(CsvRows.Row row) {
    String corner = row.fields()[0];
    return !isNumber(row.fields()[width(row) - 1])
        || corner.isEmpty()
        || Meanings.namesIds(corner)
        || Meanings.namesTimes(corner);
  }

  private static List<CsvRows.Row> usualRows(Path file, String text, char delimiter) {
    try {
      var reader = new CsvRows(file, text, delimiter);
      List<CsvRows.Row> first =
          Stream.generate(reader::next).takeWhile(Objects::nonNull).limit(ROWS_SEEN).toList();
      Map<Integer, Long> counts =
          first.stream()
              .collect(
                  Collectors.groupingBy(
                      row -> row.fields().length, TreeMap::new, Collectors.counting()));
      int fields =
          counts.entrySet().stream()
              .reduce((a, b) -> b.getValue() >= a.getValue() ? b : a)
              .map(Map.Entry::getKey)
              .orElse(0);
      int filled =
          first.stream()
              .filter(row -> row.fields().length == fields)
              .mapToInt(HeaderGuess::width)
              .max()
              .orElse(0);
      return first.stream()
          .dropWhile(row -> width(row) < filled)
          .filter(row -> row.fields().length >= filled)
          .toList();
    } catch (InputException wrongDelimiter) {
      return List.of();
    }
  }

  /** The number of fields up to the last that is not empty. */
  private static int width(CsvRows.Row row) {
    return IntStream.rangeClosed(1, row.fields().length)
        .filter(count -> !row.fields()[count - 1].isEmpty())
        .max()
        .orElse(0);
  }

  private static boolean isNumber(String text) {
    return text.equalsIgnoreCase("nan")
        || !Double.isNaN(Decimals.withMark(text, '.'))
        || !Double.isNaN(Decimals.withMark(text, ','));
  }
}
