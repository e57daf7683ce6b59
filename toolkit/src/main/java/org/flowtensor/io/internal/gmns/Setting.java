package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/**
 * One entry of a tool's settings, such as a class or a period: values by key, from YAML or from a
 * table's row.
 */
final class Setting {
  final String place;
  private final Map<String, Object> values = new LinkedHashMap<>();
  private final Set<String> asked = new HashSet<>();

  Setting(String place, Map<?, ?> given) {
    this.place = place;
    given.forEach(
        (key, value) -> {
          if (value != null && !value.equals("")) {
            values.put(Headers.key(String.valueOf(key)), value);
          }
        });
  }

  static List<Setting> rowsOf(TextTable table) {
    return IntStream.range(0, table.size())
        .mapToObj(
            row -> {
              Map<String, String> cells = new LinkedHashMap<>();
              IntStream.range(0, table.width())
                  .filter(c -> !table.keys().get(c).isEmpty())
                  .forEach(c -> cells.put(table.keys().get(c), table.text(row, c)));
              return new Setting(table.place(row), cells);
            })
        .toList();
  }

  /** A YAML file. Every value stays text, since 0700_0800 would pass for a number. */
  static Setting yaml(Path file, List<String> notes) {
    var settings =
        LoadSettings.builder()
            .setSchema(new FailsafeSchema())
            .setLabel(String.valueOf(file.getFileName()))
            .build();
    try {
      if (new Load(settings).loadFromString(TextFile.read(file, notes)) instanceof Map<?, ?> top) {
        return new Setting(file.toString(), top);
      }
      throw TextFile.error(file, 1, "it holds no keys with values. Restore it, or ignore it.");
    } catch (MarkedYamlEngineException e) {
      throw TextFile.error(
          file,
          e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(1),
          "it is no valid YAML (" + e.getProblem() + "). Correct it.");
    } catch (YamlEngineException | StackOverflowError e) {
      throw new InputException(file + " is no valid YAML. Correct it.", e);
    }
  }

  /**
   * The blocks of older DTALite's settings.csv, each a table under a row that starts with its
   * [name].
   */
  static Setting blocks(Path file, String text) {
    Map<String, List<Map<String, String>>> blocks = new LinkedHashMap<>();
    String name = "";
    String[] head = {};
    String first = text.stripLeading();
    for (String[] fields :
        TextTable.rows(file, text, first.startsWith(";", first.indexOf(']') + 1) ? ';' : ',')) {
      if (fields[0].matches("\\[.*]")) {
        name = fields[0].replaceAll("[\\[\\]]", "");
        head = fields;
      } else {
        Map<String, String> cells = new LinkedHashMap<>();
        for (int c = 1; c < Math.min(head.length, fields.length); c++) {
          cells.put(head[c], fields[c]);
        }
        blocks.computeIfAbsent(name, key -> new ArrayList<>()).add(cells);
      }
    }
    return new Setting(file.toString(), blocks);
  }

  /** The entries under the first of these keys. */
  List<Setting> entries(String... keys) {
    for (String key : keys) {
      asked.add(key);
      Object value = values.get(key);
      List<?> items =
          value instanceof List<?> list ? list : value == null ? List.of() : List.of(value);
      List<Setting> found = new ArrayList<>();
      for (Object item : items) {
        String at = place + ", entry " + (found.size() + 1) + " of " + key;
        if (item instanceof Map<?, ?> map) {
          found.add(new Setting(at, map));
        } else if (!isNothing(item)) {
          throw new InputException(at + ": expected keys with values; check the indentation.");
        }
      }
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }

  private static boolean isNothing(@Nullable Object value) {
    return value == null || (value instanceof String text && text.matches("null|~|"));
  }

  /** The first of these keys' values; empty if there is none. */
  String text(String... keys) {
    asked.addAll(List.of(keys));
    return Stream.of(keys)
        .map(values::get)
        .filter(value -> value instanceof String && !isNothing(value))
        .map(value -> value.toString().strip())
        .findFirst()
        .orElse("");
  }

  /** A number that is not negative. */
  double amount(double absent, String... keys) {
    String text = text(keys);
    double value = text.isEmpty() ? absent : Decimals.plain(text.replace(',', '.'));
    if (!text.isEmpty() && !(value >= 0 && Double.isFinite(value))) {
      throw error(
          keys[0] + " is " + TextFile.quote(text) + "; it must be a number, and not negative.");
    }
    return value;
  }

  boolean isOn(String... keys) {
    return !text(keys).toLowerCase(Locale.ROOT).matches("|0|0\\.0*|false|no|off");
  }

  /** The keys that nobody has asked for, apart from those that match a pattern, or are 0. */
  List<String> unasked(String harmless) {
    return values.keySet().stream()
        .filter(
            key ->
                !asked.contains(key)
                    && !key.isEmpty()
                    && !key.matches(harmless)
                    && !isNothing(values.get(key))
                    && !"0".equals(values.get(key)))
        .toList();
  }

  InputException error(String message) {
    return new InputException(place + ": " + message);
  }
}
