package org.flowtensor.internal;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.stream.Collectors;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Checks on arguments, each of which fails with an {@link InputException}. */
public final class Checks {
  private static final int NAMES_LISTED = 20;

  private Checks() {}

  public static double finite(String what, double value) {
    return require(Double.isFinite(value), what, value, "a finite number");
  }

  public static double positive(String what, double value) {
    return require(value > 0 && Double.isFinite(value), what, value, "positive and finite");
  }

  public static double nonNegative(String what, double value) {
    return require(value >= 0 && Double.isFinite(value), what, value, "finite and not negative");
  }

  public static double share(String what, double value) {
    return require(value >= 0 && value <= 1, what, value, "between 0 and 1");
  }

  public static int atLeast(String what, int value, int least) {
    require(value >= least, what, value, "at least " + least);
    return value;
  }

  /** Checks that a vector has one entry for each of {@code expected} things. */
  public static void size(String what, int actual, int expected, String things) {
    if (actual != expected) {
      throw new InputException(
          what
              + " has "
              + actual
              + " entries; it needs one for each of the "
              + expected
              + " "
              + things
              + ".");
    }
  }

  /** The error for a name that is not among the known ones. */
  public static InputException unknown(String kind, String name, Collection<String> known) {
    String some = known.stream().limit(NAMES_LISTED).collect(Collectors.joining(", "));
    return new InputException(
        "There is no "
            + kind
            + " '"
            + name
            + "'. Known: "
            + some
            + (known.size() > NAMES_LISTED ? " and more." : "."));
  }

  /** The named column of a user's table, as numbers. Missing cells are NaN. */
  public static double[] numbers(Table table, String column) {
    if (column(table, column) instanceof NumericColumn<?> numeric) {
      double[] values = new double[numeric.size()];
      Arrays.setAll(values, row -> numeric.isMissing(row) ? Double.NaN : numeric.getDouble(row));
      return values;
    }
    throw new InputException("Column '" + column + "' holds text; choose a column of numbers.");
  }

  /** The named column of a user's table. */
  public static Column<?> column(Table table, String column) {
    if (!table.containsColumn(column)) {
      throw unknown("column", column, table.columnNames());
    }
    return table.column(column);
  }

  private static double require(boolean holds, String what, double value, String rule) {
    if (!holds) {
      throw new InputException(what + " is " + Text.exact(value) + "; it must be " + rule + ".");
    }
    return value;
  }

  /** A file's name as a path. */
  public static Path path(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new InputException(
          "'" + name + "' cannot name a file (" + e.getReason() + "). Take a plainer name.", e);
    }
  }
}
