package org.flowtensor.io.internal.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.Table;

/**
 * The one table reader behind networks, demand and counts. Cells stay text until asked for, so that
 * each error can name its file, line and column.
 *
 * <p>It finds the delimiter and the header by looking for a row that has the columns wanted, and
 * the decimal mark from the numbers that can be read only one way.
 */
public final class TextTable {

  private static final char[] DELIMITERS = {',', ';', '\t', '|'};

  /** What a cell costs in memory beside its characters. */
  private static final int BYTES_A_CELL = 56;

  private final String source;
  private final String rowWord;
  private final CsvRows.Row header;
  private final Headers headers;
  private final List<String> keys;
  private final List<CsvRows.Row> rows;
  private final boolean commaDelimited;
  private final BitSet asked = new BitSet();
  private char decimalMark;

  private TextTable(
      String source,
      String rowWord,
      CsvRows.Row header,
      List<CsvRows.Row> rows,
      char delimiter,
      Headers headers) {
    this.headers = headers;
    this.source = source;
    this.rowWord = rowWord;
    this.header = header;
    this.keys =
        headers.standard(
            Stream.of(header.fields()).map(SafeText::unguarded).toArray(String[]::new));
    this.rows = rows;
    this.commaDelimited = delimiter == ',';
  }

  /** Reads a file whose header has at least one of the {@code telltale} columns. */
  public static TextTable read(Path file, List<String> notes, String... telltale) {
    return parse(file, TextFile.read(file, notes), Headers.AS_WRITTEN, telltale);
  }

  public static TextTable parse(Path file, String text, Headers headers, String... telltale) {
    for (char delimiter : DELIMITERS) {
      var reader = new CsvRows(file, text, delimiter);
      CsvRows.Row header = HeaderSearch.findHeader(reader, headers, telltale);
      if (header != null) {
        return below(file, header, reader, delimiter, headers);
      }
    }
    throw TextFile.error(
        file,
        1,
        "no header row has the column "
            + String.join(" or ", telltale)
            + (headers.spellings().isEmpty()
                ? ". Add a header that names the columns."
                : ". Add a header that names the columns, or map yours with column(…) or"
                    + " --column."));
  }

  public static boolean hasHeader(Path file, String text, Headers headers, String... telltale) {
    return new String(DELIMITERS)
        .chars()
        .anyMatch(
            delimiter ->
                HeaderSearch.findHeader(
                        new CsvRows(file, text, (char) delimiter), headers, telltale)
                    != null);
  }

  /**
   * The table under the first row that has a corner and two labels, by the delimiter that gives it
   * most.
   */
  public static Optional<TextTable> matrix(Path file, String text) {
    Supplier<Optional<TextTable>> best = Optional::empty;
    long most = 0;
    // A comma comes last: it may also be the decimal mark.
    for (char delimiter : new char[] {'\t', ';', '|', ','}) {
      var reader = new CsvRows(file, text, delimiter);
      CsvRows.Row header = HeaderSearch.findRow(reader, row -> labels(row) >= 2);
      if (header != null && labels(header) > most && (delimiter != ',' || most == 0)) {
        most = labels(header);
        best = () -> Optional.of(below(file, header, reader, delimiter, Headers.AS_WRITTEN));
      }
    }
    return best.get();
  }

  /** All rows, for a file that has no single header. */
  public static List<String[]> rows(Path file, String text, char delimiter) {
    return Stream.generate(new CsvRows(file, text, delimiter)::next)
        .takeWhile(Objects::nonNull)
        .map(CsvRows.Row::fields)
        .toList();
  }

  private static long labels(CsvRows.Row row) {
    return Stream.of(row.fields()).skip(1).filter(field -> !field.isEmpty()).count();
  }

  static TextTable below(
      Path file, CsvRows.Row header, CsvRows reader, char delimiter, Headers headers) {
    Memory.require(
        file + ", as a table,",
        BYTES_A_CELL * reader.roughCells(),
        "Split it, or save fewer columns.");
    List<CsvRows.Row> rows = new ArrayList<>();
    for (CsvRows.Row row = reader.next(); row != null; row = reader.next()) {
      HeaderSearch.checkWidth(file, header, row);
      if (!Arrays.equals(row.fields(), header.fields())) {
        rows.add(row);
      }
    }
    return new TextTable(file.toString(), "line", header, rows, delimiter, headers);
  }

