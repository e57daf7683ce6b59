package org.flowtensor.network;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;

/**
 * Invents zones and trips for a network that has none, such as one from OpenStreetMap. It is
 * immutable: each setting returns a new one. The result is always labelled synthetic.
 *
 * <p>Zones lie on a grid. Each makes and draws trips in proportion to its junctions, and a gravity
 * model spreads them by free-flow time.
 */
public final class SyntheticDemand {
  /** The flow-weighted mean of flow over capacity if all took their free-flow path. */
  private static final double LOAD = 0.7;

  private final Scenario scenario;
  private final int cells;
  private final double trips;
  private final int destinations;

  private SyntheticDemand(Scenario scenario, int cells, double trips, int destinations) {
    this.scenario = scenario;
    this.cells = cells;
    this.trips = trips;
    this.destinations = destinations;
  }

  /** Demand in place of the scenario's own. */
  public static SyntheticDemand of(Scenario scenario) {
    return new SyntheticDemand(scenario, 8, Double.NaN, 400);
  }

  /** The grid has this many cells each way; 8 by default. A cell with no road has no zone. */
  public SyntheticDemand grid(int cellsEachWay) {
    return new SyntheticDemand(
        scenario, Checks.atLeast("The grid's size", cellsEachWay, 2), trips, destinations);
  }

  /** Keeps the network's own zones, all of one size, and lays no grid. */
  public SyntheticDemand existingZones() {
    return new SyntheticDemand(scenario, 0, trips, destinations);
  }

  /** The trips in all. By default they are enough to fill the busiest roads. */
  public SyntheticDemand trips(double total) {
    return new SyntheticDemand(
        scenario, cells, Checks.positive("The number of trips", total), destinations);
  }

  /** Each origin sends trips to this many of its strongest destinations; 400 by default. */
  public SyntheticDemand destinations(int count) {
    return new SyntheticDemand(
        scenario, cells, trips, Checks.atLeast("The number of destinations", count, 1));
  }

  /**
   * The scenario with its new demand, as one class.
   *
   * @throws InputException if no path joins two zones, or the links have no capacities and {@link
   *     #trips} was not given
   */
  public Scenario generate() {
    Network roads = scenario.network();
    ZoneGrid zones =
        cells > 0
            ? ZoneGrid.over(roads, cells)
            : new ZoneGrid(roads, Vectors.filled(roads.zones().size(), 1));
    Gravity.Trips made = Gravity.of(zones.network(), zones.size(), zones.size(), destinations);
    if (made.demand().size() == 0) {
      throw new InputException(
          "No path joins two zones of "
              + scenario.name()
              + ", so no trips can be made. Use a finer grid, or check the links' directions.");
    }
    if (Double.isNaN(trips) && !(made.load() > 0)) {
      throw new InputException(
          "The links have no capacities to size the demand by; give the total with trips(…).");
    }
    Demand demand =
        made.demand()
            .scale(Double.isNaN(trips) ? LOAD / made.load() : trips / made.demand().total());
    return Scenario.of(scenario.name() + " with synthetic demand", zones.network(), demand)
        .withTollWeight(scenario.tollWeight())
        .withDistanceWeight(scenario.distanceWeight())
        .addNotes(
            List.of(
                "Synthetic: "
                    + (cells > 0
                        ? "the zones are cells of a grid, " + cells + " each way, and "
                        : "")
                    + "the trips come from a gravity model. They are no forecast."))
        .addNotes(
            scenario.notes().stream()
                .filter(
                    note ->
                        !note.equals("There is no demand file.")
                            && (cells == 0 || !note.startsWith("Zones:")))
                .toList());
  }
}
