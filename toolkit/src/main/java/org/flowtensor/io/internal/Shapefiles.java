package org.flowtensor.io.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Memory;
import org.flowtensor.io.internal.arrays.ArrayFiles;

/** The binary parts of a shapefile. */
public final class Shapefiles {
  private static final int FIELD_LENGTH = 32;

  private Shapefiles() {}

  /** One field of each record of a dBASE file. */
  public static List<String> field(Path table, String field) {
    return parse(
        table,
        bytes -> {
          int start = bytes.getChar(8);
          int width = Math.max(1, bytes.getChar(10));
          int records = Objects.checkIndex(bytes.getInt(4), bytes.limit() / width + 1);
          List<String> fields = new ArrayList<>();
          int offset = 1;
          for (int at = FIELD_LENGTH; at + FIELD_LENGTH < start; at += FIELD_LENGTH) {
            fields.add(text(bytes, at, 11));
            int length = Byte.toUnsignedInt(bytes.get(at + 16));
            if (text(bytes, at, 11).equalsIgnoreCase(field)) {
              int first = start + offset;
              return IntStream.range(0, records)
                  .mapToObj(row -> text(bytes, first + row * width, length))
                  .map(name -> name.isEmpty() ? name : Ids.of(name))
                  .toList();
            }
            offset += length;
          }
          throw Checks.unknown("field", field, fields);
        });
  }

  public static <T> T parse(Path file, Function<ByteBuffer, T> parser) {
    return ArrayFiles.reading(
        file,
        () -> {
          Memory.doubles("the file", (double) Files.size(file), "Simplify the outlines.");
          try {
            return parser.apply(
                ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN));
          } catch (IndexOutOfBoundsException e) {
            throw new IOException("it is no whole part of a shapefile", e);
          }
        });
  }

  /** UTF-8 if it can be that, and Windows-1252 otherwise. */
  private static String text(ByteBuffer bytes, int from, int length) {
    byte[] field = new byte[length];
    bytes.get(from, field);
    String text = new String(field, StandardCharsets.UTF_8);
    return (text.contains("\uFFFD") ? new String(field, Charset.forName("windows-1252")) : text)
        .split("\0", -1)[0].strip();
  }
}
