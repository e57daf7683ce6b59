package org.flowtensor.chain;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.LinearLayers;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.chain.internal.PathTolls;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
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
  private final Slices inputs;
  private final Map<LinkAttribute, Expr> attributes;
  private final Expr odFlow;
  private final @Nullable Expr shares; // Null while they are the chain's own B.
  private final Expr pathFlow;

  private final Expr linkFlow;
  private final Expr linkTime;
  private final Expr pathTime;
  private final Expr odTime;

  private ChainGraph(
      FlowChain chain, Slices inputs, Expr odFlow, @Nullable Expr shares, Expr pathFlow) {
    this.chain = chain;
    this.inputs = inputs;
    attributes = inputs.attributes();
    this.odFlow = odFlow;
    this.shares = shares;
    this.pathFlow = pathFlow;
    LinearLayers layers = chain.layers();
    linkFlow = layers.into(Layer.LINK_FLOW).node(pathFlow, 1).named("f_L");
    linkTime = LinkFunction.TIME.node(chain.scenario(), linkFlow, attributes).named("t_L");
    pathTime = layers.pathTime(linkTime, 1).named("t_P");
    odTime =
        (shares == null
                ? layers.into(Layer.OD_TIME).node(pathTime, 1)
                : shares.times(pathTime).sumByGroup(chain.pairOfPath(), odFlow.size()))
            .named("t_OD");
  }

  static ChainGraph of(FlowChain chain) {
    return fromDemand(
        chain,
        new Slices(chain.scenario(), null, Map.of(), null),
        Expr.constant(chain.odFlow()).named("f_OD"),
        null);
  }

  private static ChainGraph fromDemand(
      FlowChain chain, Slices inputs, Expr demand, @Nullable Expr shares) {
    Expr pathFlow =
        shares == null
            ? chain.layers().into(Layer.PATH_FLOW).node(demand, 1)
            : shares.times(demand.gather(chain.pairOfPath()));
    return new ChainGraph(chain, inputs, demand, shares, pathFlow.named("f_P"));
  }

  /**
   * A graph with these trips, in the order of {@link FlowChain#odFlow()}: class by class, which is
   * not the order of the cells of {@link FlowChain#demand()}. A tensor is paired by its axes.
   */
  public ChainGraph withDemand(Expr trips) {
    Slices changed = inputs.withDemand(trips).single();
    return fromDemand(chain, changed, changed.trips(), shares);
  }

  /**
   * The layers as tensors, for a demand with the axes that {@link FlowChain#load(Tensor)} takes.
   * Each cell of its other axes, such as period × day, is a loading of its own.
   */
  public TensorChainGraph withDemand(TensorExpr trips) {
    return tensors().withDemand(trips);
  }

  /** The same for a fixed demand. */
  public TensorChainGraph withDemand(Tensor trips) {
    return withDemand(TensorExpr.of(trips));
  }

  /**
   * The layers as tensors, for an attribute along {@code link} and any other axes; see {@link
   * TensorChainGraph#with}.
   */
  public TensorChainGraph with(LinkAttribute attribute, TensorExpr values) {
    return tensors().with(attribute, values);
  }

  /** The same for fixed values. */
  public TensorChainGraph with(LinkAttribute attribute, Tensor values) {
    return with(attribute, TensorExpr.of(values));
  }

  private TensorChainGraph tensors() {
    if (shares != null) {
      throw new InputException(
          "Tensors flow at the chain's own shares, and this graph has others. Leave out withShares"
              + " and withPathFlow, or pass one loading as an Expr.");
    }
    return new TensorChainGraph(chain, inputs);
  }

  private Expr byPath(String what, Expr values) {
    if (values instanceof TensorExpr tensor) {
      tensor.axes().forEach(new Shape(List.of(Axis.of("path", chain.pathCount())))::match);
    }
    Checks.size(what + " " + values, values.size(), chain.pathCount(), "paths");
    return values instanceof TensorExpr tensor ? tensor.flatten() : values;
  }

  /**
   * A graph with these shares, one for each path. Each pair's should sum to 1, as those of {@link
   * Expr#softmaxByGroup} do.
   *
   * @throws InputException unless there is one entry for each path
   */
  public ChainGraph withShares(Expr pathShares) {
    return fromDemand(chain, inputs, odFlow, byPath("The shares", pathShares));
  }

  /**
   * A graph that starts from these path flows, as in Appendix B. The demand and the shares follow
   * from them. A pair with no flow keeps the chain's shares.
   *
   * @throws InputException unless there is one entry for each path
   */
  public ChainGraph withPathFlow(Expr pathFlows) {
    Expr flow = byPath("The path flow", pathFlows);
    int[] pair = chain.pairOfPath();
    Expr demand = flow.sumByGroup(pair, odFlow.size()).named("f_OD");
    double[] own = chain.shares();
    Operation ratio =
        (values, earlier) -> {
          double[] total = values[1];
          double[] share =
              Vectors.of(own.length, p -> total[p] == 0 ? own[p] : values[0][p] / total[p]);
          LinearMap perTrip = LinearMap.diagonal(p -> total[p] == 0 ? 0 : 1 / total[p]);
          return TangentStep.of(
              share, List.of(perTrip, perTrip.then(LinearMap.diagonal(p -> -share[p]))));
        };
    return new ChainGraph(
        chain, inputs, demand, Expr.of("÷", own.length, ratio, flow, demand.gather(pair)), flow);
  }

  /** A graph with this attribute of the links: one for each link, or one number for all. */
  public ChainGraph with(LinkAttribute attribute, Expr values) {
    return new ChainGraph(chain, inputs.with(attribute, values).single(), odFlow, shares, pathFlow);
  }

  /** f_OD: each OD pair's trips in vehicles, in the order of {@link Scenario#pairs()}. */
  public Expr odFlow() {
    return odFlow;
  }

  /** f_P: each path's vehicles, in the order of {@link FlowChain#paths()}. */
  public Expr pathFlow() {
    return pathFlow;
  }

  /**
   * f_L: each link's flow in car units, in the order of {@link
   * org.flowtensor.network.Network#links()}.
   */
  public Expr linkFlow() {
    return linkFlow;
  }

  /** t_L: each link's travel time, in minutes. */
  public Expr linkTime() {
    return linkTime;
  }

  /** t_P: each path's travel time in minutes, with turn penalties. */
  public Expr pathTime() {
    return pathTime;
  }

  /** t_OD: the mean time of each pair's trips, in minutes. */
  public Expr odTime() {
    return odTime;
  }

  /** The minutes that all vehicles travel. */
  public Expr totalTime() {
    return pathFlow.dot(pathTime).named("total time");
  }

  /** Each path's time, plus its tolls and distance as its class weighs them, in minutes. */
  public Expr pathCost() {
    return pathTime.plus(fixedCost()).named("path cost");
  }

  /**
   * Beckmann's sum (Eq. 8) with turn penalties, and weighted tolls and distance. The user
   * equilibrium minimises it.
   */
  public Expr beckmann() {
    return LinkFunction.INTEGRAL
        .node(chain.scenario(), linkFlow, attributes)
        .sum()
        .plus(
            (chain.layers().areAllCars() ? pathFlow : pathFlow.times(chain.layers().carUnits()))
                .dot(
                    chain.layers().hasTurnTime()
                        ? fixedCost().plus(chain.turnTime())
                        : fixedCost()))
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
    double[] paid = PathTolls.of(chain);
    if (toll != null) {
      Vectors.add(paid, -1, chain.matrixA().times(scenario.network().values(LinkAttribute.TOLL)));
    }
    Vectors.add(distanceCost, 1, Vectors.product(tollWeight, paid));
    return toll == null
        ? Expr.constant(distanceCost)
        : Expr.product(chain.matrixA(), toll).times(tollWeight).plus(distanceCost);
  }

  @Override
  public String toString() {
    return "The six layers of " + chain.scenario().name() + " as a graph";
  }
}
