package org.flowtensor.coordinate.internal.seats;

import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.admm.Iterate;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * One run of ADMM on a {@link SeatModel}. The passenger block shares the seats that it asks for, at
 * least its load, and the vehicle block those that it offers, so Eq. 41 becomes an equality.
 *
 * <p>Iterates meet the coupling only in the limit. So from time to time the passengers' paths are
 * given the cheapest vehicles that carry them, which is a true plan, and the prices are turned into
 * a true bound. Limits are aimed at from a little inside, by a margin that shrinks with the gap.
 */
public final class SeatSearch {
  private static final double WIDEST_MARGIN = 1e-2;
  private static final double LEAST_MARGIN = 1e-6;
  private static final double PROVING = 1e8;

  /** The margin also shrinks with the iterations, in case the limits leave no room for it. */
  private static final double MARGIN_DECAY = 30;

  /**
   * A plan may pass a limit by this share of it, which lets limits that leave no room at all be
   * met.
   */
  private static final double OVERRUN = 1e-10;

  final SeatModel model;
  private final Block passengers;
  private final Block vehicles;

  private final double firstRho;

  public Loading riders;
  public double[] fleet;
  public boolean feasible;
  boolean impossible;

  /** Whether the limits, less the margin, have been proved to leave too few seats. */
  private boolean cramped;

  public SeatModel.Bound bound;

  private final double[] limit;
  private final double tolerance;
  private double cost = Double.POSITIVE_INFINITY;
  private double margin = WIDEST_MARGIN;
  private int nextCheck = 1;

  private record Offer(double[] shared, double objective, double[] potential, double[] premium)
      implements Block.Answer {}

  /** {@code limit} may be tighter than the model's, which the bound keeps to. */
  public SeatSearch(SeatModel model, double[] limit, double tolerance) {
    this.model = model;
    this.limit = limit;
    this.tolerance = tolerance;
    int count = limit.length;
    riders = model.passengers;
    fleet = riders.linkFlow();
    bound = new SeatModel.Bound(0, new double[count]);
    double[] free = Vectors.of(count, a -> model.links.get(a).time(0));
    firstRho =
        Math.max(1e-9, (1 + model.rate) * Vectors.norm(free)) / Math.max(1e-9, Vectors.norm(fleet));
    vehicles = Block.of("vehicles", count, this::offer);
    passengers = Block.of("passengers", count, this::ride);
  }

  /**
   * Runs ADMM. If the margin proves to leave too few seats, it starts again with less, and at last
   * with none.
   */
  public AdmmSolution run(StopRule stop) {
    Admm admm =
        Admm.of(Coupling.agree(passengers, vehicles).scaledBy(1))
            .rho(firstRho)
            .stopOn("gap", this::gap)
            .tolerance(tolerance)
            .maxIterations(stop.maxIterations())
            .progress(stop.listener());
    admm =
        Double.isFinite(stop.maxSeconds())
            ? admm.timeLimit(Duration.ofNanos((long) (1e9 * stop.maxSeconds())))
            : admm;
    while (true) {
      cramped = false;
      nextCheck = 1;
      AdmmSolution result = admm.solve();
      if (!impossible && margin == 0 && result.stopReason() == StopReason.INFEASIBLE) {
        // At such a penalty the prices dwarf the costs, and can prove it.
        nextCheck = 1;
        return admm.fixedRho(PROVING * firstRho).warmStart(result).maxIterations(100).solve();
      }
      if (impossible || margin == 0 || !(cramped || result.stopReason() == StopReason.INFEASIBLE)) {
        return result;
      }
      margin = margin > LEAST_MARGIN ? margin / 30 : 0;
    }
  }

  /** How the last run ended. Only a proof counts as infeasible. */
  public StopReason reason(AdmmSolution run) {
    return impossible
        ? StopReason.INFEASIBLE
        : run.stopReason() == StopReason.INFEASIBLE
                || (run.converged() && !(feasible && gap() <= tolerance))
            ? StopReason.STALLED
            : run.stopReason();
  }

  private Block.Answer ride(double[] centre, double[] weight, Block.@Nullable Answer earlier) {
    Loading next =
        earlier instanceof LoadedAssignment before
            ? before
                .loading()
                .settle(new Loading.Surcharge(weight, centre, new double[centre.length]), 0, 1)
            : model.passengers;
    double[] load = next.linkFlow();
    return new LoadedAssignment(
        Vectors.of(load.length, a -> Math.max(load[a], centre[a])),
        model.passengerCost(load, load),
        true,
        next);
  }

