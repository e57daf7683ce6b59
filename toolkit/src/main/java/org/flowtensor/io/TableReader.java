package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.arrays.CsvTensors;
import org.flowtensor.io.internal.parquet.ParquetFile;
import org.flowtensor.io.internal.text.TableOptions;
import org.flowtensor.io.internal.text.TextParts;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.TypedColumns;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Reads a table with options. Immutable: each setting returns a new reader.
 *
 * <pre>{@code
 * var trips = TableFiles.reader(file).columns("zone", "start").monthFirst().parts();
 * Tensor.from(trips, "zone", "start").bin("start", Duration.ofHours(1)).count()
 * }</pre>
 */
public final class TableReader {
  private final Path file;
  private final List<String> columns;
  private final List<String> text;
  private final TableOptions options;

  TableReader(Path file, List<String> columns, List<String> text, TableOptions options) {
    this.file = file;
    this.columns = columns;
    this.text = text;
    this.options = options;
  }

  /** Reads only these columns, in this order; by default all. */
  public TableReader columns(String... names) {
    return new TableReader(file, Stream.of(names).distinct().toList(), text, options);
  }

  /** Keeps these columns as text, even where they look like numbers. */
  public TableReader text(String... names) {
    return new TableReader(file, columns, List.of(names), options);
  }

  /** The sheet of an xlsx workbook; by default its only one with cells. */
  public TableReader sheet(String name) {
    return with(new TableOptions(name, options.missing(), options.dayAt(), options.decimalMark()));
  }

  /** Cells that stand for a gap in any column read, such as {@code "-1"}, beside blanks and NA. */
  public TableReader missing(String... cells) {
    return with(
        new TableOptions(
            options.sheet(), Set.copyOf(List.of(cells)), options.dayAt(), options.decimalMark()));
  }

  /** Takes 3/4/2016 for 3 April, and gives such dates as 2016-04-03. */
  public TableReader dayFirst() {
    return with(new TableOptions(options.sheet(), options.missing(), 1, options.decimalMark()));
  }

  /** Takes 3/4/2016 for 4 March, and gives such dates as 2016-03-04. */
  public TableReader monthFirst() {
    return with(new TableOptions(options.sheet(), options.missing(), 2, options.decimalMark()));
  }

  /**
   * The decimal mark, {@code '.'} or {@code ','}, which settles numbers such as 1,234. By default
   * it is inferred from the other numbers.
   *
   * @throws InputException if it is another character
   */
  public TableReader decimalMark(char mark) {
    if (mark != '.' && mark != ',') {
      throw new InputException("The decimal mark is '" + mark + "'; it must be '.' or ','.");
    }
    return with(new TableOptions(options.sheet(), options.missing(), options.dayAt(), mark));
  }

  private TableReader with(TableOptions other) {
    return new TableReader(file, columns, text, other);
  }

  /**
   * The whole table, as {@link TableFiles#read} describes it. Parquet's columns keep their types.
   *
   * @throws InputException if the file is faulty, lacks a named column, or does not fit the heap
   */
  public Table read() {
    if (!ParquetFile.isParquet(file)) {
      return new TypedColumns(columns, text)
          .of(title(), TextParts.whole(file, options, new ArrayList<>()));
    }
    Iterator<Table> parts = parts().iterator();
    Table all = parts.next();
    while (parts.hasNext()) {
      Memory.require(
          file + ", as a table,",
          8.0 * all.rowCount() * all.columnCount(),
          "Name fewer columns(…), or read it in parts().");
      all.append(parts.next());
    }
    return all;
  }

  /**
   * The table in parts of some thousand rows, read as they are asked for, so that CSV and Parquet
   * need not fit in memory. A column that starts with numbers must go on so. A large CSV file must
   * be in UTF-8 or UTF-16.
   */
  public Iterable<Table> parts() {
    return () -> {
      if (ParquetFile.isParquet(file)) {
        return untilNull(new ParquetFile(file, columns)).map(this::adjusted).iterator();
      }
      var types = new TypedColumns(columns, text);
      return untilNull(new TextParts(file, options))
          .map(part -> types.of(title(), part))
          .iterator();
    };
  }

  private static <T> Stream<T> untilNull(Supplier<@Nullable T> parts) {
    return Stream.generate(() -> Optional.ofNullable(parts.get()))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow);
  }

  /** Applies the options to columns that came with their types. */
  private Table adjusted(Table part) {
    text.forEach(name -> Checks.column(part, name));
    for (Column<?> given : List.copyOf(part.columns())) {
      for (int row = 0; row < given.size() && !options.missing().isEmpty(); row++) {
        if (options.isMissing(Tables.cell(given, row))) {
          given.setMissing(row);
        }
      }
      if (text.contains(given.name()) || (given instanceof StringColumn && options.dayAt() > 0)) {
        part.replaceColumn(
            Tables.text(given.name(), given.size(), row -> options.dated(Tables.cell(given, row))));
      }
    }
    return part;
  }

  /** The table as a tensor, whether long or wide; see {@link TensorFiles#read(Path)}. */
  public Tensor readTensor() {
    return tensor(null);
  }

  /** A long table as a tensor, with its values in this column and an axis for each other one. */
  public Tensor readTensor(String valueColumn) {
    return tensor(valueColumn);
  }

  private Tensor tensor(@Nullable String valueColumn) {
    List<String> notes = new ArrayList<>();
    TextTable table =
        ParquetFile.isParquet(file) || !columns.isEmpty()
            ? TextTable.of(title(), indexFirst(read()))
            : TextParts.whole(file, options, notes);
    return CsvTensors.read(file, table, valueColumn, notes);
  }

  /** In Parquet, pandas stores a frame's index last. */
  private Table indexFirst(Table table) {
    List<Column<?>> all = new ArrayList<>(table.columns());
    if (columns.isEmpty()
        && all.size() > 1
        && !(all.get(all.size() - 1) instanceof NumericColumn)) {
      Collections.rotate(all, 1);
    }
    return Table.create(table.name(), all);
  }

  private String title() {
    return String.valueOf(file.getFileName());
  }

  @Override
  public String toString() {
    return "A reader of " + file + "; call read(), parts() or readTensor()";
  }
}
