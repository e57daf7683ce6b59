package org.flowtensor.io.internal.arrays;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/** The named arrays of a .npz or .mat file. Its errors leave naming the file to the caller. */
public record ArrayArchive(Map<String, Supplier<StoredArray>> arrays) {
  static final Supplier<StoredArray> NOT_READ =
      () -> {
        throw new IllegalStateException("The array was not asked for.");
      };

  /** Reads one array. */
  interface Reading {
    StoredArray read() throws IOException;
  }

  /** Reads an array now if it is wanted, and keeps any fault in it until somebody asks for it. */
  static Supplier<StoredArray> attempt(String name, Predicate<String> wanted, Reading reading)
      throws IOException {
    if (!wanted.test(name)) {
      return NOT_READ;
    }
    try {
      StoredArray array = reading.read();
      return () -> array;
    } catch (InputException e) {
      return () -> {
        throw new InputException("array '" + name + "': " + e.getMessage(), e);
      };
    }
  }

  public boolean has(String name) {
    return arrays.containsKey(name);
  }

  public StoredArray get(String name) {
    Supplier<StoredArray> array = arrays.get(name);
    if (array == null) {
      throw Checks.unknown("array", name, arrays.keySet());
    }
    return array.get();
  }

  public double[] numbers(String name) {
    return get(name).numbers();
  }

  double number(String name) {
    Checks.size("Array '" + name + "'", numbers(name).length, 1, "values");
    return numbers(name)[0];
  }

  public int[] integers(String name) {
    return Arrays.stream(numbers(name))
        .mapToInt(
            number -> {
              if (number != (int) number) {
                throw new InputException(
                    "array '"
                        + name
                        + "' holds "
                        + Text.exact(number)
                        + " where a whole number belongs. Save the file again.");
              }
              return (int) number;
            })
        .toArray();
  }

  String word(String name) {
    return String.join("", get(name).text());
  }

  /** The name of a foreign file's only array; or of its only one that is more than a vector. */
  public String onlyArray() {
    List<String> names = List.copyOf(arrays.keySet());
    List<String> large =
        names.size() == 1 ? names : names.stream().filter(this::mayBeATensor).toList();
    if (large.size() != 1) {
      throw new InputException(
          names.isEmpty()
              ? "it holds no array. Save it again."
              : "it holds the arrays "
                  + String.join(", ", names)
                  + ". Name one, as in TensorFiles.read(file, name) or with --variable.");
    }
    return large.get(0);
  }

  private boolean mayBeATensor(String name) {
    try {
      return !get(name).isText()
          && Arrays.stream(get(name).shape()).filter(size -> size > 1).count() > 1;
    } catch (InputException unusable) {
      return true;
    }
  }
}
