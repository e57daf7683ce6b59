package org.flowtensor.tensor.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;

/**
 * The axes of a tensor, and the arithmetic of its cells in row-major order: the last index fastest.
 */
public record Shape(List<Axis> axes) {
  public Shape {
    axes = List.copyOf(axes);
    Set<String> seen = new HashSet<>();
    for (Axis axis : axes) {
      // Tablesaw's columns do not tell letter cases apart.
      if (!seen.add(axis.name().toLowerCase(Locale.ROOT))) {
        throw new InputException("Two axes are named '" + axis.name() + "'; rename one of them.");
      }
    }
  }

  /** Axes for an array that has none: axis_0, axis_1 and so on. */
  public static List<Axis> unnamed(int... sizes) {
    return IntStream.range(0, sizes.length).mapToObj(n -> Axis.of("axis_" + n, sizes[n])).toList();
  }

  public int order() {
    return axes.size();
  }

  public int[] sizes() {
    return axes.stream().mapToInt(Axis::size).toArray();
  }

  public List<String> names() {
    return axes.stream().map(Axis::name).toList();
  }

  /** The number of cells, which for a sparse tensor may pass any long. */
  public double cells() {
    return axes.stream().mapToDouble(Axis::size).reduce(1, (a, b) -> a * b);
  }

  /** The number of cells, once it is sure that they fit in memory. */
  public int denseCells() {
    return Memory.doubles(
        "A dense tensor of " + this,
        cells(),
        "Keep it sparse, or select or sum over an axis first.");
  }

  /** The product of the sizes from one axis up to, and without, another. */
  public static int product(int[] sizes, int from, int to) {
    return Arrays.stream(sizes, from, to).reduce(1, Math::multiplyExact);
  }

  public int[] strides() {
    int[] sizes = sizes();
    return IntStream.range(0, sizes.length).map(n -> product(sizes, n + 1, sizes.length)).toArray();
  }

  public int modeOf(String name) {
    int mode = names().indexOf(name);
    if (mode < 0) {
      throw Checks.unknown("axis", name, names());
    }
    return mode;
  }

  /** The positions of some axes, none of which may be named twice. */
  public int[] modesOf(String... names) {
    int[] modes = Stream.of(names).mapToInt(this::modeOf).toArray();
    if (Arrays.stream(modes).distinct().count() < modes.length) {
      throw new InputException(
          "An axis is named twice among " + String.join(", ", names) + "; name each once.");
    }
    return modes;
  }

  /** The names of all other axes, in order. */
  public String[] others(String... names) {
    int[] modes = modesOf(names);
    return IntStream.range(0, order())
        .filter(n -> Arrays.stream(modes).noneMatch(m -> m == n))
        .mapToObj(n -> axes.get(n).name())
        .toArray(String[]::new);
  }

  public Shape pick(int[] modes) {
    return new Shape(Arrays.stream(modes).mapToObj(axes::get).toList());
  }

  /** The shape with any number of axes in the place of one. */
  public Shape replace(int mode, List<Axis> parts) {
    List<Axis> changed = new ArrayList<>(axes);
    changed.remove(mode);
    changed.addAll(mode, parts);
    return new Shape(changed);
  }

  /** The position of the axis of this name, which must have the same labels. */
  public int match(Axis other) {
    int mode = modeOf(other.name());
    Axis own = axes.get(mode);
    if (!own.equals(other)) {
      String fault =
          own.size() != other.size()
              ? own.size() + " positions in one tensor and " + other.size() + " in the other"
              : IntStream.range(0, own.size())
                  .filter(i -> !own.label(i).equals(other.label(i)))
                  .mapToObj(
                      i ->
                          "'"
                              + own.label(i)
                              + "' in one tensor where the other has '"
                              + other.label(i)
                              + "'")
                  .findFirst()
                  .orElse("");
      throw new InputException(
          "Axis '" + own.name() + "' has " + fault + ". Make them agree with select or withAxis.");
    }
    return mode;
  }

  /** Our axes, then those of another shape that we lack. Those that both have must be alike. */
  public Shape union(Shape other) {
    List<Axis> all = new ArrayList<>(axes);
    for (Axis axis : other.axes) {
      if (has(axis.name())) {
        match(axis);
      } else {
        all.add(axis);
      }
    }
    return new Shape(all);
  }

