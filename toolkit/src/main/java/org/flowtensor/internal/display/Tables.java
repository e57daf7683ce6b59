package org.flowtensor.internal.display;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Makes Tablesaw columns from functions of the row, and shows tables as HTML. */
public final class Tables {
  private static final int ROWS_SHOWN_WHOLE = 30;
  private static final int ROWS_IN_TEXT = 100;
  private static final int ROWS_AT_EACH_END = 5;
  private static final int COLUMNS_SHOWN_WHOLE = 30;
  private static final int COLUMNS_AT_EACH_END = 6;

  private Tables() {}

  public static StringColumn text(String name, int rows, IntFunction<String> cell) {
    var column = StringColumn.create(name);
    for (int row = 0; row < rows; row++) {
      column.append(cell.apply(row));
    }
    return column;
  }

  public static DoubleColumn numbers(String name, int rows, IntToDoubleFunction cell) {
    return DoubleColumn.create(name, Vectors.of(rows, cell));
  }

  /** The rows at these positions, in this order. */
  public static Table rows(Table table, int[] positions) {
    Table chosen = table.emptyCopy();
    Arrays.stream(positions).forEach(row -> chosen.append(table.row(row)));
    return chosen;
  }

  public static boolean isWide(Table table) {
    return table.columnCount() > COLUMNS_SHOWN_WHOLE;
  }

  /** All columns, or those at the two ends of a wide table with dots between. */
  private static List<Column<?>> columnsShown(Table table) {
    List<Column<?>> all = table.columns();
    if (!isWide(table)) {
      return all;
    }
    List<Column<?>> shown = new ArrayList<>(all.subList(0, COLUMNS_AT_EACH_END));
    shown.add(text("…", table.rowCount(), row -> "…"));
    shown.addAll(all.subList(all.size() - COLUMNS_AT_EACH_END, all.size()));
    return shown;
  }

  private static String size(Table table) {
    return Text.count(table.rowCount(), "row")
        + (isWide(table) ? " × " + Text.count(table.columnCount(), "column") : "");
  }

  /** The table as HTML; a long or wide one shows its two ends. */
  public static String html(Table table) {
    List<Column<?>> columns = columnsShown(table);
    int rows = table.rowCount();
    var out = new StringBuilder("<table style=\"table-layout:auto;margin-left:0\"><thead><tr>");
    for (Column<?> column : columns) {
      out.append(cell("th", column, column.name()));
    }
    out.append("</tr></thead><tbody>");
    int row = 0;
    while (row < rows) {
      boolean gap = rows > ROWS_SHOWN_WHOLE && row == ROWS_AT_EACH_END;
      out.append("<tr>");
      for (Column<?> column : columns) {
        out.append(cell("td", column, gap ? "…" : shown(column, row)));
      }
      out.append("</tr>");
      row = gap ? rows - ROWS_AT_EACH_END : row + 1;
    }
    out.append("</tbody></table>");
    if (rows > ROWS_SHOWN_WHOLE || rows == 0 || isWide(table)) {
      out.append("<div style=\"opacity:0.7\">" + size(table) + "</div>");
    }
    return out.toString();
  }

  /** The table as aligned text, each row on a new line; a long one is cut short. */
  public static String plain(Table table) {
    int rows = Math.min(table.rowCount(), ROWS_IN_TEXT);
    List<StringBuilder> lines =
        Stream.generate(() -> new StringBuilder("\n")).limit(rows + 1L).toList();
    for (Column<?> column : columnsShown(table)) {
      List<String> cells =
          IntStream.rangeClosed(0, rows)
              .mapToObj(row -> row == 0 ? column.name() : shown(column, row - 1))
              .toList();
      int width = cells.stream().mapToInt(String::length).max().orElse(0);
      String format =
          "  %" + (column instanceof NumericColumn ? "" : "-") + Math.max(1, width) + "s";
      IntStream.rangeClosed(0, rows)
          .forEach(row -> lines.get(row).append(format.formatted(cells.get(row))));
    }
    return String.join("", lines)
        + (rows < table.rowCount() || isWide(table) ? "\n  … " + size(table) + " in all" : "");
  }

  /** A cell as people read it. */
  public static String shown(Column<?> column, int row) {
    return column instanceof DoubleColumn numbers && !numbers.isMissing(row)
        ? Text.number(numbers.getDouble(row))
        : column.getString(row);
  }

  private static String cell(String tag, Column<?> column, String text) {
    String align = column instanceof NumericColumn ? "right" : "left";
    return "<" + tag + " style=\"text-align:" + align + "\">" + Text.html(text) + "</" + tag + ">";
  }

  /** A cell's text, with every digit of a number; empty if it is missing. */
  public static String cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    return column instanceof DoubleColumn numbers
        ? Text.exact(numbers.getDouble(row))
        : column.getUnformattedString(row);
  }

  /** The name, or if the table has such a column, the name with a suffix, as often as it takes. */
  public static String freeName(Table table, String name, String suffix) {
    String free = name;
    while (table.containsColumn(free.trim())) {
      free += suffix;
    }
    return free;
  }
}