  /** Takes a Tablesaw table as if it had been read from a file. */
  public static TextTable of(String name, Table table) {
    List<CsvRows.Row> rows = new ArrayList<>();
    for (int row = 0; row < table.rowCount(); row++) {
      int r = row;
      rows.add(
          new CsvRows.Row(
              row,
              table.columns().stream().map(c -> Tables.cell(c, r).strip()).toArray(String[]::new)));
    }
    return new TextTable(
        "The " + name + " table",
        "row",
        new CsvRows.Row(0, table.columnNames().toArray(new String[0])),
        rows,
        ',',
        Headers.AS_WRITTEN);
  }

  /** Applies a user's options to this table itself. The mark is 0 if it is not yet known. */
  TextTable with(TableOptions options, char mark) {
    rows.forEach(row -> options.rewrite(row.fields()));
    Arrays.setAll(header.fields(), column -> options.dated(header.fields()[column]));
    decimalMark = mark;
    return this;
  }

  char decimalMark() {
    return decimalMark;
  }

  /** The same table, with its columns known by other names. */
  public TextTable with(Headers others) {
    return new TextTable(source, rowWord, header, rows, commaDelimited ? ',' : ';', others);
  }

  /**
   * The same table with some cells changed, given by row and column. A column that it lacks is
   * added.
   */
  public TextTable with(Map<Integer, Map<String, String>> changes) {
    List<String> added =
        changes.values().stream()
            .flatMap(cells -> cells.keySet().stream())
            .distinct()
            .filter(name -> !keys.contains(name))
            .sorted()
            .toList();
    List<String> all = Stream.concat(keys.stream(), added.stream()).toList();
    List<CsvRows.Row> changed =
        IntStream.range(0, size())
            .mapToObj(
                row ->
                    new CsvRows.Row(
                        rows.get(row).line(),
                        IntStream.range(0, all.size())
                            .mapToObj(
                                c ->
                                    changes
                                        .getOrDefault(row, Map.of())
                                        .getOrDefault(
                                            all.get(c),
                                            c < width() ? SafeText.guarded(text(row, c)) : ""))
                            .toArray(String[]::new)))
            .toList();
    var table =
        new TextTable(
            source,
            rowWord,
            new CsvRows.Row(
                header.line(),
                Stream.concat(Stream.of(header.fields()), added.stream()).toArray(String[]::new)),
            changed,
            commaDelimited ? ',' : ';',
            headers);
    table.asked.or(asked);
    return table;
  }

  /** All of a row's cells, to tell a repeat by. */
  public List<String> cells(int row) {
    return List.of(rows.get(row).fields());
  }

  /** The standard names of all columns. */
  public List<String> keys() {
    return Collections.unmodifiableList(keys);
  }

  public String source() {
    return source;
  }

  public int width() {
    return keys.size();
  }

  public int size() {
    return rows.size();
  }

  /** The position of the first of these columns that the table has; -1 if it has none. */
  public int column(String... names) {
    for (String name : names) {
      int column = keys.indexOf(Headers.key(name));
      int last = keys.lastIndexOf(Headers.key(name));
      if (column != last
          && !asked.get(last)
          && IntStream.range(0, size())
              .anyMatch(row -> !text(row, column).equals(text(row, last)))) {
        throw new InputException(
            source
                + ", header: column "
                + name
                + " appears twice, with different values; remove one.");
      }
      if (column >= 0) {
        asked.set(column);
        asked.set(last);
        return column;
      }
    }
    return -1;
  }

  /** The positions of all of these columns that the table has, in the order asked. */
  public int[] columns(String... names) {
    return Stream.of(names).mapToInt(this::column).filter(column -> column >= 0).toArray();
  }

  /** Keeps the columns that match from being named as unused. */
  public void markAsked(String pattern) {
    IntStream.range(0, width())
        .filter(column -> keys.get(column).matches(pattern))
        .forEach(asked::set);
  }

  public boolean isAsked(int column) {
    return asked.get(column);
  }

  /** The named columns that nobody has asked for. */
  public List<String> unusedColumns() {
    return IntStream.range(0, keys.size())
        .filter(column -> !asked.get(column) && !keys.get(column).isEmpty())
        .mapToObj(this::name)
        .toList();
  }

