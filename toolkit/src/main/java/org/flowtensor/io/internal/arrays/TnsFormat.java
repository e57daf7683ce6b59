package org.flowtensor.io.internal.arrays;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.FieldLines;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Text tensors: FROSTT's list of cells, and Tensor Toolbox's {@code tensor} and {@code sptensor}.
 * Ours is FROSTT's, under one comment that holds the axes as JSON.
 */
public final class TnsFormat {
  private static final String TAG = "flowtensor ";

  private final FieldLines lines;
  private int[][] index = new int[0][];
  private double[] values = new double[1024];
  private int count;

  private TnsFormat(FieldLines lines) {
    this.lines = lines;
  }

  public static Tensor read(Path file) throws IOException {
    List<String> tags = new ArrayList<>();
    try (var lines =
        new FieldLines(
            file,
            comment -> {
              if (tags.isEmpty() && comment.startsWith(TAG + "{")) {
                tags.add(comment.substring(TAG.length()));
              }
            })) {
      List<String> first = lines.next();
      var reader = new TnsFormat(lines);
      if (!tags.isEmpty()) {
        return reader.cells(first, reader.axes(tags.get(0)));
      }
      if (first.isEmpty()) {
        throw lines.error("the file has no cells. Save or download it again.");
      }
      if (first.size() == 2 && isExtended(file)) {
        int promised = reader.whole(first.get(1), 0, Integer.MAX_VALUE);
        int[] sizes =
            reader.wholeNumbers(reader.whole(first.get(0), 1, Integer.MAX_VALUE), "the sizes", 1);
        Tensor tensor = reader.cells(lines.next(), Shape.unnamed(sizes));
        reader.requireCount(promised);
        return tensor;
      }
      return Character.isLetter(first.get(0).charAt(0))
          ? reader.toolbox(first.get(0))
          : reader.cells(first, List.of());
    }
  }

  /** FROSTT's extended form starts with the order and the count, and then has a line of sizes. */
  private static boolean isExtended(Path file) throws IOException {
    try (var lines = new FieldLines(file, comment -> {})) {
      double order = Decimals.plain(lines.next().get(0));
      return lines.next().size() == order && (order != 2 || lines.next().size() == 3);
    }
  }

  private List<Axis> axes(String json) {
    try {
      JsonObject header = JsonParser.parseString(json).getAsJsonObject();
      SavedArrays.requireKnown(member(header, "format").getAsDouble());
      return member(header, "axes").getAsJsonArray().asList().stream()
          .map(JsonElement::getAsJsonObject)
          .map(
              axis ->
                  axis.has("labels")
                      ? Axis.of(
                          member(axis, "name").getAsString(),
                          axis.getAsJsonArray("labels").asList().stream()
                              .map(JsonElement::getAsString)
                              .toList())
                      : Axis.of(
                          member(axis, "name").getAsString(), member(axis, "size").getAsInt()))
          .toList();
    } catch (JsonParseException
        | IllegalStateException
        | UnsupportedOperationException
        | ClassCastException
        | NumberFormatException e) {
      throw new InputException(
          "the comment that names its axes is damaged. Remove that line, or save the file again.",
          e);
    }
  }

  private static JsonElement member(JsonObject object, String name) {
    return Optional.ofNullable(object.get(name)).orElseThrow(() -> new JsonParseException(name));
  }

  private Tensor toolbox(String keyword) throws IOException {
    if (!keyword.equals("tensor") && !keyword.equals("sptensor")) {
      throw lines.error(
          TextFile.quote(keyword)
              + " is no index, and neither 'tensor' nor 'sptensor'. Remove any header, or save a"
              + " full or sparse tensor.");
    }
    int order = wholeNumbers(1, "the number of axes", 1)[0];
    int[] sizes = wholeNumbers(order, "the sizes", 1);
    if (keyword.equals("sptensor")) {
      int promised = wholeNumbers(1, "the number of cells", 0)[0];
      Tensor tensor = cells(lines.next(), Shape.unnamed(sizes));
      requireCount(promised);
      return tensor;
    }
    int promised = StoredArray.cells("a tensor", Arrays.stream(sizes).asDoubleStream().toArray());
    for (List<String> fields = lines.next(); !fields.isEmpty(); fields = lines.next()) {
      fields.forEach(this::addValue);
    }
    requireCount(promised);
    return Tensor.of(
        StoredArray.ofColumnMajor(Arrays.copyOf(values, count), sizes).numbers(),
        Shape.unnamed(sizes));
  }

  private void requireCount(int promised) {
    if (count != promised) {
      throw lines.error(
          "the file has "
              + Text.count(count, "value")
              + ", but its header gives "
              + Text.number(promised)
              + ". Save or download it again.");
    }
  }

