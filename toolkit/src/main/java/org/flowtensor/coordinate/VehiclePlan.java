package org.flowtensor.coordinate;

import java.util.List;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.coordinate.internal.seats.SeatFlows;
import org.flowtensor.coordinate.internal.seats.SeatModel;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Flows of passengers and vehicles, with a lower bound that certifies them. Check {@link
 * #converged()}. Immutable. Costs are minutes of one passenger.
 */
public final class VehiclePlan extends AbstractSolution {
  private final SeatModel model;
  private final SeatFlows flows;
  private final SeatModel.Bound bound;
  private final double[] load;

  VehiclePlan(
      AdmmSolution admm,
      StopReason reason,
      double seconds,
      SeatModel model,
      SeatFlows flows,
      SeatModel.Bound bound) {
    super(
        new Run(
            reason,
            seconds,
            runOf(admm).measures(),
            runOf(admm).rows().stream().map(row -> inMinutes(row, model.seats, reason)).toList()));
    this.model = model;
    this.flows = flows;
    this.bound = bound;
    load = flows.riders().linkFlow();
  }

  /**
   * A row of the trace, with the objective no longer counted by the seat, and with no gap where
   * there is no plan.
   */
  private static double[] inMinutes(double[] row, double seats, StopReason reason) {
    double[] changed = row.clone();
    changed[0] = reason == StopReason.INFEASIBLE ? Math.max(1, row[0]) : row[0];
    changed[3] *= seats;
    return changed;
  }

  @Override
  public String method() {
    return "ADMM";
  }

  /**
   * Whether the flows meet every condition. If not, they are only the last iterate, and their cost
   * certifies nothing.
   */
  public boolean isFeasible() {
    return flows.feasible();
  }

  /** The cost of passengers and vehicles together, in passenger minutes. */
  public double objective() {
    return passengerCost() + vehicleCost();
  }

  /** The passengers' minutes (Eq. 42). */
  public double passengerCost() {
    return model.seats * model.passengerCost(load, flows.vehicles());
  }

  /** The vehicles' cost (Eq. 43), in passenger minutes. */
  public double vehicleCost() {
    return model.seats * model.vehicleCost(flows.vehicles());
  }

  /**
   * No plan costs less than this. It is rounded down by a part in 10¹², to allow for its own
   * arithmetic.
   */
  public double lowerBound() {
    return model.seats * bound.value() * (1 - 1e-12);
  }

  /**
   * The share of the plan's cost that the best plan might save. It can pass the tolerance with
   * whole vehicles, and where empty seats ride on congested links. It is infinite if there is no
   * plan.
   */
  public double gap() {
    return !isFeasible()
        ? Double.POSITIVE_INFINITY
        : objective() > 0 ? 1 - lowerBound() / objective() : 0;
  }

  /** The passengers on each link, in the order of the network's links. */
  public double[] passengers() {
    return Vectors.scaled(load, a -> model.seats);
  }

  /**
   * The vehicles on each link, empty ones included, in the order of the network's links. They may
   * be fractions unless whole vehicles were asked for.
   */
  public double[] vehicles() {
    return flows.vehicles().clone();
  }

  /**
   * The price of a seat on each link, in minutes: the multipliers of Eq. 41 that give the lower
   * bound.
   */
  public double[] seatPrices() {
    return bound.price().clone();
  }

  /**
   * A row for each link: ids, {@code passengers}, {@code vehicles}, {@code empty_seats}, {@code
   * vehicle_limit} (blank if none), {@code travel_time} and {@code seat_price}.
   */
  public Table links() {
    List<Link> links = model.links;
    int count = links.size();
    return Table.create(
        "links",
        Tables.text("link_id", count, a -> links.get(a).id()),
        Tables.text("from_node_id", count, a -> links.get(a).from()),
        Tables.text("to_node_id", count, a -> links.get(a).to()),
        DoubleColumn.create("passengers", passengers()),
        DoubleColumn.create("vehicles", flows.vehicles()),
        Tables.numbers("empty_seats", count, a -> model.seats * (flows.vehicles()[a] - load[a])),
        Tables.numbers(
            "vehicle_limit",
            count,
            a -> Double.isFinite(model.limit[a]) ? model.limit[a] : Double.NaN),
        Tables.numbers("travel_time", count, a -> links.get(a).time(flows.vehicles()[a])),
        DoubleColumn.create("seat_price", bound.price()));
  }

  /** A row for each path of the passengers, as in {@link FlowChain#paths()}. */
  public Table paths() {
    FlowChain chain = flows.riders().chain();
    return chain
        .paths()
        .replaceColumn(
            "travel_time",
            DoubleColumn.create(
                "travel_time",
                chain.matrixA().times(links().doubleColumn("travel_time").asDoubleArray())));
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("Passengers and vehicles on " + model.scenario.name())
            .warnings(model.scenario.warnings());
    if (!isFeasible()) {
      return card.warnings(
          List.of(
              stopReason() == StopReason.INFEASIBLE
                  ? "The limits leave too few seats for the trips. Raise them, or add seats."
                  : "No plan that meets every condition was found. Allow more iterations, or raise"
                      + " the limits."));
    }
    double offered = model.passengerCost(flows.vehicles(), flows.vehicles());
    return card.row("cost (passenger minutes)", objective())
        .row("lower bound", lowerBound())
        .row("gap", gap())
        .row("of passengers", passengerCost())
        .row("of vehicles", vehicleCost())
        .row(
            "seat minutes that are empty",
            Text.percent(
                offered > 0 ? 1 - model.passengerCost(load, flows.vehicles()) / offered : 0));
  }
}
