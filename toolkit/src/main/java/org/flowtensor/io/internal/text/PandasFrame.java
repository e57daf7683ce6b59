package org.flowtensor.io.internal.text;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;

/**
 * A frame of numbers and times that pandas saved as HDF5 in its fixed format, as the text of a CSV
 * file. Nothing is unpickled.
 */
final class PandasFrame {
  private PandasFrame() {}

  static String text(Path file) {
    try (var hdf = new HdfFile(file)) {
      List<Node> frames =
          hdf.getChildren().values().stream()
              .filter(node -> node.getAttribute("pandas_type") != null)
              .toList();
      if (frames.size() != 1
          || !(frames.get(0) instanceof Group frame)
          || !word(frame, "pandas_type").equals("frame")
          || frame.getChild("axis1") == null
          || frame.getChild("axis0") == null) {
        throw new InputException(
            file
                + " does not hold one frame of pandas with a plain index. Save one with"
                + " to_hdf(format='fixed'), or as CSV.");
      }
      Map<String, IntFunction<String>> columns = new HashMap<>();
      for (int block = 0; frame.getChild("block" + block + "_items") != null; block++) {
        List<String> names = cells(file, frame, "block" + block + "_items");
        List<String> values = cells(file, frame, "block" + block + "_values");
        IntStream.range(0, names.size())
            .forEach(k -> columns.put(names.get(k), row -> values.get(row * names.size() + k)));
      }
      List<String> names = cells(file, frame, "axis0");
      List<String> index = cells(file, frame, "axis1");
      String name = word(frame.getChild("axis1"), "name");
      var text = new CsvText(file);
      text.add(1, Stream.concat(Stream.of(name.equals("N.") ? "" : name), names.stream()));
      IntStream.range(0, index.size())
          .forEach(
              row ->
                  text.add(
                      row + 2,
                      Stream.concat(
                          Stream.of(index.get(row)),
                          names.stream()
                              .map(each -> Objects.requireNonNull(columns.get(each)).apply(row)))));
      return text.toString();
    }
  }

  private static String word(Node node, String attribute) {
    var found = node.getAttribute(attribute);
    return found == null || found.isEmpty() ? "" : found.getData().toString();
  }

  /** Times with a zone are stored in UTC. */
  private static List<String> cells(Path file, Group frame, String name) {
    Dataset data = (Dataset) frame.getChild(name);
    if (word(data, "CLASS").equals("VLARRAY")) {
      throw new InputException(
          file + " has a column of text or objects, which pandas pickles. Save the frame as CSV.");
    }
    Memory.require(file + ", as a table,", 60.0 * data.getSize(), "Save fewer rows.");
    Object flat = data.getDataFlat();
    String kind = word(data, "kind") + word(data, "value_type");
    String zone = word(data, "tz").matches("|N\\.") ? "" : "Z";
    long ticks =
        kind.contains("[s")
            ? 1
            : kind.contains("[ms") ? 1_000 : kind.contains("[us") ? 1_000_000 : 1_000_000_000;
    return IntStream.range(0, Array.getLength(flat))
        .mapToObj(i -> Array.get(flat, i))
        .map(
            cell ->
                kind.startsWith("datetime64") && cell instanceof Long time
                    ? time == Long.MIN_VALUE
                        ? ""
                        : CsvText.stamp(
                                LocalDateTime.ofEpochSecond(
                                    Math.floorDiv(time, ticks),
                                    (int) (Math.floorMod(time, ticks) * (1_000_000_000 / ticks)),
                                    ZoneOffset.UTC))
                            + zone
                    : cell.toString())
        .toList();
  }
}