  private int[] wholeNumbers(int expected, String what, int least) throws IOException {
    List<String> fields = lines.next();
    if (fields.size() != expected) {
      throw lines.error(
          "this line should hold "
              + what
              + ", in "
              + Text.count(expected, "field")
              + ". Correct the header.");
    }
    return fields.stream().mapToInt(field -> whole(field, least, Integer.MAX_VALUE)).toArray();
  }

  private int whole(String field, int least, int most) {
    double number = Decimals.plain(field);
    if (!(number >= least && number <= most && number == Math.rint(number))) {
      throw lines.error(
          TextFile.quote(field)
              + " must be a whole number from "
              + least
              + " to "
              + Text.number(most)
              + "."
              + (number == 0
                  ? " Indices count from 1 here; add 1 to each."
                  : " Correct the line."));
    }
    return (int) number;
  }

  private void addValue(String field) {
    double value = Decimals.plain(field);
    if (!Double.isFinite(value) && !field.equalsIgnoreCase("nan")) {
      throw lines.error(
          "the value is "
              + TextFile.quote(field)
              + "; it must be a finite number with a decimal point, or nan if it is missing.");
    }
    add(value);
  }

  private void add(double value) {
    if (count == values.length) {
      int longer =
          Memory.doubles(
              "a list of more than " + Text.count(count, "cell"),
              1.5 * count,
              "Read a part of the file.");
      Memory.require(
          "a list of more than " + Text.count(count, "cell"),
          longer * (8.0 + 4 * index.length),
          "Read a part of the file.");
      values = Arrays.copyOf(values, longer);
      Arrays.setAll(index, n -> Arrays.copyOf(index[n], longer));
    }
    values[count++] = value;
  }

  /** With no axes given, each size is the greatest index. */
  private Tensor cells(List<String> first, List<Axis> given) throws IOException {
    int order = given.isEmpty() ? Math.max(1, first.size() - 1) : given.size();
    Memory.require(
        "a tensor of order " + order, 4.0 * order * values.length, "Put one cell on each line.");
    index = new int[order][values.length];
    int[] limits =
        IntStream.range(0, order)
            .map(n -> given.isEmpty() ? Integer.MAX_VALUE : given.get(n).size())
            .toArray();
    for (List<String> fields = first; !fields.isEmpty(); fields = lines.next()) {
      if (fields.size() != order + 1) {
        throw lines.error(
            "the line has "
                + Text.count(fields.size(), "field")
                + "; it needs "
                + (order + 1)
                + ", the indices and the value, with spaces between.");
      }
      addValue(fields.get(order));
      for (int n = 0; n < order; n++) {
        index[n][count - 1] = whole(fields.get(n), 1, limits[n]) - 1;
      }
      addPlainLines(limits);
    }
    Arrays.setAll(index, n -> Arrays.copyOf(index[n], count));
    values = Arrays.copyOf(values, count);
    List<Axis> axes =
        given.isEmpty()
            ? Shape.unnamed(
                Stream.of(index)
                    .mapToInt(mode -> Arrays.stream(mode).max().orElse(0) + 1)
                    .toArray())
            : given;
    return Tensor.builder(axes.toArray(Axis[]::new)).addAll(index, values).build();
  }

  private void addPlainLines(int[] limits) {
    int[] cell = new int[limits.length];
    for (double value = lines.nextCell(cell, limits);
        !Double.isNaN(value);
        value = lines.nextCell(cell, limits)) {
      add(value);
      for (int n = 0; n < cell.length; n++) {
        index[n][count - 1] = cell[n] - 1;
      }
    }
  }

  public static void write(Tensor tensor, OutputStream bytes) throws IOException {
    Checks.atLeast("The number of axes in a .tns file", tensor.order(), 1);
    var header = new JsonObject();
    var axes = new JsonArray();
    header.addProperty("format", SavedArrays.VERSION);
    header.add("axes", axes);
    for (Axis axis : tensor.axes()) {
      var entry = new JsonObject();
      entry.addProperty("name", axis.name());
      entry.addProperty("size", axis.size());
      if (!axis.isNumbered()) {
        entry.add("labels", new Gson().toJsonTree(axis.labels()));
      }
      axes.add(entry);
    }
    try (Writer out = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.UTF_8))) {
      out.write("# " + TAG + header + "\n");
      int[][] positions = tensor.nonZeroIndices();
      double[] numbers = tensor.nonZeroValues();
      for (int cell = 0; cell < numbers.length; cell++) {
        for (int[] mode : positions) {
          out.write((mode[cell] + 1) + " ");
        }
        out.write((Double.isNaN(numbers[cell]) ? "nan" : Text.exact(numbers[cell])) + "\n");
      }
    }
  }
}
