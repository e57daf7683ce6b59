package org.flowtensor.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.flowtensor.decompose.Completion;
import org.flowtensor.decompose.Cp;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.decompose.TensorTrain;
import org.flowtensor.decompose.Tucker;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * The decompositions beside TensorLy, pyttb and NumPy, at rank 10.
 *
 * <p>CP's time is that to come within 0.5% of the best known error: ten random starts each run
 * until they do, or change by under 1e-6, or for 200 sweeps, and all their seconds are divided
 * among those that did.
 */
final class TensorPeers {
  private static final int RANK = 10;
  private static final int SEEDS = 10;
  private static final int MOST_SWEEPS = 200;
  private static final List<String> SETS =
      List.of("hangzhou-metro", "nyc-taxi-od", "nyc-manhattan-od");

  private final Peer peer;
  private final Path folder;

  TensorPeers(Peer peer) throws IOException {
    this.peer = peer;
    folder = Peer.scratch();
  }

  void dense() throws IOException, InterruptedException {
    for (String set : SETS) {
      Tensor tensor = Datasets.tensor(set);
      TensorFiles.write(tensor, folder.resolve("tensor.npy"));
      double[] marks = TensorBenchmark.MARKS.get(set);
      Cp cp = Cp.of(tensor).rank(RANK).starts(1).tolerance(1e-6);
      compare(
          "CP, " + set,
          toError(cp, 1.005 * marks[1]),
          10,
          "cp",
          1.005 * marks[1],
          "TensorLy",
          "pyttb");
      compare(
          "non-negative CP, " + set,
          toError(cp.nonNegative(), 1.005 * marks[4]),
          10,
          "ncp",
          1.005 * marks[4],
          "TensorLy");
      // Both peers stop HOOI at a change of 1e-4.
      Tucker hooi = Tucker.of(tensor).ranks(RANK).tolerance(1e-4);
      compare(
          "HOOI, " + set,
          Timing.of(9, hooi::fit),
          5,
          "hooi",
          hooi.fit().relativeError(),
          "TensorLy",
          "pyttb");
      TensorTrain train = TensorTrain.of(tensor).ranks(RANK);
      compare(
          "train, " + set,
          Timing.of(9, train::fit),
          5,
          "train",
          train.fit().relativeError(),
          "TensorLy");
    }
    roofline(Datasets.tensor(SETS.get(2)));
  }

  void completion() throws IOException, InterruptedException {
    for (String set : SETS) {
      Tensor gaps = Datasets.tensor(set).hideAtRandom(0.4, 1);
      TensorFiles.write(gaps, folder.resolve("tensor.npy"));
      Completion completion = Completion.of(gaps).asPublished();
      compare(
          "completion, " + set,
          Timing.of(3, completion::fit),
          2,
          "complete",
          completion.fit().toTensor().norm(),
          "NumPy");
    }
  }

  void sparse(Optional<String> splatt) throws IOException, InterruptedException {
    Tensor tensor = TensorBenchmark.randomSparse(10_000_000);
    double[] cells =
        DoubleStream.concat(
                Stream.of(tensor.nonZeroIndices()).flatMapToInt(Arrays::stream).asDoubleStream(),
                Arrays.stream(tensor.nonZeroValues()))
            .toArray();
    TensorFiles.write(
        Tensor.of(cells, Axis.of("field", 4), Axis.of("cell", tensor.nonZeroCount())),
        folder.resolve("cells.npy"));
    CpModel model = TensorBenchmark.plainSweeps(tensor, 9);
    compare(
        "a sparse sweep, 10 million non-zeros",
        TensorBenchmark.sweep(model),
        30,
        "sparse",
        model.relativeError(),
        "pyttb");
    if (splatt.isPresent()) {
      beside(splatt.get(), tensor, model);
    }
  }

