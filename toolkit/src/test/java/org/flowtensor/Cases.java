package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.SplittableRandom;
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
    Assumptions.assumeFalse(
        Boolean.getBoolean("ftt.skipPublicData"), "A quick run reads no public data.");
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
}
