package org.flowtensor.dynamic;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.equilibrium.DynamicSolver;
import org.flowtensor.dynamic.internal.equilibrium.Plan;
import org.flowtensor.dynamic.internal.equilibrium.TripCosts;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.flowtensor.dynamic.internal.loading.Schedule;
import org.flowtensor.dynamic.internal.loading.StepCheck;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.dynamic.internal.loading.Timetable;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.tensor.Tensor;

/**
 * Sends trips through a network in time. It is immutable: each setting returns a new assignment.
 *
 * <pre>{@code
 * DynamicAssignment.of(city).departures(15, 0.2, 0.3, 0.3, 0.2).incident(bridge, 20, 35, 0.4).load()
 * }</pre>
 *
 * <p>Times are minutes from the first departure. Traffic is a fluid that keeps its order on every
 * link. A link has its free-flow time and capacity; its performance function plays no part. Tolls
 * and distance steer the choice of route, as the scenario weighs them. By default queues take up
 * room and spill back, by the link transmission model (Yperman 2007) with the node model of Tampère
 * et al. (2011, doi:10.1016/j.trb.2010.06.004).
 */
public final class DynamicAssignment {
  private static final int MOST_HALVINGS = 3;

  /** In links times steps. */
  private static final double CHEAP = 5e6;

  private final DynamicSettings settings;

  private DynamicAssignment(DynamicSettings settings) {
    this.settings = settings;
  }

  /**
   * Starts an assignment of the scenario's trips. By default they leave evenly through the period
   * that its files state, or else one hour.
   */
  public static DynamicAssignment of(Scenario scenario) {
    return new DynamicAssignment(new DynamicSettings(scenario));
  }

  /**
   * In each interval of so many minutes, the scenario's trips times the next factor leave. The
   * factors are not rescaled: they must sum to 1 to keep the total.
   *
   * @throws InputException if the interval is not positive, or a factor is negative
   */
  public DynamicAssignment departures(double minutes, double... factors) {
    Checks.atLeast("The number of factors", factors.length, 1);
    return with(
        s -> {
          s.interval = Checks.positive("The interval", minutes);
          s.profile =
              Arrays.stream(factors)
                  .map(factor -> Checks.nonNegative("A factor", factor))
                  .toArray();
          s.demand = null;
        });
  }

  /**
   * Trips by OD pair and departure time. The tensor has the axes that {@link
   * FlowChain#load(Tensor)} takes, and one more, whose positions are intervals of so many minutes.
   */
  public DynamicAssignment departures(double minutes, Tensor trips) {
    return with(
        s -> {
          s.interval = Checks.positive("The interval", minutes);
          s.demand = trips;
        });
  }

  /**
   * The minutes that the links' capacities are for; by default those of the period that the files
   * state, or else 60.
   */
  public DynamicAssignment capacityPeriod(double minutes) {
    return with(s -> s.capacityPeriod = Checks.positive("The capacity period", minutes));
  }

  /**
   * The longest time step. It is shortened to fit the intervals. By default it is 0.25 minutes, and
   * on a small network that is halved up to three times while it is too long for the links.
   */
  public DynamicAssignment step(double minutes) {
    return with(
        s -> {
          s.step = Checks.positive("The step", minutes);
          s.stepIsSet = true;
        });
  }

  /**
   * Trips that leave within this time share one split over routes; 1 minute by default. It is never
   * shorter than a step that was set.
   */
  public DynamicAssignment routeInterval(double minutes) {
    return with(s -> s.routeInterval = Checks.positive("The route interval", minutes));
  }

  /**
   * Stops the clock at this time, rounded up to a step. By default it runs until all have arrived,
   * or traffic stands still.
   */
  public DynamicAssignment horizon(double minutes) {
    return with(s -> s.horizon = Checks.positive("The horizon", minutes));
  }

  /** Queues take no room: a link admits everyone, and only its exit has a capacity. */
  public DynamicAssignment pointQueues() {
    return with(s -> s.spillback = false);
  }

  /**
   * The speed of the backward wave over the free-flow speed; 0.25 by default. A jammed link holds
   * {@code capacity × free-flow time × (1 + 1 / ratio)}.
   */
  public DynamicAssignment waveSpeed(double ratio) {
    return with(s -> s.waveSpeed = Checks.positive("The wave speed", ratio));
  }

  /**
   * Between two minutes, the chosen links' exits pass only this share of their capacity; 0 closes
   * them. The end may be infinite. Of incidents that overlap, the worst counts.
   *
   * @throws InputException if a chosen link does not exist, the start is negative or not before the
   *     end, or the share is not from 0 to 1
   */
  public DynamicAssignment incident(Links links, double from, double to, double share) {
    settings.scenario.network().indicesOf(links);
    Checks.positive(
        "The incident's end less its start",
        Math.min(to, Double.MAX_VALUE) - Checks.nonNegative("The incident's start", from));
    var incident =
        new Roads.Incident(links, from, to, Checks.share("The share of capacity left", share));
    return with(s -> s.incidents = Lists.plus(s.incidents, incident));
  }

