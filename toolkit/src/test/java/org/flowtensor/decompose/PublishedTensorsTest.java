package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The right answers that come with the public tensors. */
class PublishedTensorsTest {
  private static final Map<String, Tensor> READ = new HashMap<>();

  private static Tensor tensor(String name) {
    return READ.computeIfAbsent(Cases.available(name), Datasets::tensor);
  }

  @ParameterizedTest
  @CsvSource({
    "birmingham-parking, 22874842, 173537.905416, 130",
    "hangzhou-metro, 29248681, 99752.480345, 41",
    "nyc-taxi-od, 10803343, 18266.318759, 2"
  })
  void matFilesAreReadWhole(String name, double total, double norm, double cell) {
    assertThat(tensor(name).total()).isEqualTo(total);
    assertThat(tensor(name).norm()).isCloseTo(norm, within(1e-6));
    assertThat(tensor(name).get(1, 2, 3)).isEqualTo(cell);
  }

  @Test
  void manhattanHasItsNamesAndOutlines() {
    assertThat(
            tensor("nyc-manhattan-od")
                .at("Upper East Side South", "Upper East Side North", "2019-12-19"))
        .isEqualTo(2573);
    double[] ring = Datasets.outlines("nyc-manhattan-od").rings("Upper East Side South").get(0);
    assertThat(ring).hasSize(98);
    assertThat(IntStream.range(0, 49).mapToDouble(k -> ring[2 * k]).max().orElseThrow())
        .isCloseTo(995812.32, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({
    "birmingham-parking, 5, 0.10088999, 0.09919340, 0.09880601, 0.07425557",
    "birmingham-parking, 10, 0.06344661, 0.06318322, 0.06218312, 0.03918392",
    "hangzhou-metro, 5, 0.15503515, 0.15483100, 0.15427087, 0.15266139",
    "hangzhou-metro, 10, 0.11758164, 0.11715516, 0.11603540, 0.11592282",
    "hangzhou-metro, 20, 0.09319251, 0.09278212, 0.09205825, 0.09188602",
    "nyc-taxi-od, 5, 0.50218332, 0.48953631, 0.48832875, 0.47290436",
    "nyc-taxi-od, 10, 0.35393034, 0.34987345, 0.34928755, 0.33011133",
    "nyc-taxi-od, 20, 0.23424116, 0.23247952, 0.23187601, 0.22450912",
    "nyc-manhattan-od, 5, 0.25035361, 0.24971235, 0.24961146, 0.24070412",
    "nyc-manhattan-od, 10, 0.16945937, 0.16754955, 0.16732866, 0.15816840",
    "nyc-manhattan-od, 20, 0.11290369, 0.11125381, 0.11073584, 0.10126911"
  })
  void tuckerAndTrain(
      String name, int rank, double hosvd, double sequential, double hooi, double train) {
    expect(tensor(name), new int[] {rank}, new int[] {rank}, hosvd, sequential, hooi, train);
  }

  @Test
  void tuckerAndTrainAtUnequalRanksAndOnFourAxes() {
    expect(
        tensor("birmingham-parking"),
        new int[] {20, 20, 15},
        new int[] {20, 15},
        0.03353045,
        0.03348659,
        0.03340246,
        0.01135580);
    Tensor byDay = tensor("nyc-taxi-od").split("hour", Axis.of("day", 61), Axis.of("hour", 24));
    expect(byDay, new int[] {5}, new int[] {5}, 0.50406652, 0.49326222, 0.49200972, 0.47703414);
    expect(
        byDay,
        new int[] {10},
        new int[] {10, 20, 10},
        0.35675861,
        0.35402264,
        0.35341425,
        0.32517108);
    assertThat(TensorTrain.of(byDay).ranks(20, 50, 20).fit().relativeError())
        .isCloseTo(0.20078757, within(1e-7));
  }

  private static void expect(Tensor tensor, int[] tuckerRanks, int[] trainRanks, double... errors) {
    Tucker tucker = Tucker.of(tensor).ranks(tuckerRanks);
    assertThat(
            errors(
                tucker.hosvd().fit(),
                tucker.sequentialHosvd().fit(),
                tucker.fit(),
                TensorTrain.of(tensor).ranks(trainRanks).fit()))
        .containsExactly(errors, within(1e-7));
  }

  private static double[] errors(Decomposition... models) {
    return Stream.of(models).mapToDouble(Decomposition::relativeError).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "birmingham-parking, 0.26437036, 0.07285530, 0.09241995, 0.09198295",
    "hangzhou-metro, 0.45651011, 0.13385665, 0.13661256, 0.14186121",
    "nyc-taxi-od, 0.70752771, 0.39471468, 0.40352569, 0.42430455",
    "nyc-manhattan-od, 0.58155048, 0.18304915, 0.19090965, 0.19626671"
  })
  void checkpointsFromStartOne(String name, double rankOne, double als, double hals, double ring) {
    Cp cp = Cp.of(tensor(name)).rank(10).starts(1).plainSweeps().maxIterations(20);
    assertThat(
            errors(
                Cp.of(tensor(name)).rank(1).fit(),
                cp.fit(),
                cp.nonNegative().fit(),
                TensorRing.of(tensor(name))
                    .ranks(3)
                    .starts(1)
                    .plainSweeps()
                    .maxIterations(10)
                    .fit()))
        .containsExactly(new double[] {rankOne, als, hals, ring}, within(1e-7));
  }

  @Test
  void poissonCheckpoints() {
    Cp cp = Cp.of(tensor("hangzhou-metro")).poisson().starts(1).plainSweeps().maxIterations(50);
    assertThat(cp.rank(1).fit().divergence().orElseThrow()).isCloseTo(3673295.03, within(0.01));
    assertThat(cp.rank(10).fit().divergence().orElseThrow()).isCloseTo(558752.28, within(0.01));
  }

  /** The benchmark {@code decompositions} runs every set and rank. */
  @ParameterizedTest
  @CsvSource({
    "birmingham-parking, 10, 0.067079, 0.072682, 0.073845",
    "hangzhou-metro, 5, 0.162553, 0.169787, 0.129032"
  })
  void defaultsComeWithinOnePerCentOfTheBestOfFive(
      String name, int rank, double als, double hals, double ring) {
    CpModel plain = Cp.of(tensor(name)).rank(rank).fit();
    assertThat(plain.relativeError()).isLessThan(1.01 * als);
    assertThat(plain.warnings()).singleElement().asString().contains("degenerate");
    assertThat(Cp.of(tensor(name)).rank(rank).nonNegative().fit().relativeError())
        .isLessThan(1.01 * hals);
    assertThat(TensorRing.of(tensor(name)).ranks(3).fit().relativeError()).isLessThan(1.01 * ring);
  }

  @Test
  void coreConsistencyIsHarshOnMobilityData() {
    Tensor metro = tensor("hangzhou-metro");
    assertThat(
            Vectors.of(3, r -> Cp.of(metro).rank(r + 1).nonNegative().fit().coreConsistency(metro)))
        .containsExactly(new double[] {100, 99.9, -118}, within(1.0));
  }

  @ParameterizedTest
  @CsvSource({
    "hangzhou-metro, tensor, 0.4, 83893, 0.190249, 31.8102, 54, 0.1, 0.188003, 25.8979, 125",
    "hangzhou-metro, matrix, 0.6, 129426, 0.239317, 91.9153, 50, 0.1, 0.212195, 37.6735, 141",
    "birmingham-parking, tensor, 0.1, 3583, 0.047841, 17.1755, 56, 0.15, 0.042065, 13.1064, 117",
    "birmingham-parking, tensor, 0.3, 10623, 0.065856, 26.6339, 54, 0.15, 0.051502, 17.4746, 113",
    "birmingham-parking, matrix, 0.1, 3383, 0.093752, 34.5154, 57, 0.05, 0.093977, 23.2553, 91"
  })
  void completion(
      String name,
      String mask,
      double rate,
      int cells,
      double mape,
      double rmse,
      int iterations,
      double theta,
      double tnnMape,
      double tnnRmse,
      int tnnIterations) {
    Tensor truth = tensor(name);
    Tensor draws = TensorFiles.read(Datasets.folder(name).resolve("random_" + mask + ".mat"));
    Tensor gappy =
        truth
            .hide(
                Tensor.of(draws.values(), truth.axes().subList(0, draws.order())),
                draw -> draw <= rate)
            .hide(value -> value == 0);
    Completion published = Completion.of(gappy).asPublished().leaveEmptySlices();
    expect(published.fit(), truth, cells, mape, rmse, iterations);
    expect(published.truncated(theta).fit(), truth, cells, tnnMape, tnnRmse, tnnIterations);
  }

  private static void expect(
      CompletedTensor result, Tensor truth, int cells, double mape, double rmse, int iterations) {
    FillScore score = result.score(truth);
    assertThat(score.cells()).isEqualTo(cells);
    assertThat(score.mape()).isCloseTo(mape, within(1e-6));
    assertThat(score.rmse()).isCloseTo(rmse, within(1e-4));
    assertThat(result.iterations()).isEqualTo(iterations);
  }
}
