package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.UserClass;
import org.junit.jupiter.api.Assumptions;

/** Scenarios with known answers, and random ones. */
public final class Cases {
  private Cases() {}

  /** A link with time {@code t0 + slope × x}. */
  public static Link linear(long from, long to, double t0, double slope) {
    return Link.of(from, to).freeFlowTime(t0).function(PerformanceFunction.polynomial(slope));
  }

  /** Two parallel links: flows 75 and 25, time 17.5, Beckmann 1437.5. */
  public static ScenarioBuilder two() {
    return Scenario.builder("Two")
        .link(linear(1, 2, 10, 0.1))
        .link(linear(1, 2, 15, 0.1))
        .trips(1, 2, 100);
  }

  /** Three parallel links: flows 150, 100 and 50, time 25, Beckmann 5750. */
  public static Scenario three() {
    return two().link(linear(1, 2, 20, 0.1)).trips(1, 2, 200).build();
  }

  /** Braess's paradox: total time 552 with link 3→4, and 498 without. */
  public static Scenario braess() {
    return Scenario.builder("Braess")
        .link(linear(1, 3, 0, 10))
        .link(linear(1, 4, 50, 1))
        .link(linear(3, 2, 50, 1))
        .link(linear(3, 4, 10, 1))
        .link(linear(4, 2, 0, 10))
        .trips(1, 2, 6)
        .build();
  }

  /** A congested two-way grid with random BPR links and trips. */
  public static Scenario grid(int side, long seed) {
    var random = new SplittableRandom(seed);
    ScenarioBuilder builder = Scenario.builder("grid");
    for (int node = 0; node < side * side; node++) {
      builder = builder.node(node, node % side, Math.floorDiv(node, side));
      for (int next :
          new int[] {
            node % side < side - 1 ? node + 1 : -1, node + side < side * side ? node + side : -1
          }) {
        if (next >= 0) {
          builder = builder.link(road(node, next, random)).link(road(next, node, random));
        }
      }
    }
    for (int trip = 0; trip < 3 * side; trip++) {
      int origin = random.nextInt(side * side);
      builder =
          builder.trips(
              origin,
              (origin + 1 + random.nextInt(side * side - 1)) % (side * side),
              random.nextDouble(50, 200));
    }
    return builder.build();
  }

  private static Link road(int from, int to, SplittableRandom random) {
    return Link.of(from, to)
        .freeFlowTime(random.nextDouble(1, 3))
        .capacity(random.nextDouble(60, 160))
        .length(random.nextDouble(1, 2))
        .function(PerformanceFunction.bpr(random.nextDouble(0.15, 0.8), random.nextDouble(2, 4.5)));
  }

  /**
   * The grid with a second class that is larger, minds tolls less, and is barred from one link;
   * some links have tolls.
   */
  public static Scenario gridWithTrucks(int side, long seed) {
    Scenario cars = grid(side, seed);
    var random = new SplittableRandom(seed);
    return cars.withValues(
            LinkAttribute.TOLL,
            Vectors.of(cars.network().links().size(), a -> random.nextDouble(0.1, 1)))
        .withValues(
            LinkAttribute.PRELOAD, Vectors.of(cars.network().links().size(), a -> 5 + a % 3))
        .withDistanceWeight(0.2)
        .withClasses(
            cars.classes().get(0),
            UserClass.of("truck", cars.demand().scale(0.2))
                .carUnits(2.5)
                .valueOfTime(200)
                .barredFrom(Links.id("3")));
  }

  /**
   * A public data set. Without it the test is skipped, or fails if {@code FTT_REQUIRE_DATA} is set.
   */
  public static Scenario publicData(String name) {
    return Datasets.scenario(available(name));
  }