  /**
   * The capacities of some links' exits through time, as a meter or a signal plan sets them. The
   * tensor is {@code link} × {@code time}, labelled by the minutes at which its intervals start,
   * evenly from 0. After the last, a link has its own capacity.
   */
  public DynamicAssignment exitCapacity(Tensor capacities) {
    Timetable table = timetable(capacities, settings.exits, "The exit capacity");
    return with(s -> s.exits = table);
  }

  /**
   * Tolls by time of day, in a tensor as for {@link #exitCapacity}. One is paid on entering its
   * link, on top of the link's own.
   *
   * @throws InputException if the toll weight is 0 for every class
   */
  public DynamicAssignment tolls(Tensor tolls) {
    Timetable table = timetable(tolls, settings.tolls, "The toll");
    if (settings.scenario.classes().stream()
        .allMatch(own -> settings.scenario.tollWeight(own) == 0)) {
      throw new InputException(
          "Tolls have weight 0 in "
              + settings.scenario.name()
              + ", so nobody would feel these. Call withTollWeight first.");
    }
    return with(s -> s.tolls = table);
  }

  private Timetable timetable(Tensor values, Timetable earlier, String what) {
    Timetable layout = Timetable.of(settings.scenario.network(), values.axes(), what);
    Timetable.requireKept(settings.scenario.network(), earlier.links(), layout.links(), what);
    return layout.with(values.reorder("link", "time").values(), what);
  }

  /**
   * Has {@link #solve} let travellers choose when to leave, wishing to arrive at this minute; or at
   * these, one for each of the scenario's pairs. Nobody leaves before minute 0. Of {@link
   * #departures}, only each pair's total then counts. It needs {@link #earlyCost} and {@link
   * #lateCost}.
   *
   * @throws InputException if a time is negative, or there is neither one nor one for each pair
   */
  public DynamicAssignment arriveAt(double... minutes) {
    int pairs = settings.scenario.pairs().size();
    Checks.size(
        "The wished times", minutes.length == 1 ? pairs : minutes.length, pairs, "OD pairs");
    double[] wished =
        Vectors.of(
            pairs, pair -> Checks.nonNegative("The wished time", minutes[pair % minutes.length]));
    return with(
        s ->
            s.schedule =
                new Schedule(wished, s.schedule.early(), s.schedule.late(), s.schedule.power()));
  }

  /** What a minute of arriving early costs, in minutes of travel time: below 1, with no default. */
  public DynamicAssignment earlyCost(double minutes) {
    return with(
        s ->
            s.schedule =
                new Schedule(
                    s.schedule.wished(),
                    Checks.positive("earlyCost", minutes),
                    s.schedule.late(),
                    s.schedule.power()));
  }

  /** What a minute of arriving late costs, in minutes of travel time. There is no default. */
  public DynamicAssignment lateCost(double minutes) {
    return with(
        s ->
            s.schedule =
                new Schedule(
                    s.schedule.wished(),
                    s.schedule.early(),
                    Checks.positive("lateCost", minutes),
                    s.schedule.power()));
  }

  /**
   * The power p in the schedule cost, {@code earlyCost × (minutes early)^p} or {@code lateCost ×
   * (minutes late)^p}; 1 by default.
   */
  public DynamicAssignment schedulePower(double power) {
    return with(
        s ->
            s.schedule =
                new Schedule(
                    s.schedule.wished(),
                    s.schedule.early(),
                    s.schedule.late(),
                    Checks.positive("schedulePower", power)));
  }

  /**
   * The {@link DynamicEquilibrium#gap() gap} to reach; 0.01 by default. A smaller one is sought by
   * a stronger method, which often needs fewer iterations.
   */
  public DynamicAssignment gap(double gap) {
    return with(s -> s.stop = s.stop.withTarget("The gap", gap));
  }

  /** The most loadings to make; 200 by default. */
  public DynamicAssignment maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Ends the search for an equilibrium with the first iteration that finishes after this time. */
  public DynamicAssignment timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /**
   * The number of threads that search for paths; all cores by default. The result is the same on
   * any number.
   */
  public DynamicAssignment threads(int threads) {
    return with(s -> s.threads = Checks.atLeast("The number of threads", threads, 1));
  }

  /** Who hears of the progress, in place of the default listener. */
  public DynamicAssignment progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /**
   * Loads every trip on its cheapest path at free flow.
   *
   * @throws InputException if no trip can be assigned, or {@link #arriveAt} or one of its costs is
   *     set
   */
  public DynamicFlows load() {
    return load(freeFlowRoutes());
  }

  private DynamicFlows load(TimedRoutes routes) {
    if (!settings.schedule.equals(Schedule.NONE)) {
      throw new InputException(
          "Departure times are chosen by solve(), and load() takes them as given. Call solve(), or"
              + " leave out arriveAt and its costs.");
    }
    return fine(plan(routes), settings.stop.listener());
  }

