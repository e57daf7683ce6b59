package org.flowtensor.io.internal.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.function.Function;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DateColumn;
import tech.tablesaw.api.DateTimeColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.InstantColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.TimeColumn;
import tech.tablesaw.columns.Column;

/** Decodes one flat column into the Tablesaw column of its type. A null is a missing cell. */
final class ParquetColumn {
  /** The Julian day of 1 January 1970, from which Spark's older time stamps count. */
  private static final int EPOCH = 2_440_588;

  private final SchemaElement field;
  private final LogicalType logical;
  private final int defined;
  private final @Nullable ColumnReader values;

  /** With no pages, the column has no rows. */
  ParquetColumn(SchemaElement field, @Nullable Pages pages) {
    this.field = field;
    logical = field.isSetLogicalType() ? field.getLogicalType() : new LogicalType();
    defined = field.getRepetition_type() == FieldRepetitionType.OPTIONAL ? 1 : 0;
    var type =
        new PrimitiveType(
            org.apache.parquet.schema.Type.Repetition.OPTIONAL,
            PrimitiveType.PrimitiveTypeName.valueOf(
                field.getType() == Type.BYTE_ARRAY ? "BINARY" : field.getType().name()),
            field.getType_length(),
            field.getName());
    values =
        pages == null
            ? null
            : new ColumnReaderImpl(
                new ColumnDescriptor(new String[] {field.getName()}, type, 0, defined),
                pages,
                new PrimitiveConverter() {},
                null);
  }

  /** The next rows. */
  Column<?> next(int rows) {
    String name = field.getName();
    if (logical.isSetDECIMAL() || is("DECIMAL")) {
      return filled(DoubleColumn.create(name), rows, this::decimal);
    }
    if (logical.isSetDATE() || is("DATE")) {
      return filled(DateColumn.create(name), rows, in -> LocalDate.ofEpochDay(whole(in)));
    }
    if (logical.isSetTIME() || is("TIME_")) {
      return filled(TimeColumn.create(name), rows, in -> LocalTime.MIN.plus(whole(in), unit()));
    }
    if (logical.isSetTIMESTAMP() && !logical.getTIMESTAMP().isIsAdjustedToUTC()) {
      return filled(
          DateTimeColumn.create(name),
          rows,
          in -> LocalDateTime.ofInstant(instant(in), ZoneOffset.UTC));
    }
    if (logical.isSetTIMESTAMP() || is("TIMESTAMP_") || field.getType() == Type.INT96) {
      return filled(InstantColumn.create(name), rows, this::instant);
    }
    return switch (field.getType()) {
      case BOOLEAN -> filled(BooleanColumn.create(name), rows, ColumnReader::getBoolean);
      case DOUBLE -> filled(DoubleColumn.create(name), rows, ColumnReader::getDouble);
      case FLOAT -> filled(DoubleColumn.create(name), rows, in -> (double) in.getFloat());
      case INT32, INT64 ->
          field.getType() == Type.INT32 && !is("UINT_32")
              ? filled(IntColumn.create(name), rows, ColumnReader::getInteger)
              : filled(LongColumn.create(name), rows, this::whole);
      case BYTE_ARRAY ->
          filled(StringColumn.create(name), rows, in -> in.getBinary().toStringUsingUTF8());
      default -> throw unread(name, "raw bytes");
    };
  }

  static InputException unread(String column, String content) {
    return new InputException(
        "column "
            + column
            + " holds "
            + content
            + ". Name the others with TableFiles.reader(file).columns(…).");
  }

  private <T> Column<T> filled(Column<T> column, int rows, Function<ColumnReader, T> value) {
    for (int row = 0; row < rows && values != null; row++) {
      if (values.getCurrentDefinitionLevel() < defined) {
        column.appendMissing();
      } else {
        column.append(value.apply(values));
      }
      values.consume();
    }
    return column;
  }

  /** Older writers state only the converted type. */
  private boolean is(String start) {
    ConvertedType converted = field.getConverted_type();
    return converted != null && converted.name().startsWith(start);
  }

  private long whole(ColumnReader in) {
    if (field.getType() == Type.INT32) {
      return is("UINT_32") ? Integer.toUnsignedLong(in.getInteger()) : in.getInteger();
    }
    if (in.getLong() < 0 && is("UINT_64")) {
      throw unread(field.getName(), "whole numbers of over 63 bits");
    }
    return in.getLong();
  }

  private double decimal(ColumnReader in) {
    BigInteger digits =
        field.getType() == Type.INT32 || field.getType() == Type.INT64
            ? BigInteger.valueOf(whole(in))
            : new BigInteger(in.getBinary().getBytes());
    return new BigDecimal(digits, field.getScale()).doubleValue();
  }

  private ChronoUnit unit() {
    if (!logical.isSetTIME() && !logical.isSetTIMESTAMP()) {
      return is("TIME_MILLIS") || is("TIMESTAMP_MILLIS") ? ChronoUnit.MILLIS : ChronoUnit.MICROS;
    }
    TimeUnit unit =
        logical.isSetTIME() ? logical.getTIME().getUnit() : logical.getTIMESTAMP().getUnit();
    return unit.isSetMILLIS()
        ? ChronoUnit.MILLIS
        : unit.isSetMICROS() ? ChronoUnit.MICROS : ChronoUnit.NANOS;
  }

  private Instant instant(ColumnReader in) {
    if (field.getType() != Type.INT96) {
      return Instant.EPOCH.plus(whole(in), unit());
    }
    ByteBuffer bytes = in.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
    long nanos = bytes.getLong();
    return Instant.ofEpochSecond(86_400L * (bytes.getInt() - EPOCH), nanos);
  }
}
