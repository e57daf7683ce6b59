package org.flowtensor.io.internal.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.FloatColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Writes a table as a LaTeX {@code tabular} that needs no package. Text stays text: whatever LaTeX
 * would read as a command is escaped, and Greek letters and common signs are spelled out.
 */
public final class Latex {
  private static final int LONG_TEXT = 34;
  private static final int CHARACTERS_IN_A_LINE = 78;
  private static final String GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ→←↔≤≥≠≈×·±∞∑∂∇⊙∘●√";
  private static final List<String> COMMANDS =
      List.of(
          ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho"
               + " sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi"
               + " Psi Omega rightarrow leftarrow leftrightarrow leq geq neq approx times cdot pm"
               + " infty sum partial nabla odot circ bullet surd")
              .split(" "));
  private static final String RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
  private static final String LOWERED = "₀₁₂₃₄₅₆₇₈₉";

  private Latex() {}

  /**
   * The largest number of each column gets so many significant digits, and the rest its decimals.
   */
  public static String table(Table table, int digits) {
    List<List<String>> columns =
        table.columns().stream().map(column -> cells(column, digits)).toList();
    var out = new StringBuilder("\\begin{tabular}{" + layout(table) + "}\n\\hline\n");
    for (int row = 0; row <= table.rowCount(); row++) {
      int at = row;
      String line = columns.stream().map(cells -> cells.get(at)).collect(Collectors.joining(" & "));
      // After a line break, LaTeX would take a bracket or a star for its option.
      out.append(line.matches("(?s)\\s*[\\[*].*") ? "{}" : "")
          .append(line)
          .append(row == 0 ? " \\\\\n\\hline\n" : " \\\\\n");
    }
    return out.append("\\hline\n\\end{tabular}\n").toString();
  }

  /** Columns of long text wrap, and share what the others leave of the line. */
  private static String layout(Table table) {
    int[] lengths =
        table.columns().stream()
            .mapToInt(
                column ->
                    column instanceof NumericColumn
                        ? Math.max(7, column.name().length())
                        : IntStream.range(0, column.size())
                            .map(row -> column.getString(row).length())
                            .reduce(column.name().length(), Math::max))
            .toArray();
    int limit = Arrays.stream(lengths).sum() > 2 * CHARACTERS_IN_A_LINE ? LONG_TEXT / 2 : LONG_TEXT;
    IntPredicate wraps = c -> lengths[c] > limit && !(table.column(c) instanceof NumericColumn);
    double taken =
        3 * lengths.length
            + IntStream.range(0, lengths.length).filter(wraps.negate()).map(c -> lengths[c]).sum();
    double wanted =
        IntStream.range(0, lengths.length)
            .filter(wraps)
            .mapToDouble(c -> Math.sqrt(lengths[c]))
            .sum();
    return IntStream.range(0, lengths.length)
        .mapToObj(
            c ->
                wraps.test(c)
                    ? String.format(
                        Locale.ROOT,
                        "p{%.2f\\linewidth}",
                        Math.max(0.3, 1 - taken / CHARACTERS_IN_A_LINE)
                            * Math.sqrt(lengths[c])
                            / wanted)
                    : table.column(c) instanceof NumericColumn ? "r" : "l")
        .collect(Collectors.joining());
  }

  private static List<String> cells(Column<?> column, int digits) {
    List<String> cells = new ArrayList<>(List.of(escaped(column.name())));
    if (!(column instanceof DoubleColumn || column instanceof FloatColumn)) {
      IntStream.range(0, column.size())
          .mapToObj(row -> column.isMissing(row) ? "" : column.getString(row))
          .forEach(
              text ->
                  cells.add(
                      column instanceof NumericColumn ? text.replace("-", "$-$") : escaped(text)));
      return cells;
    }
    double[] values = ((NumericColumn<?>) column).asDoubleArray();
    double largest = Arrays.stream(values).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    int most = largest == 0 ? 0 : Math.max(0, digits - 1 - (int) Math.floor(Math.log10(largest)));
    // Zeros at the end are dropped only where that rounds nothing.
    int decimals =
        Arrays.stream(values)
            .filter(Double::isFinite)
            .mapToInt(
                value ->
                    Math.min(
                        most,
                        new BigDecimal(value, new MathContext(12)).stripTrailingZeros().scale()))
            .reduce(0, Math::max);
    // One more decimal is better than a power of ten.
    long lost =
        Arrays.stream(values)
            .filter(value -> value != 0 && Math.abs(value) < 0.5 * Math.pow(10, -decimals))
            .filter(value -> Math.abs(value) >= 0.05 * Math.pow(10, -decimals))
            .count();
    int shown = lost > 0 ? decimals + 1 : decimals;
    Arrays.stream(values)
        .forEach(
            value -> cells.add(number(value, shown, digits, largest < 1e-3 || largest >= 1e12)));
    return cells;
  }

  /** A number that the column's decimals would turn into 0 gets a power of ten. */
  private static String number(double value, int decimals, int digits, boolean powers) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "" : value > 0 ? "$\\infty$" : "$-\\infty$";
    }
    if (value == 0 || (!powers && Math.abs(value) >= 0.5 * Math.pow(10, -decimals))) {
      return String.format(Locale.ROOT, "%,." + (powers ? 0 : decimals) + "f", value + 0.0)
          .replace("-", "$-$");
    }
    String[] parts =
        String.format(Locale.ROOT, "%." + (powers ? digits - 1 : 1) + "e", value).split("e", 2);
    return "$" + parts[0] + " \\times 10^{" + Integer.parseInt(parts[1]) + "}$";
  }

  static String escaped(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC)
        .codePoints()
        .mapToObj(Latex::escaped)
        .collect(Collectors.joining())
        .replaceAll("-(?=-)|[!?](?=`)", "$0{}");
  }

  private static String escaped(int c) {
    if (GREEK.indexOf(c) >= 0) {
      return "$\\" + COMMANDS.get(GREEK.indexOf(c)) + "$";
    }
    if (RAISED.indexOf(c) >= 0 || LOWERED.indexOf(c) >= 0) {
      return RAISED.indexOf(c) >= 0
          ? "$^{" + "0123456789-".charAt(RAISED.indexOf(c)) + "}$"
          : "$_{" + LOWERED.indexOf(c) + "}$";
    }
    return switch (c) {
      case '&', '%', '$', '#', '_', '{', '}' -> "\\" + (char) c;
      case '\\' -> "\\textbackslash{}";
      case '~' -> "\\textasciitilde{}";
      case '^' -> "\\textasciicircum{}";
      case '<' -> "\\textless{}";
      case '>' -> "\\textgreater{}";
      case '|' -> "\\textbar{}";
      case '"' -> "\\texttt{\\char34}";
      case '−' -> "$-$";
      case 'ᵀ' -> "$^\\top$";
      case '′' -> "$'$";
      case '…' -> "\\dots{}";
      default -> Character.isISOControl(c) ? " " : Character.toString(c);
    };
  }
}
