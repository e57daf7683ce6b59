package org.flowtensor.coordinate;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.flowtensor.InputException;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.coordinate.internal.seats.Rounding;
import org.flowtensor.coordinate.internal.seats.SeatFlows;
import org.flowtensor.coordinate.internal.seats.SeatModel;
import org.flowtensor.coordinate.internal.seats.SeatSearch;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Routes passengers and vehicles together (Eq. 41 to 43). Immutable: each setting returns a new
 * builder.
 *
 * <p>Every trip is a passenger, who takes a path and pays its minutes. Vehicles circulate: as many
 * leave each node as arrive, so some run empty. On each link the passengers must fit the seats. The
 * sum of both costs is minimised by ADMM, until a plan that meets every condition is within the
 * tolerance of a lower bound. Tolls, distance weights and car units play no part.
 */
public final class PassengerVehicle {

  private final Scenario scenario;
  private final Fleet fleet;
  private final StopRule stop;
  private final int threads;

  /** Seats and cost are NaN until given. */
  private record Fleet(double seats, double costPerMinute, double[] limit, boolean whole) {}

  private PassengerVehicle(Scenario scenario, Fleet fleet, StopRule stop, int threads) {
    this.scenario = scenario;
    this.fleet = fleet;
    this.stop = stop;
    this.threads = threads;
  }

  /**
   * Starts on a scenario, whose links are congested by the vehicles and by any preload.
   *
   * @throws InputException if the network has turn rules
   */
  public static PassengerVehicle of(Scenario scenario) {
    TurnRules.requireNone(scenario.network(), "PassengerVehicle");
    return new PassengerVehicle(
        scenario,
        new Fleet(
            Double.NaN,
            Double.NaN,
            Vectors.filled(scenario.network().links().size(), Double.POSITIVE_INFINITY),
            false),
        StopRule.of(2e-5, 50_000),
        Workers.available());
  }

  /** Every link takes its free-flow time, which makes the problem a linear program. */
  public PassengerVehicle freeFlow() {
    return fixedTimes(scenario.network().values(LinkAttribute.FREE_FLOW_TIME));
  }

  /**
   * Every link takes this time, such as an equilibrium's, whatever the vehicles do. Times are
   * minutes, in the order of the network's links.
   */
  public PassengerVehicle fixedTimes(double[] linkTime) {
    return new PassengerVehicle(
        scenario
            .withValues(LinkAttribute.FREE_FLOW_TIME, linkTime)
            .edit(Links.all(), link -> link.function(PerformanceFunction.bpr(0, 1))),
        fleet,
        stop,
        threads);
  }

  /**
   * The seats of a vehicle: the ω of Eq. 41. There is no default.
   *
   * @throws InputException if the number is not positive
   */
  public PassengerVehicle seats(double seats) {
    return with(
        new Fleet(
            Checks.positive("The number of seats", seats),
            fleet.costPerMinute,
            fleet.limit,
            fleet.whole));
  }

  /**
   * What a minute of a vehicle costs, in minutes of one passenger. There is no default.
   *
   * @throws InputException if it is negative
   */
  public PassengerVehicle vehicleCostPerMinute(double cost) {
    return with(
        new Fleet(
            fleet.seats,
            Checks.nonNegative("The vehicle cost per minute", cost),
            fleet.limit,
            fleet.whole));
  }

  /**
   * At most this many vehicles on each chosen link. By default there is no limit.
   *
   * @throws InputException if a chosen link does not exist, or the limit is negative
   */
  public PassengerVehicle limitVehicles(Links chosen, double vehicles) {
    return limitVehicles(chosen, link -> vehicles);
  }

  /**
   * A limit of its own for each chosen link, as in {@code limitVehicles(Links.all(), link -> 0.05 *
   * link.capacity())}.
   */
  public PassengerVehicle limitVehicles(Links chosen, ToDoubleFunction<Link> vehicles) {
    double[] limit = fleet.limit.clone();
    for (int a : scenario.network().indicesOf(chosen)) {
      Link link = scenario.network().links().get(a);
      double most = vehicles.applyAsDouble(link);
      limit[a] =
          most == Double.POSITIVE_INFINITY
              ? most
              : Checks.nonNegative("The limit on " + link, most);
    }
    return with(new Fleet(fleet.seats, fleet.costPerMinute, limit, fleet.whole));
  }

  /**
   * Asks for whole vehicles (Remark 4): it solves with fractions, rounds each link's need up, and
   * repairs the balance at least cost. The plan's gap then includes the price of rounding.
   */
  public PassengerVehicle wholeVehicles() {
    return with(new Fleet(fleet.seats, fleet.costPerMinute, fleet.limit, true));
  }

  private PassengerVehicle with(Fleet changed) {
    return new PassengerVehicle(scenario, changed, stop, threads);
  }

  /** The share by which the plan's cost may exceed the lower bound; 2e-5 by default. */
  public PassengerVehicle tolerance(double share) {
    return new PassengerVehicle(
        scenario,
        fleet,
        stop.withTarget("The tolerance", Checks.share("The tolerance", share)),
        threads);
  }

  /**
   * The most iterations to make; 50,000 by default. Each costs a shortest-path tree for each
   * origin.
   */
  public PassengerVehicle maxIterations(int iterations) {
    return new PassengerVehicle(scenario, fleet, stop.withMaxIterations(iterations), threads);
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public PassengerVehicle timeLimit(Duration limit) {
    return new PassengerVehicle(scenario, fleet, stop.withTimeLimit(limit), threads);
  }

  /** The number of threads; all cores by default. It changes no bit of the result. */
  public PassengerVehicle threads(int count) {
    return new PassengerVehicle(
        scenario, fleet, stop, Checks.atLeast("The number of threads", count, 1));
  }

  /** Who hears of the progress, in place of the default listener. */
  public PassengerVehicle progress(ProgressListener listener) {
    return new PassengerVehicle(scenario, fleet, stop.withListener(listener), threads);
  }

  /**
   * Finds the plan. If there is none, or the run falls short, it still returns, and says so.
   *
   * @throws InputException if {@link #seats} or {@link #vehicleCostPerMinute} is not set
   */
  public VehiclePlan solve() {
    if (Double.isNaN(fleet.seats) || Double.isNaN(fleet.costPerMinute)) {
      throw new InputException(
          "The vehicles need seats and a cost; call seats(n) and vehicleCostPerMinute(c).");
    }
    long begun = System.nanoTime();
    var model =
        new SeatModel(
            scenario,
            fleet.seats,
            fleet.costPerMinute,
            fleet.whole ? Arrays.stream(fleet.limit).map(Math::floor).toArray() : fleet.limit,
            threads);
    var search = new SeatSearch(model, model.limit, stop.target());
    AdmmSolution run = search.run(stop);
    var flows = new SeatFlows(search.riders, search.fleet, search.feasible);
    StopReason reason = search.reason(run);
    if (fleet.whole && search.feasible) {
      flows = new Rounding(model, stop).of(search);
      reason = flows.feasible() ? reason : StopReason.STALLED;
    }
    return new VehiclePlan(
        run, reason, (System.nanoTime() - begun) * 1e-9, model, flows, search.bound);
  }

  @Override
  public String toString() {
    return "Passengers and vehicles on " + scenario.name() + ", not yet solved; call solve()";
  }
}
