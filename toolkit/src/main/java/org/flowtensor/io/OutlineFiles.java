package org.flowtensor.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.ZoneOutlines;

/** Reads the outlines of zones from a shapefile of polygons. Coordinates are taken as they are. */
public final class OutlineFiles {
  private static final int SHAPES_START = 100;
  private static final int FIELD_LENGTH = 32;

  private OutlineFiles() {}

  /**
   * The outlines in a .shp file, named by a field of the .dbf file beside it. Records of one name
   * join.
   */
  public static ZoneOutlines read(Path shapes, String field) {
    List<String> names =
        field(
            Path.of(
                shapes.toString().replaceFirst("\\.shp$", ".dbf").replaceFirst("\\.SHP$", ".DBF")),
            field);
    return parse(
        shapes,
        bytes -> {
          Map<String, List<double[]>> rings = new LinkedHashMap<>();
          int at = SHAPES_START;
          for (String name : names) {
            int type = bytes.getInt(at + 8);
            if (type % 10 == 5) {
              rings
                  .computeIfAbsent(name, first -> new ArrayList<>())
                  .addAll(polygon(bytes, at + 44));
            } else if (type != 0) {
              throw new InputException(
                  "'"
                      + name
                      + "' has shape type "
                      + type
                      + ", which is no polygon. Export the zones' areas.");
            }
            at += 8 + 2 * Integer.reverseBytes(bytes.getInt(at + 4));
          }
          return ZoneOutlines.of(rings);
        });
  }

  private static List<double[]> polygon(ByteBuffer bytes, int at) {
    int parts = Objects.checkIndex(bytes.getInt(at), bytes.limit() / 4);
    int points = Objects.checkIndex(bytes.getInt(at + 4), bytes.limit() / 16);
    return IntStream.range(0, parts)
        .mapToObj(
            part -> {
              int from = bytes.getInt(at + 8 + 4 * part);
              int to = part + 1 < parts ? bytes.getInt(at + 12 + 4 * part) : points;
              Objects.checkFromToIndex(from, to, points);
              return Vectors.of(
                  2 * (to - from), k -> bytes.getDouble(at + 8 + 4 * parts + 16 * from + 8 * k));
            })
        .toList();
  }

  /** One field of each record of a dBASE file. */
  static List<String> field(Path table, String field) {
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

  /** UTF-8 if it can be that, and Windows-1252 otherwise. */
  private static String text(ByteBuffer bytes, int from, int length) {
    byte[] field = new byte[length];
    bytes.get(from, field);
    String text = new String(field, StandardCharsets.UTF_8);
    return (text.contains("\uFFFD") ? new String(field, Charset.forName("windows-1252")) : text)
        .split("\0", -1)[0].strip();
  }

  private static <T> T parse(Path file, Function<ByteBuffer, T> parser) {
    return TensorFiles.reading(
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
}