  /** The loading at a step that is short enough, as far as that is cheap to have. */
  private DynamicFlows fine(Plan plan, ProgressListener listener) {
    DynamicFlows flows = DynamicFlows.load(settings, plan, listener);
    for (int k = 0;
        k < MOST_HALVINGS
            && !settings.stepIsSet
            && (double) flows.outcome.curves().steps() * flows.outcome.curves().roads.links < CHEAP
            && !StepCheck.warnings(flows.outcome.curves(), flows.departures).isEmpty();
        k++) {
      flows =
          DynamicFlows.load(settings, new Plan(flows.departures.finer(), plan.routes()), listener);
    }
    return flows;
  }

  private Plan plan(TimedRoutes routes) {
    Scenario scenario = settings.scenario;
    if (scenario.pairs().size() == 0) {
      throw new InputException(
          scenario.name()
              + " has no trips that can be assigned; give it a demand. "
              + String.join(" ", scenario.pairs().warnings()));
    }
    return new Plan(Departures.of(settings), routes);
  }

  /**
   * Loads the trips on a chain's paths, at its shares, such as those of a static equilibrium.
   *
   * @throws InputException if its paths do not serve this scenario's network and OD pairs
   */
  public DynamicFlows load(FlowChain routes) {
    return load(routesOf(routes));
  }

  /**
   * Loads the trips on the routes of another loading, as when drivers do not know of an incident.
   *
   * @throws InputException if that loading has other route intervals, or its paths do not serve
   *     this scenario
   */
  public DynamicFlows load(DynamicFlows routes) {
    Departures departures = Departures.of(settings);
    if (departures.slots() != routes.departures.slots()
        || departures.slotMinutes() != routes.departures.slotMinutes()) {
      throw new InputException(
          "Those routes are for other intervals of departure; use the same intervals and"
              + " routeInterval.");
    }
    return load(
        new TimedRoutes(carried(routes.routes.paths(), routes.scenario()), routes.routes.shares()));
  }

  /**
   * Finds the routes on which nobody could travel more cheaply by another, given when they leave;
   * with {@link #arriveAt}, the departure times too. It stops at the {@link #gap}, and each
   * iteration costs a loading and time-dependent path searches. A run that falls short returns its
   * best iterate; check {@link DynamicEquilibrium#converged()}.
   *
   * @throws InputException if no trip can be assigned, or traffic does not clear even with point
   *     queues
   */
  public DynamicEquilibrium solve() {
    FlowChain start = settings.start;
    Plan plan = plan(start == null ? freeFlowRoutes() : routesOf(start));
    DynamicSolver.Result found =
        DynamicSolver.solve(
            settings,
            settings.stepIsSet || settings.schedule.isChosen()
                ? plan
                : new Plan(fine(plan, ProgressListener.SILENT).departures, plan.routes()));
    return new DynamicEquilibrium(
        found, DynamicFlows.load(settings, found.plan(), ProgressListener.SILENT));
  }

  /**
   * Has {@link #solve} start from a chain's routes. Those of the static equilibrium save
   * iterations.
   */
  public DynamicAssignment warmStart(FlowChain routes) {
    return with(s -> s.start = routes);
  }

  private TimedRoutes freeFlowRoutes() {
    Network network = settings.scenario.network();
    double[] time = TurnRules.bySegment(network, network.values(LinkAttribute.FREE_FLOW_TIME));
    double[][] money = TripCosts.fixed(settings.scenario);
    return TimedRoutes.of(
        PathSet.cheapest(settings.scenario, userClass -> Vectors.total(time, money[userClass])));
  }

  private TimedRoutes routesOf(FlowChain chain) {
    Checks.size(
        "The chain's network",
        chain.matrixA().columns(),
        settings.scenario.network().links().size(),
        "links");
    PathSet paths = PathSet.of(chain).used();
    return TimedRoutes.of(new PathSet(carried(paths.paths(), chain.scenario()), paths.shares()));
  }

  /** Another scenario's paths, with this one's turns, once it is sure that they serve. */
  private PathStore carried(PathStore given, Scenario source) {
    var paths = new PathStore(given.pairs());
    IntStream.range(0, given.pairs())
        .forEach(
            pair ->
                paths.set(
                    pair,
                    given.of(pair).stream().map(Topology.of(source.network())::linksOf).toList()));
    Checks.size("The list of routes", paths.pairs(), settings.scenario.pairs().size(), "OD pairs");
    int links = settings.scenario.network().links().size();
    if (Stream.of(paths.rows()).flatMapToInt(Arrays::stream).anyMatch(a -> a >= links)) {
      throw new InputException("Those routes are of another network; take them from this one.");
    }
    new PathCheck(settings.scenario).require(paths);
    IntStream.range(0, given.pairs())
        .forEach(
            pair ->
                paths.set(
                    pair,
                    paths.of(pair).stream()
                        .map(Topology.of(settings.scenario.network())::withTurns)
                        .toList()));
    return paths;
  }

  private DynamicAssignment with(Consumer<DynamicSettings> change) {
    DynamicSettings copy = settings.copy();
    change.accept(copy);
    return new DynamicAssignment(copy);
  }

  @Override
  public String toString() {
    return "Dynamic assignment of "
        + settings.scenario.name()
        + ", not yet run; call load() or solve()";
  }
}
