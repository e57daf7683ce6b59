package org.flowtensor.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.formula.Operator;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Some rows of a user's table, over which formulas are evaluated. Errors name the row, from 0 as
 * Tablesaw does.
 */
public final class TableRows {
  private final Table table;
  private final int[] rows;
  private final String suffix;
  private final Map<String, Column<?>> columns = new HashMap<>();
  private final Map<String, Column<?>> loosely = new HashMap<>();

  /**
   * A row of -1 is absent: all its values are missing. A name stands for the column with the suffix
   * added, if there is one. Letter case and spaces count only if a name matches as it is.
   */
  public TableRows(Table table, int[] rows, String suffix) {
    this.table = table;
    this.rows = rows;
    this.suffix = suffix;
    table.columns().forEach(column -> columns.put(column.name(), column));
    table.columns().forEach(column -> loosely.putIfAbsent(loose(column.name()), column));
  }

  private static String loose(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace(' ', '_');
  }

  public static TableRows all(Table table) {
    return new TableRows(table, IntStream.range(0, table.rowCount()).toArray(), "");
  }

  public int size() {
    return rows.length;
  }

  /** The table's row at a position. */
  public int row(int at) {
    return rows[at];
  }

  public boolean has(String name) {
    return columns.containsKey(name + suffix) || columns.containsKey(name);
  }

  /** Whether {@link #column} finds the name, in any letter case. */
  public boolean finds(String name) {
    return has(name) || loosely.containsKey(loose(name));
  }

  public Column<?> column(String name) {
    Column<?> column = columns.getOrDefault(name + suffix, columns.get(name));
    if (column == null) {
      column = loosely.getOrDefault(loose(name + suffix), loosely.get(loose(name)));
    }
    if (column == null) {
      List<String> known = new ArrayList<>(table.columnNames());
      known.sort(Comparator.comparingInt(other -> -likeness(name, other)));
      throw Checks.unknown("column", name, known);
    }
    return column;
  }

  /**
   * The pairs of letters that two names share, so that a misspelt name's column is listed first.
   */
  private static int likeness(String name, String other) {
    String lower = other.toLowerCase(Locale.ROOT);
    return (int)
        IntStream.range(1, name.length())
            .filter(i -> lower.contains(name.substring(i - 1, i + 1).toLowerCase(Locale.ROOT)))
            .count();
  }

  /** A cell as a label, with whole numbers spelled one way. It must not be missing. */
  public String label(Column<?> column, int at) {
    if (column.isMissing(rows[at])) {
      throw error(at, column.name() + " is missing; fill it in, or leave the row out.");
    }
    return column instanceof DoubleColumn numbers
        ? Text.exact(numbers.getDouble(rows[at]))
        : Ids.of(column.getUnformattedString(rows[at]));
  }

  /** The formula's values, which are finite wherever they are needed. */
  public double[] finite(Formula formula, IntPredicate needed, String purpose) {
    double[] values = values(formula);
    for (int at = 0; at < values.length; at++) {
      if (!Double.isFinite(values[at]) && needed.test(at)) {
        throw notFinite(formula, at, values[at], purpose);
      }
    }
    return values;
  }

  /** The formula's values, which are finite and not negative. */
  public double[] amounts(Formula formula, String purpose) {
    double[] values = finite(formula, at -> true, purpose);
    for (int at = 0; at < values.length; at++) {
      if (values[at] < 0) {
        throw error(at, purpose + " is " + Text.exact(values[at]) + "; it must not be negative.");
      }
    }
    return values;
  }

  private InputException notFinite(Formula formula, int at, double value, String purpose) {
    List<String> cells = new ArrayList<>();
    for (String name : formula.names()) {
      Column<?> column = column(name);
      if (column.isMissing(rows[at])) {
        return error(
            at,
            column.name()
                + " is missing, and "
                + purpose
                + " needs it. Fill it in, or leave the row out.");
      }
      cells.add(column.name() + " = " + Tables.shown(column, rows[at]));
    }
    return error(
        at,
        "a part of "
            + purpose
            + " is "
            + value
            + (cells.isEmpty() ? "" : " where " + String.join(", ", cells))
            + ". Change the formula, or leave the row out.");
  }

  /** The formula's values; NaN where one is missing. */
  public double[] values(Formula formula) {
    return formula.fold(call -> !readsText(call), this::leaf, TableRows::apply);
  }

  /** Whether a call is about a column's cells as they are, which need not be numbers. */
  private static boolean readsText(Formula.Call call) {
    return call.arguments.get(0) instanceof Formula.Name
        && switch (call.operator) {
          case MISSING -> true;
          case EQUAL, UNEQUAL -> call.arguments.get(1) instanceof Formula.Quoted;
          default -> false;
        };
  }

  private double[] leaf(Formula part) {
    if (part instanceof Formula.Quoted quoted) {
      throw new InputException(
          "The text '" + quoted.text() + "' can only be compared with a column, by == or !=.");
    }
    if (part instanceof Formula.Call call) {
      Column<?> column = column(((Formula.Name) call.arguments.get(0)).word());
      return call.operator == Operator.MISSING
          ? Vectors.of(size(), at -> rows[at] < 0 || column.isMissing(rows[at]) ? 1 : 0)
          : matches(
              column,
              ((Formula.Quoted) call.arguments.get(1)).text(),
              call.operator == Operator.EQUAL ? 1 : 0);
    }
    return part instanceof Formula.Name name
        ? numbers(column(name.word()))
        : Vectors.filled(rows.length, ((Formula.Constant) part).value());
  }

  private static double[] apply(Formula.Call call, List<double[]> arguments) {
    double[] result = arguments.get(0).clone();
    for (double[] next : arguments.subList(Math.min(1, arguments.size() - 1), arguments.size())) {
      for (int at = 0; at < result.length; at++) {
        result[at] = call.operator.apply(result[at], next[at]);
      }
    }
    return result;
  }

  private double[] matches(Column<?> column, String text, double ifSame) {
    return Vectors.of(
        size(),
        at ->
            rows[at] < 0 || column.isMissing(rows[at])
                ? Double.NaN
                : isSame(label(column, at), text) ? ifSame : 1 - ifSame);
  }

  /** Spreadsheets and typists change the case of words. Single letters are codes, and keep it. */
  private static boolean isSame(String cell, String text) {
    return text.length() > 1 ? cell.equalsIgnoreCase(text) : cell.equals(text);
  }

  private double[] numbers(Column<?> column) {
    double[] values = new double[rows.length];
    if (column instanceof NumericColumn<?> numeric) {
      for (int at = 0; at < values.length; at++) {
        values[at] = rows[at] < 0 ? Double.NaN : numeric.getDouble(rows[at]);
      }
    } else {
      Arrays.setAll(
          values,
          at -> rows[at] < 0 || column.isMissing(rows[at]) ? Double.NaN : parsed(column, at));
    }
    return values;
  }

  private double parsed(Column<?> column, int at) {
    String text = column.getString(rows[at]).strip();
    if (text.matches("(?i)true|false")) {
      return text.equalsIgnoreCase("true") ? 1 : 0;
    }
    if (!text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      throw error(
          at,
          column.name()
              + " is the text '"
              + text
              + "', where a number is needed. Correct it, or compare it, as in ("
              + column.name()
              + " == '"
              + text
              + "').");
    }
    return Double.parseDouble(text);
  }

  public InputException error(int at, String message) {
    String name = table.name() == null || table.name().isBlank() ? "The table" : table.name();
    return new InputException(name + ", row " + rows[at] + ": " + message);
  }
}
