package org.flowtensor.tensor;

import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/** An axis of a tensor: a name, and a different label for each position. Immutable. */
public final class Axis {
  private final String name;
  private final int size;

  /** Empty if the labels are the positions, so that a long axis costs nothing. */
  private final List<String> labels;

  private final Map<String, Integer> positions = new HashMap<>();

  private Axis(String name, int size, List<String> labels) {
    if (name.isBlank()) {
      throw new InputException("An axis has a blank name; give it one, such as \"day\".");
    }
    this.name = name;
    this.size = Checks.atLeast("The size of axis '" + name + "'", size, 1);
    boolean numbered =
        IntStream.range(0, labels.size()).allMatch(i -> labels.get(i).equals(Integer.toString(i)));
    this.labels = numbered ? List.of() : List.copyOf(labels);
    for (String label : this.labels) {
      if (positions.put(label, positions.size()) != null) {
        throw new InputException(
            "Axis '" + name + "' has the label '" + label + "' twice; make its labels differ.");
      }
    }
  }

  /**
   * An axis whose labels are its positions: 0, 1, 2 and so on.
   *
   * @throws InputException if the name is blank, or the size is under 1
   */
  public static Axis of(String name, int size) {
    return new Axis(name, size, List.of());
  }

  /**
   * An axis with these labels, in this order.
   *
   * @throws InputException if the name is blank, there is no label, or one occurs twice
   */
  public static Axis of(String name, String... labels) {
    return of(name, List.of(labels));
  }

  /**
   * An axis with these labels, in this order.
   *
   * @throws InputException if the name is blank, there is no label, or one occurs twice
   */
  public static Axis of(String name, List<String> labels) {
    return new Axis(name, labels.size(), labels);
  }

  /**
   * An axis whose labels are the numbers from {@code first} to {@code last}, both included.
   *
   * @throws InputException if {@code last} is less than {@code first}
   */
  public static Axis range(String name, int first, int last) {
    return of(name, IntStream.rangeClosed(first, last).mapToObj(Integer::toString).toList());
  }

  /** The name by which operations choose this axis and pair it with another tensor's. */
  public String name() {
    return name;
  }

  /** The number of positions. */
  public int size() {
    return size;
  }

  /** Whether the labels are just the positions. */
  public boolean isNumbered() {
    return labels.isEmpty();
  }

  /**
   * The label at a position, counted from 0.
   *
   * @throws InputException if the position is outside the axis
   */
  public String label(int position) {
    if (position < 0 || position >= size) {
      throw new InputException(
          "Axis '"
              + name
              + "' has no position "
              + position
              + "; its positions run from 0 to "
              + (size - 1)
              + ".");
    }
    return isNumbered() ? Integer.toString(position) : labels.get(position);
  }

  /** All labels by position, as a list that cannot be changed. */
  public List<String> labels() {
    return !isNumbered()
        ? labels
        : new AbstractList<>() {
          @Override
          public String get(int position) {
            return label(position);
          }

          @Override
          public int size() {
            return size;
          }
        };
  }

  /**
   * The position of a label, counted from 0.
   *
   * @throws InputException if the axis has no such label
   */
  public int indexOf(String label) {
    long position =
        !isNumbered()
            ? positions.getOrDefault(label, -1)
            : label.matches("0|[1-9]\\d{0,9}") ? Long.parseLong(label) : -1;
    if (position < 0 || position >= size) {
      throw Checks.unknown(name, label, labels());
    }
    return (int) position;
  }

  /** The same labels under another name. */
  public Axis named(String other) {
    return new Axis(other, size, labels);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Axis axis
        && name.equals(axis.name)
        && size == axis.size
        && labels.equals(axis.labels);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, size, labels);
  }

  @Override
  public String toString() {
    return name + " (" + Text.number(size) + ")";
  }
}
