package org.flowtensor.assign;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.internal.Setup;
import org.flowtensor.assign.internal.Skims;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.likely.LikelyFlows;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.SelectLink;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The flows and times that an {@link Assignment} found. Check {@link #converged()}. Immutable.
 *
 * <p>Arrays over links are in the order of {@link org.flowtensor.network.Network#links()}. Arrays
 * over OD pairs are in the order of {@link Scenario#pairs()}: by class, then origin, then
 * destination.
 */
public final class Equilibrium extends AbstractSolution {
  private final Assignment assignment;
  private final SolverState state;
  private final Supplier<double[]> linkFlow;

  /** By segment, as all arrays over links are here. */
  private final double[] linkTime;

  private final Supplier<FlowChain> chain;

  /** Null where the solver's path flows stand. */
  private final @Nullable Supplier<LikelyFlows> likely;

  Equilibrium(Assignment assignment, Run run, SolverState state) {
    super(run);
    this.assignment = assignment;
    this.state = state;
    double[] solved = state.linkFlow();
    linkTime = Vectors.of(solved.length, a -> state.problem().links.get(a).time(solved[a]));
    Supplier<LikelyFlows> lazy =
        settings().solverPaths
                || settings().logit.isOn()
                || !(state.gap() <= LikelyFlows.LARGEST_GAP)
            ? null
            : Lazy.of(() -> new LikelyFlows(state, setup()));
    likely = lazy;
    linkFlow =
        Lazy.of(
            () -> {
              BitSet loose = lazy == null ? new BitSet() : LikelyFlows.looseLinks(state.problem());
              double[] settled = lazy == null || loose.isEmpty() ? solved : lazy.get().linkFlow();
              return Vectors.of(solved.length, a -> loose.get(a) ? settled[a] : solved[a]);
            });
    chain = Lazy.of(() -> lazy == null ? state.flows().chain() : lazy.get().chain());
  }

  /** Whether all of a pair's paths take the same time, so that any split gives the same times. */
  boolean routesByTime() {
    return !settings().systemOptimum
        && settings().guided.isEmpty()
        && !state.problem().hasFixedCosts();
  }

  @Override
  public String method() {
    return settings().logit.isOn() ? "Newton" : settings().solver.label;
  }

  /** The scenario that was solved. */
  public Scenario scenario() {
    return assignment.settings().scenario;
  }

  /**
   * The settings that gave this result, warm-started from it. Use it to solve an edited scenario,
   * or to go on to a smaller gap.
   */
  public Assignment assignment() {
    return assignment.warmStart(this);
  }

  /** The relative gap reached; for a logit equilibrium, the residual. */
  public double gap() {
    return state.gap();
  }

  /**
   * What was minimised: Beckmann's sum (Eq. 8) for the user equilibrium, flow × time for the system
   * optimum, and for logit that plus Fisk's entropy term. A mixed equilibrium minimises nothing,
   * and gives flow × time. It is in car units, and includes weighted tolls and distance.
   */
  public double objective() {
    return state.objective();
  }

  /** The minutes that all vehicles travel, with turn penalties and without tolls or distance. */
  public double totalTime() {
    return Vectors.sum(
        Vectors.product(routesByTime() ? solverVehicles() : segmentVehicles(), linkTime));
  }

  /** The trips that were loaded, in vehicles of all classes. */
  public double assignedTrips() {
    return Vectors.sum(scenario().pairs().trips());
  }

  /** The trips that could not be loaded, in vehicles; see {@link #unassigned()}. */
  public double unassignedTrips() {
    return scenario().pairs().unassignedTrips();
  }

  /**
   * The OD pairs that could not be loaded, each with its {@code reason}: "unknown zone",
   * "intrazonal" or "no path".
   */
  public Table unassigned() {
    return scenario().pairs().unassigned();
  }

  /**
   * Each link's flow, in car units. Where links of constant time leave it open, it is the most
   * likely one.
   */
  public double[] linkFlow() {
    return onLinks(linkFlow.get());
  }

  /**
   * The flow on the chosen links together, in car units.
   *
   * @throws InputException if the choice matches no link
   */
  public double linkFlow(Links chosen) {
    return Arrays.stream(scenario().network().indicesOf(chosen))
        .mapToDouble(a -> linkFlow.get()[a])
        .sum();
  }

  /** Each link's travel time in minutes, without tolls or turn penalties. */
  public double[] linkTime() {
    return onLinks(linkTime);
  }

  double[] segmentTime() {
    return linkTime;
  }

  double[] onLinks(double[] bySegment) {
    return state.problem().onLinks(bySegment);
  }

  /**
   * The travel time on the one chosen link, in minutes.
   *
   * @throws InputException unless the choice matches exactly one link
   */
  public double linkTime(Links chosen) {
    return linkTime[scenario().network().indexOf(chosen)];
  }

  /**
   * Each OD pair's least cost in minutes, with weighted tolls and distance. At the system optimum
   * it is a marginal cost, and under logit the expected least cost (the log-sum).
   */
  public double[] odCost() {
    return state.odCost().clone();
  }

  /** Each OD pair's travel time in minutes: the mean over its trips, with turn penalties. */
  public double[] odTime() {
    return likely == null || routesByTime() ? solverOdTime() : likely.get().meanAlong(linkTime);
  }

  /** The same for the solver's split, which is what the adjoint differentiates. */
  double[] solverOdTime() {
    return (routesByTime() ? state.routes() : state.flows())
        .meanAlong(userClass -> linkTime, settings().threads);
  }

  /**
   * The paths in use and their shares, as a flow chain. Path flows are seldom unique, so these are
   * the most likely ones: those of greatest entropy over all tied paths. They are found when first
   * needed. At a gap above 1e-7, or with {@link Assignment#solverPaths}, they are the solver's own.
   */
  public FlowChain chain() {
    return chain.get();
  }

  private double[] classFlow(int userClass) {
    if (scenario().classes().size() == 1) {
      return Vectors.scaled(linkFlow.get(), a -> 1 / state.problem().carUnits[0]);
    }
    return likely == null ? state.routes().classFlow(userClass) : likely.get().classFlow(userClass);
  }

  /** A row for each link; see {@link FlowChain#links()}. */
  public Table links() {
    return LinkTable.of(scenario(), linkFlow(), linkTime(), k -> onLinks(classFlow(k)));
  }

  /** A row for each turn that is made; see {@link FlowChain#turns()}. */
  public Table turns() {
    return chain().turns();
  }

  /** A row for each path in use; see {@link FlowChain#paths()}. */
  public Table paths() {
    return chain().paths();
  }

  /**
   * A row for each OD pair: the columns of {@link FlowChain#odPairs()}, and its {@link #odCost()
   * cost}.
   */
  public Table odPairs() {
    return chain().odPairs().addColumns(DoubleColumn.create("cost", state.odCost()));
  }

  /**
   * For each class and each two zones that a path joins, with or without trips: the {@code
   * travel_time}, {@code distance}, {@code toll} and {@code cost} of a traveller's cheapest path.
   */
  public Table skims() {
    return Skims.of(state.problem(), linkTime);
  }

  /**
   * The trips that use any of the chosen links.
   *
   * @throws InputException if the choice matches no link
   */
  public SelectLink selectLink(Links chosen) {
    return likely == null ? chain().selectLink(chosen) : likely.get().selectLink(chosen);
  }

  /**
   * What changed from {@code base} to this result: each difference is this one's value less the
   * base's.
   */
  public Difference minus(Equilibrium base) {
    return new Difference(base, this);
  }

  /**
   * The slopes of total time by every link's attributes and every pair's trips. If the gap is above
   * 1e-12, it first solves on to that gap.
   *
   * @throws InputException for a mixed equilibrium
   */
  public Sensitivity sensitivity() {
    requireSlopes();
    return new Sensitivity(this);
  }

  /**
   * This equilibrium as a node of the graph, for any other loss and for optimising through it.
   *
   * @throws InputException for a mixed equilibrium
   */
  public EquilibriumNode node() {
    requireSlopes();
    return new EquilibriumNode(
        new SliceEquilibria(this, new Slices(scenario(), null, Map.of(), null), null));
  }

  private void requireSlopes() {
    if (!settings().guided.isEmpty()) {
      throw new InputException(
          "A mixed equilibrium has no adjoint here. Take slopes at the user equilibrium or the"
              + " system optimum.");
    }
  }

  Assignment.Settings settings() {
    return assignment.settings();
  }

  Run run() {
    return runOf(this);
  }

  SolverState state() {
    return state;
  }

  Setup setup() {
    return assignment.setup();
  }

  /** Each link's vehicles, all classes together, as a count would see them. */
  public double[] linkVehicles() {
    return onLinks(segmentVehicles());
  }

  double[] segmentVehicles() {
    return vehicles(linkFlow.get(), this::classFlow);
  }

  double[] solverVehicles() {
    return vehicles(state.linkFlow(), state.routes()::classFlow);
  }

  private double[] vehicles(double[] cars, IntFunction<double[]> classFlow) {
    List<UserClass> classes = scenario().classes();
    if (classes.stream().allMatch(c -> c.carUnits() == 1)) {
      return cars.clone();
    }
    double[] total = new double[cars.length];
    for (int k = 0; k < classes.size(); k++) {
      Vectors.add(total, 1, classFlow.apply(k));
    }
    return total;
  }

  @Override
  protected Card card(Run finished) {
    double trips = assignedTrips();
    double total = totalTime();
    double[] capacity = scenario().network().values(LinkAttribute.CAPACITY);
    double[] preload = scenario().network().values(LinkAttribute.PRELOAD);
    long over =
        IntStream.range(0, capacity.length)
            .filter(a -> linkFlow.get()[a] + preload[a] > capacity[a])
            .count();
    Card card =
        finished
            .card(assignment.title() + " of " + scenario().name())
            .row(settings().logit.isOn() ? "residual" : "relative gap", gap())
            .row("trips assigned", trips)
            .row("total time (min)", total);
    if (trips > 0) {
      card.row("mean trip (min)", total / trips);
    }
    return card.row("objective", objective())
        .row(
            "links over capacity",
            Text.number((double) over) + " of " + Text.number(capacity.length))
        .row("solve time (s)", String.format(Locale.ROOT, "%.2f", finished.seconds()))
        .warnings(scenario().warnings())
        .notes(
            likely != null || settings().solverPaths || settings().logit.isOn()
                ? List.of()
                : List.of(
                    "Path flows are the solver's own. The most likely ones need a gap of 1e-7 or"
                        + " less."));
  }
}