  public boolean has(String name) {
    return names().contains(name);
  }

  /** These axes, in this order. */
  public Shape pick(String... names) {
    return pick(modesOf(names));
  }

  public Shape without(String... names) {
    return pick(others(names));
  }

  /** These axes, which must be all of ours, in this order. */
  public Shape reordered(String... names) {
    Checks.size(
        "The new order",
        modesOf(names).length,
        order(),
        "axes (" + String.join(", ", names()) + ")");
    return pick(names);
  }

  public Shape renamed(String... names) {
    Checks.size("The list of names", names.length, order(), "axes");
    return new Shape(
        IntStream.range(0, order()).mapToObj(n -> axes.get(n).named(names[n])).toList());
  }

  /** With several axes, of as many cells, in the place of one. */
  public Shape split(String name, Axis... parts) {
    var inner = new Shape(List.of(parts));
    int size = axes.get(modeOf(name)).size();
    if (inner.cells() != size) {
      throw new InputException(
          "Axis '"
              + name
              + "' has "
              + size
              + " positions, but "
              + inner
              + " has "
              + Text.number(inner.cells())
              + ". Change the sizes, or slice the axis first.");
    }
    return replace(modeOf(name), inner.axes());
  }

  /** With some axes joined into one, which comes first. */
  public Shape merged(String name, String... parts) {
    return new Shape(
        Stream.concat(Stream.of(Axis.of(name, pick(parts).labels())), without(parts).axes.stream())
            .toList());
  }

  /** For each cell, its labels with a slash between. */
  public List<String> labels() {
    Memory.require("The labels of " + this, 100 * cells(), "Merge fewer axes.");
    return IntStream.range(0, denseCells()).mapToObj(this::label).toList();
  }

  public String label(int position) {
    int[] index = indexAt(position);
    return IntStream.range(0, order())
        .mapToObj(n -> axes.get(n).label(index[n]))
        .collect(Collectors.joining("/"));
  }

  /** The labels of an axis from one position up to, and without, another. */
  public List<String> labels(String name, int from, int to) {
    Memory.require(
        "The labels of a slice of " + Text.count((double) to - from, "position"),
        200.0 * (to - from),
        "Take a shorter one.");
    return IntStream.range(from, to).mapToObj(axes.get(modeOf(name))::label).toList();
  }

  /** A user's label as text. A number stands for its digits. */
  public static String labelOf(Object value) {
    return value instanceof Double number ? Text.exact(number) : value.toString();
  }

  /** What a walk does at each cell. */
  public interface Visit {
    void at(int inWhole, int inPart);
  }

  /** Visits each cell, with its position in a shape made of some of our axes, in any order. */
  public void walk(Shape part, Visit visit) {
    int[] sizes = sizes();
    int[] steps = new int[sizes.length];
    int[] strides = part.strides();
    for (int k = 0; k < strides.length; k++) {
      steps[match(part.axes.get(k))] = strides[k];
    }
    int[] index = new int[sizes.length];
    int inPart = 0;
    int cells = (int) cells();
    for (int cell = 0; cell < cells; cell++) {
      visit.at(cell, inPart);
      for (int n = sizes.length - 1; n >= 0; n--) {
        inPart += steps[n];
        if (++index[n] < sizes[n]) {
          break;
        }
        inPart -= steps[n] * sizes[n];
        index[n] = 0;
      }
    }
  }

  /** For each cell, its position in such a part. */
  public int[] positionsIn(Shape part) {
    int[] positions = new int[denseCells()];
    walk(part, (cell, inPart) -> positions[cell] = inPart);
    return positions;
  }

  /** The indices of the cell at a row-major position. */
  public int[] indexAt(int position) {
    int[] index = new int[order()];
    int rest = position;
    for (int n = order() - 1; n >= 0; n--) {
      index[n] = rest % axes.get(n).size();
      rest /= axes.get(n).size();
    }
    return index;
  }

  /** A cell in words. */
  public String cell(int[] index) {
    return IntStream.range(0, order())
        .mapToObj(n -> axes.get(n).name() + " " + axes.get(n).label(index[n]))
        .collect(Collectors.joining(", ", "[", "]"));
  }

  @Override
  public String toString() {
    return axes.isEmpty()
        ? "one cell"
        : axes.stream().map(Axis::toString).collect(Collectors.joining(" × "));
  }
}
