package org.flowtensor.cli;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.flowtensor.InputException;
import org.flowtensor.decompose.CompletedTensor;
import org.flowtensor.decompose.Completion;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.linalg.Backend;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt complete}. */
@Command(name = "complete", description = "Fills the NaN cells of a tensor.", sortOptions = false)
final class CompleteCommand implements Callable<Integer> {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "F",
      description = "Where to write: a .npy, .npz, .mat, .tns or .csv file.")
  Path out = Path.of("");

  @Option(
      names = "--truncated",
      paramLabel = "SHARE",
      description =
          "Use LRTC-TNN, sparing this share of singular values, such as 0.1 (default: the method"
              + " that fills held-out cells best).")
  @Nullable Double truncated;

  @Option(names = "--convex", description = "Use HaLRTC.")
  boolean convex;

  @Option(
      names = "--leave-empty-slices",
      description = "Let a slice with no observed cell stay NaN.")
  boolean leaveEmpty;

  @Mixin TensorOptions options = new TensorOptions();
  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    options.checkOutput(out, ".npy", ".npz", ".mat", ".tns", ".tns.gz", ".csv");
    Tensor tensor = options.read();
    Backend.current(); // Loading the libraries is no part of the solve.
    Completion completion = Completion.of(tensor).threads(options.threads);
    if (convex && truncated != null) {
      throw new InputException("--convex and --truncated name two methods; give one.");
    }
    completion = convex ? completion.convex() : completion;
    completion = truncated == null ? completion : completion.truncated(truncated);
    completion = leaveEmpty ? completion.leaveEmptySlices() : completion;
    CompletedTensor result =
        options.limit(completion, Completion::tolerance, Completion::maxIterations).fit();
    TensorFiles.write(result.toTensor(), out);
    tensor.notes().forEach(reporter::say);
    if (tensor.missingCount() == 0) {
      reporter.say(
          "No cell is NaN, so the tensor is unchanged. If zeros are gaps, add --zeros-missing.");
    }
    reporter.say("Wrote " + out);
    return reporter.finish(
        result,
        Map.of(
            "filled_cells",
            tensor.missingCount() - result.toTensor().missingCount(),
            "warnings",
            result.warnings()));
  }
}
