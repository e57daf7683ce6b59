package org.flowtensor.dynamic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.dynamic.internal.equilibrium.Plan;
import org.flowtensor.dynamic.internal.loading.Corridor;
import org.flowtensor.dynamic.internal.loading.CumulativeCounts;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.LinkTransmissionModel;
import org.flowtensor.dynamic.internal.loading.Roads;
import org.flowtensor.dynamic.internal.loading.StepCheck;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * Traffic through time, as loaded. Immutable.
 *
 * <p>A tensor's axis {@code time} is labelled by the minute at which each interval starts. Links
 * carry car units; paths and pairs carry vehicles. The time of a trip that has not ended when the
 * clock stops is missing. Tensors, arrays and tables by link are in the order of the network's
 * links.
 */
public final class DynamicFlows extends Summarised {
  final Departures departures;
  final TimedRoutes routes;
  final DynamicSettings settings;
  final LinkTransmissionModel.Outcome outcome;
  private final Scenario scenario;
  private final CumulativeCounts curves;

  private DynamicFlows(DynamicSettings settings, Plan plan, LinkTransmissionModel.Outcome outcome) {
    this.settings = settings;
    scenario = settings.scenario;
    departures = plan.departures();
    routes = plan.routes();
    this.outcome = outcome;
    curves = outcome.curves();
  }

  static DynamicFlows load(DynamicSettings settings, Plan plan, ProgressListener listener) {
    var roads = new Roads(settings, plan.departures().step(), settings.spillback);
    return new DynamicFlows(
        settings,
        plan,
        new LinkTransmissionModel(
                roads, plan.departures(), plan.routes(), settings.scenario.pairs())
            .run(settings.horizon, listener));
  }

  /**
   * This loading as a node of the graph. Its trips keep their routes and departures unless those
   * are made to vary.
   */
  public DynamicNode node() {
    return DynamicNode.of(this, 0);
  }

  /** The scenario that was loaded. */
  public Scenario scenario() {
    return scenario;
  }

  /** The minute at which the clock stopped. */
  public double horizon() {
    return curves.end();
  }

  /**
   * Where every vehicle is when the clock stops.
   *
   * @param arrived at its destination
   * @param onRoads on a link
   * @param atOrigins waiting to enter its first link
   * @param notYetLeft due to leave later
   * @param unassigned with no path, or within one zone
   */
  public record Account(
      double arrived, double onRoads, double atOrigins, double notYetLeft, double unassigned) {
    /** All the trips. */
    public double total() {
      return arrived + onRoads + atOrigins + notYetLeft + unassigned;
    }
  }

  /** Where every vehicle is when the clock stops. */
  public Account account() {
    double all = Stream.of(departures.trips()).mapToDouble(Vectors::sum).sum();
    double later =
        curves.steps() >= departures.slots() * departures.stepsInSlot()
            ? 0
            : Math.max(0, all - outcome.departed());
    return new Account(
        outcome.arrived(), outcome.onRoads(), outcome.atOrigins(), later, departures.unassigned());
  }

  /**
   * The links that block each other in a circle when the clock stops; none if there is no gridlock.
   */
  public List<Link> gridlock() {
    return Arrays.stream(Topology.of(scenario.network()).linksOf(outcome.gridlock()))
        .mapToObj(scenario.network().links()::get)
        .toList();
  }

  /** The minutes that all car units spend, on links and at their origins, until the clock stops. */
  public double totalTime() {
    return curves.totalTime();
  }

  /**
   * Link × time: the car units that enter each link in each interval of so many minutes. It is a
   * count, not an hourly rate.
   */
  public Tensor linkInflow(double minutes) {
    return byLink(minutes, (a, t) -> curves.entered(a, t + minutes) - curves.entered(a, t));
  }

  /** Link × time: the car units that leave each link in each interval of so many minutes. */
  public Tensor linkOutflow(double minutes) {
    return byLink(minutes, (a, t) -> curves.exited(a, t + minutes) - curves.exited(a, t));
  }

  /** Link × time: the car units on each link as each interval starts. */
  public Tensor linkOccupancy(double minutes) {
    return byLink(minutes, (a, t) -> Math.max(0, curves.entered(a, t) - curves.exited(a, t)));
  }

  /**
   * Link × time: the car units that would have left each link at free flow, and have not, as each
   * interval starts.
   */
  public Tensor linkQueue(double minutes) {
    return byLink(minutes, curves::queue);
  }

  /** Link × time: the minutes on each link for whoever enters it as each interval starts. */
  public Tensor linkTime(double minutes) {
    return byLink(minutes, (a, t) -> known(outcome.times().exit(a, t) - t));
  }

