package org.flowtensor.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.flowtensor.InputException;
import org.flowtensor.decompose.Cp;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.decompose.TensorRing;
import org.flowtensor.decompose.TensorTrain;
import org.flowtensor.decompose.Tucker;
import org.flowtensor.internal.Checks;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.linalg.Backend;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt decompose}. */
@Command(
    name = "decompose",
    description = "Fits a low-rank model to a tensor.",
    sortOptions = false)
final class DecomposeCommand implements Callable<Integer> {
  private static final List<String> METHODS = List.of("cp", "ncp", "poisson", "tucker", "tt", "tr");

  @Option(
      names = "--method",
      required = true,
      paramLabel = "M",
      description = "cp, ncp (non-negative), poisson, tucker, tt (train) or tr (ring).")
  String method = "";

  @Option(
      names = "--rank",
      required = true,
      split = ",",
      paramLabel = "R",
      description = "The rank; for tucker, tt and tr, one for all or a list.")
  int[] ranks = new int[0];

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the random starts (default: 1). tucker and tt need none.")
  long seed = 1;

  @Option(
      names = "--starts",
      paramLabel = "N",
      description = "The number of random starts (default: 8).")
  @Nullable Integer starts;

  @Option(
      names = "--single-precision",
      description = "Multiply in single precision, then finish in double.")
  boolean single;

  @Option(
      names = "--out",
      paramLabel = "F",
      description = "Where to save the model: a .npz or .mat file.")
  @Nullable Path out;

  @Mixin TensorOptions options = new TensorOptions();
  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    if (!METHODS.contains(method)) {
      throw Checks.unknown("method", method, METHODS);
    }
    if (out != null) {
      options.checkOutput(out, ".npz", ".mat");
    }
    Tensor tensor = options.read();
    Backend.current(); // Loading the libraries is no part of the solve.
    Decomposition model =
        switch (method) {
          case "tucker" -> tucker(tensor);
          case "tt" -> TensorTrain.of(tensor).ranks(ranks).threads(options.threads).fit();
          case "tr" -> ring(tensor);
          default -> cp(tensor);
        };
    tensor.notes().forEach(reporter::say);
    if (out != null) {
      TensorFiles.write(model, out);
      reporter.say("Wrote " + out);
    }
    return reporter.finish(
        model,
        Map.of(
            "relative_error",
            model.relativeError(),
            "ranks",
            model.ranks(),
            "warnings",
            model.warnings()));
  }

  private Decomposition cp(Tensor tensor) {
    if (ranks.length != 1) {
      throw new InputException(
          "--rank has " + ranks.length + " numbers, but CP has one rank. Give one.");
    }
    Cp cp = Cp.of(tensor).rank(ranks[0]).seed(seed).threads(options.threads);
    cp = method.equals("ncp") ? cp.nonNegative() : method.equals("poisson") ? cp.poisson() : cp;
    cp = starts == null ? cp : cp.starts(starts);
    return options
        .limit(single ? cp.singlePrecision() : cp, Cp::tolerance, Cp::maxIterations)
        .fit();
  }

  private Decomposition tucker(Tensor tensor) {
    Tucker tucker = Tucker.of(tensor).ranks(ranks).threads(options.threads);
    return options
        .limit(single ? tucker.singlePrecision() : tucker, Tucker::tolerance, Tucker::maxIterations)
        .fit();
  }

  private Decomposition ring(Tensor tensor) {
    TensorRing ring = TensorRing.of(tensor).ranks(ranks).seed(seed).threads(options.threads);
    ring = starts == null ? ring : ring.starts(starts);
    return options
        .limit(
            single ? ring.singlePrecision() : ring,
            TensorRing::tolerance,
            TensorRing::maxIterations)
        .fit();
  }
}
