package org.flowtensor.dynamic;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.state.Grid;
import org.flowtensor.dynamic.internal.state.Probes;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;

/**
 * What a {@link StateEstimation} found. Its tensors are {@code position} in metres × {@code time}
 * in minutes from the first datum. Check {@link #converged()}. Immutable.
 */
public final class TrafficState extends AbstractSolution {
  private final Grid grid;
  private final double[] speed;
  private final double[] flow;
  private final double[] curve;
  private final double[] roughness;
  private final List<String> report;

  /** With no counts, the flow and the curve are empty. */
  TrafficState(
      List<Minimum> stages,
      Grid grid,
      double[] speed,
      double[] flow,
      double[] curve,
      double[] roughness,
      List<String> report) {
    super(stages.stream().map(TrafficState::runOf).reduce(Run::then).orElseThrow());
    this.grid = grid;
    this.speed = speed;
    this.flow = flow;
    this.curve = curve;
    this.roughness = roughness;
    this.report = report;
  }

  @Override
  public String method() {
    return "fields on a grid";
  }

  /** The speed, in metres a second. */
  public Tensor speed() {
    return grid.tensor(speed);
  }

  /**
   * The flow, in vehicles a second over all lanes.
   *
   * @throws InputException if no loop counted a vehicle
   */
  public Tensor flow() {
    return grid.tensor(counted(flow));
  }

  /**
   * The density, in vehicles a metre over all lanes.
   *
   * @throws InputException if no loop counted a vehicle
   */
  public Tensor density() {
    return grid.tensor(Vectors.scaled(counted(flow), i -> 1 / speed[i]));
  }

  /**
   * The curve that was learned, in the same units.
   *
   * @throws InputException if no loop counted a vehicle
   */
  public SpeedDensity speedDensity() {
    return new SpeedDensity(counted(curve)[0], curve[1], curve[2]);
  }

  private static double[] counted(double[] values) {
    if (values.length == 0) {
      throw new InputException(
          "Speeds alone say nothing of flow or density; add loops with counts.");
    }
    return values;
  }

  /**
   * The speed in metres a second, at a position in metres and a time in seconds on the data's own
   * clock. Beyond the grid it is that of the edge.
   */
  public double speedAt(double position, double time) {
    return grid.sums()
        .next()
        .at(Checks.finite("The position", position), Checks.finite("The time", time), 1)
        .matrix()
        .times(speed)[0];
  }

  /**
   * The vehicles that pass a position in so many seconds from a time. The position is in metres,
   * and the time in seconds on the data's own clock.
   *
   * @throws InputException if no loop counted a vehicle
   */
  public double count(double position, double time, double seconds) {
    Grid.Sums mean =
        grid.sums()
            .next()
            .mean(
                Checks.finite("The position", position),
                Checks.finite("The time", time),
                Checks.positive("The period", seconds));
    return seconds * mean.matrix().times(counted(flow))[0];
  }

  /**
   * The root mean square error of the speed, in metres a second, at probe points, such as those of
   * trips that were held out.
   */
  public double speedError(Table points) {
    Probes probes = Probes.of(points);
    Checks.atLeast("The number of points", probes.size(), 1);
    return Vectors.norm(Vectors.difference(probes.on(grid).times(speed), probes.speed()))
        / Math.sqrt(probes.size());
  }

  /**
   * The {@link StateEstimation#roughness} that was used, in metres a second: in space, in time and
   * along waves.
   */
  public double[] roughness() {
    return roughness.clone();
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("Traffic state")
            .row("grid", grid.positions() + " positions × " + grid.times() + " times")
            .row("roughness (m/s)", Text.numbers(roughness, 3));
    if (curve.length > 0) {
      card.row("free speed (m/s)", curve[0])
          .row("capacity (vehicles an hour)", 3600 * speedDensity().capacity());
    }
    return card.warnings(report);
  }
}