  /** The name of a public data set, once it is sure to be there. */
  public static String available(String name) {
    // Benchmarks come here too, without JUnit on their class path.
    if (Boolean.getBoolean("ftt.skipPublicData")) {
      Assumptions.abort("A quick run reads no public data.");
    }
    String message =
        "Skipped: the public data set "
            + name
            + " is absent. Run './ftt data fetch "
            + name
            + "' or set FTT_DATA.";
    if (!Datasets.isAvailable(name)) {
      assertThat(System.getenv().getOrDefault("FTT_REQUIRE_DATA", "0")).as(message).isIn("", "0");
      System.err.println(message);
      Assumptions.abort(message);
    }
    return name;
  }

  /** The demand times log-normal factors by origin and destination (σ 0.25) and by cell (σ 0.2). */
  public static Scenario distorted(Scenario truth, Random random) {
    int zones = truth.network().zones().size();
    double[] byOrigin =
        Vectors.gather(
            Vectors.of(zones, z -> 0.25 * random.nextGaussian()), truth.pairs().origins());
    double[] byDestination =
        Vectors.gather(
            Vectors.of(zones, z -> 0.25 * random.nextGaussian()), truth.pairs().destinations());
    return truth.withTrips(
        Vectors.scaled(
            truth.pairs().trips(),
            w -> Math.exp(byOrigin[w] + byDestination[w] + 0.2 * random.nextGaussian())));
  }

  /** A network of BPR links, each given by its ends, free-flow time, capacity and alpha. */
  private static ScenarioBuilder bpr(String name, double[]... rows) {
    ScenarioBuilder builder = Scenario.builder(name);
    for (double[] row : rows) {
      builder =
          builder.link(
              Link.of((int) row[0], (int) row[1])
                  .id((int) row[0] + "-" + (int) row[1])
                  .freeFlowTime(row[2])
                  .capacity(row[3])
                  .function(PerformanceFunction.bpr(row[4], 4)));
    }
    return builder;
  }

  /** Hearn's network of nine nodes. */
  public static Scenario nineNodes() {
    int[] ends = {15, 16, 25, 26, 56, 57, 59, 65, 68, 69, 73, 74, 78, 83, 84, 87, 97, 98};
    int[] time = {5, 6, 3, 9, 9, 2, 8, 4, 6, 7, 3, 6, 2, 8, 6, 4, 4, 8};
    int[] capacity = {12, 18, 35, 35, 20, 11, 26, 11, 33, 32, 25, 24, 19, 39, 43, 36, 26, 30};
    return bpr(
            "Nine nodes",
            IntStream.range(0, 18)
                .mapToObj(
                    a -> new double[] {ends[a] / 10.0, ends[a] % 10, time[a], capacity[a], 0.15})
                .toArray(double[][]::new))
        .trips(1, 3, 10)
        .trips(1, 4, 20)
        .trips(2, 3, 30)
        .trips(2, 4, 40)
        .build();
  }

  /**
   * Harker and Friesz's network of 16 links, with these trips from 1 to 6 and twice as many back.
   */
  public static Scenario sixteenLinks(double trips) {
    int[] ends = {12, 13, 21, 23, 24, 31, 32, 35, 42, 45, 46, 53, 54, 56, 64, 65};
    double[] time = {1, 2, 3, 4, 5, 2, 1, 1, 2, 3, 9, 4, 4, 2, 5, 6};
    double[] rise = {10, 5, 3, 20, 50, 20, 10, 1, 8, 3, 2, 10, 25, 33, 5, 1};
    double[] capacity = {3, 10, 9, 4, 3, 2, 1, 10, 45, 3, 2, 6, 44, 20, 1, 4.5};
    return bpr(
            "Sixteen links",
            IntStream.range(0, 16)
                .mapToObj(
                    a ->
                        new double[] {
                          ends[a] / 10.0, ends[a] % 10, time[a], capacity[a], rise[a] / time[a]
                        })
                .toArray(double[][]::new))
        .trips(1, 6, trips)
        .trips(6, 1, 2 * trips)
        .build();
  }
}
