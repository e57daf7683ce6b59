package org.flowtensor.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.io.internal.arrays.ArrayArchive;
import org.flowtensor.io.internal.arrays.ArrayFiles;
import org.flowtensor.io.internal.arrays.LongCsv;
import org.flowtensor.io.internal.arrays.MatFormat;
import org.flowtensor.io.internal.arrays.NpyFormat;
import org.flowtensor.io.internal.arrays.OmxFormat;
import org.flowtensor.io.internal.arrays.SavedArrays;
import org.flowtensor.io.internal.arrays.SavedResults;
import org.flowtensor.io.internal.arrays.SparseArchive;
import org.flowtensor.io.internal.arrays.StoredArray;
import org.flowtensor.io.internal.arrays.TnsFormat;
import org.flowtensor.tensor.Tensor;

/**
 * Reads and writes tensors and their models, in the format that the file's ending names: {@code
 * .npz}, {@code .npy}, {@code .mat}, {@code .tns}, {@code .tns.gz}, {@code .omx} or {@code .csv}.
 * It also reads the tables that {@link TableFiles} does.
 *
 * <p>{@code .npz} and {@code .mat} keep everything, under a format version; {@code .npy} keeps only
 * the numbers. A file is written whole or not at all, and the same content gives the same bytes.
 */
public final class TensorFiles {
  private static final List<String> WRITTEN =
      List.of(".npz", ".npy", ".mat", ".tns", ".tns.gz", ".omx", ".csv");
  private static final List<String> TABLES =
      List.of(".csv", ".tsv", ".csv.gz", ".csv.zip", ".parquet", ".xlsx", ".h5", ".hdf5");
  private static final List<String> ENDINGS =
      Stream.concat(WRITTEN.stream(), TABLES.stream()).distinct().toList();
  private static final List<String> ARCHIVES = List.of(".npz", ".mat");

  private TensorFiles() {}

  /**
   * The tensor in a file. Where the file names no axes, they are axis_0, axis_1 and so on.
   *
   * @throws InputException if the ending is unknown, or the file is unreadable, damaged or holds a
   *     saved result
   */
  public static Tensor read(Path file) {
    return ArrayFiles.reading(
        file,
        () ->
            switch (ending(file, ENDINGS)) {
              case ".npy" -> NpyFormat.read(file).toTensor();
              case ".npz", ".mat" -> {
                ArrayArchive archive = archive(file, name -> true);
                if (archive.has(SavedArrays.VERSION_KEY)) {
                  yield SavedArrays.tensor(archive);
                }
                if (archive.has(SavedResults.VERSION_KEY)) {
                  throw new InputException(
                      "it holds a saved result; open it with ResultFiles.load.");
                }
                if (SparseArchive.holds(archive)) {
                  yield SparseArchive.read(archive);
                }
                String name = archive.onlyArray();
                yield archive
                    .get(name)
                    .toTensor()
                    .addNotes(
                        archive.arrays().size() > 1
                            ? List.of("Of the file's arrays, this is '" + name + "'.")
                            : List.of());
              }
              case ".omx" -> OmxFormat.tensor(file, List.of());
              case ".tns", ".tns.gz" -> TnsFormat.read(file);
              default -> TableFiles.reader(file).readTensor();
            });
  }

  /**
   * One array of a .npz, .mat or .omx file; or a CSV file with its values in this column.
   *
   * @throws InputException if the file is unreadable or has no such array or column
   */
  public static Tensor read(Path file, String variable) {
    if (OmxFormat.isOmx(file)) {
      return OmxFormat.tensor(file, List.of(variable));
    }
    return ArrayFiles.reading(
        file,
        () ->
            ARCHIVES.contains(
                    ending(file, Stream.concat(ARCHIVES.stream(), TABLES.stream()).toList()))
                ? archive(file, variable::equals).get(variable).toTensor()
                : TableFiles.reader(file).readTensor(variable));
  }

  /**
   * A model that {@link #write(Decomposition, Path)} saved. Its run times read 0, since none are
   * stored.
   *
   * @throws InputException if the file is no .npz or .mat with a model
   */
  public static Decomposition readModel(Path file) {
    return readModel(file, Decomposition.class);
  }

  /**
   * A saved model of a known kind, as in {@code readModel(file, CpModel.class)}.
   *
   * @throws InputException if the file holds no model of that kind
   */
  public static <T extends Decomposition> T readModel(Path file, Class<T> kind) {
    Decomposition model =
        ArrayFiles.reading(file, () -> SavedArrays.model(archive(file, name -> true)));
    if (!kind.isInstance(model)) {
      throw new InputException(
          file
              + ": its model is "
              + model.method()
              + ", which is no "
              + kind.getSimpleName()
              + ". Leave out the kind.");
    }
    return kind.cast(model);
  }

  /**
   * Writes a tensor in the format of the file's ending, and replaces any file of that name.
   *
   * @throws InputException if the ending is unknown, or the file cannot be written
   */
  public static void write(Tensor tensor, Path file) {
    switch (ending(file, WRITTEN)) {
      case ".npy" ->
          AtomicFiles.write(
              file, out -> NpyFormat.write(StoredArray.of(tensor.values(), tensor.shape()), out));
      case ".tns" -> AtomicFiles.write(file, out -> TnsFormat.write(tensor, out));
      case ".tns.gz" ->
          AtomicFiles.write(file, out -> TnsFormat.write(tensor, new GZIPOutputStream(out)));
      case ".omx" -> OmxFormat.write(tensor, file);
      case ".csv" -> LongCsv.write(tensor, file);
      default -> write(SavedArrays.of(tensor), file);
    }
  }

  /**
   * Writes a model as .npz or .mat, for {@link #readModel(Path)}.
   *
   * @throws InputException if the ending is another, or the file cannot be written
   */
  public static void write(Decomposition model, Path file) {
    write(SavedArrays.of(model), file);
  }

  private static void write(Map<String, StoredArray> arrays, Path file) {
    boolean numpy = ending(file, ARCHIVES).equals(".npz");
    AtomicFiles.write(
        file,
        numpy ? out -> NpyFormat.writeArchive(arrays, out) : out -> MatFormat.write(arrays, out));
  }

  private static String ending(Path file, List<String> known) {
    return known.stream()
        .filter(file.toString().toLowerCase(Locale.ROOT)::endsWith)
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    file
                        + ": its ending names no format for this; use "
                        + String.join(", ", known)
                        + "."));
  }

  private static ArrayArchive archive(Path file, Predicate<String> wanted) throws IOException {
    return new ArrayArchive(
        ending(file, ARCHIVES).equals(".npz")
            ? NpyFormat.readArchive(file, wanted)
            : MatFormat.read(file, wanted));
  }
}