  /**
   * Each link's queue in car units at one minute, as in {@link #linkQueue}.
   *
   * @throws InputException if the minute is negative, or past the horizon with trips unfinished
   */
  public double[] linkQueueAt(double minute) {
    requireWithin(minute);
    return Vectors.of(scenario.network().links().size(), a -> curves.queue(a, minute));
  }

  /**
   * Each link's inflow in car units an hour, averaged from a minute before to a minute after.
   *
   * @throws InputException if the minute is negative, or past the horizon with trips unfinished
   */
  public double[] linkInflowAt(double minute) {
    requireWithin(minute);
    return Vectors.of(
        scenario.network().links().size(),
        a -> 30 * (curves.entered(a, minute + 1) - curves.entered(a, minute - 1)));
  }

  private void requireWithin(double minute) {
    if (!(minute >= 0 && (minute <= horizon() + 1e-9 || outcome.emptied()))) {
      throw new InputException(
          "Minute "
              + Text.exact(minute)
              + " is outside the loading, which runs from 0 to "
              + Text.number(horizon())
              + ".");
    }
  }

  private interface LinkValue {
    double at(int link, double time);
  }

  static int intervals(double horizon, double minutes, double rows) {
    double count =
        Math.max(1, Math.ceil(horizon / Checks.positive("The interval", minutes) - 1e-9));
    Memory.doubles("The tensor", count * rows, "Use longer intervals.");
    return (int) count;
  }

  private Tensor byLink(double minutes, LinkValue value) {
    int count = intervals(horizon(), minutes, scenario.network().links().size());
    return Tensor.of(
        Vectors.of(
            count * scenario.network().links().size(),
            at -> value.at(at / count, at % count * minutes)),
        LinkTable.axis(scenario.network()),
        Departures.axis(count, minutes));
  }

  private static double known(double time) {
    return Double.isFinite(time) ? time : Double.NaN;
  }

  /**
   * Path × time: the vehicles that set out in each route interval. Paths are numbered as in {@link
   * #paths()}.
   */
  public Tensor pathFlow() {
    return byPath(
        (pair, k) ->
            Vectors.of(
                departures.slots(),
                slot -> departures.inSlot(slot, pair) * routes.share(pair, k, slot)));
  }

  /** Path × time: each path's share of its pair's trips in each route interval. */
  public Tensor shares() {
    return byPath((pair, k) -> Vectors.of(departures.slots(), slot -> routes.share(pair, k, slot)));
  }

  /**
   * OD pair × class × time: the vehicles that set out in each interval. Where they choose when, it
   * is a route interval.
   */
  public Tensor departures() {
    return Tensor.stack(
            Departures.axis(departures.trips().length, departures.minutes()),
            Stream.of(departures.trips())
                .map(trips -> DemandAxes.tensorOf(scenario.withTrips(trips)))
                .toArray(Tensor[]::new))
        .reorder("od", "class", "time");
  }

  /** Path × time: the minutes of a trip that sets out in the middle of each route interval. */
  public Tensor pathTime() {
    return byPath((pair, k) -> Vectors.of(departures.slots(), slot -> time(pair, k, slot)));
  }

  /**
   * OD pair × time: the {@link #pathTime()} in minutes, averaged with the paths' shares. Pairs are
   * in the order of the scenario's.
   */
  public Tensor odTime() {
    int slots = departures.slots();
    OdPairs pairs = scenario.pairs();
    return Tensor.of(
        Vectors.of(
            Memory.doubles(
                "The tensor", (double) pairs.size() * slots, "Use a longer routeInterval."),
            at ->
                Vectors.sum(
                    Vectors.scaled(
                        Vectors.of(
                            routes.paths().count(at / slots),
                            k -> routes.share(at / slots, k, at % slots)),
                        k -> time(at / slots, k, at % slots)))),
        Axis.of("od", IntStream.range(0, pairs.size()).mapToObj(pairs::label).toList()),
        Departures.axis(slots, departures.slotMinutes()));
  }

  private double time(int pair, int path, int slot) {
    return known(
        outcome.times().experienced(routes.paths().links(pair, path), departures.middle(slot)));
  }

  private List<int[]> pairAndPath() {
    return IntStream.range(0, routes.paths().pairs())
        .boxed()
        .flatMap(
            pair ->
                IntStream.range(0, routes.paths().count(pair)).mapToObj(k -> new int[] {pair, k}))
        .toList();
  }

  private Tensor byPath(BiFunction<Integer, Integer, double[]> row) {
    List<int[]> all = pairAndPath();
    int slots = departures.slots();
    double[] cells =
        new double
            [Memory.doubles(
                "The tensor", (double) all.size() * slots, "Use a longer routeInterval.")];
    for (int p = 0; p < all.size(); p++) {
      System.arraycopy(row.apply(all.get(p)[0], all.get(p)[1]), 0, cells, p * slots, slots);
    }
    return Tensor.of(
        cells, Axis.of("path", all.size()), Departures.axis(slots, departures.slotMinutes()));
  }