  public int required(String... names) {
    int column = column(names);
    if (column < 0) {
      throw new InputException(
          source
              + (rowWord.equals("line") ? ", line " + header.line() : "")
              + ": there is no column "
              + String.join(" or ", names)
              + (headers.spellings().isEmpty()
                  ? "; add it."
                  : "; add it, or map yours with column(…) or --column.")
              + " The columns are "
              + TextFile.quote(String.join(", ", header.fields()))
              + ".");
    }
    return column;
  }

  public String name(int column) {
    return SafeText.unguarded(header.fields()[column]);
  }

  /** A cell's text; empty if it is missing, or if {@code column} is -1. */
  public String text(int row, int column) {
    String[] fields = rows.get(row).fields();
    if (column >= fields.length) {
      throw error(
          row,
          "the row has "
              + fields.length
              + " fields, but the header has "
              + keys.size()
              + ". The file may be cut short; complete the row.");
    }
    return column < 0 || SafeText.MISSING.contains(fields[column])
        ? ""
        : SafeText.unguarded(fields[column]);
  }

  /** A cell as an id; empty if it is missing. */
  public String optionalId(int row, int column) {
    String text = text(row, column);
    return text.isEmpty() ? text : asId(text);
  }

  public String asId(String text) {
    return Ids.of(
        !commaDelimited && text.endsWith("0") && text.matches("\\d+,0{1,2}")
            ? text.replace(',', '.')
            : text);
  }

  public String id(int row, int column) {
    String id = optionalId(row, column);
    if (id.isEmpty()) {
      throw error(row, name(column) + " is blank; fill it in or remove the row.");
    }
    return id;
  }

  /** A cell as a finite number; NaN if it is missing. */
  public double number(int row, int column) {
    String text = text(row, column);
    if (text.isEmpty()) {
      return Double.NaN;
    }
    double value = Decimals.withMark(text, '.');
    if ((!commaDelimited && text.indexOf('.') >= 0) || text.indexOf(',') >= 0) {
      double other = Decimals.withMark(text, ',');
      if (Double.isNaN(value)
          || (!Double.isNaN(other) && other != value && decimalMark(row, column) == ',')) {
        value = other;
      }
    }
    if (!Double.isFinite(value)) {
      throw error(
          row, name(column) + " is " + TextFile.quote(text) + "; it must be a finite number.");
    }
    return value;
  }

  /** A cell as a number that is not negative; NaN if it is missing. */
  public double amount(int row, int column) {
    double value = number(row, column);
    if (value < 0) {
      throw error(row, name(column) + " is " + text(row, column) + "; it must not be negative.");
    }
    return value;
  }

  /** Settles a number such as 1,234 by the table's other numbers. */
  private char decimalMark(int row, int column) {
    if (decimalMark == 0) {
      boolean point = false;
      boolean comma = false;
      for (CsvRows.Row each : rows) {
        for (String field : each.fields()) {
          boolean asPoint = !Double.isNaN(Decimals.withMark(field, '.'));
          boolean asComma = !Double.isNaN(Decimals.withMark(field, ','));
          point |= asPoint && !asComma;
          comma |= asComma && !asPoint;
        }
      }
      if (point == comma && (comma || !commaDelimited)) {
        throw error(
            row,
            name(column)
                + " is "
                + TextFile.quote(text(row, column))
                + ", and the file does not show whether that mark groups thousands or starts"
                + " decimals. Save it with commas between fields, decimal points and no grouping.");
      }
      decimalMark = comma ? ',' : '.';
    }
    return decimalMark;
  }

  /** A cell as yes or no; empty if it is missing. */
  public Optional<Boolean> flag(int row, int column) {
    String text = text(row, column).toLowerCase(Locale.ROOT);
    if (!text.matches("|true|false|[01]([.,]0*)?")) {
      throw error(
          row, name(column) + " is " + TextFile.quote(text) + "; it must be 1, 0, true or false.");
    }
    return text.isEmpty()
        ? Optional.empty()
        : Optional.of(text.startsWith("1") || text.equals("true"));
  }

  public String place(int row) {
    return source + ", " + rowWord + " " + rows.get(row).line();
  }

  public InputException error(int row, String message) {
    return new InputException(place(row) + ": " + message);
  }
}
