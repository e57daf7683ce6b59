package org.flowtensor.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives a table's columns their standard names: those that the user has mapped, and those that have
 * another usual spelling. Names are compared as {@link #key}s.
 *
 * @param spellings by standard name, a pattern of the others
 * @param mapped by standard name, the user's column
 * @param ignored columns that count as absent
 */
public record Headers(
    Map<String, String> spellings, Map<String, String> mapped, Set<String> ignored) {
  public static final Headers AS_WRITTEN = new Headers(Map.of(), Map.of(), Set.of());

  public static String key(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace(' ', '_').replace('-', '_');
  }

  /** A spelling counts only if the standard name is absent, and no second column has one. */
  List<String> standard(String[] names) {
    List<String> keys =
        new ArrayList<>(
            Stream.of(names)
                .map(Headers::key)
                .map(key -> ignored.contains(key) ? "" : key)
                .toList());
    List<String> written = List.copyOf(keys);
    mapped.forEach(
        (name, column) -> {
          if (written.contains(column)) {
            keys.replaceAll(key -> key.equals(name) ? key + "_as_written" : key);
            keys.set(written.indexOf(column), name);
          }
        });
    new TreeMap<>(spellings)
        .forEach(
            (name, pattern) -> {
              int[] found =
                  IntStream.range(0, keys.size())
                      .filter(
                          c ->
                              keys.get(c).equals(written.get(c))
                                  && !mapped.containsValue(written.get(c))
                                  && keys.get(c).matches(pattern))
                      .toArray();
              if (found.length == 1 && !keys.contains(name)) {
                keys.set(found[0], name);
              }
            });
    return keys;
  }
}
