package org.flowtensor.coordinate;

import java.util.List;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Trips shared between car and transit, with the roads at equilibrium. Check {@link #converged()}.
 * Immutable.
 */
public final class ModeSplit extends AbstractSolution {
  private final Scenario scenario;
  private final Equilibrium road;
  private final double[] transit;

  ModeSplit(List<AdmmSolution> stages, Scenario scenario, Equilibrium road, double[] transit) {
    super(stages.stream().map(stage -> runOf(stage)).reduce(Run::then).orElseThrow());
    this.scenario = scenario;
    this.road = road;
    this.transit = transit;
  }

  @Override
  public String method() {
    return "ADMM";
  }

  /** The equilibrium of the trips that go by car. */
  public Equilibrium equilibrium() {
    return road;
  }

  /** Each OD pair's trips by car, in the order of the scenario's pairs. */
  public double[] carTrips() {
    return road.scenario().pairs().trips();
  }

  /** The share of the trips that can be assigned that goes by car. */
  public double carShare() {
    double all = Vectors.sum(scenario.pairs().trips());
    return all > 0 ? Vectors.sum(carTrips()) / all : 0;
  }

  /**
   * A row for each OD pair: its whole {@code volume}, {@code car_trips}, {@code car_cost} and
   * {@code transit_cost}. Costs are in minutes.
   */
  public Table odPairs() {
    return scenario
        .pairs()
        .table()
        .addColumns(
            DoubleColumn.create("car_trips", carTrips()),
            DoubleColumn.create("car_cost", road.odCost()),
            DoubleColumn.create("transit_cost", transit));
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card("Demand and supply on " + scenario.name())
        .row("car share", Text.percent(carShare()))
        .row("trips by car", road.assignedTrips())
        .row("their total time (min)", road.totalTime())
        .row("share residual", finished.last())
        .warnings(scenario.warnings());
  }
}
