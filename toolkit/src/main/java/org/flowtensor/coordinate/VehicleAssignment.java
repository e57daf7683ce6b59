package org.flowtensor.coordinate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.coordinate.internal.tours.TourProgram;
import org.flowtensor.coordinate.internal.tours.TourSearch;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.ShortestPathTree;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Axis;

/**
 * Assigns requests with time windows to shared vehicles, in the manner of Liu, Mirchandani and Zhou
 * (2020). Immutable: each setting returns a new builder.
 *
 * <p>A search over space and time finds the tours, and ADMM puts a flow on each, which gives prices
 * and a lower bound. The tour with the most flow is then fixed and the rest solved again, until the
 * plan is whole. The cost is the minutes driven, plus a penalty for each request left unserved.
 * Roads have no capacity here, and stops take no time.
 */
public final class VehicleAssignment {
  /** A tour with this much flow is taken as chosen. */
  private static final double WHOLE = 0.99;

  private final Scenario scenario;
  private final List<Request> requests;
  private final List<Depot> depots;
  private final Rules rules;

  record Depot(String zone, int vehicles, int seats) {}

  /** The penalty is NaN until given. */
  private record Rules(double[] linkTime, int requestsPerTour, double penalty, StopRule stop) {}

  private VehicleAssignment(
      Scenario scenario, List<Request> requests, List<Depot> depots, Rules rules) {
    this.scenario = scenario;
    this.requests = requests;
    this.depots = depots;
    this.rules = rules;
  }

  /**
   * These requests on a scenario's network, at free-flow times. The scenario's own trips play no
   * part.
   *
   * @throws InputException if there is no request, or two share an id
   */
  public static VehicleAssignment of(Scenario scenario, List<Request> requests) {
    Checks.atLeast("The number of requests", requests.size(), 1);
    Axis.of("request", requests.stream().map(Request::id).toList());
    return new VehicleAssignment(
        scenario,
        List.copyOf(requests),
        List.of(),
        new Rules(
            scenario.network().values(LinkAttribute.FREE_FLOW_TIME),
            4,
            Double.NaN,
            StopRule.of(0, 50_000)));
  }

  /**
   * Adds vehicles, each with so many seats, that start from a zone and return to it.
   *
   * @throws InputException if the vehicles or the seats are under 1
   */
  public VehicleAssignment depot(String zone, int vehicles, int seats) {
    var depot =
        new Depot(
            Ids.of(zone),
            Checks.atLeast("The number of vehicles", vehicles, 1),
            Checks.atLeast("The number of seats", seats, 1));
    return new VehicleAssignment(
        scenario, requests, Stream.concat(depots.stream(), Stream.of(depot)).toList(), rules);
  }

  /**
   * Every link takes this time, such as an equilibrium's. Times are minutes, in the order of the
   * network's links.
   */
  public VehicleAssignment fixedTimes(double[] linkTime) {
    return with(
        new Rules(
            scenario
                .withValues(LinkAttribute.FREE_FLOW_TIME, linkTime)
                .network()
                .values(LinkAttribute.FREE_FLOW_TIME),
            rules.requestsPerTour,
            rules.penalty,
            rules.stop));
  }

  /** The most requests that one vehicle serves; 4 by default. */
  public VehicleAssignment requestsPerTour(int count) {
    return with(
        new Rules(
            rules.linkTime,
            Checks.atLeast("requestsPerTour", count, 1),
            rules.penalty,
            rules.stop));
  }

  /**
   * The cost of leaving a request unserved, in minutes of driving. By default it is twice the
   * longest tour.
   */
  public VehicleAssignment unservedPenalty(double minutes) {
    return with(
        new Rules(
            rules.linkTime,
            rules.requestsPerTour,
            Checks.positive("The penalty", minutes),
            rules.stop));
  }

  /** The most iterations of each run of ADMM; 50,000 by default. */
  public VehicleAssignment maxIterations(int iterations) {
    return with(
        new Rules(
            rules.linkTime,
            rules.requestsPerTour,
            rules.penalty,
            rules.stop.withMaxIterations(iterations)));
  }

