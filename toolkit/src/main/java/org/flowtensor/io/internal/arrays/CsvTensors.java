package org.flowtensor.io.internal.arrays;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.text.Meanings;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * Reads a tensor from delimited text: a long table, or a wide sheet with a label for each row and
 * column.
 */
public final class CsvTensors {
  private CsvTensors() {}

  public static Tensor read(
      Path file, TextTable table, @Nullable String valueColumn, List<String> notes) {
    if (table.size() == 0) {
      throw TextFile.error(
          file, 2, "there is no row under the header. Save or download the file again.");
    }
    return valueColumn == null && isWide(table)
        ? wide(table, notes)
        : LongCsv.read(file, table, valueColumn, notes);
  }

  /**
   * A sheet is wide if its columns are named by numbers or times; or if it has a row for each time,
   * and no other column is named as one of ids or of values.
   */
  private static boolean isWide(TextTable table) {
    List<String> names =
        IntStream.range(1, table.width())
            .mapToObj(table::name)
            .filter(name -> !name.isEmpty())
            .toList();
    if (names.stream()
            .allMatch(name -> Meanings.isNumber(name) || Meanings.isMoment(name) || isMargin(name))
        && !names.stream().allMatch(CsvTensors::isMargin)) {
      return true;
    }
    return names.size() > 1
        && names.stream()
            .noneMatch(
                name ->
                    Meanings.namesIds(name)
                        || Meanings.namesTimes(name)
                        || Meanings.namesAverages(name)
                        || LongCsv.VALUE_NAMES.contains(name.toLowerCase(Locale.ROOT)))
        && IntStream.range(0, table.size())
                .mapToObj(row -> table.text(row, 0))
                .filter(Meanings::isMoment)
                .distinct()
                .count()
            == table.size()
        && IntStream.range(1, table.width())
            .mapToObj(column -> table.text(0, column))
            .allMatch(cell -> Meanings.isGap(cell) || Meanings.isNumber(cell));
  }

  private static boolean isMargin(String name) {
    return Meanings.isTotal(name) || Meanings.isMean(name);
  }

  private static Tensor wide(TextTable table, List<String> notes) {
    int[] columns =
        IntStream.range(1, table.width())
            .filter(
                column ->
                    !table.name(column).isEmpty()
                        || IntStream.range(0, table.size())
                            .anyMatch(
                                row ->
                                    column < table.cells(row).size()
                                        && !table.text(row, column).isEmpty()))
            .toArray();
    Set<String> seen = new HashSet<>();
    for (int column : columns) {
      if (table.name(column).isEmpty() || !seen.add(table.asId(table.name(column)))) {
        throw new InputException(
            table.source()
                + ", header: the name of column "
                + (column + 1)
                + " is blank or repeated; give each its own.");
      }
    }
    seen.clear();
    for (int row = 0; row < table.size(); row++) {
      if (!seen.add(table.id(row, 0))) {
        throw table.error(
            row,
            "an earlier row has the label "
                + TextFile.quote(table.id(row, 0))
                + " too; keep one of them.");
      }
    }
    int width = columns.length;
    int cells = StoredArray.cells("a sheet", table.size(), width);
    String rows =
        !table.name(0).isEmpty() && !table.name(0).matches("(?i)column|value")
            ? table.name(0)
            : Meanings.isMoment(table.text(0, 0)) ? "time" : "row";
    notes.add("The file is read as a wide sheet, " + rows + " × column.");
    Table records =
        Table.create(
            "cells",
            Tables.text(rows, cells, i -> table.id(i / width, 0)),
            Tables.text("column", cells, i -> table.asId(table.name(columns[i % width]))),
            Tables.numbers(
                "value",
                cells,
                i ->
                    Meanings.isGap(table.text(i / width, columns[i % width]))
                        ? Double.NaN
                        : table.number(i / width, columns[i % width])));
    int[] kept =
        IntStream.range(0, cells)
            .filter(
                i ->
                    !Meanings.isMean(records.getString(i, 0))
                        && !Meanings.isMean(records.getString(i, 1)))
            .toArray();
    boolean means = kept.length > 0 && kept.length < cells;
    if (means) {
      notes.add("The row or column of means was left out.");
    }
    return Tensor.from(
            Totals.without(means ? Tables.rows(records, kept) : records, notes), rows, "column")
        .sum("value")
        .addNotes(notes);
  }
}