  /** A congested link's cost is taken to second order at the last flows. */
  private Block.Answer offer(double[] centre, double[] weight, Block.@Nullable Answer earlier) {
    double[] last =
        earlier == null ? Vectors.of(centre.length, a -> Math.max(0, centre[a])) : earlier.shared();
    double[] slope = model.vehicleSlope(last);
    double[] bend =
        Vectors.scaled(
            Arrays.stream(last).map(Math::signum).toArray(),
            a ->
                Math.max(
                    0,
                    model.rate * LinkFunction.MARGINAL_COST.byFlow(model.links.get(a), last[a])));
    double[] stiffness = Vectors.total(weight, bend);
    double[] aim =
        Vectors.of(centre.length, a -> (weight[a] * centre[a] + bend[a] * last[a]) / stiffness[a]);
    double[] inside = Vectors.scaled(limit, a -> 1 - margin);
    var update = new NearestCirculation(model.arcs, slope, aim, stiffness, inside);
    double[] potential =
        update.potentials(
            earlier instanceof Offer before ? before.potential : new double[model.arcs.nodes],
            1e-3 * Math.max(margin, 1e-9));
    double[] flow = update.flows(potential);
    double[] premium =
        Vectors.of(
            flow.length,
            a ->
                flow[a] < inside[a]
                    ? 0
                    : Math.max(
                        0,
                        stiffness[a] * (aim[a] - flow[a])
                            - model.arcs.reduced(slope[a], potential, a)));
    return new Offer(flow, model.vehicleCost(flow), potential, premium);
  }

  /**
   * The share by which the best plan so far may exceed the optimum; 1 while there is none, and 0 to
   * end a hopeless run.
   */
  private double gap(Iterate at) {
    if (at.iterations() >= nextCheck) {
      nextCheck = at.iterations() + Math.max(2, Math.min(50, at.iterations() / 5));
      check(((LoadedAssignment) at.answer(passengers)).loading(), (Offer) at.answer(vehicles));
      margin =
          Math.min(
              Math.min(margin, MARGIN_DECAY / Math.pow(at.iterations(), 1.5)),
              Math.max(gap(), tolerance) / 3);
    }
    return impossible || cramped ? 0 : gap();
  }

  private double gap() {
    return !feasible ? 1 : cost <= bound.value() ? 0 : (cost - bound.value()) / cost;
  }

  private void check(Loading loading, Offer offer) {
    double[] load = loading.linkFlow();
    double[] slope = model.vehicleSlope(offer.shared);
    double[] upper = Vectors.scaled(limit, a -> 1 + OVERRUN);
    raise(model.bound(loading, offer.shared, offer.potential, offer.premium, 1));
    if (IntStream.range(0, load.length).allMatch(a -> load[a] <= upper[a])) {
      var cheapest = new CheapestCirculation(model.arcs, slope, load, upper);
      keep(loading, cheapest);
      raise(model.bound(loading, offer.shared, cheapest.potential, offer.premium, 1));
      if (cheapest.balanced && !Arrays.equals(slope, model.vehicleSlope(cheapest.flow))) {
        // Under congestion the cheapest flows at fixed costs crowd onto few links; the block's own
        // are spread.
        keep(
            loading,
            new CheapestCirculation(
                model.arcs,
                slope,
                Vectors.of(load.length, a -> Math.max(load[a], offer.shared[a])),
                upper));
      }
    }
    if (!feasible) {
      riders = loading;
      fleet = offer.shared;
      double size = Vectors.sum(Vectors.scaled(offer.premium, a -> limit[a]));
      double shortfall =
          size > 0
              ? model.bound(loading, offer.shared, offer.potential, offer.premium, 0).value()
              : 0;
      double aside =
          Vectors.sum(
              Vectors.scaled(
                  offer.premium,
                  a ->
                      Double.isFinite(model.limit[a])
                          ? model.limit[a] - (1 - margin) * limit[a]
                          : 0));
      impossible = size > 0 && shortfall > 1e-9 * size;
      cramped = size > 0 && shortfall + aside > 1e-9 * size;
    }
  }

  private void raise(SeatModel.Bound other) {
    bound = other.value() > bound.value() ? other : bound;
  }

  private void keep(Loading loading, CheapestCirculation plan) {
    double own = model.convexCost(loading.linkFlow(), plan.flow);
    if (plan.balanced && own < cost) {
      cost = own;
      riders = loading;
      fleet = plan.flow;
      feasible = true;
    }
  }
}