  /** Who hears of the progress, in place of the default listener. */
  public VehicleAssignment progress(ProgressListener listener) {
    return with(
        new Rules(
            rules.linkTime,
            rules.requestsPerTour,
            rules.penalty,
            rules.stop.withListener(listener)));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public VehicleAssignment timeLimit(Duration limit) {
    return with(
        new Rules(
            rules.linkTime, rules.requestsPerTour, rules.penalty, rules.stop.withTimeLimit(limit)));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public VehicleAssignment threads(int count) {
    return with(
        new Rules(
            rules.linkTime, rules.requestsPerTour, rules.penalty, rules.stop.withThreads(count)));
  }

  private VehicleAssignment with(Rules changed) {
    return new VehicleAssignment(scenario, requests, depots, changed);
  }

  /**
   * Finds the tours. They keep every window and every seat limit, whether or not ADMM converged.
   *
   * @throws InputException if there is no depot, or a zone is unknown
   */
  public TourPlan solve() {
    return rules.stop.within(this::run);
  }

  private TourPlan run() {
    if (depots.isEmpty()) {
      throw new InputException("There is no vehicle; call depot(zone, vehicles, seats) first.");
    }
    long begun = System.nanoTime();
    List<TourSearch.Tour> all =
        IntStream.range(0, depots.size())
            .boxed()
            .flatMap(
                d ->
                    new TourSearch(
                            requests,
                            times(depots.get(d)),
                            depots.get(d).seats,
                            rules.requestsPerTour)
                        .tours(d).stream())
            .toList();
    double penalty =
        Double.isNaN(rules.penalty)
            ? 2 * all.stream().mapToDouble(TourSearch.Tour::cost).reduce(0.5, Math::max)
            : rules.penalty;
    double[] open = Vectors.filled(requests.size(), 1);
    double[] vehicles = depots.stream().mapToDouble(Depot::vehicles).toArray();
    var root =
        new TourProgram(
            all,
            all.stream().filter(tour -> tour.served().cardinality() == 1).toList(),
            open,
            vehicles,
            penalty,
            rules.stop);
    Predicate<TourSearch.Tour> possible =
        tour -> vehicles[tour.depot()] > 0 && tour.served().stream().allMatch(r -> open[r] > 0);
    List<TourSearch.Tour> plan = new ArrayList<>();
    TourProgram program = root;
    while (Vectors.largest(program.amount) > 1 - WHOLE) {
      double least = Math.min(WHOLE, Vectors.largest(program.amount));
      for (int k = 0; k < program.amount.length; k++) {
        TourSearch.Tour tour = program.working.get(k);
        if (program.amount[k] >= least && possible.test(tour)) {
          plan.add(tour);
          vehicles[tour.depot()]--;
          tour.served().stream().forEach(r -> open[r] = 0);
        }
      }
      program =
          new TourProgram(
              all.stream().filter(possible).toList(),
              program.working.stream().filter(possible).toList(),
              open,
              vehicles,
              penalty,
              rules.stop.withListener(ProgressListener.SILENT));
    }
    return new TourPlan(
        root, (System.nanoTime() - begun) * 1e-9, requests, depots, plan, penalty, all.size());
  }

  /** The times between all stops, of which the last is the depot. */
  private double[][] times(Depot depot) {
    var zones = Axis.of("zone", scenario.network().zones().stream().map(Zone::id).toList());
    int[] zone =
        Stream.concat(
                requests.stream()
                    .flatMap(request -> Stream.of(request.origin(), request.destination())),
                Stream.of(depot.zone))
            .mapToInt(zones::indexOf)
            .toArray();
    var graph = Topology.of(scenario.network()).routing;
    var tree = new ShortestPathTree(graph);
    double[] cost = graph.arcCosts(TurnRules.bySegment(scenario.network(), rules.linkTime));
    Map<Integer, double[]> known = new HashMap<>();
    return Arrays.stream(zone)
        .mapToObj(
            from ->
                known.computeIfAbsent(
                    from,
                    first -> {
                      tree.grow(from, cost);
                      return Vectors.of(
                          zone.length, stop -> zone[stop] == from ? 0 : tree.costTo(zone[stop]));
                    }))
        .toArray(double[][]::new);
  }

  @Override
  public String toString() {
    return Text.count(requests.size(), "request")
        + " on "
        + scenario.name()
        + ", not yet solved; call solve()";
  }
}
