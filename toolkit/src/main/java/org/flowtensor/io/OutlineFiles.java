package org.flowtensor.io;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.internal.Shapefiles;
import org.flowtensor.network.ZoneOutlines;

/** Reads the outlines of zones from a shapefile of polygons. Coordinates are taken as they are. */
public final class OutlineFiles {
  private static final int SHAPES_START = 100;

  private OutlineFiles() {}

  /**
   * The outlines in a .shp file, named by a field of the .dbf file beside it. Records of one name
   * join.
   *
   * @throws InputException if a shape is no polygon
   */
  public static ZoneOutlines read(Path shapes, String field) {
    List<String> names =
        Shapefiles.field(
            Path.of(
                shapes.toString().replaceFirst("\\.shp$", ".dbf").replaceFirst("\\.SHP$", ".DBF")),
            field);
    return Shapefiles.parse(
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
}
