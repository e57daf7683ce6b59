package org.flowtensor.io.internal.text;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Gives the columns of a table their types. The first part of a file settles them for the later
 * ones, so that a label has one spelling throughout.
 */
public final class TypedColumns {
  /**
   * Digits that a number would lose: too many, or zeros in front of more than an hour or a month.
   */
  private static final Pattern LONG_ID = Pattern.compile("\\d{16,}|0\\d{2,}");

  /** In a column of ids, every zero counts but those of a spreadsheet's 19.0. */
  private static final Pattern SPELLED_ID = Pattern.compile("\\d{16,}|0\\d.*|\\d+\\.0*[1-9]\\d*0");

  private final List<String> wanted;
  private final List<String> text;
  private final Map<Integer, Boolean> isText = new HashMap<>();

  /** Takes the {@code wanted} columns, or all if none is named; those of {@code text} as text. */
  public TypedColumns(List<String> wanted, List<String> text) {
    this.wanted = wanted;
    this.text = text;
  }

  public Table of(String title, TextTable part) {
    IntStream.of(positions(part, text)).forEach(column -> isText.put(column, true));
    Table table = Table.create(title);
    for (int column :
        wanted.isEmpty() ? IntStream.range(0, part.width()).toArray() : positions(part, wanted)) {
      String name = part.name(column);
      Column<?> cells = column(part, column);
      if (!name.isEmpty() || cells.countMissing() < cells.size()) {
        String number = "_" + (column + 1);
        table.addColumns(
            cells.setName(
                Tables.freeName(table, name.isEmpty() ? "column" + number : name, number)));
      }
    }
    return table;
  }

  private static int[] positions(TextTable part, List<String> names) {
    return names.stream().mapToInt(part::required).toArray();
  }

  private Column<?> column(TextTable part, int column) {
    if (isText.getOrDefault(column, false)) {
      return words(part, column);
    }
    double[] values = new double[part.size()];
    Pattern spelled = Meanings.namesIds(part.name(column)) ? SPELLED_ID : LONG_ID;
    boolean whole = true;
    for (int row = 0; row < values.length; row++) {
      String cell = part.text(row, column);
      boolean absent = Meanings.isGap(cell);
      if (!absent && (!Meanings.isNumber(cell) || spelled.matcher(cell).matches())) {
        if (isText.put(column, true) != null) {
          throw part.error(
              row,
              part.name(column)
                  + " is "
                  + TextFile.quote(cell)
                  + ", after numbers alone. Name the column in text(…), or this value in"
                  + " missing(…).");
        }
        return words(part, column);
      }
      values[row] = absent ? Double.NaN : part.number(row, column);
      whole &= Math.abs(values[row]) < Integer.MAX_VALUE && values[row] == Math.rint(values[row]);
    }
    DoubleColumn numbers = DoubleColumn.create("", values);
    if (numbers.countMissing() < values.length) {
      isText.put(column, false);
    }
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
