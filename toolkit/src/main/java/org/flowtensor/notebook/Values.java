package org.flowtensor.notebook;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.columns.Column;

/** Numbers, arrays, lists and columns as a person would write them. */
final class Values {
  private static final int MOST_SHOWN = 20;

  /** Those that a kernel would show as an address, or with sixteen digits. */
  static final List<Class<?>> TYPES =
      List.of(
          Double.class,
          Float.class,
          double[].class,
          float[].class,
          int[].class,
          long[].class,
          boolean[].class,
          double[][].class,
          int[][].class,
          int[][][].class,
          String[].class,
          Object[].class,
          List.class,
          Map.class,
          OptionalDouble.class,
          Column.class);

  private Values() {}

  static String text(Object value) {
    if (value instanceof Double || value instanceof Float) {
      return Text.number(((Number) value).doubleValue());
    }
    if (value instanceof OptionalDouble number) {
      return number.isPresent() ? Text.number(number.getAsDouble()) : "none";
    }
    return inner(value, 0);
  }

  /** In a list, thousands are not grouped, since commas part the entries. */
  private static String inner(@Nullable Object value, int depth) {
    if (value instanceof Double || value instanceof Float) {
      return Text.number(((Number) value).doubleValue()).replace(",", "");
    }
    if (value == null || depth > 3) {
      return value == null ? "null" : "…";
    }
    if (value instanceof Map<?, ?> map) {
      return joined(
          map.size(),
          map.entrySet().stream()
              .map(each -> each.getKey() + "=" + inner(each.getValue(), depth + 1)),
          "{}",
          depth);
    }
    if (value instanceof List<?> list) {
      return joined(list.size(), list.stream().map(each -> inner(each, depth + 1)), "[]", depth);
    }
    if (value.getClass().isArray()) {
      int length = Array.getLength(value);
      return joined(
          length,
          IntStream.range(0, length).mapToObj(i -> inner(Array.get(value, i), depth + 1)),
          "[]",
          depth);
    }
    return value.toString();
  }

  /** The rows of a matrix, and long entries, get a line each. */
  private static String joined(int count, Stream<String> entries, String brackets, int depth) {
    List<String> shown = new ArrayList<>(entries.limit(MOST_SHOWN).toList());
    boolean tall =
        depth == 0
            && shown.stream().anyMatch(entry -> entry.startsWith("[") || entry.length() > 40);
    if (count > MOST_SHOWN) {
      shown.add("… " + Text.number(count) + " in all");
    }
    return brackets.charAt(0) + String.join(tall ? ",\n " : ", ", shown) + brackets.charAt(1);
  }

  /** Whether a script, whose output programs read, prints it with every digit. */
  static boolean printsInFull(Object value) {
    return value instanceof Number
        || value instanceof List
        || value instanceof Map
        || value instanceof OptionalDouble;
  }
}
