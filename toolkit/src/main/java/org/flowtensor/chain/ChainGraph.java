package org.flowtensor.chain;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.jspecify.annotations.Nullable;

/**
 * A flow chain's six layers as nodes of the graph (Fig. 1), for writing a loss over them. Its
 * inputs are the chain's own values until a {@code with} method puts an expression in their place.
 * Immutable.
 *
 * <pre>{@code
 * var demand = Parameter.of("demand", chain.odFlow()).atLeast(0);
 * var loss = chain.graph().withDemand(demand).linkFlow().minus(counts).square().sum();
 * }</pre>
 *
 * <p>Travellers here do not change route unless the shares are made to.
 */
public final class ChainGraph {
  private final FlowChain chain;
  private final Map<LinkAttribute, Expr> attributes;
  private final Expr odFlow;
  private final @Nullable Expr shares; // Null while they are the chain's own B.
  private final Expr pathFlow;
  private final Expr carFlow;
  private final Expr linkFlow;
  private final Expr linkTime;
  private final Expr pathTime;
  private final Expr odTime;

  private ChainGraph(
      FlowChain chain,
      Map<LinkAttribute, Expr> attributes,
      Expr odFlow,
      @Nullable Expr shares,
      Expr pathFlow) {
    this.chain = chain;
    this.attributes = attributes;
    this.odFlow = odFlow;
    this.shares = shares;
    this.pathFlow = pathFlow;
    carFlow =
        chain.scenario().classes().stream().allMatch(c -> c.carUnits() == 1)
            ? pathFlow
            : pathFlow.times(chain.carUnits());
    SparseMatrix a = chain.matrixA();
    linkFlow = product("Aᵀ", a.columns(), carFlow, a::transposeTimes, a::times).named("f_L");
    linkTime = LinkFunction.TIME.node(chain.scenario(), linkFlow, attributes).named("t_L");
    pathTime = product("A", a.rows(), linkTime, a::times, a::transposeTimes).named("t_P");
    SparseMatrix b = chain.matrixB();
    odTime =
        (shares == null
                ? product("B", b.rows(), pathTime, b::times, b::transposeTimes)
                : shares.times(pathTime).sumByGroup(chain.pairOfPath(), b.rows()))
            .named("t_OD");
  }

  static ChainGraph of(FlowChain chain) {
    return fromDemand(chain, Map.of(), Expr.constant(chain.odFlow()).named("f_OD"), null);
  }

  private static ChainGraph fromDemand(
      FlowChain chain, Map<LinkAttribute, Expr> attributes, Expr demand, @Nullable Expr shares) {
    SparseMatrix b = chain.matrixB();
    Expr pathFlow =
        shares == null
            ? product("Bᵀ", b.columns(), demand, b::transposeTimes, b::times)
            : shares.times(demand.gather(chain.pairOfPath()));
    return new ChainGraph(chain, attributes, demand, shares, pathFlow.named("f_P"));
  }

  private static Expr product(
      String symbol,
      int size,
      Expr x,
      UnaryOperator<double[]> map,
      UnaryOperator<double[]> transpose) {
    return Expr.of(
        symbol,
        size,
        (inputs, earlier) -> Operation.step(map.apply(inputs[0]), List.of(transpose)),
        x);
  }

  /** A graph with these trips, one for each OD pair. */
  public ChainGraph withDemand(Expr trips) {
    Checks.size("The demand " + trips, trips.size(), odFlow.size(), "OD pairs");
    return fromDemand(chain, attributes, trips, shares);
  }

  /**
   * A graph with these shares, one for each path. Each pair's should sum to 1, as those of {@link
   * Expr#softmaxByGroup} do.
   */
  public ChainGraph withShares(Expr pathShares) {
    Checks.size("The shares " + pathShares, pathShares.size(), chain.pathCount(), "paths");
    return fromDemand(chain, attributes, odFlow, pathShares);
  }

  /**
   * A graph that starts from these path flows, as in Appendix B. The demand and the shares follow
   * from them.
   */
  public ChainGraph withPathFlow(Expr flow) {
    Checks.size("The path flow " + flow, flow.size(), chain.pathCount(), "paths");
    Expr demand = flow.sumByGroup(chain.pairOfPath(), odFlow.size()).named("f_OD");
    return new ChainGraph(
        chain, attributes, demand, flow.over(demand.gather(chain.pairOfPath())), flow);
  }

  /** A graph with this attribute of the links: one for each link, or one number for all. */
  public ChainGraph with(LinkAttribute attribute, Expr values) {
    return new ChainGraph(
        chain,
        LinkFunction.with(attributes, attribute, values, chain.scenario()),
        odFlow,
        shares,
        pathFlow);
  }

  /** f_OD. */
  public Expr odFlow() {
    return odFlow;
  }

  /** f_P. */
  public Expr pathFlow() {
    return pathFlow;
  }

  /** f_L, in car units. */
  public Expr linkFlow() {
    return linkFlow;
  }

  /** t_L. */
  public Expr linkTime() {
    return linkTime;
  }

  /** t_P. */
  public Expr pathTime() {
    return pathTime;
  }

  /** t_OD. */
  public Expr odTime() {
    return odTime;
  }

  /** The minutes that all vehicles travel. */
  public Expr totalTime() {
    return pathFlow.dot(pathTime).named("total time");
  }

  /** Each path's time, plus its tolls and distance as its class weighs them. */
  public Expr pathCost() {
    return pathTime.plus(fixedCost()).named("path cost");
  }

  /** Beckmann's sum (Eq. 8) with weighted tolls and distance. The user equilibrium minimises it. */
  public Expr beckmann() {
    return LinkFunction.INTEGRAL
        .node(chain.scenario(), linkFlow, attributes)
        .sum()
        .plus(carFlow.dot(fixedCost()))
        .named("Beckmann");
  }

  /**
   * The gap function: all flows' cost above the cheapest of their pair's paths. It is 0 at the user
   * equilibrium on these paths.
   */
  public Expr gapFunction() {
    Expr cost = pathCost();
    int[] pair = chain.pairOfPath();
    return pathFlow
        .dot(cost.minus(cost.minByGroup(pair, odFlow.size()).gather(pair)))
        .named("gap function");
  }

  private Expr fixedCost() {
    Scenario scenario = chain.scenario();
    int[] pair = chain.pairOfPath();
    int[] userClass = scenario.pairs().classes();
    IntFunction<UserClass> classOf = p -> scenario.classes().get(userClass[pair[p]]);
    double[] tollWeight = Vectors.of(pair.length, p -> scenario.tollWeight(classOf.apply(p)));
    double[] length =
        chain
            .matrixA()
            .times(scenario.network().links().stream().mapToDouble(Link::length).toArray());
    double[] distanceCost =
        Vectors.of(pair.length, p -> scenario.distanceWeight(classOf.apply(p)) * length[p]);
    Expr toll = attributes.get(LinkAttribute.TOLL);
    if (toll != null) {
      return Expr.product(chain.matrixA(), toll).times(tollWeight).plus(distanceCost);
    }
    Vectors.add(
        distanceCost,
        1,
        Vectors.product(
            tollWeight, chain.matrixA().times(scenario.network().values(LinkAttribute.TOLL))));
    return Expr.constant(distanceCost);
  }

  @Override
  public String toString() {
    return "The six layers of " + chain.scenario().name() + " as a graph";
  }
}