  /**
   * A row for each {@code path}: its {@code od} pair, its {@code volume} over all times, and its
   * {@code link_sequence}.
   */
  public Table paths() {
    List<int[]> all = pairAndPath();
    List<Link> links = scenario.network().links();
    return Table.create(
        "paths",
        IntColumn.indexColumn("path", all.size(), 0),
        Tables.text("od", all.size(), p -> scenario.pairs().label(all.get(p)[0])),
        DoubleColumn.create("volume", pathFlow().sum("time").values()),
        Tables.text(
            "link_sequence",
            all.size(),
            p ->
                Arrays.stream(
                        Topology.of(scenario.network())
                            .linksOf(routes.paths().links(all.get(p)[0], all.get(p)[1])))
                    .mapToObj(a -> links.get(a).id())
                    .collect(Collectors.joining(";"))));
  }

  /**
   * A row for each link: its ids, the {@code volume} that entered, its {@code longest_queue}, and
   * the minutes of {@code delay} in all. Volume and queue are car units, and the delay is summed
   * over them.
   */
  public Table links() {
    int count = scenario.network().links().size();
    List<DoubleSummaryStatistics> queues =
        IntStream.range(0, count)
            .mapToObj(
                a ->
                    IntStream.rangeClosed(0, curves.steps())
                        .mapToDouble(k -> curves.queue(a, k * curves.roads.step))
                        .summaryStatistics())
            .toList();
    return scenario
        .network()
        .keys()
        .addColumns(
            Tables.numbers("volume", count, a -> curves.entered(a, horizon())),
            Tables.numbers("longest_queue", count, a -> queues.get(a).getMax()),
            Tables.numbers("delay", count, a -> queues.get(a).getSum() * curves.roads.step));
  }

  /**
   * One link's cumulative curves, at each step: {@code time}, {@code entered}, those {@code due} at
   * its exit at free flow, and {@code exited}. Time is in minutes, and the rest in car units.
   *
   * @throws InputException if not exactly one link is chosen
   */
  public Table curves(Links link) {
    int a = scenario.network().indexOf(link);
    double[] time = Vectors.of(curves.steps() + 1, k -> k * curves.roads.step);
    return Table.create(
        "curves",
        DoubleColumn.create("time", time),
        Tables.numbers("entered", time.length, k -> curves.entered(a, time[k])),
        Tables.numbers(
            "due", time.length, k -> curves.entered(a, time[k] - curves.roads.freeFlow[a])),
        Tables.numbers("exited", time.length, k -> curves.exited(a, time[k])));
  }

  /**
   * Position × time: the car units per unit of length along links that follow each other, by
   * Newell's (1993) rule. There are 100 positions, labelled by their distance from the start. A
   * point queue stands at its link's end.
   */
  public Tensor density(double minutes, Links... corridor) {
    return new Corridor(curves, corridor)
        .density(intervals(horizon(), minutes, Corridor.CELLS), minutes);
  }

  /** Why the trips cannot end. */
  String standstill() {
    return outcome.gridlock().length == 0
        ? "Traffic stands, or all but stands. Look for a closure that never ends, or a tiny"
            + " capacity; or set a horizon."
        : "GRIDLOCK: "
            + Text.count(outcome.gridlock().length, "link")
            + " block each other, such as "
            + gridlock().stream().limit(4).map(Link::toString).collect(Collectors.joining(", "))
            + ". See gridlock(). Spread the trips over more routes or more time, or use"
            + " pointQueues().";
  }

  Card describe(Card card) {
    Account account = account();
    card.row("clock stopped (min)", horizon()).row("arrived", account.arrived);
    List<String> warnings = new ArrayList<>(departures.warnings());
    if (!outcome.emptied()) {
      card.row("on the roads", account.onRoads)
          .row("waiting at origins", account.atOrigins)
          .row("not yet left", account.notYetLeft);
    }
    if (outcome.gridlock().length > 0
        || (!outcome.emptied() && Double.isInfinite(settings.horizon))) {
      warnings.add(standstill() + " The total time only tells when the clock stopped.");
    }
    warnings.addAll(StepCheck.warnings(curves, departures));
    return card.row("total time (min)", totalTime()).warnings(warnings);
  }

  @Override
  protected Card card() {
    String status =
        outcome.gridlock().length > 0
            ? "GRIDLOCK"
            : outcome.emptied() ? "all trips ended" : "some trips have not ended";
    return describe(
        new Card(
                (curves.roads.spillback ? "Loading of " : "Point-queue loading of ")
                    + scenario.name())
            .status(status, outcome.emptied()));
  }
}