  /** Three runs of ten sweeps. Its time for reading is all that its process takes beside them. */
  private void beside(String splatt, Tensor tensor, CpModel model)
      throws IOException, InterruptedException {
    Path file = folder.resolve("cells.tns");
    TensorFiles.write(tensor, file);
    double[][] seconds = new double[2][3];
    for (int run = 0; run < 3; run++) {
      long start = System.nanoTime();
      Process process =
          new ProcessBuilder(
                  splatt,
                  "cpd",
                  file.toString(),
                  "-r",
                  "" + RANK,
                  "-i",
                  "10",
                  "--tol=0",
                  "--nowrite",
                  "-t",
                  "" + Workers.available())
              .redirectErrorStream(true)
              .start();
      String log = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      List<MatchResult> sweeps =
          Pattern.compile("its = +\\d+ \\(([\\d.]+)s\\) +fit = ([\\d.]+)")
              .matcher(log)
              .results()
              .toList();
      if (process.waitFor() != 0 || sweeps.isEmpty()) {
        throw new IllegalStateException(log);
      }
      double[] each =
          sweeps.stream().mapToDouble(sweep -> Double.parseDouble(sweep.group(1))).toArray();
      seconds[0][run] = Timing.of(each).median();
      seconds[1][run] = (System.nanoTime() - start) * 1e-9 - Vectors.sum(each);
      Scoreboard.agree(
          "SPLATT's error",
          1 - Double.parseDouble(sweeps.get(sweeps.size() - 1).group(2)),
          model.relativeError(),
          1e-4);
    }
    Scoreboard.row(
        "the same sweep",
        TensorBenchmark.sweep(model),
        "SPLATT",
        Optional.of(Timing.of(seconds[0])),
        1.5);
    Scoreboard.row(
        "reading that .tns file",
        Timing.of(3, () -> TensorFiles.read(file)),
        "SPLATT",
        Optional.of(Timing.of(seconds[1])),
        1.5);
  }

  private static Timing toError(Cp cp, double target) {
    List<Cp> starts = new ArrayList<>();
    int reached = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
      List<Double> errors =
          cp.seed(seed)
              .maxIterations(MOST_SWEEPS)
              .fit()
              .trace()
              .doubleColumn("relative_error")
              .asList();
      int sweeps = (int) errors.stream().takeWhile(error -> error > target).count();
      // Early sweeps are on a sketch, so it is the fitted model that must meet the target.
      while (sweeps < errors.size()
          && cp.seed(seed).maxIterations(sweeps).fit().relativeError() > target) {
        sweeps++;
      }
      reached += sweeps < errors.size() ? 1 : 0;
      starts.add(cp.seed(seed).maxIterations(sweeps < errors.size() ? sweeps : MOST_SWEEPS));
    }
    Timing all = Timing.of(3, () -> starts.forEach(Cp::fit));
    return new Timing(all.least() / reached, all.median() / reached, all.most() / reached);
  }

  /** A row against the fastest of the tools, once each one's answer has been checked. */
  private void compare(
      String work, Timing ours, double target, String task, double answer, String... tools)
      throws IOException, InterruptedException {
    String best = String.join(", ", tools);
    Optional<Timing> fastest = Optional.empty();
    for (String tool : tools) {
      double[] result = peer.run(folder, "tensors.py", tool, task, Double.toString(answer));
      if (result.length > 0) {
        Scoreboard.agree(
            tool + "'s answer for " + work,
            result[0],
            answer,
            task.endsWith("cp") ? 0.02 : task.equals("hooi") ? 2e-3 : 1e-4);
        Timing timing = Timing.of(Arrays.copyOfRange(result, 1, result.length));
        if (fastest.isEmpty() || timing.median() < fastest.get().median()) {
          fastest = Optional.of(timing);
          best = tool;
        }
      }
    }
    Scoreboard.row(work, ours, best, fastest, target);
  }

  /** A sweep is two products with the tensor: 4 × cells × rank operations, and 16 × cells bytes. */
  private static void roofline(Tensor tensor) {
    int side = 2048;
    Matrix square =
        Matrix.of(new SplittableRandom(1).doubles((long) side * side).toArray(), side, side);
    double rate;
    try (Dense dense = Dense.inDouble(Workers.available())) {
      dense.keep(square.values());
      rate = 2.0 * side * side * side / Timing.of(3, () -> dense.multiply(square, square)).least();
    }
    long[][] blocks = new long[16][1 << 22];
    long[] sums = new long[blocks.length];
    Stream.of(blocks).forEach(block -> Arrays.fill(block, 1));
    double bandwidth =
        8.0
            * blocks.length
            * blocks[0].length
            / Timing.of(
                    5,
                    () ->
                        Workers.forEach(
                            Workers.available(),
                            blocks.length,
                            (worker, b) -> sums[b] = sum(blocks[b])))
                .least();
    double cells = tensor.values().length;
    double floor = Math.max(4 * cells * RANK / rate, 16 * cells / bandwidth);
    Scoreboard.row(
        "a dense sweep, " + SETS.get(2),
        TensorBenchmark.sweep(TensorBenchmark.plainSweeps(tensor, 100)),
        String.format(
            Locale.ROOT, "the limit at %.0f GFlop/s, %.0f GB/s", rate / 1e9, bandwidth / 1e9),
        Optional.of(Timing.of(floor)),
        0.5);
  }

  private static long sum(long[] values) {
    long sum = 0;
    for (long value : values) {
      sum += value;
    }
    return sum;
  }
}
