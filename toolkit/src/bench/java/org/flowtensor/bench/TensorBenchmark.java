package org.flowtensor.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.decompose.Cp;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.decompose.TensorRing;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.linalg.Backend;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;

/**
 * The decompositions on the public tensors, sparse CP by size, and tensors of demand on the chain.
 */
final class TensorBenchmark {
  private static final int RANK = 10;
  private static final int SWEEPS = 6;

  /**
   * The best errors of five plain starts: CP, then non-negative CP, at ranks 5, 10 and 20; then the
   * ring.
   */
  static final Map<String, double[]> MARKS =
      new TreeMap<>(
          Map.of(
              "birmingham-parking",
                  new double[] {
                    0.101986, 0.067079, 0.041506, 0.104899, 0.072682, 0.046562, 0.073845
                  },
              "hangzhou-metro",
                  new double[] {
                    0.162553, 0.122722, 0.100067, 0.169787, 0.126823, 0.103818, 0.129032
                  },
              "nyc-taxi-od",
                  new double[] {
                    0.500684, 0.374764, 0.263254, 0.503034, 0.380681, 0.270361, 0.409488
                  },
              "nyc-manhattan-od",
                  new double[] {
                    0.250740, 0.172082, 0.121492, 0.254610, 0.178062, 0.126492, 0.188983
                  }));

  private TensorBenchmark() {}

  static void decompositions(long seed) {
    Backend.current();
    System.out.println(
        "| set | method | rank | error | against the mark | converged | seconds |\n"
            + "|---|---|---|---|---|---|---|");
    MARKS.forEach(
        (name, marks) -> {
          Tensor tensor = Datasets.tensor(name);
          for (int k = 0; k < marks.length; k++) {
            Cp cp = Cp.of(tensor).rank(5 << k % 3).seed(seed);
            Decomposition model =
                k < 3
                    ? cp.fit()
                    : k < 6
                        ? cp.nonNegative().fit()
                        : TensorRing.of(tensor).ranks(3).seed(seed).fit();
            System.out.printf(
                Locale.ROOT,
                "| %s | %s | %d | %.6f | %+.2f%% | %s | %.2f |%n",
                name,
                model.method(),
                model.ranks()[0],
                model.relativeError(),
                100 * (model.relativeError() / marks[k] - 1),
                model.converged(),
                model.solveSeconds());
          }
        });
  }

  static void sparse() {
    System.out.println("| non-zeros | seconds a sweep | nanoseconds a non-zero |\n|---|---|---|");
    for (int cells : new int[] {1_250_000, 2_500_000, 5_000_000, 10_000_000}) {
      Tensor tensor = randomSparse(cells);
      Timing sweep = sweep(plainSweeps(tensor, SWEEPS));
      System.out.printf(
          Locale.ROOT,
          "| %,d | %s | %.1f |%n",
          tensor.nonZeroCount(),
          sweep,
          1e9 * sweep.median() / tensor.nonZeroCount());
    }
  }

  static CpModel plainSweeps(Tensor tensor, int sweeps) {
    return Cp.of(tensor)
        .rank(RANK)
        .starts(1)
        .plainSweeps()
        .tolerance(0)
        .maxIterations(sweeps)
        .fit();
  }

  /** The seconds of a sweep, without the first. */
  static Timing sweep(CpModel model) {
    double[] seconds = model.trace().doubleColumn("seconds").asDoubleArray();
    return Timing.of(Vectors.of(seconds.length - 2, k -> seconds[k + 2] - seconds[k + 1]));
  }

  static Tensor randomSparse(int cells) {
    var random = new SplittableRandom(1);
    int[] sizes = {10_000, 10_000, 1_000};
    return Tensor.builder()
        .axis("origin", sizes[0])
        .axis("destination", sizes[1])
        .axis("time", sizes[2])
        .addAll(
            Arrays.stream(sizes)
                .mapToObj(size -> random.ints(cells, 0, size).toArray())
                .toArray(int[][]::new),
            random.doubles(cells).toArray())
        .build();
  }

  static void loading(String name) {
    FlowChain chain = Assignment.of(Datasets.scenario(name)).solve().chain();
    var random = new SplittableRandom(1);
    CpTensor factored =
        CpTensor.of(
            new double[] {0.5, 0.3, 0.2},
            Stream.of(chain.demand().axis("od"), Axis.of("period", 12), Axis.of("day", 20))
                .map(axis -> Tensor.builder(axis, Axis.of("r", 3)).build(i -> random.nextDouble()))
                .toArray(Tensor[]::new));
    Tensor cells = factored.toTensor();
    double[][] loadings =
        IntStream.range(0, 240)
            .mapToObj(k -> cells.select("period", k / 20).select("day", k % 20).values())
            .toArray(double[][]::new);
    System.out.println("| 240 loadings of " + name + " | seconds |\n|---|---|");
    System.out.println(
        "| one by one, Aᵀ Bᵀ f alone | "
            + Timing.of(
                3,
                () ->
                    Stream.of(loadings)
                        .forEach(
                            trips ->
                                chain
                                    .matrixA()
                                    .transposeTimes(chain.matrixB().transposeTimes(trips))))
            + " |");
    System.out.println(
        "| as one tensor, to link times | " + Timing.of(5, () -> chain.load(cells)) + " |");
    System.out.println(
        "| in CP form of rank 3, to link times | "
            + Timing.of(5, () -> chain.load(factored))
            + " |");
  }
}
