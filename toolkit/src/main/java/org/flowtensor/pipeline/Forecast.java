package org.flowtensor.pipeline;

import java.util.ArrayList;
import java.util.List;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.FixedPoint;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The trips and times at a {@link Pipeline}'s fixed point. Vectors over pairs follow the rows of
 * its pairs' table. Check {@link #converged()}. Immutable.
 */
public final class Forecast extends AbstractSolution {
  private final Region region;
  private final Steps steps;
  private final FixedPoint.Result found;

  private Forecast(Region region, Steps steps, FixedPoint.Result found) {
    super(runOf(found));
    this.region = region;
    this.steps = steps;
    this.found = found;
  }

  static Forecast of(Region region) {
    double gap = Math.max(1e-13, Math.min(1e-6, region.settings.stop.target() * 1e-4));
    Equilibrium empty =
        Assignment.of(region.roads).gap(gap).progress(ProgressListener.SILENT).solve();
    List<Steps> built = new ArrayList<>();
    FixedPoint.Result found =
        Steps.feedback(
                region,
                Steps.Inputs.of(region, empty),
                Vectors.gather(empty.odCost(), region.roadPair),
                built::add)
            .solve();
    return new Forecast(region, built.get(0), found);
  }

  @Override
  public String method() {
    return found.method();
  }

  /** The largest change that another round would make to a car cost, over the largest cost. */
  public double residual() {
    return found.residual();
  }

  /** Each pair's person trips by all modes, in the order of the pairs' table. */
  public double[] trips() {
    return found.evaluation().value(steps.trips);
  }

  /**
   * Each pair's person trips by one alternative of the choice model, in the order of the pairs'
   * table.
   */
  public double[] trips(String mode) {
    return found.evaluation().value(steps.by(mode));
  }

  /** The person trips by one mode, summed over all pairs. */
  public double ridership(String mode) {
    return Vectors.sum(trips(mode));
  }

  /** The user equilibrium of the cars: the person trips by car over the occupancy. */
  public Equilibrium equilibrium() {
    return steps.roads.equilibrium(found.evaluation());
  }

  /** A row for each {@code mode}: its {@code trips} and {@code share}. */
  public Table modes() {
    List<String> names = steps.modes.alternatives();
    double[] trips = names.stream().mapToDouble(this::ridership).toArray();
    double all = Vectors.sum(trips);
    return Table.create(
        "modes",
        Tables.text("mode", trips.length, names::get),
        DoubleColumn.create("trips", trips),
        DoubleColumn.create("share", Vectors.scaled(trips, m -> 1 / all)));
  }

  /**
   * A row for each pair: its zones, the {@code volume} of all modes and of each, the {@code
   * car_cost} and the {@code log_sum}. Volumes are person trips, and the cost is in minutes.
   */
  public Table odPairs() {
    Table table =
        region.settings.pairs.selectColumns("o_zone_id", "d_zone_id").copy().setName("OD pairs");
    table.addColumns(DoubleColumn.create("volume", trips()));
    steps
        .modes
        .alternatives()
        .forEach(mode -> table.addColumns(DoubleColumn.create("volume_" + mode, trips(mode))));
    return table.addColumns(
        DoubleColumn.create("car_cost", found.evaluation().value(steps.cost)),
        DoubleColumn.create("log_sum", found.evaluation().value(steps.modes.logSum())));
  }

  /** The whole pipeline as a node of the graph, for slopes and for calibration. */
  public PipelineNode node() {
    return new PipelineNode(region, Steps.Inputs.of(region, equilibrium()), found.value());
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card("Forecast for " + region.roads.name())
        .row("residual", residual())
        .row("trips", Vectors.sum(trips()))
        .row("total car time (min)", equilibrium().totalTime())
        .table(modes());
  }
}
