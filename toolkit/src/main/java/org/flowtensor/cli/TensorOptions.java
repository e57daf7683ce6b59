package org.flowtensor.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The arguments that name a tensor and bound the work on it, shared by the commands that take one.
 */
final class TensorOptions {
  @Parameters(
      index = "0",
      paramLabel = "TENSOR",
      description = "A catalog name, or a .npz, .npy, .mat, .tns or .csv file.")
  String tensor = "";

  @Option(
      names = "--variable",
      paramLabel = "NAME",
      description = "The array of a .npz or .mat file, or the value column of a CSV file.")
  @Nullable String variable;

  @Option(names = "--zeros-missing", description = "Take cells that are 0 as missing.")
  boolean zerosMissing;

  @Option(
      names = "--tolerance",
      paramLabel = "T",
      description = "The change at which to stop (default: the method's own).")
  @Nullable Double tolerance;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The most iterations to make (default: the method's own).")
  @Nullable Integer maxIterations;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The number of threads (default: all cores).")
  int threads = Workers.available();

  Tensor read() {
    Path file = Path.of(tensor);
    boolean named = !Files.isRegularFile(file) && file.getNameCount() == 1 && !tensor.contains(".");
    if (named && variable != null) {
      throw new InputException(
          "--variable picks an array of a file, and "
              + tensor
              + " is a catalog name. Leave it out.");
    }
    Tensor read =
        named
            ? Datasets.tensor(tensor)
            : variable == null ? TensorFiles.read(file) : TensorFiles.read(file, variable);
    return zerosMissing ? read.hide(value -> value == 0) : read;
  }

  /** Applies the two limits, if they were given. */
  <B> B limit(
      B builder, BiFunction<B, Double, B> byTolerance, BiFunction<B, Integer, B> byIterations) {
    B limited = tolerance == null ? builder : byTolerance.apply(builder, tolerance);
    return maxIterations == null ? limited : byIterations.apply(limited, maxIterations);
  }

  /**
   * Refuses, before the work, a result file of another ending or one that would replace the input.
   */
  void checkOutput(Path out, String... endings) {
    if (Stream.of(endings).noneMatch(out.toString().toLowerCase(Locale.ROOT)::endsWith)) {
      throw new InputException(
          "--out is " + out + "; it must end in " + String.join(" or ", endings) + ".");
    }
    ScenarioOptions.requireApart(Path.of(tensor), out, "file");
  }
}
