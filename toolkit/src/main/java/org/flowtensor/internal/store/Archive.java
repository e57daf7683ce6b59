package org.flowtensor.internal.store;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;

/**
 * Named vectors of numbers or text, in folders such as {@code scenario.network.}. An object that
 * occurs twice is stored once, and {@code same_as} names its folder.
 */
public final class Archive {
  private static final String SAME = "same_as";

  private final Map<String, Entry> entries;
  private final Map<Object, String> written;
  private final Map<List<Object>, Object> read;
  private final String folder;

  /** One of numbers and text is empty. */
  public record Entry(double[] numbers, List<String> text, Kind kind) implements Serializable {}

  /** What an entry holds. */
  public enum Kind {
    REAL,
    WHOLE,
    TEXT
  }

  public Archive(Map<String, Entry> entries) {
    this(entries, new IdentityHashMap<>(), new HashMap<>(), "");
  }

  private Archive(
      Map<String, Entry> entries,
      Map<Object, String> written,
      Map<List<Object>, Object> read,
      String folder) {
    this.entries = entries;
    this.written = written;
    this.read = read;
    this.folder = folder;
  }

  public Archive in(String name) {
    return new Archive(entries, written, read, folder + name + ".");
  }

  public Archive put(String name, double... numbers) {
    entries.put(folder + name, new Entry(numbers, List.of(), Kind.REAL));
    return this;
  }

  public Archive putWhole(String name, int... numbers) {
    entries.put(
        folder + name,
        new Entry(Arrays.stream(numbers).asDoubleStream().toArray(), List.of(), Kind.WHOLE));
    return this;
  }

  public Archive putFlag(String name, boolean flag) {
    return putWhole(name, flag ? 1 : 0);
  }

  public Archive put(String name, List<String> text) {
    entries.put(folder + name, new Entry(new double[0], List.copyOf(text), Kind.TEXT));
    return this;
  }

  public Archive put(String name, String word) {
    return put(name, List.of(word));
  }

  public Archive put(String name, Enum<?> constant) {
    return put(name, constant.name().toLowerCase(Locale.ROOT));
  }

  public <T> Archive put(String name, Class<T> type, T value) {
    String earlier = written.putIfAbsent(value, folder + name);
    if (earlier == null) {
      Codec.of(type).write(value, in(name));
    } else {
      in(name).put(SAME, earlier);
    }
    return this;
  }

  /** Stores each item in a numbered folder. */
  public <T> Archive putEach(String name, List<T> items, BiConsumer<T, Archive> writer) {
    IntStream.range(0, items.size()).forEach(k -> writer.accept(items.get(k), in(name + "." + k)));
    return putWhole(name + ".count", items.size());
  }

  /** A column of text, with a row for each item. */
  public <T> Archive putText(String name, List<T> items, Function<T, String> cell) {
    return put(name, items.stream().map(cell).toList());
  }

  public <T> Archive putNumbers(String name, List<T> items, ToDoubleFunction<T> cell) {
    return put(name, items.stream().mapToDouble(cell).toArray());
  }

  /** Rows of unequal length, one after another, with their lengths beside them. */
  public Archive putRows(String name, List<int[]> rows) {
    return putWhole(name, rows.stream().flatMapToInt(Arrays::stream).toArray())
        .putWhole(name + "_count", rows.stream().mapToInt(row -> row.length).toArray());
  }

  public boolean has(String name) {
    return entries.containsKey(folder + name);
  }

  private Entry entry(String name) {
    Entry entry = entries.get(folder + name);
    if (entry == null) {
      throw fault(name, "is missing");
    }
    return entry;
  }

  public InputException fault(String name, String what) {
    return new InputException("array '" + folder + name + "' " + what + ". Save the result again.");
  }

  private void requireSize(String name, long size, long wanted) {
    if (size != wanted) {
      throw fault(name, "has " + size + " entries where " + wanted + " belong");
    }
  }

  public double[] numbers(String name) {
    return entry(name).numbers;
  }

  public double[] numbers(String name, int size) {
    requireSize(name, numbers(name).length, size);
    return numbers(name);
  }

  /** Finite, and not negative. */
  public double[] amounts(String name, int size) {
    if (!Arrays.stream(numbers(name, size)).allMatch(each -> each >= 0 && Double.isFinite(each))) {
      throw fault(name, "has an entry that is negative or not finite");
    }
    return numbers(name);
  }

  public double number(String name) {
    return numbers(name, 1)[0];
  }

  /** Whole numbers from 0 up to, and without, a limit. */
  public int[] indices(String name, int limit) {
    if (!Arrays.stream(numbers(name))
        .allMatch(each -> each >= 0 && each < limit && each == (int) each)) {
      throw fault(name, "has an entry that is no whole number under " + limit);
    }
    return Arrays.stream(numbers(name)).mapToInt(each -> (int) each).toArray();
  }

  public int[] indices(String name, int limit, int size) {
    numbers(name, size);
    return indices(name, limit);
  }

  public int count(String name) {
    return indices(name, Integer.MAX_VALUE, 1)[0];
  }

  public boolean flag(String name) {
    return indices(name, 2, 1)[0] == 1;
  }

  public List<int[]> rows(String name, int limit, int size) {
    int[] lengths = indices(name + "_count", Integer.MAX_VALUE, size);
    int[] all = indices(name, limit);
    requireSize(name, all.length, Arrays.stream(lengths).asLongStream().sum());
    List<int[]> rows = new ArrayList<>();
    int at = 0;
    for (int length : lengths) {
      rows.add(Arrays.copyOfRange(all, at, at + length));
      at += length;
    }
    return rows;
  }

  public List<String> text(String name) {
    return entry(name).text;
  }

  public List<String> text(String name, int size) {
    requireSize(name, text(name).size(), size);
    return text(name);
  }

  public String word(String name) {
    return text(name, 1).get(0);
  }

  public <E extends Enum<E>> E constant(String name, Class<E> type) {
    return constants(name, type, 1).get(0);
  }

  public <E extends Enum<E>> List<E> constants(String name, Class<E> type, int size) {
    return text(name, size).stream()
        .map(
            word ->
                Stream.of(type.getEnumConstants())
                    .filter(each -> each.name().equalsIgnoreCase(word))
                    .findFirst()
                    .orElseThrow(() -> fault(name, "has the unknown value '" + word + "'")))
        .toList();
  }

  public <T> T get(String name, Class<T> type) {
    String place = in(name).has(SAME) ? in(name).word(SAME) : folder + name;
    Object known = read.get(List.of(place, type));
    T value =
        known == null
            ? Codec.of(type).read(new Archive(entries, written, read, place + "."))
            : type.cast(known);
    read.put(List.of(place, type), value);
    return value;
  }

  public <T> List<T> each(String name, Function<Archive, T> reader) {
    return IntStream.range(0, indices(name + ".count", entries.size(), 1)[0])
        .mapToObj(k -> reader.apply(in(name + "." + k)))
        .toList();
  }
}
