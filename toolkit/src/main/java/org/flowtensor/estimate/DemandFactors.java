package org.flowtensor.estimate;

import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;

/**
 * Demand as a prior times a factor for all trips, one for the origin, one for the destination and
 * one for the pair. The factors' logarithms are normal around 0.
 *
 * @param deviations the logarithms, in deviations
 */
record DemandFactors(Expr demand, Expr deviations) {
  private static final double BOUND = 5;

  static DemandFactors of(Scenario prior, double zoneDeviation, double cellDeviation) {
    int zones = prior.network().zones().size();
    OdPairs pairs = prior.pairs();
    Expr common = common("common", zones);
    Parameter origins = factors("origins", zones, zoneDeviation);
    Parameter destinations = factors("destinations", zones, zoneDeviation);
    Parameter cells = factors("cells", pairs.size(), cellDeviation);
    Expr byZone =
        common
            .plus(origins.gather(pairs.origins()))
            .plus(destinations.gather(pairs.destinations()));
    return new DemandFactors(
        byZone
            .times(zoneDeviation)
            .plus(cells.times(cellDeviation))
            .exp()
            .times(pairs.trips())
            .named("demand"),
        Expr.concat(common, origins, destinations, cells).named("distance from the prior"));
  }

  /** Unknowns in standard deviations, which start at 0. No factor exceeds e to the fifth. */
  static Parameter factors(String name, int count, double deviation) {
    double bound = BOUND / Math.max(1, deviation);
    return Parameter.of(name, new double[count]).between(-bound, bound);
  }

  /**
   * One unknown whose gradient sums over many places. Unscaled, it would set every step's length.
   */
  static Expr common(String name, int places) {
    double scale = Math.sqrt(places);
    return Parameter.of(name, 0).between(-BOUND * scale, BOUND * scale).over(scale);
  }
}
