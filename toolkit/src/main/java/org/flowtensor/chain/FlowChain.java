package org.flowtensor.chain;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.LinearLayers;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.chain.internal.PathCheck;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * The six layers of Eq. 10, on a fixed set of paths with fixed shares. Immutable.
 *
 * <pre>
 * f_P = Bᵀ f_OD    f_L = Aᵀ f_P    t_L = φ(f_L)    t_P = A t_L    t_OD = B t_P
 * </pre>
 *
 * <p>{@code A} is paths × links and {@code B} is OD pairs × paths. Paths are grouped by pair, in
 * the order of {@link Scenario#pairs()}. OD and path flows are vehicles; link flows are car units,
 * in the order of {@link org.flowtensor.network.Network#links()}. Times are minutes.
 */
public final class FlowChain extends Summarised {
  private static final double SHARE_TOLERANCE = 1e-9;

  private final Scenario scenario;
  private final SparseMatrix incidence;
  private final int[] pairOfPath;
  private final double[] share;
  private final SparseMatrix shareMatrix;
  private final LinearLayers layers;
  private final double[] pathFlow;
  private final double[] linkFlow;
  private final double[] linkTime;
  private final double[] pathTime;

  private FlowChain(Scenario scenario, SparseMatrix incidence, int[] pairOfPath, double[] share) {
    this.scenario = scenario;
    this.incidence = incidence;
    this.pairOfPath = pairOfPath;
    this.share = share.clone();
    OdPairs pairs = scenario.pairs();
    checkShares(pairs, pairOfPath, share);

    shareMatrix =
        SparseMatrix.of(
            pairs.size(),
            share.length,
            pairOfPath,
            IntStream.range(0, share.length).toArray(),
            share);
    layers =
        new LinearLayers(
            incidence,
            shareMatrix,
            Vectors.gather(pairs.carUnits(), pairOfPath),
            TurnTable.minutes(scenario.network(), incidence));
    pathFlow = into(Layer.PATH_FLOW, pairs.trips());
    linkFlow = into(Layer.LINK_FLOW, pathFlow);
    List<Link> links = scenario.network().links();
    linkTime =
        Vectors.of(
            links.size(),
            a -> Checks.nonNegative("The time on " + links.get(a), links.get(a).time(linkFlow[a])));
    pathTime = Vectors.total(into(Layer.PATH_TIME, linkTime), layers.turnTime());
  }

  private double[] into(Layer layer, double[] before) {
    return layers.into(layer).map().times(before);
  }

  /** Starts a chain on paths of your own. */
  public static FlowChainBuilder builder(Scenario scenario) {
    return new FlowChainBuilder(scenario, List.of());
  }

  /**
   * A chain from arrays, for paths that a program made.
   *
   * @param paths for each OD pair its paths, each as positions in the network's links
   * @param shares for each OD pair the shares of its paths, which sum to 1
   * @throws InputException if a length is wrong, a path does not serve its pair, or a pair's shares
   *     are negative or do not sum to 1 within 1e-9
   */
  public static FlowChain of(Scenario scenario, int[][][] paths, double[][] shares) {
    int pairs = scenario.pairs().size();
    Checks.size("paths", paths.length, pairs, "OD pairs");
    Checks.size("shares", shares.length, pairs, "OD pairs");
    for (int pair = 0; pair < pairs; pair++) {
      Checks.size("A row of shares", shares[pair].length, paths[pair].length, "paths of its pair");
    }
    PathStore store = PathStore.of(paths);
    var incidence = SparseMatrix.incidence(scenario.network().links().size(), store.rows());
    new PathCheck(scenario).require(store);
    return new FlowChain(
        scenario,
        incidence,
        store.pairOfRow(),
        Arrays.stream(shares).flatMapToDouble(Arrays::stream).toArray());
  }

  private static void checkShares(OdPairs pairs, int[] pairOfPath, double[] share) {
    Checks.size("shares", share.length, pairOfPath.length, "paths");
    double[] sum = new double[pairs.size()];
    for (int p = 0; p < share.length; p++) {
      if (!(share[p] >= 0)) {
        Checks.share("A share of OD pair " + pairs.label(pairOfPath[p]), share[p]);
      }
      sum[pairOfPath[p]] += share[p];
    }
    for (int pair = 0; pair < sum.length; pair++) {
      if (Math.abs(sum[pair] - 1) > SHARE_TOLERANCE) {
        throw new InputException(
            "The shares of OD pair "
                + pairs.label(pair)
                + " sum to "
                + Text.exact(sum[pair])
                + "; they must sum to 1.");
      }
    }
  }

  /** The scenario whose trips it carries. */
  public Scenario scenario() {
    return scenario;
  }

  /** {@code A}: paths × links, 1 where a path uses a link (Eq. 1). */
  public SparseMatrix matrixA() {
    return incidence;
  }

  /** {@code B}: OD pairs × paths, each row a pair's shares (Eq. 2). */
  public SparseMatrix matrixB() {
    return shareMatrix;
  }

  /** The number of paths. */
  public int pathCount() {
    return share.length;
  }

  /** Each path's OD pair, as a position in {@link Scenario#pairs()}. */
  public int[] pairOfPath() {
    return pairOfPath.clone();
  }

  /** Each path's share of its pair's trips. */
  public double[] shares() {
    return share.clone();
  }

  /** f_OD: each OD pair's trips in vehicles, in the order of {@link Scenario#pairs()}. */
  public double[] odFlow() {
    return scenario.pairs().trips();
  }

  /** f_P: each path's vehicles (Eq. 14), in the order of {@link #paths()}. */
  public double[] pathFlow() {
    return pathFlow.clone();
  }

  /** f_L: each link's flow in car units (Eq. 15), without its preload. */
  public double[] linkFlow() {
    return linkFlow.clone();
  }

  /**
   * The link flows of demand in CP form, in CP form. The layers from trips to link flows are
   * linear, so only one vector for each component passes through them. Trips with no path here load
   * no link. Path flows, on the axis {@code path}, serve as well.
   */
  public CpTensor linkFlow(CpTensor demand) {
    return TensorFlows.linkFlow(this, demand);
  }

  /** t_L: each link's travel time in minutes (Eq. 5). */
  public double[] linkTime() {
    return linkTime.clone();
  }

  /** Each path's minutes of turn penalties. */
  public double[] turnTime() {
    return layers.turnTime().clone();
  }

  /** t_P: each path's travel time in minutes (Eq. 16), with the {@link #turnTime()}. */
  public double[] pathTime() {
    return pathTime.clone();
  }

  /** t_OD: the mean time of each pair's trips, in minutes (Eq. 17). */
  public double[] odTime() {
    return into(Layer.OD_TIME, pathTime);
  }

  /** The minutes that all vehicles travel. */
  public double totalTime() {
    return Vectors.sum(Vectors.product(pathFlow, pathTime));
  }

  /**
   * The same paths with other shares, in the order of {@link #paths()}.
   *
   * @throws InputException if the length is wrong, or a pair's shares are negative or do not sum to
   *     1
   */
  public FlowChain withShares(double[] shares) {
    return new FlowChain(scenario, incidence, pairOfPath, shares);
  }

  /**
   * The same paths and shares with other trips, in the order of {@link #odFlow()}: class by class,
   * which is not that of {@link #demand()}.
   *
   * @throws InputException if the length is wrong, or an entry is negative or not finite
   */
  public FlowChain withTrips(double[] trips) {
    return new FlowChain(scenario.withTrips(trips), incidence, pairOfPath, share);
  }

  /**
   * The same paths with shares in proportion to {@code exp(-theta × time)}, at this chain's times.
   * It is one loading, not an equilibrium. Theta is per minute.
   *
   * @throws InputException if theta is negative or not finite
   */
  public FlowChain withLogitShares(double theta) {
    Checks.nonNegative("theta", theta);
    return withShares(
        Vectors.softmax(
            Vectors.of(share.length, p -> -theta * pathTime[p]), pairOfPath, shareMatrix.rows()));
  }

  /**
   * A row for each link: ids, {@code volume} in car units, {@code travel_time}, {@code VOC}; with
   * several classes, also each one's vehicles.
   */
  public Table links() {
    return LinkTable.of(scenario, linkFlow, linkTime, this::classFlow);
  }

  /**
   * A row for each turn that is made: the ids of {@link org.flowtensor.network.Network#turns()},
   * its {@code volume} in car units, and its {@code penalty} in minutes.
   */
  public Table turns() {
    return TurnTable.of(
        scenario.network(), incidence, Vectors.product(pathFlow, layers.carUnits()));
  }

  private double[] classFlow(int userClass) {
    int[] classOfPair = scenario.pairs().classes();
    return incidence.transposeTimes(
        Vectors.of(share.length, p -> classOfPair[pairOfPath[p]] == userClass ? pathFlow[p] : 0));
  }

  /**
   * A row for each path: its pair, {@code share}, {@code volume}, {@code travel_time}, and its
   * nodes and links.
   */
  public Table paths() {
    return ChainTables.paths(this);
  }

  /**
   * A row for each OD pair: {@code volume}, the mean {@code travel_time}, and the number of {@code
   * paths}.
   */
  public Table odPairs() {
    int[] paths = new int[shareMatrix.rows()];
    Arrays.stream(pairOfPath).forEach(pair -> paths[pair]++);
    return scenario
        .pairs()
        .table()
        .addColumns(DoubleColumn.create("travel_time", odTime()), IntColumn.create("paths", paths));
  }

  /** The chosen columns of {@code A}, as in Table 3. For small chains. */
  public Table tableA(Links chosen) {
    return ChainTables.incidence(this, chosen);
  }

  /** {@code B} as in Table 4. For small chains. */
  public Table tableB() {
    return ChainTables.shares(this);
  }

  /**
   * One OD pair's flow out of and into each node that it visits (Eq. 9). The pair is a position in
   * {@link Scenario#pairs()}.
   */
  public Table nodeBalance(int pair) {
    return ChainTables.nodeBalance(this, pair);
  }

  /**
   * The trips that use any of the chosen links.
   *
   * @throws InputException if the choice matches no link
   */
  public SelectLink selectLink(Links chosen) {
    double[] mark = new double[linkFlow.length];
    Arrays.stream(scenario.network().indicesOf(chosen)).forEach(link -> mark[link] = 1);
    double[] hits = incidence.times(mark);
    double[] selected = Vectors.of(hits.length, p -> hits[p] > 0 ? pathFlow[p] : 0);
    return new SelectLink(
        scenario,
        chosen.toString(),
        Vectors.sumByGroup(selected, pairOfPath, shareMatrix.rows()),
        into(Layer.LINK_FLOW, selected));
  }

  /**
   * This chain's trips as a tensor of {@code od} × {@code class}, with labels such as "1→20".
   *
   * <p>Pass it on as a tensor. With several classes its {@code values()} run pair by pair, while
   * {@link #odFlow()} and every method that takes plain trips run class by class.
   */
  public Tensor demand() {
    return DemandAxes.tensorOf(scenario);
  }

  /**
   * One attribute of every link, along {@code link}. It must be finite, so each link needs a
   * capacity for that one.
   */
  public Tensor linkValues(LinkAttribute attribute) {
    return Tensor.of(scenario.network().values(attribute), LinkTable.axis(scenario.network()));
  }

  /**
   * Sends a tensor of demand through all six layers at once, at this chain's shares.
   *
   * <p>The tensor has the axis {@code od} as in {@link #demand()}, or the axes {@code origin} and
   * {@code destination} with zone ids for labels. Classes, on an axis {@code class}, share the
   * road. Each cell of the other axes, such as period × day, is a loading of its own.
   *
   * @throws InputException if a cell is negative or missing
   */
  public TensorFlows load(Tensor demand) {
    return TensorFlows.of(this, demand);
  }

  /**
   * The same for demand in CP form, which is never expanded: see {@link #linkFlow(CpTensor)}.
   *
   * @throws InputException if a factor has a negative entry
   */
  public TensorFlows load(CpTensor demand) {
    return TensorFlows.of(this, demand);
  }

  /** The six layers as nodes of the graph, for writing a loss over them. */
  public ChainGraph graph() {
    return ChainGraph.of(this);
  }

  /**
   * The derivative of one layer by an earlier one, at fixed shares. {@code jacobian(OD_TIME,
   * OD_FLOW)} is Eq. 23.
   *
   * @throws InputException if {@code of} comes before {@code by} in the chain
   */
  public Jacobian jacobian(Layer of, Layer by) {
    return new Jacobian(this, of, by);
  }

  /**
   * The adjoints and KKT conditions of an objective at these path flows, as in {@code
   * kkt(ChainGraph::beckmann)}.
   */
  public KktReport kkt(Function<ChainGraph, Expr> objective) {
    return new KktReport(this, objective);
  }

  LinearLayers layers() {
    return layers;
  }

  @Override
  protected Card card() {
    return new Card("Flow chain of " + scenario.name())
        .row("OD pairs", shareMatrix.rows())
        .row("paths", pathCount())
        .row("links", linkFlow.length)
        .row("ones in A", incidence.entries())
        .row("total time (min)", totalTime())
        .warnings(scenario.warnings());
  }
}
