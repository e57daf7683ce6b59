package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class LatexTest {
  @TempDir Path folder;

  private List<String> lines(Table table) throws IOException {
    ResultFiles.writeCsv(table, folder.resolve("t.tex"));
    return Files.readAllLines(folder.resolve("t.tex"));
  }

  @Test
  void numbersAreRoundedByColumnAndNoneBecomesZero() throws IOException {
    assertThat(
            lines(
                Table.create(
                    DoubleColumn.create("time", 12.34567, -0.5, Double.NaN),
                        DoubleColumn.create("flow", 1234567.8, 2, 0),
                    DoubleColumn.create("gap", 0.25, 3e-12, 0),
                        IntColumn.create("year", 2019, -1, 0))))
        .containsExactly(
            "\\begin{tabular}{rrrr}",
            "\\hline",
            "time & flow & gap & year \\\\",
            "\\hline",
            "12.35 & 1,234,568 & 0.2500 & 2019 \\\\",
            "$-$0.50 & 2 & $3.0 \\times 10^{-12}$ & $-$1 \\\\",
            " & 0 & 0.0000 & 0 \\\\",
            "\\hline",
            "\\end{tabular}");
  }

  @Test
  void roundedNumbersDoNotLookExact() throws IOException {
    assertThat(
            lines(
                Table.create(
                    DoubleColumn.create("change", 2374.2, 0.4),
                    DoubleColumn.create("ratio", 1.00004, 1),
                    DoubleColumn.create("toll", 0.5, 2))))
        .contains("2,374.2 & 1.000 & 0.5 \\\\", "0.4 & 1.000 & 2.0 \\\\");
  }

  @Test
  void textStaysText() throws IOException {
    assertThat(
            lines(
                Table.create(
                    StringColumn.create("a_b", "\\input{x} 5% & $#", "[1]", "1→3, β--\n"))))
        .contains(
            "a\\_b \\\\",
            "\\textbackslash{}input\\{x\\} 5\\% \\& \\$\\# \\\\",
            "{}[1] \\\\",
            "1$\\rightarrow$3, $\\beta$-{}-  \\\\");
  }

  @Test
  void anotherEndingIsRefused() {
    assertThatThrownBy(
            () ->
                TableFiles.write(
                    Table.create(IntColumn.create("n", 1, 2)), folder.resolve("t.xlsx")))
        .hasMessageContaining(".csv or .tex");
  }
}
