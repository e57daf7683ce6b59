package org.flowtensor.io.internal.arrays;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.flowtensor.InputException;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.rotation.RotationOutcome;
import org.flowtensor.tensor.CpTensor;

/** A result as a {@code .npz} file, in the layout of docs/results.md. */
public final class SavedResults {
  public static final String VERSION_KEY = "flowtensor_result";
  private static final int VERSION = 1;
  private static final List<Class<?>> KINDS =
      List.of(
          Equilibrium.class,
          OdEstimate.class,
          RotationOutcome.class,
          Minimum.class,
          AdmmSolution.class,
          CpTensor.class);

  private SavedResults() {}

  public static <T> void write(Class<T> kind, Object result, Path file) {
    requireKnown(kind, file);
    Map<String, Archive.Entry> entries = new LinkedHashMap<>();
    Codec.of(kind)
        .write(
            kind.cast(result),
            new Archive(entries).putWhole(VERSION_KEY, VERSION).put("kind", kind.getSimpleName()));
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    entries.forEach(
        (name, entry) ->
            arrays.put(
                name,
                entry.kind() == Archive.Kind.TEXT
                    ? StoredArray.ofText(entry.text())
                    : new StoredArray(
                        new int[] {entry.numbers().length},
                        entry.numbers(),
                        List.of(),
                        entry.kind() == Archive.Kind.WHOLE || entry.numbers().length == 0)));
    AtomicFiles.write(file, out -> NpyFormat.writeArchive(arrays, out));
  }

  public static <T> T read(Path file, Class<T> kind) {
    requireKnown(kind, file);
    return ArrayFiles.reading(
        file,
        () -> {
          Map<String, Archive.Entry> entries = new HashMap<>();
          NpyFormat.readArchive(file, name -> true)
              .forEach(
                  (name, array) ->
                      entries.put(
                          name,
                          new Archive.Entry(
                              array.get().numbers(),
                              array.get().text(),
                              array.get().isText() ? Archive.Kind.TEXT : Archive.Kind.REAL)));
          return read(new Archive(entries), kind);
        });
  }

  private static <T> T read(Archive in, Class<T> kind) {
    if (!in.has(VERSION_KEY)) {
      throw new InputException(
          "it holds no result that ResultFiles.save wrote. Read a tensor or a model with"
              + " TensorFiles.");
    }
    if (in.number(VERSION_KEY) != VERSION) {
      throw new InputException(
          "its format version is "
              + Text.exact(in.number(VERSION_KEY))
              + ", and this FlowTensor reads version "
              + VERSION
              + ". Update FlowTensor.");
    }
    if (!in.word("kind").equals(kind.getSimpleName())) {
      throw new InputException(
          "its result is of the kind "
              + in.word("kind")
              + ", not "
              + kind.getSimpleName()
              + ". Load it as that.");
    }
    return Codec.of(kind).read(in);
  }

  private static void requireKnown(Class<?> kind, Path file) {
    if (!KINDS.contains(kind)) {
      throw new InputException(
          "A result of the kind "
              + kind.getSimpleName()
              + " cannot be kept whole. The kinds are "
              + KINDS.stream().map(Class::getSimpleName).collect(Collectors.joining(", "))
              + "; of any other, save the tables with TableFiles, or the tensors and models with"
              + " TensorFiles.");
    }
    if (!file.toString().toLowerCase(Locale.ROOT).endsWith(".npz")) {
      throw new InputException(file + ": a result is kept in a .npz file; give it that ending.");
    }
  }
}
