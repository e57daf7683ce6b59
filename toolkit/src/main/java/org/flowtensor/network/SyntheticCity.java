package org.flowtensor.network;

import java.util.List;
import java.util.SplittableRandom;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;

/**
 * Generates a city that needs no data: a street grid with arterials, a freeway ring, a river with
 * few bridges, and gravity demand for a morning peak hour. The same size and seed give the same
 * city, and it is always labelled synthetic.
 *
 * <p>Links have the types {@code street}, {@code arterial}, {@code freeway}, {@code ramp}, {@code
 * bridge} and {@code connector}. Bridges are named "Bridge 1", "Bridge 2" and so on, from west to
 * east. The freeway ring crosses the river too, twice.
 */
public final class SyntheticCity {

  private static final int DESTINATIONS_PER_ORIGIN = 400;

  /** The flow-weighted mean of flow over capacity if all took their free-flow path. */
  private static final double LOAD = 1.05;

  private final int size;
  private final long seed;

  private SyntheticCity(int size, long seed) {
    this.size = size;
    this.seed = seed;
  }

  /**
   * A city this many blocks across, at least 8. It has about {@code 3.5 size²} links and {@code
   * size² / 6} zones.
   */
  public static SyntheticCity ofSize(int blocks) {
    return new SyntheticCity(Checks.atLeast("The city's size", blocks, 8), 1);
  }

  /** The seed; 1 by default. */
  public SyntheticCity seed(long value) {
    return new SyntheticCity(size, value);
  }

  /** Makes the network and its demand, as one class. */
  public Scenario generate() {
    Memory.require(
        "A city of size " + Text.number(size),
        (1500 + 10 * Math.min(DESTINATIONS_PER_ORIGIN, size / 6.0 * size)) * size * size,
        "Take a smaller size.");
    var random = new SplittableRandom(Journal.seed("synthetic city", seed));
    Network network = new CityPlan(size, random).network();
    return Scenario.of("Synthetic city", network, demand(network, random))
        .addNotes(
            List.of(
                "Synthetic: generated with size "
                    + size
                    + " and seed "
                    + seed
                    + ". It is no real place."));
  }

  private Demand demand(Network network, SplittableRandom random) {
    List<Zone> zones = network.zones();
    double[] outwards =
        Vectors.of(
            zones.size(),
            z -> {
              Node node = network.nodes().get(network.indexOfNode(zones.get(z).id()));
              return Math.hypot(node.x(), node.y()) / (CityPlan.BLOCK * size / 2);
            });
    double[] homes =
        Vectors.of(zones.size(), z -> (0.5 + random.nextDouble()) * (1.3 - 0.6 * outwards[z]));
    double[] jobs =
        Vectors.of(
            zones.size(),
            z ->
                (0.5 + random.nextDouble())
                    * (1 + 5 * StrictMath.exp(-8 * outwards[z] * outwards[z])));
    Gravity.Trips trips = Gravity.of(network, homes, jobs, DESTINATIONS_PER_ORIGIN);
    return trips.demand().scale(LOAD / trips.load());
  }
}
