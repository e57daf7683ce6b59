package org.flowtensor.io.internal.parquet;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** Supplies the rows of a Parquet file in parts, and then null. There is at least one part. */
public final class ParquetFile implements Supplier<@Nullable Table> {
  private static final int ROWS = 1 << 16;

  private final Path file;
  private final List<SchemaElement> fields = new ArrayList<>();
  private final Iterator<RowGroup> groups;
  private final List<ParquetColumn> open = new ArrayList<>();
  private long left;
  private boolean begun;

  /** Reads the named columns, or all if none is named. */
  public ParquetFile(Path file, List<String> columns) {
    this.file = file;
    groups =
        reading(() -> footer(columns)).getRow_groups().stream()
            .filter(group -> group.getNum_rows() > 0)
            .iterator();
  }

  public static boolean isParquet(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet");
  }

  private FileMetaData footer(List<String> columns) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InputException("it is a folder; name one of its files.");
    }
    long size = Files.size(file);
    byte[] end = size < 12 ? new byte[8] : bytes(size - 8, 8);
    if (!new String(end, 4, 4, StandardCharsets.US_ASCII).equals("PAR1")) {
      throw new InputException(
          "it is no Parquet file, or is encrypted or cut short. Save or download it again.");
    }
    int length = ByteBuffer.wrap(end).order(ByteOrder.LITTLE_ENDIAN).getInt();
    FileMetaData footer =
        Util.readFileMetaData(new ByteArrayInputStream(bytes(size - 8 - length, length)), length);
    Map<String, SchemaElement> top = new LinkedHashMap<>();
    long nested = 0;
    for (SchemaElement field : footer.getSchema().subList(1, footer.getSchemaSize())) {
      if (nested == 0) {
        top.put(field.getName(), field);
      }
      nested += field.getNum_children() - Math.min(nested, 1);
    }
    // pandas stores the numbers of rows that were filtered or shuffled as a column.
    List<String> all =
        top.keySet().stream()
            .filter(name -> !name.equals("__index_level_0__") || !isRowNumber(top.get(name)))
            .toList();
    for (String name : columns.isEmpty() ? all : columns) {
      SchemaElement field = top.get(name);
      if (field == null) {
        throw Checks.unknown("column", name, top.keySet());
      }
      if (field.getNum_children() > 0
          || field.getRepetition_type() == FieldRepetitionType.REPEATED) {
        throw ParquetColumn.unread(name, "lists or records");
      }
      fields.add(field);
    }
    return footer;
  }

  private static boolean isRowNumber(@Nullable SchemaElement field) {
    return field != null
        && field.getType() == org.apache.parquet.format.Type.INT64
        && !field.isSetLogicalType();
  }

  @Override
  public @Nullable Table get() {
    return left == 0 && !groups.hasNext() && begun ? null : reading(this::part);
  }

  private Table part() throws IOException {
    if (left == 0) {
      RowGroup group = groups.hasNext() ? groups.next() : null;
      open.clear();
      for (SchemaElement field : fields) {
        open.add(new ParquetColumn(field, group == null ? null : pages(group, field)));
      }
      left = group == null ? 0 : group.getNum_rows();
    }
    begun = true;
    int rows = (int) Math.min(ROWS, left);
    left -= rows;
    return Table.create(
        Objects.toString(file.getFileName()), open.stream().map(column -> column.next(rows)));
  }

  private Pages pages(RowGroup group, SchemaElement field) throws IOException {
    ColumnMetaData column =
        group.getColumns().stream()
            .map(chunk -> chunk.getMeta_data())
            .filter(chunk -> chunk.getPath_in_schema().equals(List.of(field.getName())))
            .findFirst()
            .orElseThrow();
    if (column.getNum_values() != group.getNum_rows()) {
      throw new IOException("column " + field.getName() + " has the wrong number of rows");
    }
    long start =
        column.getDictionary_page_offset() > 0
            ? Math.min(column.getDictionary_page_offset(), column.getData_page_offset())
            : column.getData_page_offset();
    return new Pages(column, bytes(start, column.getTotal_compressed_size()));
  }

  private byte[] bytes(long start, long count) throws IOException {
    try (var in = new RandomAccessFile(file.toFile(), "r")) {
      if (start < 0 || count < 0 || count > in.length() - start) {
        throw new EOFException("it is cut short");
      }
      Memory.require(
          "A column of one row group", (double) count, "Save it with smaller row groups.");
      byte[] bytes = new byte[Math.toIntExact(count)];
      in.seek(start);
      in.readFully(bytes);
      return bytes;
    }
  }

  private interface Reading<T> {
    T read() throws IOException;
  }

  private <T> T reading(Reading<T> reading) {
    try {
      return reading.read();
    } catch (InputException e) {
      throw new InputException(file + ": " + e.getMessage(), e);
    } catch (IOException | RuntimeException e) {
      // The decoders meet a damaged file with whatever is at hand.
      String cause =
          e instanceof IOException failure ? AtomicFiles.reason(failure) : e.getMessage();
      throw new InputException(
          file + " cannot be read (" + cause + "). Check the path, or save it again.", e);
    }
  }
}
